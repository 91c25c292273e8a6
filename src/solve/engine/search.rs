//! The main loop: propagate, learn, decide.

use std::sync::Arc;

use tocsat_encodings::{Lit, Var};

use super::{Engine, SLICE};
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) enum Outcome {
    Model,
    /// There is no model in which the assumptions hold.
    Refuted,
    /// The ticks are spent. Another call goes on from here.
    Paused,
}

impl Engine {
    /// Sets the assumptions of the next search. The levels of those that it shares with the last one stay.
    pub(in crate::solve) fn assume(&mut self, assumptions: &[Lit]) {
        let shared = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(shared as u32);
        self.assumptions.truncate(shared);
        self.assumptions.extend(&assumptions[shared..]);
        self.ticks += 1 + assumptions.len() as u64 / 8;
    }

    /// Sets the literals that are decided first, in this order.
    pub(in crate::solve) fn wish(&mut self, lits: Arc<[Lit]>) {
        (self.wishes, self.next_wish) = (lits, 0);
    }

    #[inline]
    fn open_wish(&mut self) -> Option<Lit> {
        let rest = &self.wishes[self.next_wish..];
        let passed = rest.iter().position(|&lit| self.is_open(lit)).unwrap_or(rest.len());
        self.next_wish += passed;
        self.ticks += passed as u64 / 8;
        self.wishes.get(self.next_wish).copied()
    }

    /// Searches until the count of ticks reaches `until`.
    pub(in crate::solve) fn search(&mut self, until: u64) -> Outcome {
        while !self.is_refuted {
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                // Conflicts can follow each other for as many levels as there are.
                if self.ticks >= until && !self.is_refuted {
                    return Outcome::Paused;
                }
            } else if self.ticks >= until {
                return Outcome::Paused;
            } else if let Some(&lit) = self.assumptions.get(self.level() as usize) {
                if self.values.holds(!lit) {
                    return Outcome::Refuted;
                }
                self.decide(lit);
            } else {
                self.keep_schedule();
                if let Some(lit) = self.open_wish() {
                    self.decide(lit);
                    continue;
                }
                let Some(var) = self.most_active() else {
                    match self.judge() {
                        Some(outcome) => return outcome,
                        None => continue,
                    }
                };
                let target = self.targets[var as usize].filter(|_| self.schedule.uses_targets());
                self.decide(
                    Var::new(var).positive().negated_if(!target.unwrap_or(self.phases[var as usize])),
                );
            }
        }
        Outcome::Refuted
    }

    /// Searches to the end, and says whether there is a model.
    pub(super) fn finish(&mut self) -> Result<bool> {
        loop {
            // The pauses are at fixed counts, so that many short searches also see the stop token.
            match self.search((self.ticks / SLICE + 1) * SLICE) {
                Outcome::Paused => self.stop.check()?,
                outcome => return Ok(outcome == Outcome::Model),
            }
        }
    }

    /// Searches for so many ticks, and says whether that was enough.
    pub(in crate::solve) fn ends_within(&mut self, ticks: u64) -> Result<bool> {
        let end = self.ticks + ticks;
        while self.ticks < end {
            self.stop.check()?;
            if self.search(end.min(self.ticks + SLICE)) != Outcome::Paused {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The most active variable that has no value.
    #[inline]
    pub(super) fn most_active(&mut self) -> Option<u32> {
        if self.trail.len() == self.origins.len() {
            return None;
        }
        let values = &self.values;
        let is_open = |var: u32| !values.0[2 * var as usize] && !values.0[2 * var as usize + 1];
        self.order.first(is_open, &mut self.ticks)
    }
}
