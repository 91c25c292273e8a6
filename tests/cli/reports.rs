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
