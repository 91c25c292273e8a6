//! Incremental programs, and aspif with several steps.

use serde_json::Value;
use tocsat::{Input, Reader};
use tocsat_testkit::generate::{self, Loops};
use tocsat_testkit::{Dice, clingo};

use crate::files::variants;
use crate::grounders::{clingo_6, each_grounder};
use crate::run::{Folder, Outcome, TOCSAT, project_file};

/// `{a}.`, then `:- a.`
const TWO_STEPS: &str = "asp 1 0 0 incremental\n1 1 1 1 0 0\n4 1 a 1 1\n0\n1 0 0 0 1 1\n0\n";
const LIST_ALL: [&str; 5] = ["solve", "0", "--opt-mode=enum", "--outf=2", "--stats=json"];

#[test]
fn each_step_of_aspif_is_a_call() {
    let folder = Folder::new();
    let run = folder.pipe(&["solve", "-q1", "0"], TWO_STEPS);
    let end = "Solving...\nAnswer: 1\n\nSATISFIABLE\n\nModels       : 3\nCalls        : 2\n";
    assert!(run.ends_with(30).starts_with("Solving...\nAnswer: 2\n") && run.out.ends_with(end), "{run:?}");
    folder
        .pipe(&["count"], TWO_STEPS)
        .fails(65, "standard input:5: not supported: several steps with no horizon");
    assert_eq!(
        [1, 2].map(|n| folder.pipe(&["count", "-c", &format!("imax={n}")], TWO_STEPS).out),
        ["2\n", "1\n"]
    );
    folder.pipe(&["count", "--imax=3"], TWO_STEPS).fails(65, "there are only 2 steps");
    let again = folder.pipe(&["solve"], format!("{TWO_STEPS}1 0 1 1 0 0\n0\n"));
    assert!(again.status == 65 && again.err.contains("input:7: redefinition of the atom a"), "{again:?}");
}

#[test]
fn a_rule_that_an_earlier_step_has_refuted_defines_no_external() {
    let steps = "asp 1 0 0 incremental\n5 1 1\n4 1 e 1 1\n4 1 f 1 2\n0\n1 0 1 1 0 1 2\n0\n";
    assert_eq!(Folder::new().pipe(&["solve"], steps).answers(), ["e", "e"]);
}

#[test]
fn what_is_kept_between_steps_changes_no_answer() {
    let (folder, mut refuted, mut compared) = (Folder::new(), 0, 0);
    for seed in 0..500 {
        let mut dice = Dice::seeded(seed);
        let source = generate::steps(&mut dice, Loops::Anywhere);
        let steps = Reader::new().read_steps(&[Input::Bytes("random", source.as_bytes())]).unwrap();
        let Ok(programs) = steps.collect::<Result<Vec<_>, _>>() else { continue };
        let expected: Vec<_> =
            programs.iter().map(|program| clingo::by_definition(program).unwrap()).collect();
        let option = dice.pick(&["--ranking=auto", "--ranking=binary", "--no-simplify", "--unique"]);
        let run = folder.pipe(&[&LIST_ALL[..], &[option]].concat(), &source);
        assert_eq!(clingo::calls_in_json(run.out.as_bytes()), expected, "{option}\n{source}");
        let statistics: Value = serde_json::from_str(run.err.lines().last().unwrap()).unwrap();
        refuted += statistics["steps"]["refuted_by_layers"].as_u64().unwrap();
        compared += 1;
    }
    assert!(compared > 400 && refuted > 200, "{compared} {refuted}");
}

#[test]
#[ignore = "needs clingo's Python module"]
fn random_steps_have_the_answers_of_clasp() {
    for seed in 0..150 {
        let source = generate::steps(&mut Dice::seeded(seed), Loops::WithinSteps);
        let symbols = |json: &[u8]| -> Vec<Vec<_>> {
            let mut calls = clingo::calls_in_json(json);
            // clasp reads no further once it knows that no step can have an answer set.
            while calls.pop_if(|answers| answers.is_empty()).is_some() {}
            calls.into_iter().map(|answers| answers.into_iter().map(|answer| answer.0).collect()).collect()
        };
        let flags = ["--mode=clasp", "0", "--eq=0", "--time-limit=10", "--opt-mode=ignore", "--outf=2"];
        let found = Folder::new().pipe(&LIST_ALL, &source);
        assert_eq!(
            symbols(found.out.as_bytes()),
            symbols(&clingo::run(&flags, source.as_bytes())),
            "{source}"
        );
    }
}

