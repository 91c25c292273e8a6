//! The main loop: propagate, learn, decide.

use tocsat_encodings::Lit;

use super::Cdcl;
use super::clauses::Conflict;
use super::parameters::{REFINEMENT_DECAY, SLICE};
use super::propagation::Logged;
use super::propagator::Refinement;
use super::trail::Reason;
use crate::error::Result;
use crate::monitor::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Model,
    /// There is no model in which the assumptions hold.
    Refuted,
    /// The ticks are spent. Another call goes on from here.
    Paused,
}

impl Cdcl {
    /// Searches until the count of ticks reaches `until`. Only propagators look at `stop`.
    pub fn search(&mut self, until: u64, stop: &Stop) -> Result<Outcome> {
        while !self.is_refuted() {
            if let Some(conflict) = self.propagation.propagate() {
                self.learn(conflict);
                // Conflicts can follow each other for as many levels as there are.
                if self.ticks() >= until && !self.is_refuted() {
                    return Ok(Outcome::Paused);
                }
            } else if self.ticks() >= until {
                return Ok(Outcome::Paused);
            } else if let Some(&lit) = self.assumptions.get(self.trail().level() as usize) {
                if self.trail().holds(!lit) {
                    return Ok(Outcome::Refuted);
                }
                self.propagation.trail.decide(lit);
            } else {
                if self.schedule.is_restart_due() {
                    self.restart();
                }
                self.schedule.reduce_if_due(&mut self.propagation);
                let (trail, ticks) = (&mut self.propagation.trail, &mut self.propagation.meter.ticks);
                if let Some(lit) = self.decisions.next(trail, self.schedule.uses_targets(), ticks) {
                    trail.decide(lit);
                } else if self.passes_checks(stop)? {
                    return Ok(Outcome::Model);
                }
            }
        }
        Ok(Outcome::Refuted)
    }

    /// Searches for so many ticks. It pauses at fixed counts, so that many short searches also see the stop token.
    pub fn search_for(&mut self, ticks: u64, stop: &Stop) -> Result<Outcome> {
        let end = self.ticks().saturating_add(ticks);
        while self.ticks() < end {
            match self.search(end.min((self.ticks() / SLICE + 1) * SLICE), stop)? {
                Outcome::Paused => stop.check()?,
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Paused)
    }

    /// Learns a clause from a conflict, jumps back, and sets the literal that the clause implies there.
    fn learn(&mut self, conflict: Conflict) {
        self.propagation.meter.conflicts += 1;
        let level = self.analyser.begin(conflict, &mut self.propagation);
        self.backtrack(level);
        if level == 0 {
            self.propagation.is_refuted = true;
            return;
        }
        self.analyser.resolve(&mut self.propagation, &mut self.decisions.order);
        let glue = self.analyser.minimise(&mut self.propagation);
        self.schedule.note_conflict(glue, &self.propagation, &mut self.decisions);
        self.propagation.log(Logged::Lemma, &self.analyser.learnt);
        let level = self.analyser.backjump_level(&self.propagation.trail);
        self.backtrack(level);
        let learnt = &self.analyser.learnt;
        let reason =
            if learnt.len() > 1 { self.propagation.clauses.attach(learnt, Some(glue)) } else { Reason::None };
        self.propagation.trail.assign(learnt[0], reason);
    }

    /// Keeps the assumptions, and the decisions that would only be made again (van der Tak, Ramos and Heule 2011).
    fn restart(&mut self) {
        self.schedule.note_restart();
        let trail = &self.propagation.trail;
        let Some(next) = self.decisions.most_active(trail, &mut self.propagation.meter.ticks) else { return };
        let (order, mut level) = (&self.decisions.order, self.assumptions.len() as u32);
        while trail
            .above(level)
            .first()
            .is_some_and(|lit| order.activity(lit.var_number()) > order.activity(next))
        {
            level += 1;
        }
        self.backtrack(level);
    }

    /// Whether all propagators accept the values, which are complete.
    fn passes_checks(&mut self, stop: &Stop) -> Result<bool> {
        for place in 0..self.propagation.propagators.len() {
            let (model, meter) = (self.propagation.trail.values(), &mut self.propagation.meter);
            let refinements = self.propagation.propagators[place].check_model(model, meter, stop)?;
            if !refinements.is_empty() {
                for refinement in &refinements {
                    self.refine(refinement);
                }
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds a refinement, and steers the search to meet its clause in many ways. A model that barely does is likely
    /// to fail much as the last one.
    pub fn refine(&mut self, refinement: &Refinement) {
        refinement.add_to(self);
        let mut lits = refinement.clause.clone();
        lits.sort_unstable();
        lits.dedup();
        for lit in lits.into_iter().filter(|lit| !lit.is_constant()) {
            self.decisions.prefer(lit);
            self.decisions.order.bump(lit.var_number());
        }
        self.decisions.order.decay(REFINEMENT_DECAY);
    }

    /// Probes a literal. Gives those that follow from it by propagation, or `None` if it fails.
    pub fn implied_by(&mut self, lit: Lit) -> Option<&[Lit]> {
        self.assume(&[]);
        if !self.is_refuted()
            && let Some(conflict) = self.propagation.propagate()
        {
            self.learn(conflict);
        }
        if self.is_refuted() || self.trail().holds(!lit) {
            return None;
        }
        self.propagation.trail.decide(lit);
        if let Some(conflict) = self.propagation.propagate() {
            self.learn(conflict);
            return None;
        }
        Some(self.trail().above(0))
    }
}
