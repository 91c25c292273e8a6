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
