//! `#heuristic`, `--dom-mod`, `domRec`, `--minimal` and `--maximal`.

use std::collections::BTreeSet;

use tocsat_testkit::Dice;

use crate::run::{Folder, Outcome, project_file};

fn report(name: &str) -> String {
    project_file(&format!("tests/reports/solving/{name}.lp"))
}

/// The answers in their order, each with its words sorted.
fn in_order(outcome: &Outcome) -> Vec<String> {
    let lines = Vec::from_iter(outcome.out.lines());
    let sorted = |line: &str| Vec::from_iter(BTreeSet::from_iter(line.split(' '))).join(" ");
    lines.windows(2).filter(|two| two[0].starts_with("Answer:")).map(|two| sorted(two[1])).collect()
}

/// A choice of one of a, b and c, which are the atoms 1 to 3, with a fact 4 and these statements.
fn first_of_three(statements: &str) -> String {
    let rules = "1 1 3 1 2 3 0 0\n1 0 0 1 2 3 1 1 2 1 3 1\n1 0 0 0 3 -1 -2 -3\n1 0 1 4 0 0";
    let aspif = format!("asp 1 0 0\n{rules}\n4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n{statements}\n0\n");
    in_order(&Folder::new().pipe(&["--heuristic=Domain"], aspif)).remove(0)
}

#[test]
fn each_modifier_has_its_effect_under_its_priority_and_condition() {
    let positive = "7 1 1 1 0 0\n7 1 2 1 0 0\n7 1 3 1 0 0";
    for (statements, expected) in [
        ("7 0 2 5 0 0\n7 0 3 4 0 0", "b"),
        ("7 0 1 -1 0 0\n7 0 2 -2 0 0", "c"),
        ("7 3 2 5 0 0\n7 3 3 9 0 0", "c"),
        ("7 3 3 9 0 0\n7 0 1 1 0 0", "a"),
        // The higher priority wins, and of equal ones the later.
        ("7 0 2 5 2 0\n7 0 2 1 1 0\n7 0 3 4 0 0", "b"),
        ("7 0 2 5 1 0\n7 0 2 1 1 0\n7 0 3 4 0 0", "c"),
        // Once a is false, and not before, b or c goes first.
        ("7 5 1 9 1 0\n7 0 2 1 0 1 -1\n7 0 3 2 0 2 -1 4", "c"),
        ("7 5 1 9 1 0\n7 0 2 1 0 1 -1\n7 0 3 2 0 2 -1 -4", "b"),
    ] {
        assert_eq!(first_of_three(&format!("{positive}\n{statements}")), expected, "{statements}");
    }
}

#[test]
fn the_smodels_format_has_heuristics_in_names() {
    let names = "2 a\n3 b\n4 _heuristic(b,true,2,0)\n4 _heuristic(a,false,1)\n";
    let program = format!("3 2 2 3 0 0\n1 4 0 0\n0\n{names}0\nB+\n0\nB-\n1\n0\n1\n");
    let outcome = Folder::new().pipe(&["0", "--heuristic=domain,92"], program);
    assert_eq!(in_order(&outcome), ["b", "a b", "", "a"]);
}

#[test]
fn minimal_and_maximal_answer_sets_are_found_in_each_way() {
    let (folder, file) = (Folder::new(), report("minimal"));
    let run = |flags: &str| folder.run(&Vec::from_iter([&*file, "0"].into_iter().chain(flags.split(' '))));
    for flags in
        ["--heuristic=Domain --enum-mode=domRec --dom-mod=5,16", "--minimal", "--minimal --solver varisat"]
    {
        assert_eq!(run(flags).answers(), ["a", "b c"], "{flags}");
    }
    assert_eq!(run("--maximal").answers(), ["a b c"]);
    let plain = run("--enum-mode=domRec");
    assert!(
        plain.answers().len() == 5 && plain.err.contains("no effect unless --heuristic=Domain"),
        "{plain:?}"
    );
    assert!(run("--minimal -e brave").err.contains("not of the minimal"));
    assert!(run("-e domRec --solver varisat").err.contains("needs the engine"));
    assert!(run("--heuristic=Domain --dom-mod=true --solver varisat").err.contains("only the engine"));
    run("--dom-mod=false,shown").fails(2, "is not one of level");
    // A symbol is one element of the set, however many ways it is shown in.
    let twice = folder.pipe(&["0", "--minimal"], "1 { a; b } 1. #show. #show t : a. #show t : b.");
    assert_eq!(twice.answers(), ["t"]);
}

