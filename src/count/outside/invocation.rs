//! How to start each known counter: the tasks that it can do, the arguments that it needs, and how it
//! then rounds.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::digits::Habits;
use crate::monitor::Stop;
use crate::support::command::CommandLine;
use crate::support::process;

pub(super) struct Invocation<'a> {
    line: &'a CommandLine,
    family: Family,
}

enum Family {
    Ganak,
    Tididi,
    D4One,
    /// d4 version 2 as one program for several methods, as it was in 2023.
    D4WithMethods,
    /// d4 version 2 as a program that only counts.
    D4Counter,
    /// With the folder that holds its tree decomposer, which it runs from the working directory.
    SharpSatTd(PathBuf),
    SharpSat,
    Other,
}

/// The spellings of an option, and the value that it gets if it takes one.
type Setting<'a> = (&'a [&'a str], Option<&'a str>);

impl<'a> Invocation<'a> {
    pub fn of(line: &'a CommandLine, stop: &Stop) -> Invocation<'a> {
        let family = match line.name() {
            name if name.starts_with("ganak") => Family::Ganak,
            name if name.starts_with("tididi") => Family::Tididi,
            name if name.starts_with("d4") => d4_family(&line.program, stop),
            name if name.starts_with("sharpsat") => sharpsat_family(&line.program),
            _ => Family::Other,
        };
        Invocation { line, family }
    }

    /// False if the counter is known to abort on this task, or to do another instead.
    pub fn can_do(&self, task: &str) -> bool {
        match self.family {
            Family::D4One => task == "mc",
            Family::SharpSatTd(_) | Family::SharpSat => matches!(task, "mc" | "wmc"),
            _ => true,
        }
    }

    pub fn habits(&self) -> Habits {
        match self.family {
            Family::Tididi => Habits { printed_digits: Some(16), uses_logarithms: true },
            Family::SharpSatTd(_) => {
                let asked = self.line.arguments.windows(2).rfind(|pair| pair[0] == "-prec");
                let digits = asked.map_or(Some(16), |pair| pair[1].parse::<u8>().ok());
                Habits { printed_digits: digits.map(usize::from), uses_logarithms: false }
            }
            _ => Habits::default(),
        }
    }

    /// The user's command, with each needed option that it lacks. `file` is in a folder of its own.
    pub fn command(&self, task: &str, file: &Path) -> Command {
        let folder = file.parent().unwrap_or(file).to_string_lossy();
        let mut line = self.line.clone();
        let mut added = Vec::new();
        for (spellings, value) in self.needed(task, &folder) {
            if !line.arguments.iter().any(|argument| is_option(argument, spellings)) {
                added.push(spellings[0]);
                added.extend(value);
            }
        }
        line.arguments.splice(..0, added.into_iter().map(str::to_owned));
        if matches!(self.family, Family::D4WithMethods | Family::D4Counter) {
            mark_input(&mut line.arguments);
        }
        let mut command = line.on(file);
        if let Family::SharpSatTd(home) = &self.family {
            command.current_dir(home);
        }
        command
    }

    fn needed<'b>(&self, task: &str, folder: &'b str) -> Vec<Setting<'b>> {
        let (mut settings, for_weights): (Vec<Setting<'b>>, Option<Setting<'b>>) = match self.family {
            Family::Ganak => (vec![], Some((&["--mode"], Some("1")))),
            Family::D4One => (vec![(&["-mc"], None)], None),
            Family::D4WithMethods => {
                (vec![(&["-m", "--method"], Some("counting"))], Some((&["--float", "-f"], Some("1"))))
            }
            Family::SharpSatTd(_) => (
                vec![
                    (&["-decot"], Some("0.5")),
                    (&["-decow"], Some("100")),
                    (&["-cs"], Some("3500")),
                    (&["-tmpdir"], Some(folder)),
                ],
                Some((&["-WE", "-WD"], None)),
            ),
            Family::Tididi | Family::D4Counter | Family::SharpSat | Family::Other => (vec![], None),
        };
        if task.contains('w') {
            settings.extend(for_weights);
        }
        settings
    }
}

/// The forms of d4 share a name, and differ in the options that their help lists.
fn d4_family(program: &Path, stop: &Stop) -> Family {
    let help = process::run(Command::new(program).arg("--help"), stop).ok().and_then(Result::ok);
    let help = help.map(|help| [help.stdout, help.stderr].concat()).unwrap_or_default();
    match String::from_utf8_lossy(&help) {
        help if help.contains("-no-mc") => Family::D4One,
        help if help.contains("--method") => Family::D4WithMethods,
        _ => Family::D4Counter,
    }
}

fn sharpsat_family(program: &Path) -> Family {
    let home = program.canonicalize().ok().and_then(|path| Some(path.parent()?.to_owned()));
    home.filter(|home| home.join("flow_cutter_pace17").exists()).map_or(Family::SharpSat, Family::SharpSatTd)
}

/// Whether an argument is one of these options, alone or as `--mode=1` or `-f1`.
fn is_option(argument: &str, spellings: &[&str]) -> bool {
    spellings.iter().any(|spelling| {
        let rest = argument.strip_prefix(spelling);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('=') || spelling.len() == "-f".len())
    })
}

/// Puts `-i` before the place of the file, unless the user did.
fn mark_input(arguments: &mut Vec<String>) {
    if !arguments.iter().any(|argument| is_option(argument, &["-i", "--input"])) {
        let place = arguments.iter().position(|argument| argument == "{}").unwrap_or(arguments.len());
        arguments.insert(place, "-i".to_owned());
    }
}
