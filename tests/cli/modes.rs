//! `solve` with `--opt-mode`, `--enum-mode` and `--seed`, and what it prints when it is stopped.

use serde_json::{Value, json};

use crate::run::{Folder, hard_program, project_file};

/// One of `a` and `b` costs 1 at the higher priority, and `c` costs 1 at the lower. `d` always holds.
const TWO_OPTIMA: &str = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 0 0 2 -1 -2\n1 0 1 4 0 1 1\n1 0 1 4 0 1 2\n\
    2 2 2 1 1 2 1\n2 1 1 3 1\n4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n4 1 d 1 4\n0\n";

/// The answers from the last one that has the number 1.
fn from_last_first(output: &str) -> &str {
    &output[output.rfind("Answer: 1\n").unwrap()..]
}

#[test]
fn opt_n_numbers_the_optimal_answers_anew() {
    for solver in ["auto", "varisat"] {
        let run =
            |more: &[&str]| Folder::new().pipe(&[&["solve", "--solver", solver], more].concat(), TWO_OPTIMA);
        let all = run(&["--opt-mode=optN"]);
        let optimal = from_last_first(all.ends_with(30));
        assert!(
            optimal.contains("\na d\nOptimization: 1 0\n") && optimal.contains("\nb d\nOptimization: 1 0\n")
        );
        assert!(
            optimal.ends_with("\n  Optimum    : yes\n  Optimal    : 2\nOptimization : 1 0\n"),
            "{optimal}"
        );
        let one = run(&["--opt-mode=optN", "-n1"]);
        assert!(
            from_last_first(one.ends_with(10)).contains(" d\nOptimization: 1 0\nOPTIMUM FOUND\n"),
            "{one:?}"
        );
    }
}

#[test]
fn a_listing_that_skips_answer_sets_claims_no_optimum() {
    // `{a; b}.`, with a cost for `not a`, and `b` shown.
    let program = "asp 1 0 0\n1 1 2 1 2 0 0\n2 0 1 -1 1\n4 1 b 1 2\n0\n";
    for more in ["--project", "--enum-mode=brave"] {
        let run = Folder::new().pipe(&["solve", "-n0", "--opt-mode=enum,5", more], program);
        assert!(
            run.ends_with(30).contains("\nSATISFIABLE\n") && run.out.contains("Optimum    : unknown"),
            "{run:?}"
        );
    }
}

#[test]
fn bounds_are_lexicographic_and_may_be_short() {
    let run = |mode: &str| Folder::new().pipe(&["solve", "-n0", "--opt-mode", mode], TWO_OPTIMA);
    let counts = ["enum", "enum,2,0", "enum,1", "enum,1,0", "enum,2,-1", "enum,0,9", "ignore"];
    assert_eq!(counts.map(|mode| run(mode).answers().len()), [6, 5, 4, 2, 4, 0, 6]);
    assert!(run("enum,1").ends_with(30).ends_with("OPTIMUM FOUND\n\nModels       : 4\n  Optimum    : yes\n"));
    assert!(!run("ignore").ends_with(30).contains("Optim"));
    assert_eq!(run("opt,0").ends_with(20), "UNSATISFIABLE\n\nModels       : 0\n");
    assert!(
        run("opt,1,0").ends_with(30).ends_with("Models       : 1\n  Optimum    : yes\nOptimization : 1 0\n")
    );
    run("best").fails(2, "expected opt, optN, enum or ignore");
    run("enum,1.5").fails(2, "whole numbers");
}

