//! Learning a clause from a conflict, at the first unique implication point, and finding cores.

use tocsat_encodings::Lit;

use super::arena::{ClauseRef, Grade};
use super::propagate::Conflict;
use super::reduce::MIDDLE_GLUE;
use super::{Engine, Logged, Origin, Reason};

/// How deep the search for a literal's redundancy may go.
const MOST_DEPTH: u32 = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// It is in the clause, or follows from it.
    Seen,
    /// It does not follow from the clause.
    Needed,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub learnt: Vec<Lit>,
    /// The false literals of the clause that is being resolved.
    side: Vec<Lit>,
    marks: Vec<Mark>,
    marked: Vec<u32>,
    /// By level, the last `stamp` at which it was met.
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Scratch {
    #[inline]
    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var_number() as usize] = mark;
        self.marked.push(lit.var_number());
    }

    #[inline]
    fn mark_of(&self, lit: Lit) -> Mark {
        self.marks[lit.var_number() as usize]
    }

    fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var as usize] = Mark::None;
        }
    }

    /// Whether the level is new since the stamp changed.
    #[inline]
    fn meet(&mut self, level: u32) -> bool {
        std::mem::replace(&mut self.level_stamps[level as usize], self.stamp) != self.stamp
    }
}

impl Engine {
    /// Learns from a conflict, jumps back, and asserts the new clause.
    pub(super) fn learn(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        let mut scratch = self.take_scratch();
        match conflict {
            Conflict::Binary(first, second) => scratch.side.extend([first, second]),
            Conflict::Clause(clause) => {
                self.note_use(clause, &mut scratch);
                scratch.side.extend(self.arena.lits(clause));
            }
            Conflict::Limit(slot, sum) => {
                self.limits[slot as usize].explain(sum, 0, u32::MAX, &mut scratch.side);
                self.log(Logged::Excess, &scratch.side);
            }
            Conflict::Capacity(capacity) => self.explain_capacity(capacity, 0, u32::MAX, &mut scratch.side),
            Conflict::Loop(reason, lit) => {
                scratch.side.extend(self.loops.reason(reason).iter().chain([&lit]))
            }
        }
        // A propagator's reason may have held at an earlier level already.
        self.backtrack(scratch.side.iter().map(|&lit| self.origin(lit).level).max().unwrap_or(0));
        if self.level() == 0 {
            self.is_refuted = true;
            return;
        }
        self.resolve(&mut scratch);
        let glue = self.minimise(&mut scratch);
        self.note_conflict(glue);
        self.log(Logged::Lemma, &scratch.learnt);
        let learnt = &mut scratch.learnt;
        match (1..learnt.len()).max_by_key(|&place| self.origin(learnt[place]).level) {
            Some(place) => {
                learnt.swap(1, place);
                self.backtrack(self.origin(learnt[1]).level);
                let reason = self.attach(learnt, Some(glue));
                self.assign(learnt[0], reason);
            }
            None => {
                self.backtrack(0);
                self.assign(learnt[0], Reason::None);
            }
        }
        self.analysis = scratch;
    }

    fn take_scratch(&mut self) -> Scratch {
        let mut scratch = std::mem::take(&mut self.analysis);
        scratch.marks.resize(self.origins.len(), Mark::None);
        if scratch.level_stamps.len() <= self.level() as usize {
            scratch.level_stamps.resize(self.level() as usize + 1, 0);
        }
        scratch.side.clear();
        scratch
    }

    /// Puts the false literals that imply a true one into an empty list.
    #[inline]
    pub(super) fn explain(&mut self, lit: Lit, side: &mut Vec<Lit>) {
        let Origin { reason, position, .. } = *self.origin(lit);
        match reason {
            Reason::None => {}
            Reason::Binary(other) => side.push(other),
            Reason::Clause(clause) => side.extend(&self.arena.lits(clause)[1..]),
            Reason::Limit(slot, entry) => {
                self.limits[slot as usize].explain_entry(entry, position, side);
                side.push(lit);
                self.log(Logged::Excess, side);
                side.pop();
            }
            Reason::Capacity(entry) => self.explain_entry(entry, position, side),
            Reason::Loop(reason) => side.extend(self.loops.reason(reason)),
        }
    }

