//! Reading a program for `why`: with its constraints set apart, and with a way back from its atoms to its statements.
//!
//! That way is a [`Tracer`]. For text in clingo's language it asks the grounder. For ground input and for ProbLog it
//! has all instances at hand.

mod ground;
mod instance;
pub(super) mod listed;
mod source;
mod subject;

pub use instance::Citation;
pub(crate) use instance::{
    Aggregate, Condition, Element, Failure, Function, Instance, Kind, Predicate, Questions, Relation, Signed,
    Trace,
};
pub(crate) use subject::{Predicates, Subject, Tracer, World};

use super::format::Format;
use super::{Input, Reader, Source, problog};
use crate::error::Result;

impl Reader {
    pub(crate) fn given_literals(&self) -> impl Iterator<Item = &str> {
        self.conditions.given.iter().map(String::as_str)
    }

    /// The `atoms` will be asked about. That matters where only what is called for is ground.
    pub(crate) fn read_subject(&self, inputs: &[Input<'_>], atoms: &[&str]) -> Result<Subject> {
        let (sources, notes) = self.open_all(inputs)?;
        for note in notes {
            self.monitor.note(note);
        }
        self.monitor.stage("read", "reading and grounding")?;
        let formats = sources.iter().map(Format::of).collect::<Result<Vec<_>>>()?;
        if formats.iter().any(|format| !matches!(format, Format::Text)) {
            return Ok(ground::subject(self.read(sources)?.at_horizon()?, Vec::new()));
        }
        if self.reads_as_problog(&sources, atoms)? {
            return problog::read_subject(&sources, &self.calling_for(atoms));
        }
        match source::read(self, &sources)? {
            Some(subject) => Ok(subject),
            None => ground::read_text(self, &sources),
        }
    }

    /// Where the names of the files leave it open, this is found out by reading them as any other command would.
    fn reads_as_problog(&self, sources: &[Source], atoms: &[&str]) -> Result<bool> {
        if let Some(is_problog) = self.is_plainly_problog(sources) {
            return Ok(is_problog);
        }
        let quiet = Reader { monitor: self.monitor.quiet(), ..self.calling_for(atoms) };
        let mut steps = quiet.read_text(sources)?;
        for note in std::mem::take(&mut steps.touches.notes) {
            self.monitor.note(note);
        }
        Ok(steps.is_problog())
    }

    fn calling_for(&self, atoms: &[&str]) -> Reader {
        atoms.iter().fold(self.clone(), |reader, atom| reader.given(atom))
    }
}