#[test]
fn an_incremental_program_needs_a_grounder_that_takes_it() {
    let (folder, report) = (Folder::new(), project_file("tests/reports/incremental.lp"));
    folder.run(&["solve", &report]).fails(65, "this line needs a grounder");
    folder.tool("gringo", "echo 'asp 1 0 0\n0'");
    folder
        .run(&["solve", &report])
        .fails(65, "it passes over `#include <incmode>.`\nclingo's Python module can");
}

#[test]
fn a_grounder_that_ends_before_the_last_step_gives_no_verdict() {
    let folder = Folder::new();
    folder.tool("gringo", "echo 'asp 1 0 0 incremental\n4 20 __tocsat_job(1,imin) 0\n1 0 0 0 0\n0'");
    let run = folder.run(&["solve", &project_file("tests/reports/incremental.lp")]);
    assert!(run.status == 65 && run.err.contains("passes over the later steps"), "{run:?}");
    assert!(!run.out.contains("UNSATISFIABLE"), "{run:?}");
}

/// gringo 5.4 has no `Tuple_`.
#[test]
#[ignore = "needs gringo and clingo's Python module"]
fn where_a_grounder_fails_at_a_later_step_the_next_takes_over() {
    let text = "#script (python)\nimport clingo\ndef late(t): return clingo.Tuple_([t]) if t.number > 2 else t\n#end.
        #include <incmode>. #program step(t). {p(t)}. :- p(t), not p(t-1), t > 1. q(@late(t)) :- p(t). #show q/1.
        #program check(t). :- query(t), not p(t). :- query(t), t < 4.";
    let folder = Folder::with_tools();
    let run = folder.pipe(&["solve", "0"], text);
    assert_eq!(run.answers(), ["q((3,)) q((4,)) q(1) q(2)"]);
    assert!(run.err.contains("gringo could not ground the program, and python3 -m clingo did"), "{run:?}");
    assert_eq!(folder.pipe(&["count", "--imax=5"], text).out, "1\n");
    let alone = folder.pipe(&["count", "--imax=5", "--grounder=gringo"], text);
    alone.fails(65, "`pip install clingo` gives 5.8");
    let both = folder.pipe(&["count", "--imax=5"], text.replace("([t])", "([1 / 0])"));
    both.fails(65, "python3 -m clingo failed too: ZeroDivisionError");
    let again = "#include <incmode>. #show. #program step(t). {c(t)}. e :- c(t).";
    folder.pipe(&["count", "--imax=3", "--given=e"], again).fails(65, "redefinition of the atom e:");
}

/// The lines of clingo's text that are the same in each run, with the symbols sorted.
fn steady_lines(run: &Outcome) -> Vec<String> {
    let is_steady =
        |line: &&str| !["version", "Reading", "Time  ", "CPU"].iter().any(|word| line.contains(word));
    let sorted = |line: &str| {
        let mut words: Vec<&str> = line.split(' ').collect();
        words.sort_unstable();
        words.join(" ")
    };
    run.out.lines().filter(is_steady).map(sorted).collect()
}

fn check_that_it_stops_where_clingo_does(name: &str, folder: &Folder) {
    let report = std::fs::read_to_string(project_file("tests/reports/incremental.lp")).unwrap();
    let report = report.replace("not level(2,k)", "k < 2");
    let settings = [
        ("", "n=1"),
        ("", "imax=2"),
        ("", "imin=5"),
        ("", "istop=\"UNSAT\""),
        ("#const imax = 4. #const istop = \"UNKNOWN\".", "n=1"),
        ("#const imin = n + 1.", "n=3"),
    ];
    for (constants, flag) in settings {
        let text = format!("{constants}\n{report}");
        let expected = Folder::with_tools().run_program("clingo", &["-c", flag, "0"], &text);
        let found = folder.pipe(&["solve", "-c", flag, "0"], &text);
        assert_eq!(
            (found.status, steady_lines(&found)),
            (expected.status, steady_lines(&expected)),
            "{name} {flag}"
        );
    }
    let none = folder.pipe(&["solve", "--imax=0"], &report);
    assert!(none.ends_with(0).starts_with("UNKNOWN\n\nModels       : 0+"), "{name}: {none:?}");
    let plan = folder.run(&["solve", &project_file("examples/hanoi.lp"), "-c", "n=5"]);
    assert!(
        plan.out.matches("move").count() == 31 && plan.out.ends_with("Calls        : 32\n"),
        "{name}: {plan:?}"
    );
}

