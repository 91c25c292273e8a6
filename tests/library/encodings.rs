//! What simplification and the choice of encodings achieve, beyond being right.

use std::collections::BTreeSet;
use std::fmt::Write;

use tocsat::{Cnf, EliminationForm, Options, Ranking};
use tocsat_testkit::{Dice, check, generate};

use crate::{read, solve};

fn compile(source: &str, change: impl Fn(&mut Options)) -> Cnf {
    let mut options = Options::default();
    change(&mut options);
    tocsat::compile(read(source).unwrap(), &options).unwrap()
}

#[test]
fn simplification_leaves_one_variable_for_each_real_choice() {
    // Variable 1 is the constant.
    let cases = [
        ("a. b :- a. c :- not b. d :- e. e :- d.", 1),
        ("a :- not b. b :- not a. c :- a. d :- c. #show.", 2),
        ("{x; y}. a :- x, y. b :- y, x. #show.", 4),
        ("{x; y}. a :- x, y. :- not a.", 1),
        ("{x}. a :- b. b :- a. a :- x. :- x.", 1),
    ];
    for (source, vars) in cases {
        assert_eq!(compile(source, |_| {}).var_count(), vars, "{source}");
        assert!(compile(source, |options| options.simplify = false).var_count() > vars, "{source}");
    }
}

#[test]
fn both_bounds_of_a_sum_share_one_counter() {
    let terms: String = (1..=30).map(|atom| format!(" {atom} 1")).collect();
    let atoms: String = (1..=30).map(|atom| format!(" {atom}")).collect();
    let size = |bounds: &[u32]| {
        let rules: String =
            bounds.iter().map(|bound| format!("1 0 1 {} 1 {bound} 30{terms}\n", 30 + bound)).collect();
        compile(&format!("asp 1 0 0\n1 1 30{atoms} 0 0\n{rules}0\n"), |_| {}).clause_count()
    };
    assert!(size(&[10, 12]) * 10 < size(&[12]) * 12);
}

#[test]
fn exclusive_selectors_need_no_gates() {
    let source =
        "1 {s(1); s(2); s(3)} 1. {d(1); d(2); d(3)}. a :- s(1), d(1). a :- s(2), d(2). a :- s(3), d(3).";
    let vars = |ranking| compile(source, |options| options.ranking = ranking).var_count();
    assert_eq!(vars(Ranking::Auto) + 3, vars(Ranking::Binary));
}

#[test]
fn long_clauses_are_split_for_counters_and_keep_their_count() {
    let atoms: Vec<String> = (0..14).map(|atom| format!("x({atom})")).collect();
    let rules: String = atoms.iter().map(|atom| format!("some :- {atom}.")).collect();
    let source =
        format!("{{{}}} 1. {rules} {{last}}. :- not last, not {}.", atoms.join("; "), atoms.join(", not "));
    let mut options = Options::default();
    options.unique = true;
    assert_eq!(check::against_reference(&read(&source).unwrap(), &options, &source).len(), 29);
    assert!(compile(&source, |options| options.unique = true).clauses().all(|clause| clause.len() <= 12));
}

/// Each of `places` needs one of the `allowed` items, and no item serves two places.
fn assignment(places: usize, items: usize, mut allowed: impl FnMut() -> bool) -> String {
    let pairs: Vec<_> =
        (0..places).flat_map(|p| (0..items).map(move |i| (p, i))).filter(|_| allowed()).collect();
    let mut text: String =
        pairs.iter().map(|(p, i)| format!("{{x({p},{i})}}. served({p}) :- x({p},{i}).\n")).collect();
    (0..places).for_each(|place| writeln!(text, ":- not served({place}).").unwrap());
    for item in 0..items {
        let users: Vec<String> =
            pairs.iter().filter(|pair| pair.1 == item).map(|(p, i)| format!("x({p},{i})")).collect();
        writeln!(text, ":- 2 {{{}}}.", users.join("; ")).unwrap();
    }
    text
}

#[test]
fn too_few_pigeonholes_are_refuted_without_search() {
    assert_eq!(compile(&assignment(40, 39, || true), |_| {}).clause_count(), 2);
    assert!(compile(&assignment(40, 40, || true), |_| {}).clause_count() > 1000);
}

#[test]
fn counting_arguments_lose_no_answer_set() {
    for seed in 0..300 {
        let mut dice = Dice::seeded(seed);
        let (places, items) = (2 + dice.below(3), 2 + dice.below(3));
        let mut source = assignment(places, items, || !dice.one_in(4));
        // Without one of its constraints, or with stray exclusions, the argument changes or must not be made.
        if dice.one_in(2) {
            source.truncate(source.trim_end().rfind('\n').unwrap_or(0));
        }
        for _ in 0..dice.below(4) {
            let [p, q, i, j] = [places, places, items, items].map(|count| dice.below(count));
            write!(source, "\n:- x({p},{i}), x({q},{j}).").unwrap();
        }
        let mut plain = Options::default();
        plain.simplify = false;
        assert_eq!(
            solve(read(&source).unwrap(), &Options::default()),
            solve(read(&source).unwrap(), &plain),
            "{source}"
        );
    }
}

