//! The files of tests/reports. Each once showed a fault, and has the right result on its first line.

use crate::run::{Folder, project_file};

/// Runs the command on the first line of a report, and compares the number that follows it.
fn check_count(name: &str) {
    let file = project_file(&format!("tests/reports/{name}"));
    let text = std::fs::read_to_string(&file).unwrap();
    let (command, result) = text.lines().next().unwrap()["% ".len()..].split_once(": ").unwrap();
    let beside = |word: &str| match word.ends_with(".weights") {
        true => project_file(&format!("tests/reports/{word}")),
        false => word.to_owned(),
    };
    let words: Vec<String> = command.split(' ').map(beside).chain([file]).collect();
    let run = Folder::new().run(&words.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(run.ends_with(0).trim_end(), result.split(',').next().unwrap(), "{name}");
}

#[test]
fn long_clauses_over_a_loop_are_counted_right() {
    check_count("long-constraint-on-a-loop.lp");
    check_count("long-rule-in-a-loop.lp");
}

#[test]
fn a_projection_leaves_out_names_that_start_with_an_underscore() {
    check_count("project-underscore.lp");
    let count = |program: &str| Folder::new().pipe(&["count", "--project"], program).out;
    assert_eq!(count("{-_a; b}."), "4\n");
    assert_eq!(count("{a; b}. #show. #show _t : a. #show \"_s\" : b."), "2\n");
}

#[test]
fn a_projected_symbol_with_two_conditions_can_have_a_weight() {
    check_count("weight-on-a-symbol-shown-twice.lp");
}

fn solving(name: &str) -> String {
    project_file(&format!("tests/reports/solving/{name}.lp"))
}

#[test]
fn each_way_to_show_a_symbol_counts_in_a_projection() {
    let file = solving("symbol-shown-two-ways");
    assert_eq!(Folder::new().run(&[&file, "0", "--project"]).answers(), ["", "a", "a", "a"]);
    assert_eq!(Folder::new().run(&["count", &file, "--project"]).ends_with(0), "4\n");
}

#[test]
fn the_conditions_of_one_shown_term_count_as_one_in_a_projection() {
    let count = |source: &str| Folder::new().pipe(&["count", "--project"], source).out;
    assert_eq!(count("{a; b}. #show. #show t : a. #show t : b."), "2\n");
    assert_eq!(count("{a; b; c}. #show a/0. #show a : b. #show a : c."), "4\n");
}

#[test]
#[ignore = "needs gringo"]
fn the_large_reports_have_their_results() {
    let results: [(&str, &[&str], &str); 6] = [
        ("assigned-sum", &[], "Optimization : 7140\n"),
        ("brave-on-a-path", &["-e", "brave", "-c", "n=20000"], "Consequences : 20001\n"),
        ("edges-on-a-path", &["-c", "n=10000"], "SATISFIABLE\n"),
        ("independent-optima", &["-c", "n=5000"], "Optimization : 16000\n"),
        ("independent-optima", &["-c", "n=5000", "--verify"], "Optimization : 16000\n"),
        ("one-large-head-cycle", &[], "SATISFIABLE\n"),
    ];
    for (name, flags, result) in results {
        let outcome = Folder::with_tools().run(&[&[&*solving(name), "-q"], flags].concat());
        assert!(matches!(outcome.status, 10 | 30) && outcome.out.contains(result), "{name}: {outcome:?}");
    }
}

#[test]
#[ignore = "needs gringo and clingo's Python module"]
fn an_incremental_program_gets_no_false_note_on_what_it_shows() {
    for grounder in ["gringo", "python3 -m clingo"] {
        let outcome = Folder::with_tools().run(&[&solving("incmode-show"), "--grounder", grounder]);
        assert_eq!((outcome.status, &*outcome.err), (10, ""), "{grounder}");
    }
}
