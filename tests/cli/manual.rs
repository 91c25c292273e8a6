//! Help, completions, the man page, and the commands that the manual and the examples give.

use std::path::{Path, PathBuf};

use crate::run::{Folder, TOCSAT, project_file};

const COMMANDS: [&str; 8] = ["compile", "solve", "count", "query", "sample", "why", "decode", "explain"];

#[test]
fn help_has_examples_and_every_option_is_in_the_man_page_and_the_completions() {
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
            assert!(page.contains(option) && completions.contains(option), "{option}");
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
    assert_eq!(run("count", "dags.lp", &["-c", "n=6"]).out, "3781503\n");
    assert_eq!(run("solve", "knight.lp", &[]).ends_with(10).matches("move").count(), 36);
    run("solve", "knight.lp", &["-c", "n=31"]).ends_with(20);
    assert!(run("solve", "influence.lp", &[]).ends_with(30).contains("Optimization: 2\nOPTIMUM FOUND"));
}

/// The commands in the `console` blocks of a page, each with the output that is shown below it.
fn transcript(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut commands, mut is_inside) = (Vec::<(&str, Vec<&str>)>::new(), false);
    for line in page.lines() {
        if line.starts_with("```") {
            is_inside = line == "```console";
        } else if let Some(command) = line.strip_prefix("$ ") {
            assert!(is_inside, "`{command}` would not be run");
            commands.push((command, Vec::new()));
        } else if is_inside {
            commands.last_mut().expect("a block starts with a command").1.push(line);
        }
    }
    commands
}

/// A line `...` stands for any lines.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

#[test]
#[ignore = "needs gringo, kissat, d4, depqbf and python-sat"]
fn the_manual_shows_what_its_commands_print() {
    const MARK: &str = "<end of output>\n";
    let mut pages = sources(Path::new(&project_file("docs")));
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut compared = 0;
    for path in pages.into_iter().chain([project_file("README.md").into()]) {
        let page = std::fs::read_to_string(&path).unwrap();
        let commands = transcript(&page);
        // One shell runs all of a page, on a copy of the examples. As on a terminal, messages come with the output.
        let mut script =
            format!("exec 2>&1; cp -r '{}' .; tocsat() {{ '{TOCSAT}' \"$@\"; }}\n", project_file("examples"));
        script.extend(commands.iter().map(|(command, _)| format!("{command}\nprintf '{MARK}'\n")));
        let run = Folder::with_tools().run_program("bash", &["-c", &script], "");
        let outputs = Vec::from_iter(run.ends_with(0).split_terminator(MARK));
        assert_eq!(outputs.len(), commands.len(), "{run:?}");
        for ((command, shown), output) in commands.iter().zip(outputs) {
            assert!(fits(shown, &Vec::from_iter(output.lines())), "{path:?}: `{command}` prints\n{output}");
            compared += 1;
        }
    }
    assert!(compared > 20, "{compared}");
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
