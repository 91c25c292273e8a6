//! How a constraint that is not a clause takes part in the search. It is modelled on CaDiCaL's `ExternalPropagator`
//! (Fazekas, Niemetz, Preiner, Kirchweger, Szeider and Biere 2023).
//!
//! A propagator reads the trail for itself, so the solver calls it once for each round of propagation, and never
//! for a single literal.

use std::any::Any;

use dyn_clone::DynClone;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit};

use super::trail::{Reason, StoredReason, Trail};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Model;
use crate::shortcut::Shortcuts;

pub(crate) trait Propagator: Any + DynClone + Send + Sync {
    fn stage(&self) -> Stage;

    /// Called when the clauses and all earlier propagators imply nothing more. It may stop at its first implication,
    /// and is then called again. A conflict is returned as a clause whose literals are all false.
    fn propagate(&mut self, _context: &mut Context<'_>) -> Option<Vec<Lit>> {
        None
    }

    /// Adds to `reason` the false literals, all from before `position` on the trail, for which it called
    /// [`Context::imply`] with this tag.
    fn explain(&self, _tag: u32, _position: u32, _trail: &Trail, _reason: &mut Vec<Lit>) {
        unreachable!("a propagator that calls `imply` explains that")
    }

    /// Called before a decision. It may name an open literal to be decided.
    fn suggest(&mut self, _trail: &Trail) -> Option<Lit> {
        None
    }

    /// Called when the trail has been cut back.
    fn backtrack(&mut self, _trail: &Trail) {}

    /// Called when all variables have values. To return a refinement rejects them.
    fn check_model(&mut self, _model: &Model, _meter: &mut Meter, _stop: &Stop) -> Result<Vec<Refinement>> {
        Ok(Vec::new())
    }
}

dyn_clone::clone_trait_object!(Propagator);

/// Propagators run in this order, and within a stage in that of their coming.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Cheap,
    Costly,
    /// It checks whole models.
    Last,
}

/// A clause that rules out a model.
pub(crate) struct Refinement {
    /// They are numbered after those of the model and of earlier refinements.
    pub new_vars: u32,
    /// The clauses that define those.
    pub gates: ClauseBuffer,
    pub clause: Vec<Lit>,
}

impl Refinement {
    pub fn add_to(&self, sink: &mut impl ClauseSink) {
        for _ in 0..self.new_vars {
            sink.new_var();
        }
        for clause in self.gates.clauses() {
            sink.add_clause(clause);
        }
        sink.clause(&self.clause);
    }
}

/// What a search has done.
#[derive(Clone, Default)]
pub(crate) struct Meter {
    /// Its work, roughly in cache misses. Searches take turns by this, so that none depends on the clock.
    pub ticks: u64,
    pub conflicts: u64,
    pub shortcuts: Shortcuts,
}

/// What a propagator may do to the solver.
pub(crate) struct Context<'a> {
    pub(super) trail: &'a mut Trail,
    pub meter: &'a mut Meter,
    /// The place of the propagator.
    pub(super) caller: u8,
}

impl Context<'_> {
    #[inline]
    pub fn trail(&self) -> &Trail {
        self.trail
    }

    /// Makes an open literal true. Most are never in a conflict, so the reason is asked for only then.
    #[inline]
    pub fn imply(&mut self, lit: Lit, tag: u32) {
        self.trail.assign(lit, Reason::Lazy(self.caller, tag));
    }

    /// For a reason that could not be worked out later. A proof log does not get it.
    pub fn store_reason(&mut self, false_lits: &[Lit]) -> StoredReason {
        self.trail.store(false_lits)
    }

    /// Makes an open literal true.
    pub fn imply_by(&mut self, lit: Lit, reason: StoredReason) {
        self.trail.assign(lit, Reason::Stored(reason));
    }
}
