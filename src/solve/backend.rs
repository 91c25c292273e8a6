//! What enumeration and optimisation need of a SAT solver.

use tocsat_encodings::{ClauseSink, Lit, Var};

use super::objective::Objective;
use crate::sat::pseudo_boolean::PseudoBoolean;
use crate::sat::{Cdcl, Phases, Solve};

pub(crate) trait Backend: Solve {
    /// Asks that the literal be tried before its negation. A solver may ignore this.
    fn prefer(&mut self, _lit: Lit) {}

    /// Keeps the models whose penalties are at most `limits`, in lexicographic order.
    fn limit(&mut self, objective: &Objective, limits: &[i64]) {
        objective.encode_limits(&mut Sink(self), limits);
    }
}

impl Backend for Box<dyn Solve> {}

impl Backend for Cdcl {
    fn prefer(&mut self, lit: Lit) {
        Phases::prefer(self, lit);
    }

    fn limit(&mut self, objective: &Objective, limits: &[i64]) {
        self.add_propagator(PseudoBoolean::lexicographic(&objective.levels, limits));
    }
}

struct Sink<'a, S: ?Sized>(&'a mut S);

impl<S: ClauseSink + ?Sized> ClauseSink for Sink<'_, S> {
    fn new_var(&mut self) -> Var {
        self.0.new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause);
    }
}
