//! Probabilistic programs with variables, through each grounder and against ProbLog.

use std::collections::BTreeMap;

use tocsat_testkit::Dice;

use crate::run::{Folder, which};

fn probabilities(output: &str) -> BTreeMap<String, f64> {
    let entry = |line: &str| {
        let (symbol, number) = line.split_once('\t').unwrap_or_else(|| panic!("{output}"));
        (symbol.trim().trim_end_matches(':').to_owned(), number.trim().parse().unwrap())
    };
    output.lines().map(entry).filter(|&(_, probability)| probability > 0.0).collect()
}

/// Smokers with probabilistic rules, an annotated disjunction, negation, anonymous variables and evidence.
fn random_program(dice: &mut Dice<'_>) -> String {
    let people = dice.within(3..=4);
    let mut text: String = (1..=people).map(|n| format!("person({n}).\n")).collect();
    for from in 1..=people {
        let to = (from + dice.within(0..=people - 2)) % people + 1;
        text += &format!("friend({from},{to}). {}friend({to},{from}).\n", dice.pick(&["", "0.7::"]));
    }
    let mut chance = || format!("0.{}", dice.within(10..=45));
    text += &format!("{}::stress(X) :- person(X).\nsmokes(X) :- stress(X).\n", chance());
    text += &format!("{}::smokes(X) :-\n  friend(X,Y), % by example\n  smokes(Y).\n", chance());
    text += &format!("{}::cough(X); {}::asthma(X) :- smokes(X).\n", chance(), chance());
    text += &format!("{}::lonely(X) :- person(X), \\+ smokes(X), friend(X,_).\n", chance());
    text += "both :- cough(1), asthma(2).\n";
    text += dice.pick(&["", "evidence(smokes(1),true).", "evidence(cough(2),false). evidence(lonely(3))."]);
    text + "\nquery(smokes(X)) :- person(X). query(asthma(_)). query(lonely(1)). query(both).\n"
}

#[test]
#[ignore = "needs problog and gringo"]
fn random_programs_agree_with_problog() {
    let folder = Folder::with_tools();
    for seed in 0..15 {
        let text = random_program(&mut Dice::seeded(seed));
        let ours = folder.write("p.pl", &text).run(&["query", "p.pl"]);
        let theirs = probabilities(folder.run_program("problog", &["p.pl"], "").ends_with(0));
        let found = probabilities(ours.ends_with(0));
        assert!(
            found.keys().eq(theirs.keys()) && found.len() > 4 && ours.err.is_empty(),
            "{text}{ours:?}{theirs:?}"
        );
        assert!(
            found.values().zip(theirs.values()).all(|(a, b)| (a / b - 1.0).abs() < 1e-7),
            "{text}{ours:?}{theirs:?}"
        );
    }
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
