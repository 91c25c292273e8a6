//! An outline: a CNF without the clauses for loops and large sums, which the engine makes as it needs them.

use std::fmt;
use std::sync::Arc;

use tocsat_encodings::Var;

use super::stages::{analyse, booleanize, effective_options, plan};
use super::{Cnf, assemble, report};
use crate::analysis::{Analysis, Purpose};
use crate::completion::deferred::Deferred;
use crate::completion::{Aim, Completion, Gates};
use crate::error::Result;
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::Program;

/// What an outline leaves out.
pub(crate) struct Rest {
    pub deferred: Deferred,
    pub analysis: Analysis,
    /// About how many clauses that would take.
    pub clauses: u64,
    options: Options,
}

impl Rest {
    /// The CNF with nothing left out.
    pub fn whole(&self, stop: &Stop) -> Result<Cnf> {
        assemble(&Completion::new(&self.analysis, &self.options)?, Gates::AsClauses, stop)
    }

    /// The variables of the atoms, which mean the same in the outline and in the whole CNF.
    pub fn atom_vars(&self) -> Vec<Var> {
        let program = &self.analysis.program;
        self.analysis.variables_of(program.atoms().filter(|&atom| program.sum(atom).is_none()))
    }
}

impl fmt::Debug for Rest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rest").field("deferred", &self.deferred).finish_non_exhaustive()
    }
}

/// Compiles a program for the engine alone: to an outline, or to the whole CNF if the options need that.
pub(crate) fn outline(program: Program, options: &Options, aim: Aim, monitor: &Monitor) -> Result<Cnf> {
    let options = effective_options(options)?;
    let analysis = analyse(program, &options, Purpose::Candidates, monitor)?;
    let Some(completion) = Completion::outline(&analysis, &options, aim)? else {
        return booleanize(&plan(&analysis, &options, monitor)?, Gates::AsClauses, monitor);
    };
    report::completion(monitor, &completion);
    monitor.stage("booleanize", "making clauses")?;
    let (cnf, deferred) = assemble::with_deferred(&completion, Gates::AsClauses, &monitor.stop)?;
    report::cnf(monitor, &cnf);
    let clauses = completion.deferred_clauses();
    Ok(Cnf { rest: Some(Arc::new(Rest { deferred, analysis, clauses, options })), ..cnf })
}
