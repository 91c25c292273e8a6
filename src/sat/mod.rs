//! SAT solvers. They know literals and clauses, and nothing of programs.
//!
//! Each ability is a small trait, as in RustSAT. A new back end implements [`Solve`], or [`SolveOnce`] if it is not
//! incremental.

#[cfg(feature = "cadical")]
pub mod cadical;
pub mod cdcl;
pub mod dimacs;
mod external;
#[cfg(kissat)]
pub mod kissat;
mod model;
pub mod pseudo_boolean;
pub mod reply;
mod varisat;

pub(crate) use cdcl::Cdcl;
pub(crate) use external::External;
pub(crate) use model::Model;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};
pub(crate) use varisat::Varisat;

use crate::error::Result;
use crate::monitor::Stop;

/// An incremental solver. It numbers its variables from 1, in order.
pub(crate) trait Solve: ClauseSink {
    /// A model of the clauses so far in which the assumptions hold, if there is one.
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>>;

    /// Whether there is such a model. A solver that counts its work may give up after so many ticks.
    fn decide_within(&mut self, assumptions: &[Lit], _ticks: u64, stop: &Stop) -> Result<Option<bool>> {
        Ok(Some(self.solve(assumptions, stop)?.is_some()))
    }

    /// After a call that found none: those of its assumptions that cannot all hold, if the solver can tell.
    fn failed(&mut self) -> Option<Vec<Lit>> {
        None
    }
}

impl<S: Solve + ?Sized> Solve for Box<S> {
    fn decide_within(&mut self, assumptions: &[Lit], ticks: u64, stop: &Stop) -> Result<Option<bool>> {
        (**self).decide_within(assumptions, ticks, stop)
    }

    fn failed(&mut self) -> Option<Vec<Lit>> {
        (**self).failed()
    }

    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        (**self).solve(assumptions, stop)
    }
}

/// A solver that takes hints at values.
pub(crate) trait Phases {
    /// Asks that the literal be tried before its negation.
    fn prefer(&mut self, lit: Lit);

    /// Asks that these literals be tried, and before others, until conflicts show something to be more urgent.
    fn promote(&mut self, lits: &[Lit]);
}

/// Phases are only hints, so any other solver can ignore them.
impl Phases for Box<dyn Solve> {
    fn prefer(&mut self, _: Lit) {}

    fn promote(&mut self, _: &[Lit]) {}
}

/// A solver that takes a whole formula, and keeps nothing of it.
pub(crate) trait SolveOnce {
    fn solve_once(&mut self, var_count: u32, buffers: &[ClauseBuffer], stop: &Stop) -> Result<Option<Model>>;
}

/// Makes such a solver incremental, by starting it anew for each call.
pub(crate) struct Restarting<S> {
    solver: S,
    /// The clauses so far, and the assumptions of the last call as unit clauses.
    buffers: [ClauseBuffer; 2],
}

impl<S> Restarting<S> {
    pub fn new(solver: S) -> Restarting<S> {
        Restarting { solver, buffers: Default::default() }
    }
}

impl<S> ClauseSink for Restarting<S> {
    fn new_var(&mut self) -> Var {
        self.buffers[0].new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.buffers[0].add_clause(clause);
    }
}

impl<S: SolveOnce> Solve for Restarting<S> {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        // Not every solver reads an empty clause.
        if self.buffers[0].has_empty_clause() {
            return Ok(None);
        }
        self.buffers[1] = ClauseBuffer::default();
        for &lit in assumptions {
            self.buffers[1].add_clause(&[lit]);
        }
        self.solver.solve_once(self.buffers[0].var_count(), &self.buffers, stop)
    }
}

/// Gives a solver so many more variables, and these clauses.
pub(crate) fn load<'a>(
    sink: &mut impl ClauseSink,
    var_count: u32,
    clauses: impl Iterator<Item = &'a [Lit]>,
    stop: &Stop,
) -> Result<()> {
    for _ in 0..var_count {
        sink.new_var();
    }
    for (number, clause) in clauses.enumerate() {
        stop.check_at_times(number)?;
        sink.add_clause(clause);
    }
    Ok(())
}
