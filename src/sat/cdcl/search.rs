//! The main loop: propagate, learn, decide.

use tocsat_encodings::{ClauseSink, Lit};

use super::Cdcl;
use super::clauses::Conflict;
use super::parameters::{LONGEST_JUMP, REFINEMENT_DECAY, SLICE};
use super::propagation::{Logged, Propagation};
use super::propagator::Refinement;
use super::trail::Reason;
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::Shortcut;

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
        loop {
            self.restore_late_facts();
            if self.is_refuted() {
                return Ok(Outcome::Refuted);
            } else if let Some(conflict) = self.propagation.propagate() {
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
                    if self.restored < self.late_facts.len() {
                        continue;
                    }
                }
                self.schedule.reduce_if_due(&mut self.propagation);
                if let Some(lit) = self.next_decision() {
                    self.propagation.trail.decide(lit);
                } else if self.passes_checks(stop)? {
                    return Ok(Outcome::Model);
                }
            }
        }
    }

    /// `None` if all variables have values.
    #[inline]
    fn next_decision(&mut self) -> Option<Lit> {
        let Propagation { trail, meter, propagators, .. } = &mut self.propagation;
        let suggest = || propagators.iter_mut().find_map(|propagator| propagator.suggest(trail));
        self.decisions.next(trail, self.schedule.uses_targets(), suggest, &mut meter.ticks)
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
        let is_known = !matches!(conflict, Conflict::FromPropagator(_));
        let level = self.analyser.begin(conflict, &mut self.propagation);
        self.backtrack(level);
        if level == 0 {
            self.propagation.is_refuted = true;
            return;
        }
        let steps = self.analyser.resolve(&mut self.propagation, &mut self.decisions.order);
        let glue = self.analyser.minimise(&mut self.propagation);
        self.schedule.note_conflict(glue, &self.propagation, &mut self.decisions);
        self.propagation.log(Logged::Lemma, &self.analyser.learnt);
        let jump = self.analyser.backjump_level(&self.propagation.trail);
        let target = self.backtrack_level(level, jump, is_known && steps == 0);
        self.count(Shortcut::ChronologicalBacktrack, usize::from(target != jump));
        self.backtrack(target);
        match self.analyser.learnt[..] {
            [unit] => self.late_facts.push(unit),
            ref learnt => {
                let reason = self.propagation.clauses.attach(learnt, Some(glue));
                self.propagation.trail.assign(learnt[0], reason);
            }
        }
        self.restore_late_facts();
    }

    /// Where to go back to from a conflict at `level`, if the learnt clause is unit at `jump`.
    ///
    /// Most of a long jump would be decided again just as it was, so it is cut short (Nadel and Ryvchin 2018). The
    /// literal then has a higher level than it needs, and a later jump can leave the clause unit and unnoticed. It still
    /// has both watches, and so is a conflict as soon as its last literal is false.
    ///
    /// Such a clause `was_missed`, and its jump is made in full. Else it could be missed and learnt again without end.
    fn backtrack_level(&self, level: u32, jump: u32, was_missed: bool) -> u32 {
        let is_far = |from: u32, to: u32| from > to + LONGEST_JUMP.get();
        // Restarts keep the last level of the assumptions, so a literal lasts longest there.
        let assumed = (self.assumptions.len() as u32).min(level - 1);
        let jump = if is_far(assumed, jump) { assumed } else { jump };
        if is_far(level, jump) && !was_missed { level - 1 } else { jump }
    }

    /// Sets the learnt units that backtracking has undone. At level 0 they become facts.
    fn restore_late_facts(&mut self) {
        while let Some(&lit) = self.late_facts.get(self.restored) {
            let trail = &mut self.propagation.trail;
            if trail.level() == 0 {
                self.restored = 0;
                for lit in std::mem::take(&mut self.late_facts) {
                    self.propagation.add_clause(&[lit]);
                }
            } else if trail.holds(!lit) {
                self.backtrack(0);
            } else {
                self.restored += 1;
                if !trail.holds(lit) {
                    let no_reason = trail.store(&[]);
                    trail.assign(lit, Reason::Stored(no_reason));
                }
            }
        }
    }

    /// Keeps the assumptions, and the decisions that would only be made again (van der Tak, Ramos and Heule 2011).
    fn restart(&mut self) {
        self.schedule.note_restart();
        let trail = &self.propagation.trail;
        let Some(next) = self.decisions.most_active(trail, &mut self.propagation.meter.ticks) else { return };
        let (order, mut level) = (&self.decisions.order, self.assumptions.len() as u32);
        while trail.above(level).first().is_some_and(|lit| order.is_before(lit.var_number(), next)) {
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
        self.restore_late_facts();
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
