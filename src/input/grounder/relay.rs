//! The steps of an incremental program. Where a grounder fails at one, the next grounds all steps up to that.

use std::collections::BTreeSet;

use super::{Failures, Job, Request, Session};
use crate::error::{Error, Result};
use crate::input::origins::Rules;
use crate::input::{Reader, Signature, Source};
use crate::program::Program;

pub(in crate::input) struct Relay {
    pub session: Session,
    /// How many have been read.
    steps: usize,
    /// How many sessions went before this one.
    pub restarts: usize,
    failures: Failures,
    /// Those of the source, if head cycles are to get names and lines.
    rules: Option<Rules>,
    reader: Reader,
    sources: Vec<Source>,
    job: Job,
    signatures: BTreeSet<Signature>,
}

impl Relay {
    /// Has the first step ground. `None` if there is no grounder.
    pub fn start(
        request: Request<'_>,
        signatures: &BTreeSet<Signature>,
        rules: Option<Rules>,
    ) -> Result<Option<Relay>> {
        let mut failures = Failures::default();
        Ok(request.with_next_grounder(signatures, 1, &mut failures)?.map(|session| Relay {
            session,
            steps: 1,
            restarts: 0,
            failures,
            rules,
            reader: request.reader.clone(),
            sources: request.sources.to_vec(),
            job: request.job.clone(),
            signatures: signatures.clone(),
        }))
    }

    pub fn read_step(&mut self) -> Result<()> {
        self.steps += 1;
        let (command, messages) = match self.session.read_due_step() {
            Err(Error::Grounder { command, messages }) => (command, messages),
            result => return result,
        };
        self.failures.add(command, messages);
        self.restart()
    }

    /// The program of the steps so far.
    pub fn program(&mut self) -> Result<Program> {
        let mut program = self.session.program();
        let Some(rules) = self.rules.take_if(|_| !program.head_cycle_components().is_empty()) else {
            return Ok(program);
        };
        // To ask for names at once would have each step of every program name all atoms again.
        if !rules.signatures().is_subset(&self.signatures) {
            self.signatures.extend(rules.signatures());
            self.failures.tried -= 1;
            self.restart()?;
            program = self.session.program();
        }
        rules.locate_head_cycles(&mut program);
        self.rules = Some(rules);
        Ok(program)
    }

    fn restart(&mut self) -> Result<()> {
        let request = Request { reader: &self.reader, sources: &self.sources, job: &self.job };
        let session = request.with_next_grounder(&self.signatures, self.steps, &mut self.failures)?;
        self.session = session.ok_or_else(|| Error::tool(&self.session.name, "it is no longer there"))?;
        self.restarts += 1;
        Ok(())
    }
}