    /// Resolves until one literal of the current level is left, which comes first in the learnt clause.
    fn resolve(&mut self, scratch: &mut Scratch) {
        scratch.learnt.clear();
        scratch.learnt.push(Lit::FALSE);
        let (mut open, mut position) = (0, self.trail.len());
        loop {
            self.ticks += 1 + scratch.side.len() as u64 / 4;
            while let Some(lit) = scratch.side.pop() {
                let level = self.origin(lit).level;
                if level > 0 && scratch.mark_of(lit) == Mark::None {
                    scratch.mark(lit, Mark::Seen);
                    self.order.bump(lit.var_number());
                    if level == self.level() {
                        open += 1;
                    } else {
                        scratch.learnt.push(lit);
                    }
                }
            }
            position -= 1;
            while scratch.mark_of(self.trail[position]) == Mark::None {
                position -= 1;
            }
            let pivot = self.trail[position];
            open -= 1;
            if open == 0 {
                scratch.learnt[0] = !pivot;
                return;
            }
            if let Reason::Clause(clause) = self.origin(pivot).reason {
                self.note_use(clause, scratch);
            }
            self.explain(pivot, &mut scratch.side);
        }
    }

    /// Drops the literals that the others imply, and returns the glue.
    fn minimise(&mut self, scratch: &mut Scratch) -> u32 {
        let mut learnt = std::mem::take(&mut scratch.learnt);
        let (glue, asserted) = (self.glue(&learnt, scratch), learnt[0]);
        learnt.retain(|&lit| lit == asserted || !self.is_implied(lit, 0, scratch));
        self.ticks += scratch.marked.len() as u64;
        scratch.learnt = learnt;
        scratch.clear_marks();
        glue
    }

    /// Whether the reason of a false literal follows from the learnt clause. The reasons of sums are long,
    /// and are not followed.
    fn is_implied(&self, lit: Lit, depth: u32, scratch: &mut Scratch) -> bool {
        let mut follows = |other: Lit| {
            let level = self.origin(other).level;
            match scratch.mark_of(other) {
                _ if level == 0 => true,
                Mark::Seen => true,
                Mark::Needed => false,
                Mark::None if depth > MOST_DEPTH || scratch.level_stamps[level as usize] != scratch.stamp => {
                    false
                }
                Mark::None => {
                    let is_implied = self.is_implied(other, depth + 1, scratch);
                    scratch.mark(other, if is_implied { Mark::Seen } else { Mark::Needed });
                    is_implied
                }
            }
        };
        match self.origin(lit).reason {
            Reason::None | Reason::Limit(..) | Reason::Capacity(_) => false,
            Reason::Loop(reason) => self.loops.reason(reason).iter().all(|&other| follows(other)),
            Reason::Binary(other) => follows(other),
            Reason::Clause(clause) => self.arena.lits(clause)[1..].iter().all(|&other| follows(other)),
        }
    }

    /// The number of levels in a clause, less one. It leaves them stamped.
    fn glue(&self, lits: &[Lit], scratch: &mut Scratch) -> u32 {
        scratch.stamp += 1;
        lits.iter().filter(|&&lit| scratch.meet(self.origin(lit).level)).count() as u32 - 1
    }

    #[inline]
    fn note_use(&mut self, clause: ClauseRef, scratch: &mut Scratch) {
        if let Some(Grade { glue, .. }) = self.arena.grade(clause) {
            let glue = glue.min(self.glue(self.arena.lits(clause), scratch).max(1));
            self.arena.set_grade(clause, Grade { glue, lives: if glue <= MIDDLE_GLUE { 2 } else { 1 } });
        }
    }

    /// After [`Outcome::Refuted`](super::Outcome), assumptions that cannot all hold, the last first.
    pub(in crate::solve) fn core(&mut self) -> Vec<Lit> {
        if self.is_refuted {
            return Vec::new();
        }
        let failed = self.assumptions[self.level() as usize];
        let (mut scratch, mut core) = (self.take_scratch(), vec![failed]);
        scratch.mark(failed, Mark::Seen);
        for position in (self.facts().len()..self.trail.len()).rev() {
            let lit = self.trail[position];
            if scratch.mark_of(lit) == Mark::None {
                continue;
            }
            if self.origin(lit).reason == Reason::None {
                core.push(lit);
            }
            self.explain(lit, &mut scratch.side);
            while let Some(other) = scratch.side.pop() {
                if scratch.mark_of(other) == Mark::None {
                    scratch.mark(other, Mark::Seen);
                }
            }
        }
        self.ticks += scratch.marked.len() as u64;
        scratch.clear_marks();
        self.analysis = scratch;
        self.log(Logged::Lemma, &core.iter().map(|&lit| !lit).collect::<Vec<_>>());
        core
    }
}
