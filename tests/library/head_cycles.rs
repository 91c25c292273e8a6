//! Head cycles and aggregates that are not convex, against the definition.

use rayon::prelude::*;
use tocsat::testing::{self, Shortcuts};
use tocsat::{Counting, Error, External, Literal, Method, Monitor, Options, Program};
use tocsat_testkit::check::{self, Case};
use tocsat_testkit::{Dice, generate};

use crate::{read, solve};

#[test]
fn programs_with_head_cycles_are_right_in_every_way() {
    let run = |seed: u64| {
        let (mut dice, mut shortcuts) = (Dice::seeded(seed), Shortcuts::default());
        let source = generate::disjunctive(&mut dice).source();
        let case = Case::small(read(&source).unwrap(), &source);
        case.check(&mut dice, &mut shortcuts);
        (
            testing::has_head_cycle(&case.program) && case.all.len() > 1,
            check::times_taken(&shortcuts, "refinements") > 0,
        )
    };
    let results: Vec<(bool, bool)> = (0..1000).into_par_iter().map(run).collect();
    let (telling, refined) = (results.iter().filter(|r| r.0).count(), results.iter().filter(|r| r.1).count());
    assert!(
        telling > 500 && refined > 200,
        "{telling} have a head cycle and a choice, and {refined} were refined"
    );
}

fn within(max_clauses: u64) -> Options {
    let mut options = Options::default();
    options.max_clauses = max_clauses;
    options
}

#[test]
fn a_check_that_is_too_large_names_its_atoms_its_line_and_the_ways_out() {
    let refusal = |source: &str| tocsat::compile(read(source).unwrap(), &within(3)).unwrap_err().to_string();
    let text = refusal("{x}. a :- b, x.\nb :- a.\nc ; a ; b.");
    assert!(text.starts_with("input:3: head cycle: a and b "), "{text}");
    assert!(
        ["no small CNF", "tocsat::solve", "Format::Qdimacs"].iter().all(|words| text.contains(words)),
        "{text}"
    );
    let numeric = refusal("asp 1 0 0\n1 0 1 4 0 1 9\n1 0 2 4 9 0 0\n1 0 1 9 0 1 4\n4 1 x 1 4\n0\n");
    assert!(numeric.contains("the head cycle through x and #9 (input:3). Head cycles can"), "{numeric}");
}

/// `w` must follow however `t` or `f` is picked for each free atom. One pick always differs from all of those, so
/// only `x0` and `x1` together will do: a quarter of the choices.
fn twins(size: usize) -> Program {
    let pair = |i: usize| {
        format!("{{x{i}}}. t{i} ; f{i}. t{i} :- w. f{i} :- w. w :- x{i}, t{i}. w :- not x{i}, f{i}.\n")
    };
    read((0..size).map(pair).collect::<String>() + "w :- x0, x1. :- not w.").unwrap()
}

#[test]
fn a_count_checks_each_candidate_where_the_expansion_is_too_large() {
    let count = |method: Option<Method>| {
        let mut counting = Counting::default();
        counting.method = method;
        tocsat::count(twins(10), &within(2000), &counting, &Monitor::new())
    };
    for method in [None, Some(Method::Enumeration), Some(Method::DPLL)] {
        assert_eq!(count(method).unwrap().to_string(), "256");
    }
    assert!(matches!(count(Some(Method::Tables)), Err(Error::HeadCycle { .. })));
}

#[test]
fn many_small_head_cycles_compile_and_are_counted() {
    let cycle = |i: usize| {
        format!("{{c{i}}}. a{i} ; b{i} ; d{i}. a{i} :- b{i}, c{i}. b{i} :- d{i}. d{i} :- a{i}, c{i}.\n")
    };
    let program = read((0..60).map(cycle).collect::<String>()).unwrap();
    assert!(tocsat::compile(program.clone(), &within(6000)).is_ok());
    let count = tocsat::count(program, &Options::default(), &Counting::default(), &Monitor::new()).unwrap();
    assert_eq!(count.to_string(), 3u128.pow(60).to_string());
}