fn check_the_horizon(name: &str, folder: &Folder) {
    let text = "#include <incmode>. #program step(t). {p(t)}. hidden(t) :- p(t). #show p/1.
                #program check(t). :- query(t), not p(t).";
    let run = |arguments: &[&str]| folder.pipe(&[arguments, &["-c", "imax=4"]].concat(), text);
    assert_eq!([run(&["count"]).out, run(&["count", "--given", "hidden(1)"]).out], ["4\n", "2\n"], "{name}");
    assert_eq!(run(&["query"]).out, "p(1)\t0.5\np(2)\t0.5\np(3)\t1\n", "{name}");
    assert!(run(&["sample"]).ends_with(10).contains("p(3)"), "{name}");
    assert!(run(&["compile"]).ends_with(0).contains(" p(3)\n"), "{name}");
    for command in ["compile", "count", "query", "sample"] {
        folder
            .pipe(&[command], text)
            .fails(65, "input:1: not supported: `#include <incmode>.` with no horizon; `-c imax=N`");
    }
}

/// Where a grounder that has no solver differs from the one within clingo.
fn check_what_steps_share(name: &str, folder: &Folder) {
    let run = |arguments: &[&str], rules: &str| {
        folder.pipe(
            &[arguments, &["--imax=4"]].concat(),
            format!("#include <incmode>. #program step(t). {rules}"),
        )
    };
    let ahead = "{on(t)} :- not on(t+1). #program check(t). :- query(t), not on(2). #show on/1. :- on(1).";
    if name == "python3" {
        run(&["count"], ahead).fails(65, "gringo 5.4 and clingo 6 take an atom that is read early");
    } else {
        assert_eq!(run(&["solve"], ahead).answers(), ["on(2)"], "{name}");
        assert_eq!(run(&["count"], "p(t) :- not p(t+1).").out, "1\n", "{name}");
    }
    assert_eq!(run(&["query"], "0.5::p(t). :- not p(1), t = 1. query(p(3)).").out, "p(3)\t0.5\n", "{name}");
    assert_eq!(run(&["count"], "#program check(t). :- not never(t).").out, "0\n", "{name}");
    let later = run(&["count", "--given", "not q(2)"], "{p(t)}. q(t) :- p(t), t > 7.");
    assert!(later.out == "8\n" && later.err.contains("no rule can derive `q(2)`"), "{name}: {later:?}");
    let script = |code: &str| run(&["solve"], &format!("\n#script (python)\n{code}\n#end."));
    script("import sys\ntype = globals = sys.stdin.read()").ends_with(30);
    script("if True:\n    def main(*control): pass").fails(65, "does not take a `main` script together with");
}

fn check_that_incmode_is_found(folder: &Folder) {
    let message = |place: &str| format!("{place}: not supported: `#include <incmode>.` with no horizon");
    for text in ["p(X) :- q(X).\n\n#include %* mode *% < incmode\n> .", "\np(\"%*\").\n#include <incmode>."] {
        folder.pipe(&["count"], text).fails(65, &message("standard input:3"));
    }
    // Files are found beside the one that names them, in the working directory, and on CLINGOPATH.
    folder.write("d/e/beside.lp", "#include \"beside.lp\". #include \"w\\\"d.lp\".");
    folder.write("w\"d.lp", "#include \"last.lp\".").write("library/last.lp", "a.\n#include <incmode>.");
    for bytes in variants("#include \"e/beside.lp\".\n") {
        let mut command = folder.write("d/p.lp", bytes).command(TOCSAT, &["compile", "d/p.lp"]);
        let run = Outcome::of(command.env("CLINGOPATH", "library").output().unwrap());
        run.fails(65, &message("library/last.lp:2"));
    }
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn incremental_programs_work_with_each_grounder() {
    for (name, folder) in each_grounder() {
        check_that_it_stops_where_clingo_does(name, &folder);
        check_the_horizon(name, &folder);
        check_what_steps_share(name, &folder);
        check_that_incmode_is_found(&folder);
        assert_eq!(folder.list("tmp"), [""; 0]);
    }
}

#[test]
#[ignore = "needs clingo, and clingo 6"]
fn incremental_programs_work_with_clingo_6() {
    for (name, folder) in clingo_6() {
        check_that_it_stops_where_clingo_does(name, &folder);
        check_the_horizon(name, &folder);
        check_what_steps_share(name, &folder);
    }
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn the_grounder_waits_for_the_solver() {
    let text = "#script (python)\nimport clingo\ndef mark(t):\n    open(f'step-{t}', 'w').close()\n    return t\n#end.
                #include <incmode>. #program step(t). p(@mark(t)). #program check(t). :- query(t), t < 3.";
    for (name, folder) in each_grounder() {
        assert_eq!(folder.pipe(&["solve"], text).answers(), ["p(1) p(2) p(3) query(3)"], "{name}");
        assert!(folder.path("step-3").exists() && !folder.path("step-4").exists(), "{name}");
    }
}
