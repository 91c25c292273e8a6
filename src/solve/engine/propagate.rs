//! Unit propagation with two watched literals, and then that of capacities, limits and loops.

use tocsat_encodings::Lit;

use super::arena::ClauseRef;
use super::{Engine, Reason, Watch};

/// What the current values break.
#[derive(Clone, Copy)]
pub(super) enum Conflict {
    Binary(Lit, Lit),
    Clause(ClauseRef),
    /// A limit, and its sum that is too high.
    Limit(u8, usize),
    Capacity(u32),
    /// What cuts off an unfounded set, and the negation of a true atom in that.
    Loop(u32, Lit),
}

impl Engine {
    pub(super) fn propagate(&mut self) -> Option<Conflict> {
        loop {
            while let Some(&lit) = self.trail.get(self.propagated) {
                self.propagated += 1;
                if let Some(conflict) = self.visit_watches(!lit) {
                    return Some(conflict);
                }
            }
            if self.capacities.is_behind(&self.trail) {
                match self.propagate_capacities() {
                    None => continue,
                    conflict => return conflict,
                }
            }
            for slot in 0..self.limits.len() {
                if let Some(conflict) = self.propagate_limit(slot as u8) {
                    return Some(conflict);
                }
            }
            if self.propagated == self.trail.len()
                && !self.loops.is_empty()
                && let Some(conflict) = self.propagate_loops()
            {
                return Some(conflict);
            }
            if self.propagated == self.trail.len() {
                return None;
            }
        }
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut next, mut kept, mut conflict) = (0, 0, None);
        let mut ticks = 1 + watches.len() as u64 / 8;
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            let Watch { blocker, clause } = watch;
            if self.values.holds(blocker) {
                continue;
            }
            if clause == ClauseRef::BINARY {
                if self.values.holds(!blocker) {
                    conflict = Some(Conflict::Binary(falsified, blocker));
                    break;
                }
                self.assign(blocker, Reason::Binary(falsified));
                continue;
            }
            ticks += 1;
            let (lits, resume) = self.arena.for_watching(clause);
            let other = if lits[0] == falsified { lits[1] } else { lits[0] };
            watches[kept - 1].blocker = other;
            if self.values.holds(other) {
                continue;
            }
            (lits[0], lits[1]) = (other, falsified);
            // Going on from the last place keeps a long clause linear (Gent 2013).
            let (start, is_usable) = (resume.index(), |lit: &Lit| !self.values.holds(!*lit));
            let found = match lits[start..].iter().position(is_usable) {
                Some(offset) => Some(start + offset),
                None => lits[2..start].iter().position(is_usable).map(|offset| 2 + offset),
            };
            if let Some(place) = found {
                *resume = Lit::from_index(place as u32);
                lits.swap(1, place);
                self.watches[lits[1].index()].push(Watch { blocker: other, clause });
                kept -= 1;
                ticks += 1;
            } else if self.values.holds(!other) {
                conflict = Some(Conflict::Clause(clause));
                break;
            } else {
                self.assign(other, Reason::Clause(clause));
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.watches[falsified.index()] = watches;
        self.ticks += ticks;
        conflict
    }

    /// The literals that follow from one by propagation, or `None` if it fails.
    pub(in crate::solve) fn implied_by(&mut self, lit: Lit) -> Option<&[Lit]> {
        self.assume(&[]);
        if !self.is_refuted
            && let Some(conflict) = self.propagate()
        {
            self.learn(conflict);
        }
        if self.is_refuted || self.values.holds(!lit) {
            return None;
        }
        self.decide(lit);
        if let Some(conflict) = self.propagate() {
            self.learn(conflict);
            return None;
        }
        Some(&self.trail[self.level_starts[0] as usize..])
    }
}
