//! Listing the answer sets that no other dominates: the minimal ones, the maximal ones, or those of clasp's `domRec`.

use tocsat_encodings::ClauseSink;

use super::backend::Backend;
use super::dominance::Dominance;
use super::enumerate::Enumerator;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Model;
use crate::shortcut::Shortcuts;

pub(super) struct Undominated {
    backend: Box<dyn Backend>,
    dominance: Dominance,
    model: Model,
    is_exhausted: bool,
}

impl Undominated {
    /// Its first answer dominates a model that is known.
    pub fn new(
        backend: Box<dyn Backend>,
        dominance: Dominance,
        model: Model,
        stop: &Stop,
    ) -> Result<Undominated> {
        let mut this = Undominated { backend, dominance, model, is_exhausted: false };
        this.climb(stop).map(|()| this)
    }

    /// Goes to ever more dominant models. Each one's clause can stay, since that of the last one implies it.
    fn climb(&mut self, stop: &Stop) -> Result<()> {
        loop {
            let clause = self.dominance.clause(&self.model);
            self.is_exhausted = clause.is_empty();
            self.backend.clause(&clause);
            // The heuristic's levels have led to the top already.
            let Dominance::Wanted(wanted) = &self.dominance else { return Ok(()) };
            if self.is_exhausted {
                return Ok(());
            }
            // To decide the others first makes the steps large.
            self.backend.promote(&clause);
            let kept = wanted.iter().copied().filter(|&lit| !lit.is_constant() && self.model.holds(lit));
            match self.backend.solve(&Vec::from_iter(kept), stop)? {
                Some(model) => self.model = model,
                None => return Ok(()),
            }
        }
    }
}

impl Enumerator for Undominated {
    fn advance(&mut self, stop: &Stop) -> Result<bool> {
        let Some(model) = self.backend.solve(&[], stop)? else { return Ok(false) };
        self.model = model;
        self.climb(stop).map(|()| true)
    }

    fn model(&self) -> &Model {
        &self.model
    }

    fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn shortcuts(&self) -> Shortcuts {
        self.backend.shortcuts()
    }
}
