//! The lazy encoding: no clauses for loops and large sums, since the engine's propagators make those when needed.

use tocsat_encodings::Var;

use super::assemble::{Assembled, assemble};
use super::candidates::{Candidates, MinimalityCheck};
use super::formula::Formula;
use super::{Encoding, report};
use crate::analysis::Analysis;
use crate::completion::deferred::Deferred;
use crate::completion::{Aim, Completion, Gates};
use crate::error::{Attempt, Failure, Result};
use crate::monitor::Monitor;
use crate::options::Options;

pub(crate) struct LazyEncoding<'a> {
    formula: Formula,
    checks: Vec<MinimalityCheck>,
    pub deferred: Deferred,
    /// About how many clauses that would take.
    pub saved_clauses: u64,
    pub analysis: &'a Analysis,
    options: &'a Options,
}

impl<'a> LazyEncoding<'a> {
    /// `None` if the options ask for encodings, or nothing would be left out.
    pub fn new(
        analysis: &'a Analysis,
        options: &'a Options,
        aim: Aim,
        monitor: &Monitor,
    ) -> Result<Option<LazyEncoding<'a>>> {
        let Some(completion) = Completion::lazy(analysis, options, aim).map_err(Failure::into_error)? else {
            return Ok(None);
        };
        report::completion(monitor, &completion);
        let Assembled { formula, deferred, .. } = assemble(&completion, Gates::AsClauses, monitor)?;
        let (checks, saved_clauses) = (MinimalityCheck::all_of(analysis), completion.deferred_clauses());
        Ok(Some(LazyEncoding { formula, checks, deferred, saved_clauses, analysis, options }))
    }

    /// The same program with all its clauses.
    pub fn eager(&self, monitor: &Monitor) -> Attempt<Candidates> {
        Ok(Candidates::new(&Completion::new(self.analysis, self.options)?, monitor)?)
    }

    /// The variables of the atoms, which mean the same in both.
    pub fn atom_vars(&self) -> Vec<Var> {
        let program = &self.analysis.program;
        self.analysis.variables_of(program.atoms().filter(|&atom| program.sum(atom).is_none()))
    }
}

impl Encoding for LazyEncoding<'_> {
    fn formula(&self) -> &Formula {
        &self.formula
    }

    fn checks(&self) -> &[MinimalityCheck] {
        &self.checks
    }

    fn as_lazy(&self) -> Option<&LazyEncoding<'_>> {
        Some(self)
    }
}
