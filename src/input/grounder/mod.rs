//! Running gringo or clingo on text that the built-in reader does not take.
//!
//! The grounders differ in their language, their scripts and their loops. So where one fails, the next is tried.

mod failures;
mod files;
mod job;
mod link;
mod relay;
mod resident;
mod session;
mod tool;

use std::collections::BTreeSet;

use failures::{Failures, lacks};
use files::Files;
pub(super) use job::Job;
use job::Pace;
use link::Link;
pub(super) use relay::Relay;
use serde_json::json;
pub(super) use session::Session;
use tool::Tool;

use super::{Reader, Signature, Source, includes};
use crate::error::{Error, Location, Result};

/// What is to be ground.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub reader: &'a Reader,
    pub sources: &'a [Source],
    pub job: &'a Job,
}

impl Request<'_> {
    /// Has the first step ground, with names for the atoms of the `signatures`. `None` if there is no grounder.
    pub fn start(&self, signatures: &BTreeSet<Signature>) -> Result<Option<Session>> {
        self.with_next_grounder(signatures, 1, &mut Failures::default())
    }

    /// The same for so many `steps`, by the first grounder that can do it and has not been tried.
    fn with_next_grounder(
        &self,
        signatures: &BTreeSet<Signature>,
        steps: usize,
        failures: &mut Failures,
    ) -> Result<Option<Session>> {
        if self.reader.without_grounder {
            return Ok(None);
        }
        let mut tools =
            Tool::each(self.reader.grounder.as_deref(), &self.reader.monitor.stop)?.skip(failures.tried);
        while !failures.are_final()
            && let Some(tool) = tools.next().transpose()?
        {
            failures.tried += 1;
            for &pace in self.job.paces() {
                let (command, messages) = match self.attempt(&tool, pace, signatures, steps) {
                    Err(Error::Grounder { command, messages }) => (command, messages),
                    result => return result.map(|session| Some(self.announce(session, failures))),
                };
                let lacks_python = lacks(&messages, "python");
                if !messages.contains("No module named clingo") || self.reader.grounder.is_some() {
                    failures.add(command, messages);
                }
                if !lacks_python {
                    break;
                }
            }
        }
        failures.error(self.job).map_or(Ok(None), Err)
    }

    fn attempt(
        &self,
        tool: &Tool,
        pace: Pace,
        signatures: &BTreeSet<Signature>,
        steps: usize,
    ) -> Result<Session> {
        let mut session = self.first_step(tool, pace, signatures)?;
        for _ in 1..steps {
            session.read_due_step()?;
        }
        Ok(session)
    }

    fn first_step(&self, tool: &Tool, pace: Pace, signatures: &BTreeSet<Signature>) -> Result<Session> {
        let Request { reader, sources, job } = *self;
        let files = Files::prepare(sources, &job.scripts(pace), &job.statements(pace, signatures));
        let cannot_write = Error::write("a temporary copy of the input");
        let mut files = files.map_err(&cannot_write)?;
        let mut command = tool.command(&reader.warnings);
        for (constant, value) in &reader.constants {
            command.arg("-c").arg(format!("{constant}={value}"));
        }
        command.args(tool.endless_flag().filter(|_| pace == Pace::Own));
        command.env("CLINGOPATH", files.search_path(includes::search_path(sources)).map_err(cannot_write)?);
        command.args(files.paths());
        let (stop, is_plain) = (&reader.monitor.stop, job.script().is_none() && job.incremental.is_none());
        let by_resident = match tool.own_arguments(&command).filter(|_| reader.keeps_grounder && is_plain) {
            Some(arguments) => resident::ground(&arguments, &command, stop)?,
            None => None,
        };
        let link = match by_resident {
            Some(texts) => Link::Done(texts),
            None => Link::start(command, pace, stop)?.map_err(|cause| Error::tool(tool, cause))?,
        };
        let inputs = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(", ");
        let mut session = Session::new(tool.to_string(), inputs.clone(), link, files, pace, stop);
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
            // clingo 6 writes nothing more once it has found that there is no answer set.
            (_, Some(_)) if session.mark(0).is_none() && !session.is_refuted() => "the script's `main`",
            _ => return Ok(session),
        };
        Err(Error::Grounder { command: session.name, messages: format!("it passes over {unground}") })
    }

    fn announce(&self, session: Session, failures: &Failures) -> Session {
        let (monitor, name) = (&self.reader.monitor, &session.name);
        monitor.record("grounder", || json!({ "command": name }));
        if let Some(first) = failures.commands().find(|command| command != name) {
            monitor.note(format_args!("note: {first} could not ground the program, and {name} did"));
        }
        session
    }
}
