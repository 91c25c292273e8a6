//! Listing models by backtracking, once for each assignment to some key variables. No clause blocks a model,
//! so memory does not grow with their number (Gebser, Kaufmann and Schaub 2009).
//!
//! The solver's assumptions are a path in a decision tree over the key variables. A model extends the path
//! until that implies the whole key. Then the last step that was not yet taken both ways is turned over.

use tocsat_encodings::{Lit, Var};

use super::Cdcl;
use super::search::Outcome;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Model;

pub(crate) struct Listing {
    pub solver: Cdcl,
    /// By variable. Those that come later are no part of the key.
    is_key: Vec<bool>,
    /// For each step of the path, whether its other side is done.
    is_turned: Vec<bool>,
    state: State,
    key_lits: Vec<Lit>,
    listed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Searching,
    AtModel,
    Exhausted,
}

impl Listing {
    pub fn new(mut solver: Cdcl, key: &[Var]) -> Listing {
        solver.assume(&[]);
        Listing::on(solver, key, State::Searching)
    }

    fn on(solver: Cdcl, key: &[Var], state: State) -> Listing {
        let mut is_key = vec![false; solver.trail().origins.len()];
        for var in key {
            is_key[var.number() as usize] = true;
        }
        Listing { solver, is_key, is_turned: Vec::new(), state, key_lits: Vec::new(), listed: 0 }
    }

    /// Lists all but a model that is known.
    pub fn after(mut solver: Cdcl, key: &[Var], first: &Model, stop: &Stop) -> Result<Listing> {
        let is_same = |again: &Model| key.iter().all(|&var| again.holds(first.lit(var)));
        let is_guided = solver.decisions.domain.is_some();
        if is_guided && solver.is_at_free_model() && is_same(solver.trail().values()) {
            // The path starts with the heuristic's own decisions, so the models come in its order.
            return Ok(Listing::on(solver, key, State::AtModel));
        }
        solver.start_near(first);
        if is_guided || !solver.propagation.propagators.is_empty() {
            // A heuristic's sign could lead away from the model. So could a propagator's suggestion or its own gates.
            solver.decide_first(key.iter().map(|&var| first.lit(var)).collect());
        }
        let mut listing = Listing::new(solver, key);
        assert!(listing.next(stop)?.is_some_and(is_same), "decisions that follow a model meet no conflict");
        listing.solver.decide_first([].into());
        Ok(listing)
    }

    pub fn next(&mut self, stop: &Stop) -> Result<Option<&Model>> {
        if self.state == State::AtModel {
            self.extend_path();
            self.turn();
        }
        self.listed += 1;
        stop.check_at_times(self.listed)?;
        while self.state == State::Searching {
            if self.solver.search_for(u64::MAX, stop)? == Outcome::Model {
                self.state = State::AtModel;
                return Ok(Some(self.solver.trail().values()));
            }
            // The step at the current level has failed, or else all have.
            self.is_turned.truncate(if self.solver.is_refuted() {
                0
            } else {
                self.solver.trail().level() as usize + 1
            });
            self.turn();
        }
        Ok(None)
    }

    /// Whether it is known, without more search, that nothing follows.
    pub fn is_exhausted(&self) -> bool {
        match self.state {
            State::Searching => false,
            State::AtModel => {
                self.is_turned.iter().all(|&is_turned| is_turned)
                    && !self.beyond_path().iter().any(|&lit| self.is_on_key(lit))
            }
            State::Exhausted => true,
        }
    }

    fn is_on_key(&self, lit: Lit) -> bool {
        self.is_key.get(lit.var_number() as usize) == Some(&true)
    }

    /// The part of the trail that the path does not imply.
    fn beyond_path(&self) -> &[Lit] {
        self.solver.trail().above(self.is_turned.len() as u32)
    }

    /// Makes the path longer, until it implies the key of the model at hand.
    fn extend_path(&mut self) {
        // Decisions on the key that follow the path at once join it as they stand.
        while let Some(&decision) = self.beyond_path().first().filter(|&&lit| self.is_on_key(lit)) {
            self.solver.assumptions.push(decision);
            self.is_turned.push(false);
        }
        // After a decision on another variable, the rest of the key is decided anew.
        let mut key_lits = std::mem::take(&mut self.key_lits);
        key_lits.extend(self.beyond_path().iter().filter(|&&lit| self.is_on_key(lit)));
        self.solver.backtrack(self.is_turned.len() as u32);
        for lit in key_lits.drain(..) {
            if !self.solver.trail().holds(lit) {
                self.solver.assumptions.push(lit);
                self.is_turned.push(false);
                self.solver.propagation.trail.decide(lit);
                assert!(self.solver.propagation.propagate().is_none(), "a part of a model has no conflict");
            }
        }
        self.key_lits = key_lits;
    }

    /// Negates the last step of the path whose other side is not done, and drops those after it.
    fn turn(&mut self) {
        while self.is_turned.pop_if(|is_turned| *is_turned).is_some() {}
        let Some(last) = self.is_turned.len().checked_sub(1) else {
            self.state = State::Exhausted;
            return;
        };
        self.solver.backtrack(last as u32);
        self.solver.assumptions.truncate(last + 1);
        self.solver.assumptions[last] = !self.solver.assumptions[last];
        (self.is_turned[last], self.state) = (true, State::Searching);
    }
}