#[test]
fn counting_arguments_may_name_recursive_atoms_that_nothing_else_reads() {
    let source = "{x; d; e; y}. b :- r, not d. c :- r, not e. t1 :- b. t1 :- c. t2 :- d. t2 :- e. \
                  r :- t1, y. r :- x. :- not t1. :- not t2. #show d/0.";
    for unique in [false, true] {
        let mut options = Options::default();
        options.unique = unique;
        assert_eq!(check::against_reference(&read(source).unwrap(), &options, source).len(), 4);
    }
}

#[test]
fn a_long_recursive_body_of_many_heads_is_encoded_once() {
    let list = |name: &str, separator: &str| {
        (0..2000).map(|i| format!("{name}({i})")).collect::<Vec<_>>().join(separator)
    };
    let rules: String = (0..2000)
        .map(|i| format!("b({i}) :- a({i}). b({i}) :- s. :- a({i}), not a({}).", (i + 1) % 2000))
        .collect();
    let source =
        format!("{{s}}. {{{}}} :- {}. {rules} #show s/0. #show t : a(0).", list("a", "; "), list("b", ", "));
    assert!(compile(&source, |_| {}).clause_count() < 100_000);
    assert_eq!(solve(read(&source).unwrap(), &Options::default()), ["", "s", "s t"]);
}

#[test]
fn selectors_are_right_in_loops_and_out_of_them() {
    for seed in 0..1500 {
        let mut dice = Dice::seeded(seed);
        let mut source = "{s(0); s(1); s(2); d}.".to_owned();
        source += dice.pick(&[
            ":- 2 {s(0); s(1); s(2)}.",
            ":- s(0), s(1). :- s(1), s(2).",
            ":- 3 #sum{2,0 : s(0); 2,1 : s(1); 1,2 : s(2)}.",
        ]);
        for _ in 0..8 {
            let (head, other) =
                (dice.pick(&["a", "b", "{c}"]), dice.pick(&["a", "b", "c", "d", "not d", "a, b"]));
            write!(source, " {head} :- {}, {other}.", dice.pick(&["s(0)", "s(1)", "s(2)", "not s(0)"]))
                .unwrap();
        }
        source += dice.pick(&["", ":- not a.", ":- d, not b."]);
        let mut options = generate::options(&mut dice);
        (options.ranking, options.simplify, options.levels) = (Ranking::Elimination, true, false);
        check::against_reference(&read(&source).unwrap(), &options, &source);
    }
}

/// Reachability over a random graph, which is one giant component.
fn random_graph(nodes: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut text = "{seed}. r(0) :- seed.\n".to_owned();
    for (from, to) in
        (0..nodes).flat_map(|n| [(n, (n + 1) % nodes), (n, rng.usize(..nodes)), (n, rng.usize(..nodes))])
    {
        writeln!(text, "{{e({from},{to})}}. r({to}) :- r({from}), e({from},{to}).").unwrap();
    }
    text
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_threads() {
    let source = random_graph(1500);
    for (ranking, unique) in [(Ranking::Binary, false), (Ranking::Binary, true), (Ranking::Auto, false)] {
        let file = || {
            let mut file = Vec::new();
            let cnf = compile(&source, |options| (options.ranking, options.unique) = (ranking, unique));
            cnf.write_dimacs(&mut file).unwrap();
            file
        };
        let on =
            |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(file);
        assert_eq!([1, 2, 5].map(on).iter().collect::<BTreeSet<_>>().len(), 1);
    }
}

#[test]
fn a_component_cut_into_many_jobs_is_still_right() {
    // Exactly one link of a long ring is missing, so the last atom is reached in just one answer set.
    let mut source =
        "{seed}. r(0) :- seed. :- not r(399). #show cut/1. 1 {cut(5); cut(200); cut(399)} 1.".to_owned();
    (0..400).for_each(|n| write!(source, " r({}) :- r({n}), not cut({n}).", (n + 1) % 400).unwrap());
    for (ranking, unique) in [(Ranking::Binary, true), (Ranking::Unary, false)] {
        let mut options = Options::default();
        (options.ranking, options.unique, options.simplify) = (ranking, unique, false);
        assert_eq!(solve(read(&source).unwrap(), &options), ["cut(399)"]);
    }
}

#[test]
fn elimination_cannot_blow_up() {
    let source = random_graph(1500);
    for (unique, form) in
        [(true, EliminationForm::Auto), (false, EliminationForm::Circuit), (false, EliminationForm::Acyclic)]
    {
        let size = |ranking| {
            compile(&source, |options| {
                (options.ranking, options.unique, options.elimination_form) = (ranking, unique, form)
            })
            .clause_count()
        };
        assert!(size(Ranking::Auto) < 2 * size(Ranking::Binary));
    }
}

#[test]
fn enumeration_gives_each_of_many_answer_sets_once() {
    let cnf = compile(
        "{a(1);a(2);a(3);a(4);a(5);a(6);a(7);a(8);a(9);a(10);a(11);a(12)}. p :- q. q :- p. p :- a(1).",
        |_| {},
    );
    let found: Vec<_> = cnf.answer_sets().map(Result::unwrap).collect();
    assert_eq!((found.len(), found.iter().collect::<BTreeSet<_>>().len()), (4096, 4096));
}
