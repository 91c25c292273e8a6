//! Listing models by backtracking, once for each assignment to some key variables. No clause blocks a model,
//! so memory does not grow with their number (Gebser, Kaufmann and Schaub 2009).
//!
//! The engine's assumptions are a path in a decision tree over the key variables. A model extends the path
//! until that implies the whole key. Then the last step that was not yet taken both ways is turned over.

use tocsat_encodings::{Lit, Var};

use super::Engine;
use crate::error::Result;
use crate::solve::Model;

pub(crate) struct Listing {
    pub engine: Engine,
    /// By variable. Those that come later are no part of the key.
    is_key: Vec<bool>,
    /// For each step of the path, whether its other side is done.
    is_turned: Vec<bool>,
    state: State,
    key_lits: Vec<Lit>,
    listed: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Searching,
    AtModel,
    Exhausted,
}

impl Listing {
    pub fn new(mut engine: Engine, key: &[Var]) -> Listing {
        engine.assume(&[]);
        let mut is_key = vec![false; engine.origins.len()];
        for var in key {
            is_key[var.number() as usize] = true;
        }
        Listing {
            engine,
            is_key,
            is_turned: Vec::new(),
            state: State::Searching,
            key_lits: Vec::new(),
            listed: 0,
        }
    }

    /// Lists all but a model that is known.
    pub fn after(mut engine: Engine, key: &[Var], first: &Model) -> Result<Listing> {
        engine.start_near(first);
        if engine.checks.is_some() {
            // The model has no values for the gates of refinements, and a wrong guess at one could lead away.
            engine.wish(key.iter().map(|&var| first.lit(var)).collect());
        }
        let mut listing = Listing::new(engine, key);
        let is_same = |again: &Model| key.iter().all(|&var| again.holds(first.lit(var)));
        assert!(listing.next()?.is_some_and(is_same), "decisions that follow a model meet no conflict");
        listing.engine.wish([].into());
        Ok(listing)
    }

    pub fn next(&mut self) -> Result<Option<&Model>> {
        if self.state == State::AtModel {
            self.extend_path();
            self.turn();
        }
        self.listed += 1;
        if self.listed.is_multiple_of(1 << 8) {
            self.engine.stop.check()?;
        }
        while self.state == State::Searching {
            if self.engine.finish()? {
                self.state = State::AtModel;
                return Ok(Some(self.engine.values()));
            }
            // The step at the current level has failed, or else all have.
            self.is_turned.truncate(if self.engine.is_refuted {
                0
            } else {
                self.engine.level() as usize + 1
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
        let Engine { trail, level_starts, .. } = &self.engine;
        level_starts.get(self.is_turned.len()).map_or(&[], |&start| &trail[start as usize..])
    }

    fn extend_path(&mut self) {
        while let Some(&decision) = self.beyond_path().first().filter(|&&lit| self.is_on_key(lit)) {
            self.engine.assumptions.push(decision);
            self.is_turned.push(false);
        }
        let mut key_lits = std::mem::take(&mut self.key_lits);
        key_lits.extend(self.beyond_path().iter().filter(|&&lit| self.is_on_key(lit)));
        self.engine.backtrack(self.is_turned.len() as u32);
        for lit in key_lits.drain(..) {
            if !self.engine.values.holds(lit) {
                self.engine.assumptions.push(lit);
                self.is_turned.push(false);
                self.engine.decide(lit);
                assert!(self.engine.propagate().is_none(), "a part of a model has no conflict");
            }
        }
        self.key_lits = key_lits;
    }

    fn turn(&mut self) {
        while self.is_turned.pop_if(|is_turned| *is_turned).is_some() {}
        let Some(last) = self.is_turned.len().checked_sub(1) else {
            self.state = State::Exhausted;
            return;
        };
        self.engine.backtrack(last as u32);
        self.engine.assumptions.truncate(last + 1);
        self.engine.assumptions[last] = !self.engine.assumptions[last];
        (self.is_turned[last], self.state) = (true, State::Searching);
    }
}
