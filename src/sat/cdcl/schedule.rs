//! When to restart, reduce and change mode. The policies follow Biere and Fleury, "Chasing target phases".

use super::arena::ClauseRef;
use super::decisions::Decisions;
use super::parameters::*;
use super::propagation::Propagation;
use super::reduce::reduce;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Style {
    /// Takes turns in two modes. The focused one restarts often and keeps to saved phases, which suits refutation.
    /// The stable one restarts seldom and aims at the phases of the longest trail, which suits finding a model.
    #[default]
    Alternating,
    /// Keeps to the preferred literals.
    Guided,
}

#[derive(Clone, Default)]
pub(super) struct Schedule {
    style: Style,
    is_stable: bool,
    turns: u64,
    /// The conflicts of the current turn, and those since the last restart and the last reduction.
    in_turn: u64,
    since_restart: u64,
    since_reduction: u64,
    /// Moving averages of the glue.
    fast_glue: f64,
    slow_glue: f64,
    luby_restarts: u64,
    reductions: u64,
    words_after_reduction: usize,
    facts_at_full_reduction: usize,
    /// The length of the trail that gave the target phases.
    longest_trail: usize,
}

/// 1, 1, 2, 1, 1, 2, 4, ... for 1, 2, 3, ...
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Schedule {
    pub fn set_style(&mut self, style: Style) {
        (self.style, self.longest_trail) = (style, 0);
    }

    pub fn uses_targets(&self) -> bool {
        self.is_stable || self.style == Style::Guided
    }

    /// To be called before jumping back.
    pub fn note_conflict(&mut self, glue: u32, propagation: &Propagation, decisions: &mut Decisions) {
        self.since_restart += 1;
        self.since_reduction += 1;
        let (glue, seen) = (f64::from(glue), propagation.meter.conflicts as f64);
        self.fast_glue += (glue - self.fast_glue) / seen.min(FEW_CONFLICTS);
        self.slow_glue += (glue - self.slow_glue) / seen.min(MANY_CONFLICTS);
        let is_alternating = self.style == Style::Alternating;
        self.in_turn += u64::from(is_alternating);
        // All levels below that of the conflict were propagated without one.
        let consistent = propagation.trail.level_starts.last().map_or(0, |&start| start as usize);
        if is_alternating && self.is_stable && consistent > self.longest_trail {
            self.longest_trail = consistent;
            for &lit in &propagation.trail.lits()[..consistent] {
                decisions.set_target(lit);
            }
        }
        decisions.order.decay(if self.is_stable { STABLE_DECAY } else { FOCUSED_DECAY });
    }

    #[inline]
    pub fn is_restart_due(&self) -> bool {
        if self.since_restart == 0 {
            return false;
        }
        if self.style == Style::Alternating && self.is_stable {
            return self.since_restart >= LUBY_UNIT.get() * luby(self.luby_restarts + 1);
        }
        self.since_restart >= LEAST_BETWEEN_RESTARTS.get() && self.fast_glue > RESTART_MARGIN * self.slow_glue
            || self.since_restart >= MOST_BETWEEN_RESTARTS.get()
    }

    pub fn note_restart(&mut self) {
        self.since_restart = 0;
        self.luby_restarts += u64::from(self.is_stable);
        if self.in_turn >= FIRST_TURN.get() * (1 + self.turns / 2) {
            self.is_stable = !self.is_stable;
            self.turns += 1;
            (self.in_turn, self.luby_restarts, self.longest_trail) = (0, 0, 0);
        }
    }

    /// Propagation must be complete.
    #[inline]
    pub fn reduce_if_due(&mut self, propagation: &mut Propagation) {
        let Propagation { trail, clauses, .. } = &*propagation;
        if (self.since_reduction as f64).powi(2) <= REDUCE_AFTER.get().powi(2) * (self.reductions + 1) as f64
            && clauses.arena.unsettled_words() <= 2 * self.words_after_reduction + GROWTH.get()
        {
            return;
        }
        let (facts, mut first) = (trail.facts().len(), clauses.arena.first_unsettled());
        if facts > self.facts_at_full_reduction + trail.origins.len() / VARIABLES_PER_NEW_FACT {
            (self.facts_at_full_reduction, first) = (facts, ClauseRef::FIRST);
        }
        reduce(propagation, first);
        (self.reductions, self.since_reduction) = (self.reductions + 1, 0);
        self.words_after_reduction = propagation.clauses.arena.unsettled_words();
    }
}
