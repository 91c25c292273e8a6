//! When to restart, reduce and change style. The policies follow Biere and Fleury, "Chasing target phases".

use tocsat_encodings::threshold::Threshold;

use super::Engine;
use super::arena::ClauseRef;

/// The conflicts before the first reduction. The intervals grow with the square root of their number.
const REDUCE_AFTER: Threshold<f64> = Threshold { normal: 1000.0, lowered: 1.0 };
/// A reduction also comes when the clauses have doubled and grown by this many words.
const GROWTH: Threshold<usize> = Threshold { normal: 1 << 22, lowered: 8 };
/// The unit of the Luby sequence, in conflicts.
const LUBY_UNIT: Threshold<u64> = Threshold { normal: 100, lowered: 1 };
/// The conflicts of the first focused turn.
const FIRST_TURN: Threshold<u64> = Threshold { normal: 1000, lowered: 2 };

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::solve) enum Style {
    /// Takes turns: quick restarts with saved phases, which suit refutation, and few restarts with the phases
    /// of the longest trail, which suit finding a model.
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

impl Schedule {
    pub fn uses_targets(&self) -> bool {
        self.is_stable || self.style == Style::Guided
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ... for 1, 2, 3, ...
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Engine {
    pub(in crate::solve) fn set_style(&mut self, style: Style) {
        (self.schedule.style, self.schedule.longest_trail) = (style, 0);
    }

    /// To be called before jumping back.
    pub(super) fn note_conflict(&mut self, glue: u32) {
        let schedule = &mut self.schedule;
        schedule.since_restart += 1;
        schedule.since_reduction += 1;
        let (glue, seen) = (f64::from(glue), self.conflicts as f64);
        schedule.fast_glue += (glue - schedule.fast_glue) / seen.min(32.0);
        schedule.slow_glue += (glue - schedule.slow_glue) / seen.min(4096.0);
        let is_alternating = schedule.style == Style::Alternating;
        schedule.in_turn += u64::from(is_alternating);
        let consistent = self.level_starts.last().map_or(0, |&start| start as usize);
        if is_alternating && schedule.is_stable && consistent > schedule.longest_trail {
            schedule.longest_trail = consistent;
            for lit in &self.trail[..consistent] {
                self.targets[lit.var_number() as usize] = Some(!lit.is_negative());
            }
        }
        self.order.decay(if schedule.is_stable { 0.95 } else { 0.92 });
    }

    /// Restarts or reduces if that is due. Propagation must be complete, and all assumptions in place.
    #[inline]
    pub(super) fn keep_schedule(&mut self) {
        if self.schedule.since_restart > 0 && self.is_restart_due() {
            self.restart();
        }
        let schedule = &self.schedule;
        let interval = REDUCE_AFTER.get();
        if (schedule.since_reduction as f64).powi(2) > interval * interval * (schedule.reductions + 1) as f64
            || self.arena.unsettled_words() > 2 * schedule.words_after_reduction + GROWTH.get()
        {
            self.start_reduction();
        }
    }

    fn is_restart_due(&self) -> bool {
        let schedule = &self.schedule;
        if schedule.style == Style::Alternating && schedule.is_stable {
            return schedule.since_restart >= LUBY_UNIT.get() * luby(schedule.luby_restarts + 1);
        }
        schedule.since_restart >= 8.min(LUBY_UNIT.get()) && schedule.fast_glue > 1.1 * schedule.slow_glue
            || schedule.since_restart >= 10 * LUBY_UNIT.get()
    }

    fn restart(&mut self) {
        let schedule = &mut self.schedule;
        schedule.since_restart = 0;
        schedule.luby_restarts += u64::from(schedule.is_stable);
        if schedule.in_turn >= FIRST_TURN.get() * (1 + schedule.turns / 2) {
            schedule.is_stable = !schedule.is_stable;
            schedule.turns += 1;
            (schedule.in_turn, schedule.luby_restarts, schedule.longest_trail) = (0, 0, 0);
        }
        // Decisions that would only be made again stay (van der Tak, Ramos and Heule 2011).
        let Some(next) = self.most_active() else { return };
        let mut level = self.assumptions.len();
        let activity = |start: &u32| self.order.activity(self.trail[*start as usize].var_number());
        while self.level_starts.get(level).is_some_and(|start| activity(start) > self.order.activity(next)) {
            level += 1;
        }
        self.backtrack(level as u32);
    }

    fn start_reduction(&mut self) {
        let facts = self.facts().len();
        let mut first = self.arena.first_unsettled();
        if facts > self.schedule.facts_at_full_reduction + self.origins.len() / 20 {
            (self.schedule.facts_at_full_reduction, first) = (facts, ClauseRef::FIRST);
        }
        self.reduce(first);
        self.schedule.reductions += 1;
        self.schedule.since_reduction = 0;
        self.schedule.words_after_reduction = self.arena.unsettled_words();
    }
}
