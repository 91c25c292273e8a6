//! Running gringo or clingo on text that the built-in reader does not take.
//!
//! The grounders differ in their language, their scripts and their loops. So where one fails, the next is tried.

mod files;
mod job;
mod session;
mod tool;

use std::collections::BTreeSet;

use files::Files;
pub(super) use job::Job;
use job::Pace;
use serde_json::json;
pub(super) use session::Session;
use tool::Tool;

use super::{Reader, Signature, Source, includes};
use crate::error::{Error, Location, Result};

/// What is to be ground.
pub(super) struct Request<'a> {
    pub reader: &'a Reader,
    pub sources: &'a [Source],
    pub job: &'a Job,
}

impl Request<'_> {
    /// Has the first step ground, with names for the atoms of the `signatures`. `None` if there is no grounder.
    pub fn start(&self, signatures: &BTreeSet<Signature>) -> Result<Option<Session>> {
        let (monitor, mut failures) = (&self.reader.monitor, Vec::<(String, String)>::new());
        for tool in Tool::each(self.reader.grounder.as_deref(), &monitor.stop)? {
            let tool = tool?;
            for &pace in self.job.paces() {
                let (command, messages) = match self.attempt(&tool, pace, signatures) {
                    Err(Error::Grounder { command, messages }) => (command, messages),
                    result => return result.map(|session| Some(self.announce(session, &failures))),
                };
                // To run out of memory once is enough.
                let is_final = messages.contains("bad_alloc") || messages.contains("signal: 9");
                let lacks_python = lacks(&messages, "python");
                if !messages.contains("No module named clingo") || self.reader.grounder.is_some() {
                    failures.retain(|failure| failure.0 != command);
                    failures.push((command, messages));
                }
                if is_final {
                    return Err(self.failure(failures));
                } else if !lacks_python {
                    break;
                }
            }
        }
        if failures.is_empty() { Ok(None) } else { Err(self.failure(failures)) }
    }

    fn attempt(&self, tool: &Tool, pace: Pace, signatures: &BTreeSet<Signature>) -> Result<Session> {
        let Request { reader, sources, job } = *self;
        let files = Files::prepare(sources, &job.scripts(pace), &job.statements(pace, signatures));
        let files = files.map_err(Error::write("a temporary copy of the input"))?;
        let mut command = tool.command(&reader.warnings);
        for (constant, value) in &reader.constants {
            command.arg("-c").arg(format!("{constant}={value}"));
        }
        command.args(tool.endless_flag().filter(|_| pace == Pace::Own));
        if let Ok(search_path) = std::env::join_paths(includes::search_path(sources)) {
            command.env("CLINGOPATH", search_path);
        }
        let inputs = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(", ");
        let mut session =
            Session::start(tool.to_string(), inputs.clone(), command, files, pace, &reader.monitor.stop)?;
        if job.incremental.is_none() || pace == Pace::Own {
            session.close_input();
        }
        session.read_step()?;
        if job.incremental.is_none() && session.read_step()? {
            let whole = Location::whole(&inputs);
            return Err(job
                .script()
                .map_or(whole.unsupported("several steps from the grounder"), job::solving_main));
        }
        let unground = match (&job.incremental, &job.main) {
            (Some(_), _) if session.mark(1).is_none() => "`#include <incmode>.`",
            (_, Some(_)) if session.mark(0).is_none() => "the script's `main`",
            _ => return Ok(session),
        };
        Err(Error::Grounder { command: session.name, messages: format!("it passes over {unground}") })
    }

    fn announce(&self, session: Session, failures: &[(String, String)]) -> Session {
        self.reader.monitor.record("grounder", || json!({ "command": session.name }));
        if let Some((first, _)) = failures.first() {
            self.reader
                .monitor
                .note(format_args!("note: {first} could not ground the program, and {} did", session.name));
        }
        session
    }

    /// The error of the first grounder that has what the program needs, or else advice on where to get one.
    fn failure(&self, mut failures: Vec<(String, String)>) -> Error {
        let is_unfit = |messages: &str| {
            lacks(messages, "python")
                || lacks(messages, "lua")
                || messages.starts_with("it passes over")
                || messages.contains("introspection")
        };
        let place = failures.iter().position(|(_, messages)| !is_unfit(messages)).unwrap_or(0);
        let (command, mut messages) = failures.swap_remove(place);
        messages += if lacks(&messages, "lua") {
            "\nThe gringo of Debian (`apt install gringo`) and the clingo of Homebrew run Lua scripts."
        } else if is_unfit(&messages) {
            "\nclingo's Python module can ground this: `pip install clingo`."
        } else if self.job.has_python() && (messages.contains("Traceback") || messages.contains("Error: ")) {
            "\nA script fits one version of clingo: gringo 5.4 is in Debian, `pip install clingo` gives 5.8, and \
             clingo 6 passes each function a library first. --grounder picks one."
        } else {
            ""
        };
        Error::Grounder { command, messages }
    }
}

/// Whether a grounder says that it was built without a scripting language.
fn lacks(messages: &str, language: &str) -> bool {
    [format!("{language} support not available"), format!("script support for '{language}' not available")]
        .iter()
        .any(|words| messages.contains(words))
}
