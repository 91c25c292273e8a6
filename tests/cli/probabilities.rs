//! clingo's language with `::`, where it needs a grounder, and the files of tests/reports/probabilities.

use std::collections::BTreeMap;

use tocsat::{BigRational, Conditions, Counting, Monitor, Options, Reader};
use tocsat_testkit::Dice;

use crate::run::{Folder, Outcome, project_file, which};

pub fn probabilities(output: &str) -> BTreeMap<String, f64> {
    let entry = |line: &str| {
        let (symbol, number) = line.split_once('\t').unwrap_or_else(|| panic!("{output}"));
        (symbol.trim().trim_end_matches(':').to_owned(), number.trim().parse().unwrap())
    };
    output.lines().map(entry).filter(|&(_, probability)| probability > 0.0).collect()
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn each_grounder_takes_probabilities_and_keeps_the_lines() {
    for name in ["gringo", "clingo", "python3"] {
        let folder = Folder::new();
        folder.tool(name, &format!("exec '{}' \"$@\"", which(name).display()));
        let query = |text: &str| folder.write("dir/p.lp", text).run(&["query", "dir/p.lp"]);
        let check = |text: &str, expected: &[(&str, f64)]| {
            let expected =
                expected.iter().map(|&(symbol, probability)| (symbol.to_owned(), probability)).collect();
            assert_eq!(probabilities(query(text).ends_with(0)), expected, "{name}: {text}");
        };
        check("0.5::up(1..2;a,b). all :- up(1), up(2), up(a,b). #show all/0.", &[("all", 0.125)]);
        check(
            "n(1..2). 0.5::-d(X;3) :- n(X). #show -d/1.",
            &[("-d(1)", 0.5), ("-d(2)", 0.5), ("-d(3)", 0.75)],
        );
        check(
            "n(1..3). 0.5::hit :- n(X). 0.5::once :- 2 {n(X)}, n(Y) : n(Y). #show hit/0. #show once/0.",
            &[("hit", 0.875), ("once", 0.5)],
        );
        check(
            "{a(1..2)}. b(X) :- a(X). query(b(_)). evidence(a(1),true). #show.",
            &[("b(1)", 1.0), ("b(2)", 0.5)],
        );
        folder.write("dir/facts.lp", "#const k = 2.\n0.1::a(1..k).");
        check("#include \"facts.lp\".\nb :- a(X). query(b).", &[("b", 0.19)]);
        query("#program later.\n#include \"facts.lp\".")
            .fails(65, "dir/p.lp:2: not supported: `#include` outside");
        folder.write("dir/facts.lp", "\u{feff}0.1::a(1..2).");
        check("#include \"facts.lp\".\nb :- a(X). query(b).", &[("b", 0.19)]);
        check(
            "r(a,0.9). r(b,\"1/4\"). n(4). P::u(X) :- r(X,P). 1/N::x; (N-2)/N::y :- n(N). #show u/1. #show x/0. #show y/0.",
            &[("u(a)", 0.9), ("u(b)", 0.25), ("x", 0.25), ("y", 0.5)],
        );
        for fraction in
            ["#const p = 1/2. p::a.", "n(2). P::a :- n(N), P = 1/N.", "r(1..2,1/2). (1-P)::a(X) :- r(X,P)."]
        {
            query(fraction).fails(65, "what the grounder left of a fraction");
        }
        assert!(
            query("0.5::n(1..2). a :- n(X), max(X,1) > 5.").err.contains("`max(X,1)` is compared as a term")
        );
        query("r(2).\nP::u :- r(P).").fails(65, "dir/p.lp:2: `2` is not a probability");
        let unsafe_rule = query("n(1).\n0.5::a(X,_); 0.2::b :-\n  n(Y), \\+ c(Y). 0.5::c(1..2).");
        unsafe_rule.fails(65, "\n  0.5::a(X,_); 0.2::b :-\n");
        assert!(
            unsafe_rule.err.contains("dir/p.lp:2:1-3:17: error") && !unsafe_rule.err.contains("__"),
            "{unsafe_rule:?}"
        );
        query("0.5::a :- b,, c.").fails(65, "dir/p.lp:1:13-14: error");
        check("0.5::e(1). p(X) :- e(X), X > 3. query(p(_)).", &[]);
        assert!(query("n(3). 0.5::a :- n(X), X/2 > 1.").err.contains("`/` drops the remainder"));
        let twice = folder.write("twice.pl", "0.5::a. query(a).").run(&["query", "twice.pl", "./twice.pl"]);
        assert!(twice.ends_with(0) == "a\t0.5\n" && twice.err.contains("named twice"), "{twice:?}");
        query("0.5::a(X) :-\n  n(X).\nn(1).\nb(Y) :- \\+ a(Y).").fails(65, "dir/p.lp:4:");
        let hidden = folder
            .pipe(&["count", "--given", "b(1)", "--given", "not b(9)"], "{a(1..3)}. b(X) :- a(X). #show.");
        assert!(
            hidden.ends_with(0) == "4\n" && hidden.err.contains("no rule can derive `b(9)`"),
            "{hidden:?}"
        );
    }
}

fn report(name: &str, flags: &[&str]) -> Outcome {
    let file = project_file(&format!("tests/reports/probabilities/{name}"));
    Folder::with_tools().run(&[&["query", &file], flags].concat())
}

/// The rows of `query`, sorted, as the reports give them.
fn rows(outcome: &Outcome) -> String {
    let mut rows: Vec<String> = outcome.ends_with(0).lines().map(|line| line.replace('\t', " ")).collect();
    rows.sort();
    rows.join(", ")
}

const AS_CLINGO: [&str; 2] = ["--language", "clingo"];

#[test]
#[ignore = "needs gringo"]
fn the_reports_have_their_probabilities() {
    for (name, expected, as_clingo) in [
        ("arithmetic-function.pl", "far 0.5, hot 0", Some("far 0.75, hot 0.75")),
        ("comment-with-stars.pl", "up 0.3", None),
        ("counting-down.pl", "alive(3) 0.729", None),
        ("evidence-on-a-negated-tuple.lp", "a 1, p(-(1,2)) 1", None),
        ("evidence-with-uncertain-body.pl", "rain 0.3333333333333", Some("rain 0.2")),
        ("fact-with-a-variable.pl", "both 0.04", None),
        ("negated-head.pl", "open 0.6", None),
        ("negation-before-binding.pl", "idle 0.25", Some("idle 0.75")),
        ("no-probability.pl", "c 1, n(2) 1", Some("c 0, n(2) 0")),
        ("or-in-a-body.pl", "late 0.58", Some("late 0.12")),
        ("parentheses-in-a-body.pl", "late 0.29", None),
        ("pool-in-evidence.lp", "a 0, b 1", None),
        ("probability-from-a-table.pl", "up(a) 0.9, up(b) 0.75", None),
        ("query-and-shown-term.lp", "up(1) 0.3", None),
        ("term-with-operator.pl", "link(1-2) 0.3, link(2-3) 0.5", Some("link(-1) 0.65")),
    ] {
        let outcome = report(name, &[]);
        assert!(
            rows(&outcome) == expected && (outcome.err.is_empty() || name.ends_with(".lp")),
            "{name}: {outcome:?}"
        );
        if let Some(expected) = as_clingo {
            let outcome = report(name, &AS_CLINGO);
            assert!(
                rows(&outcome) == expected && outcome.err.contains("--language problog"),
                "{name}: {outcome:?}"
            );
        }
    }
    assert_eq!(rows(&report("probability-from-a-table.pl", &AS_CLINGO)), "up(a) 0.9, up(b) 0.75");
    assert_eq!(rows(&report("last-digits.lp", &["-c", "n=30000"])), "reach(30000) 3.047569539002e-7");
    assert_eq!(rows(&report("much-evidence.lp", &["-c", "n=4000"])), "a 0.5");
}

#[test]
#[ignore = "needs gringo"]
fn the_reports_have_their_messages() {
    for flags in [&[][..], &AS_CLINGO] {
        report("large-integer.pl", flags).fails(65, ":2: not supported: the integer 3000000000");
    }
    report("missing-full-stop.lp", &[]).fails(65, ":2: a full stop is missing");
    let unsafe_rule = report("unsafe-variable.lp", &[]);
    unsafe_rule.fails(65, ":2:1-29: error: unsafe variables in:\n  0.3::stress(X) :- person(Y).\n");
    unsafe_rule.fails(65, ":2:13-14: note: 'X' is unsafe");
    assert!(report("weight-as-a-string.lp", &[]).err.contains("plingo's weights are not read"));
}

/// The marginals that are not zero. The conditions are given to the reader, or else applied when all is read.
fn marginals(text: &str, conditions: &Conditions, is_late: bool) -> BTreeMap<String, String> {
    let reader = Reader::new().with_queries().constant("imax", "2");
    let reader = if is_late { reader.naming_all_atoms() } else { reader.with_conditions(conditions.clone()) };
    let mut program =
        reader.read_bytes("input", text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
    if is_late {
        conditions.apply(&mut program).unwrap_or_else(|error| panic!("{text}: {error}"));
    }
    let marginals =
        tocsat::query(program, &Options::default(), &Counting::default(), &Monitor::new()).unwrap();
    marginals
        .iter()
        .map(|marginal| (marginal.symbol.clone(), marginal.to_string()))
        .filter(|row| row.1 != "0")
        .collect()
}

fn tenths(number: i64) -> BigRational {
    BigRational::new(number.into(), 10.into())
}

#[test]
#[ignore = "needs gringo"]
fn the_reports_take_their_weights() {
    let nine_tenths = |symbol| Conditions::new().probability(symbol, tenths(9));
    for (name, conditions, symbol, expected) in [
        ("head-shown-twice.lp", nine_tenths("up(1)"), "up(1)", "0.9"),
        ("weight-on-a-dropped-rule.lp", nine_tenths("smokes(2)"), "smokes(2)", "0.5"),
        ("weight-on-a-shown-term.lp", Conditions::new().weight("t", tenths(10), tenths(10)), "a", "0.3"),
        ("weight-under-incmode.lp", nine_tenths("a"), "a", "0.9"),
    ] {
        let text =
            std::fs::read_to_string(project_file(&format!("tests/reports/probabilities/{name}"))).unwrap();
        for is_late in [false, true] {
            assert_eq!(
                marginals(&text, &conditions, is_late),
                [(symbol.into(), expected.into())].into(),
                "{name}"
            );
        }
    }
}

/// Each is a head with one probabilistic rule, and the body of that.
const CHANCES: [(&str, &str); 4] = [
    ("stress(X)", "n(X)"),
    ("smokes(X)", "friend(X,Y), smokes(Y)"),
    ("-calm(X)", "stress(X), not smokes(X+1)"),
    ("ill(X)", "smokes(X), X > 1"),
];

#[test]
#[ignore = "needs gringo"]
fn shows_change_no_probability_and_a_weight_is_an_edit_of_the_source() {
    for seed in 0..40 {
        let dice = &mut Dice::seeded(seed);
        let friends =
            dice.list(1..=4, |dice| format!("friend({},{}).", dice.within(1..=3), dice.within(1..=3)));
        let mut rest = format!("n(1..3). {} smokes(X) :- stress(X).", friends.concat());
        rest += dice.pick(&["", "smokes(2).", "evidence(stress(1)).", "evidence(\\+ill(3))."]);
        rest += "query(smokes(1..3)). query(ill(_)). query(-calm(X)) :- n(X).";
        let (changed, person) = (dice.below(CHANCES.len()), dice.within(1..=3));
        let program = |edited: i64| {
            let rule = |(place, (head, body)): (usize, &(&str, &str))| {
                let other = if place == changed { edited } else { 3 };
                format!("0.3::{head} :- {body}, X != {person}. 0.{other}::{head} :- {body}, X = {person}. ")
            };
            String::from_iter(CHANCES.iter().enumerate().map(rule)) + &rest
        };
        let shows = dice.list(1..=4, |dice| {
            let (head, condition) = (dice.pick(&CHANCES).0, dice.pick(&CHANCES).0);
            match dice.below(5) {
                0 => "#show.".to_owned(),
                1 => format!("#show {}.", head.replace("(X)", "/1")),
                2 => format!("#show {head} : n(X)."),
                _ => format!("#show {head} : {condition}."),
            }
        });
        let step = dice.pick(&["", "", "#include <incmode>. #program check(t). #external query(t)."]);
        let plain = CHANCES.map(|(head, body)| format!("0.3::{head} :- {body}.")).concat();
        let shown = format!("{plain} {rest} {} {step}", shows.concat());
        assert_eq!(
            marginals(&shown, &Conditions::new(), false),
            marginals(&program(3), &Conditions::new(), false),
            "{shown}"
        );
        let weight =
            Conditions::new().probability(&CHANCES[changed].0.replace('X', &person.to_string()), tenths(9));
        assert_eq!(
            marginals(&shown, &weight, dice.one_in(2)),
            marginals(&program(9), &Conditions::new(), false),
            "{shown} {weight:?}"
        );
    }
}

#[test]
fn a_tab_or_line_end_in_a_symbol_stays_in_its_column() {
    let query = |language, text| Folder::new().pipe(&["query", "--language", language], text).out;
    assert_eq!(query("clingo", "0.5::p(\"a\tb\")."), "p(\"a\\tb\")\t0.5\n");
    assert_eq!(query("problog", "0.5::p('a\r\nb')."), "p('a\\r\\nb')\t0.5\n");
}