#[test]
fn consequences_come_by_refinement() {
    let folder = Folder::new();
    let cautious = folder.run(&["solve", "--enum-mode=cautious", &project_file("tests/reports/cautious.lp")]);
    let end = "Answer: 2\noutside\nConsequences: [0;1]\nSATISFIABLE\n\nModels       : 2\n  Cautious   : yes\nConsequences : 1\n";
    assert!(cautious.ends_with(30).ends_with(end), "{cautious:?}");
    let wide: String = (0..200).map(|atom| format!("{{a({atom})}}.")).collect();
    let brave = folder.pipe(&["solve", "-e", "brave", "-q"], wide + "{b}. :- b, a(1). :- b, not a(1).");
    assert!(brave.ends_with(30).ends_with("  Brave      : yes\nConsequences : 200\n"), "{brave:?}");
    let optimal = folder.pipe(&["solve", "-e", "brave", "--outf=2"], TWO_OPTIMA);
    let json: Value = serde_json::from_str(optimal.ends_with(30)).unwrap();
    let last = json["Call"][0]["Witnesses"].as_array().unwrap().last().unwrap();
    assert_eq!(
        [&last["Value"], &json["Models"]["Consequences"]],
        [&json!(["a", "b", "d"]), &json!({ "True": 3, "Open": 0 })]
    );
    assert!(optimal.err.contains("those of the optimal answer sets"));
    let projected = "asp 1 0 0\n1 1 2 1 2 0 0\n3 1 1\n4 1 a 1 1\n4 1 b 1 2\n4 1 f 0\n0\n";
    assert!(folder.pipe(&["solve", "-e", "brave"], projected).ends_with(30).contains("\na f\n"));
}

#[test]
fn verify_covers_each_mode() {
    let verified =
        |more: &[&str]| Folder::new().pipe(&[&["solve", "--verify"], more].concat(), TWO_OPTIMA).err;
    let all = verified(&["--opt-mode=optN"]);
    assert!(all.contains("no better answer set, by the proof of the engine"), "{all}");
    assert!(all.contains("no other answer set within the bound"), "{all}");
    assert!(verified(&["--solver=varisat"]).contains("no better answer set, by the proof of varisat"));
    assert!(verified(&["--opt-mode=opt,0"]).contains("no model within the bound"));
    assert!(verified(&["--opt-mode=ignore", "-e", "cautious"]).contains("no model changes the consequences"));
}

#[test]
fn a_short_run_repeats_and_a_seed_varies_it() {
    let (folder, program) =
        (Folder::new(), hard_program(4) + ":- relax, not x(0,1). 1 {y(1); y(2); y(3); y(4)} 1.");
    let run =
        |more: &[&str]| folder.pipe(&[&["solve", "-n3"], more].concat(), &program).ends_with(10).to_owned();
    for more in [["-t", "1"], ["-t", "4"], ["--seed", "7"]] {
        assert_eq!(run(&more), run(&more));
    }
    assert!((1..8).any(|seed| run(&["--seed", &seed.to_string()]) != run(&["--seed", "8"])));
}

#[test]
#[ignore = "needs gringo"]
fn the_reports_give_their_results() {
    let folder = Folder::with_tools();
    let run = |name: &str, more: &[&str]| {
        folder.run(&[&["solve", &project_file(&format!("tests/reports/{name}.lp"))], more].concat())
    };
    let best = run("assignment", &["--verify"]);
    assert!(
        best.ends_with(30).ends_with("Optimization : 197\n") && best.err.contains("no better"),
        "{best:?}"
    );
    let all = run("all-optima", &["-n0", "--opt-mode=optN"]);
    let optimal = from_last_first(all.ends_with(30));
    assert!(optimal.contains("take(bus)") && optimal.contains("take(tram)") && !optimal.contains("taxi"));
    assert!(run("many-answer-sets", &["-n0", "-q"]).ends_with(30).ends_with(": 262144\n"));
}

#[test]
#[ignore = "needs gringo"]
fn a_stopped_optimisation_gives_both_bounds() {
    let program = "{relax}. {x(1..41,1..40)}. :- P = 1..41, not relax, not x(P,H) : H = 1..40.
        :- x(P,H), x(Q,H), P < Q. 1 {a; b}. :~ a. [2] :~ b. [3] :~ relax. [5] #show relax/0.";
    let run = Folder::with_tools().pipe(&["solve", "--no-simplify", "--time-limit=5"], program);
    assert!(run.ends_with(11).ends_with("Optimization : 7\nBounds       : [2;7]\n"), "{run:?}");
}