#[test]
fn all_optimal_answer_sets_of_dom_rec_have_the_true_optimum() {
    let program = "asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n7 4 1 1 0 0\n2 0 1 1 1\n0\n";
    let run =
        |mode: &str| Folder::new().pipe(&["--heuristic=Domain", "-e", "domRec", "--verify", mode], program);
    let [all, one] = ["--opt-mode=optN", "--opt-mode=opt"].map(run);
    assert!(in_order(&all) == ["a", "", ""] && !all.err.contains("warning"), "{all:?}");
    assert!(in_order(&one) == ["a"] && one.err.contains("may depend on the order"), "{one:?}");
}

#[test]
fn random_signs_make_the_answer_vary_with_the_seed() {
    let first = |seed: u64| {
        let seed = format!("--seed={seed}");
        Folder::new()
            .pipe(&[&seed, "--sign-def=rnd", "--rand-freq=1"], "{ a; b; c; d; e; f; g; h }.")
            .answers()
    };
    assert!(BTreeSet::from_iter((0..10).map(first)).len() > 6);
    assert_eq!(first(3), first(3));
}

#[test]
#[ignore = "needs gringo"]
fn a_heuristic_is_followed_only_when_asked_for() {
    let (folder, file) = (Folder::with_tools(), report("heuristic"));
    let followed = folder.run(&[&file, "--heuristic=Domain"]);
    assert_eq!((followed.answers(), &*followed.err), (vec!["a b c".to_owned()], ""));
    assert!(folder.run(&[&file]).err.contains("--heuristic=Domain"));
    let projected =
        folder.pipe(&["0", "--maximal"], "{ a; b }. c :- not a. #project a/0. #show a/0. #show c/0.");
    assert_eq!(projected.answers(), ["a"]);
}

/// With `is_total`, each atom has a sign and a level of its own at all times, so that the order of answers is fixed.
/// The levels are positive, or clasp would first decide its variables for conditions.
fn guided_program(dice: &mut Dice<'_>, is_total: bool) -> String {
    let literal = |dice: &mut Dice<'_>| format!("{}p({})", dice.pick(&["", "not "]), dice.below(6));
    let mut text = "{ p(0..5) }.\n".to_owned();
    for atom in 0..6 {
        let sign = dice.pick(&["true", "false"]);
        if is_total {
            text += &format!("#heuristic p({atom}). [{}@1,{sign}]\n", 10 * dice.within(1..=7) + atom);
            let (condition, level) = (dice.list(1..=2, literal).join(","), 10 * dice.within(1..=7) + atom);
            let modifier = dice.pick(&["true", "false", "level"]);
            text += &format!("#heuristic p({atom}) : {condition}. [{level}@{},{modifier}]\n", dice.below(3));
        } else {
            text += &format!(":- {}.\n", dice.list(2..=3, literal).join(","));
            let modifier = dice.pick(&[sign, sign, "level"]);
            text += &format!("#heuristic p({atom}). [{},{modifier}]\n", dice.within(0..=2));
            text += &format!("#show p({atom}) : p({atom}). #show.\n")
                .repeat(usize::from(!text.contains(&format!("p({atom}). [0,"))));
        }
    }
    text + if is_total { "" } else { "#heuristic p(6). [1,true] { p(6) }.\n" }
}

#[test]
#[ignore = "needs clingo"]
fn the_order_of_answers_and_those_of_dom_rec_are_clingos() {
    let folder = Folder::with_tools();
    for seed in 0..120 {
        let is_total = seed % 2 == 0;
        let text = guided_program(&mut Dice::seeded(seed), is_total);
        let flags =
            ["0", "--heuristic=Domain", if is_total { "--enum-mode=bt" } else { "--enum-mode=domRec" }];
        let (ours, theirs) = (folder.pipe(&flags, &text), folder.run_program("clingo", &flags, &text));
        if is_total {
            assert_eq!(in_order(&ours), in_order(&theirs), "{text}");
        } else {
            assert_eq!(ours.answers(), theirs.answers(), "{text}");
        }
    }
}
