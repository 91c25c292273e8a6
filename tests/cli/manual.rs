//! Help, completions, the man page, and the commands that the manual and the examples give.

use crate::run::{Folder, project_file};

const COMMANDS: [&str; 7] = ["compile", "solve", "count", "query", "sample", "decode", "explain"];

#[test]
fn help_has_examples_and_every_option_is_documented() {
    let folder = Folder::new();
    let (page, completions) =
        (folder.run(&["man"]).out.replace('\\', ""), folder.run(&["completions", "bash"]).out);
    for command in COMMANDS {
        let help = folder.run(&[command, "--help"]).out;
        assert!(help.contains(&format!("tocsat {command} p")), "{help}");
        let declarations = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        for option in
            declarations.filter_map(|line| line.split([' ', '[']).find(|word| word.starts_with("--")))
        {
            let texts = [&page, &completions, include_str!("../../docs/command-line.md")];
            assert!(texts.iter().all(|text| text.contains(option)), "{option}");
        }
    }
}

#[test]
#[ignore = "needs gringo"]
fn the_examples_give_what_their_comments_say() {
    let folder = Folder::with_tools();
    let run = |command: &str, name: &str, more: &[&str]| {
        folder.run(&[&[command, &project_file(&format!("examples/{name}"))], more].concat())
    };
    assert_eq!(run("count", "reliability.lp", &["-c", "n=6"]).out, "140386491543732211\n");
    assert_eq!(
        run("count", "reliability.lp", &["--weights", &project_file("examples/reliability.weights")]).out,
        "0.886\n"
    );
    assert_eq!(
        run("query", "backbone.lp", &[]).out,
        "reach(athens)\t0.949011459858\nreach(warsaw)\t0.999158290608\n"
    );
    assert_eq!(run("count", "dags.lp", &["-c", "n=6"]).out, "3781503\n");
    assert_eq!(run("solve", "knight.lp", &[]).ends_with(10).matches("move").count(), 36);
    run("solve", "knight.lp", &["-c", "n=31"]).ends_with(20);
    assert!(run("solve", "influence.lp", &[]).ends_with(30).contains("Optimization: 2\nOPTIMUM FOUND"));
}
