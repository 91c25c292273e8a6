//! The grounders there are, and the command line that makes each write aspif.

use std::ffi::OsStr;
use std::fmt;
use std::process::Command;

use crate::error::Result;
use crate::monitor::Stop;
use crate::support::command::CommandLine;
use crate::support::process;

const LAUNCH: &str = include_str!("launch.py");

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It writes aspif as it is.
    Gringo,
    Clingo5,
    /// A wrapper around `python3 -m clingo`.
    PyClingo,
    Clingo6,
    /// A Python interpreter, with `-m` and the module among its arguments.
    Module,
}

pub(super) struct Tool {
    line: CommandLine,
    kind: Kind,
    /// Whether the user has named it.
    is_named: bool,
}

impl Tool {
    /// The one that is named, or else those on PATH, in the order in which they are tried.
    pub fn each<'a>(
        named: Option<&str>,
        stop: &'a Stop,
    ) -> Result<impl Iterator<Item = Result<Tool>> + use<'a>> {
        let lines = match named {
            Some(text) => vec![CommandLine::parse(text)?],
            None => {
                let module = format!("{} -m clingo", process::PYTHON_ON_PATH);
                let own = process::chosen_python()
                    .map(|python| CommandLine::of(python, &["-m", "clingo"], &module));
                let names = ["gringo", "clingo"].into_iter().chain(own.is_none().then_some(&*module));
                own.into_iter().chain(names.flat_map(CommandLine::parse)).collect()
            }
        };
        let is_named = named.is_some();
        Ok(lines.into_iter().map(move |line| Ok(Tool { kind: Kind::of(&line, stop)?, line, is_named })))
    }

    /// `warnings` are values of clingo's `-W`.
    pub fn command(&self, warnings: &[String]) -> Command {
        let (mut command, arguments) = (Command::new(&self.line.program), &self.line.arguments[..]);
        if let Some(place) = module_place(arguments).filter(|_| self.kind == Kind::Module) {
            // PyPI has clingo 6 only under another name.
            let names = if self.is_named { &arguments[place] } else { "clingo,clingo_funasp" };
            command.args(&arguments[..place - 1]).args(["-c", LAUNCH, names]).env("PYTHONSAFEPATH", "1");
            let is_own = |argument: &&String| !is_mode(argument) && *argument != "--enable-python";
            command.args(arguments[place + 1..].iter().filter(is_own));
        } else {
            let added: &[&str] = match self.kind {
                Kind::Clingo5 => &["--mode=gringo"],
                Kind::PyClingo => &["--mode=gringo", "--enable-python"],
                Kind::Clingo6 => &["--convert=aspif"],
                Kind::Gringo | Kind::Module => &[],
            };
            let is_given =
                |flag: &str| arguments.iter().any(|given| given == flag || is_mode(given) && is_mode(flag));
            command.args(arguments).args(added.iter().filter(|flag| !is_given(flag)));
        }
        let known =
            warnings.iter().filter(|warning| self.kind != Kind::Clingo6 || !warning.ends_with("other"));
        command.args(known.map(|warning| format!("-W{warning}")));
        // With this set, Python has the C library write each number by itself.
        command.env_remove("PYTHONUNBUFFERED");
        command
    }

    /// If this is the clingo of [`process::set_python`], the arguments of its `command` that are for clingo itself.
    pub fn own_arguments<'a>(&self, command: &'a Command) -> Option<Vec<&'a str>> {
        if self.is_named || Some(&*self.line.program) != process::chosen_python() {
            return None;
        }
        // The names of the module follow the script.
        command.get_args().skip_while(|&argument| argument != LAUNCH).skip(2).map(OsStr::to_str).collect()
    }

    /// The flag that keeps its own loop going when it is not solving.
    pub fn endless_flag(&self) -> Option<&'static str> {
        (self.kind == Kind::Clingo6).then_some("--istop=none")
    }
}

impl Kind {
    fn of(line: &CommandLine, stop: &Stop) -> Result<Kind> {
        if module_place(&line.arguments).is_some() {
            return Ok(Kind::Module);
        } else if line.name() == "gringo" {
            return Ok(Kind::Gringo);
        }
        let output = process::run(Command::new(&line.program).args(&line.arguments).arg("--version"), stop)?;
        let text =
            output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
        Ok(match text.split_whitespace().take(3).collect::<Vec<_>>()[..] {
            ["gringo", ..] => Kind::Gringo,
            [_, "version", version]
                if version.split('.').next().is_some_and(|major| major.parse() == Ok(6)) =>
            {
                Kind::Clingo6
            }
            ["pyclingo", ..] => Kind::PyClingo,
            ["clingo", ..] => Kind::Clingo5,
            _ if line.name() == "clingo" => Kind::Clingo5,
            _ => Kind::Gringo,
        })
    }
}

/// The place of the module in `-m clingo`.
fn module_place(arguments: &[String]) -> Option<usize> {
    arguments.windows(2).position(|two| two[0] == "-m" && two[1].starts_with("clingo")).map(|place| place + 1)
}

fn is_mode(argument: &str) -> bool {
    argument.starts_with("--mode") || argument.starts_with("--convert")
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.fmt(f)
    }
}
