//! Help, completions, the man page, and the commands that the manual and the examples give.

use std::path::{Path, PathBuf};

use crate::run::{Folder, project_file};

const COMMANDS: [&str; 8] = ["compile", "solve", "count", "query", "sample", "why", "decode", "explain"];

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

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn the_library_names_its_own_settings_and_the_command_has_a_flag_for_each() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let flags = std::fs::read_to_string(source.join("cli/flags.rs")).unwrap();
    let mut settings = 0;
    for path in sources(&source).into_iter().filter(|path| !path.starts_with(source.join("cli"))) {
        let text = std::fs::read_to_string(&path).unwrap();
        for line in
            text.lines().filter(|line| !line.trim_start().starts_with(['/', '#']) && !line.contains("\"% "))
        {
            // The arguments of outside tools are whole strings, and DepQBF's is advice to the user.
            assert!(!line.replace("--qdo", "").replace("`--", " --").contains(" --"), "{path:?}: {line}");
            for setting in line.split('`').skip(1).step_by(2).filter(|quoted| quoted.contains("::")) {
                let is_name =
                    setting.split("::").all(|word| word.len() > 1 && word.starts_with(char::is_alphabetic));
                assert!(!is_name || flags.contains(&format!("\"`{setting}`\"")), "{path:?}: {setting}");
                settings += usize::from(is_name);
            }
        }
    }
    assert!(settings > 20, "{settings}");
}