/// A formula of Ferraris's, over atoms that are bits of a set.
enum Formula {
    Atom(usize),
    Not(Box<Formula>),
    /// Its parts, and by set of those whether it holds.
    Aggregate(Vec<Formula>, Vec<bool>),
}

impl Formula {
    fn random(dice: &mut Dice<'_>, depth: usize) -> Formula {
        match dice.below(if depth == 0 { 1 } else { 6 }) {
            0..=2 => Formula::Atom(dice.below(ATOMS)),
            3 => Formula::Not(Box::new(Formula::random(dice, depth - 1))),
            _ => Formula::aggregate(dice, depth - 1),
        }
    }

    fn aggregate(dice: &mut Dice<'_>, depth: usize) -> Formula {
        let parts = dice.list(2..=3, |dice| Formula::random(dice, depth));
        let table = (0..1 << parts.len()).map(|_| !dice.one_in(3)).collect();
        Formula::Aggregate(parts, table)
    }

    /// Whether `set` satisfies the reduct with respect to `model`.
    fn holds(&self, set: usize, model: usize) -> bool {
        match self {
            Formula::Atom(atom) => set >> atom & 1 == 1,
            Formula::Not(inner) => !inner.holds(model, model),
            Formula::Aggregate(parts, table) => [set, model].into_iter().all(|set| {
                table[parts
                    .iter()
                    .enumerate()
                    .map(|(place, part)| usize::from(part.holds(set, model)) << place)
                    .sum::<usize>()]
            }),
        }
    }

    fn build(&self, program: &mut Program, atoms: &[tocsat::Atom]) -> Literal {
        match self {
            Formula::Atom(atom) => atoms[*atom].into(),
            Formula::Not(inner) => {
                let inner = inner.build(program, atoms);
                program.not(inner)
            }
            Formula::Aggregate(parts, table) => {
                let literals: Vec<Literal> = parts.iter().map(|part| part.build(program, atoms)).collect();
                let members = |set: usize| (0..parts.len()).filter(|place| set >> place & 1 == 1).collect();
                let sets: Vec<Vec<usize>> = (0..table.len()).filter(|&set| table[set]).map(members).collect();
                program.aggregate_from_sets(&literals, &sets).unwrap()
            }
        }
    }
}

const ATOMS: usize = 4;

#[test]
fn abstract_aggregates_have_the_semantics_of_ferraris() {
    let run = |seed: u64| {
        let dice = &mut Dice::seeded(seed);
        let rules = dice
            .list(2..=5, |dice| (dice.within(1..=3) as usize, Formula::aggregate(dice, seed as usize % 3)));
        let mut program = Program::new();
        let atoms: Vec<_> = (0..ATOMS).map(|atom| program.shown_atom(&atom.to_string())).collect();
        // An aggregate over an external atom does not define it.
        program.external(atoms[0], External::Free);
        for (head, body) in &rules {
            let body = body.build(&mut program, &atoms);
            program.rule(atoms[*head], &[body]);
        }
        let satisfies = |set: usize, model: usize| {
            set & 1 == model & 1
                && rules.iter().all(|(head, body)| set >> head & 1 == 1 || !body.holds(set, model))
        };
        let is_stable = |&model: &usize| {
            satisfies(model, model) && (0..model).all(|set| set & !model != 0 || !satisfies(set, model))
        };
        let line = |model: usize| {
            (0..ATOMS)
                .filter(|atom| model >> atom & 1 == 1)
                .map(|atom| atom.to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let mut expected: Vec<String> = (0..1 << ATOMS).filter(is_stable).map(line).collect();
        expected.sort();
        let has_head_cycle = testing::has_head_cycle(&program);
        assert_eq!(solve(program, &Options::default()), expected, "seed {seed}");
        has_head_cycle && !expected.is_empty()
    };
    let telling = (0..600).into_par_iter().filter(|&seed| run(seed)).count();
    assert!(telling > 200, "only {telling} programs have a head cycle and an answer set");
}
