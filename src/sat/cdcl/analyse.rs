//! Conflict analysis: from a clause that is false to one that sends the search back and sets a literal there.
//!
//! The false clause is resolved with the reasons of its literals, the latest first, until just one literal of the
//! current level is left. That is the first unique implication point (Zhang et al. 2001). Say that `a` holds at
//! level 1, and that at level 2 the decision `b` implies `c`, from which the conflict follows:
//!
//! ```text
//! conflict        -d | -e
//! reason of e     e | -c | -a      resolvent: -d | -c | -a
//! reason of d     d | -c           resolvent: -c | -a, with only -c from level 2
//! ```
//!
//! Back at level 1, the learnt clause implies `-c`.

use std::collections::BinaryHeap;

use tocsat_encodings::Lit;

use super::arena::{ClauseRef, Grade};
use super::clauses::Conflict;
use super::order::Order;
use super::parameters::{MIDDLE_GLUE, MOST_DEPTH};
use super::propagation::Propagation;
use super::trail::{Reason, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// It is in the clause, or follows from it.
    Seen,
    /// It does not follow from the clause.
    Needed,
}

#[derive(Clone, Default)]
pub(super) struct Analyser {
    pub learnt: Vec<Lit>,
    /// The false literals that are still to be taken into the resolvent.
    pending: Vec<Lit>,
    /// By variable.
    marks: Vec<Mark>,
    marked: Vec<u32>,
    /// By level, the last `stamp` at which it was met. A new stamp empties this set of levels at no cost.
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Analyser {
    /// Takes a conflict, and returns its level. A propagator's may have been false at an earlier level already.
    pub fn begin(&mut self, conflict: Conflict, propagation: &mut Propagation) -> u32 {
        self.make_room(&propagation.trail);
        match conflict {
            Conflict::Binary(first, second) => self.pending.extend([first, second]),
            Conflict::FromPropagator(lits) => self.pending.extend(lits),
            Conflict::Clause(clause) => {
                self.note_use(clause, propagation);
                self.pending.extend(propagation.clauses.arena.lits(clause));
            }
        }
        self.pending.iter().map(|&lit| propagation.trail.level_of(lit)).max().unwrap_or(0)
    }

    fn make_room(&mut self, trail: &Trail) {
        self.marks.resize(trail.origins.len(), Mark::None);
        if self.level_stamps.len() <= trail.level() as usize {
            self.level_stamps.resize(trail.level() as usize + 1, 0);
        }
        self.pending.clear();
    }

    /// With the trail at the conflict's level, resolves until one literal of that level is left. It comes first in
    /// the learnt clause. Each variable on the way is bumped. Returns the number of resolution steps.
    pub fn resolve(&mut self, propagation: &mut Propagation, order: &mut Order) -> usize {
        self.learnt.clear();
        self.learnt.push(Lit::FALSE);
        // The resolvent's literals of lower levels are in `learnt`. Those of this level are only marked and counted.
        let (mut at_this_level, mut position, mut steps) = (0, propagation.trail.lits().len(), 0);
        loop {
            let trail = &propagation.trail;
            propagation.meter.ticks += 1 + self.pending.len() as u64 / 4;
            while let Some(lit) = self.pending.pop() {
                // A literal of level 0 is false in every model, so no clause needs it.
                let level = trail.level_of(lit);
                if level > 0 && self.mark_of(lit) == Mark::None {
                    self.mark(lit, Mark::Seen);
                    order.bump(lit.var_number());
                    if level == trail.level() {
                        at_this_level += 1;
                    } else {
                        self.learnt.push(lit);
                    }
                }
            }
            // A reason has only earlier literals. So going down the trail meets each marked one, and none comes back.
            position -= 1;
            while self.mark_of(trail.lits()[position]) == Mark::None {
                position -= 1;
            }
            let pivot = trail.lits()[position];
            at_this_level -= 1;
            if at_this_level == 0 {
                self.learnt[0] = !pivot;
                return steps;
            }
            steps += 1;
            if let Reason::Clause(clause) = trail.origin(pivot).reason {
                self.note_use(clause, propagation);
            }
            propagation.explain(pivot, &mut self.pending);
        }
    }

    /// Drops the literals that are false because of the others (Sörensson and Biere 2009). Returns the glue.
    pub fn minimise(&mut self, propagation: &mut Propagation) -> u32 {
        let mut learnt = std::mem::take(&mut self.learnt);
        let (glue, asserted) = (self.glue(&learnt, &propagation.trail), learnt[0]);
        learnt.retain(|&lit| lit == asserted || !self.is_redundant(lit, 0, propagation));
        self.learnt = learnt;
        self.clear_marks(propagation);
        glue
    }

    /// Whether all ways back from a false literal, through reasons, end in the learnt clause or in facts.
    fn is_redundant(&mut self, lit: Lit, depth: u32, propagation: &Propagation) -> bool {
        let Propagation { trail, clauses, .. } = propagation;
        let mut follows = |other: Lit| {
            let level = trail.level_of(other);
            match self.mark_of(other) {
                _ if level == 0 => true,
                Mark::Seen => true,
                Mark::Needed => false,
                // On a level that the clause lacks, the way back can only end at that level's decision.
                Mark::None if depth > MOST_DEPTH || self.level_stamps[level as usize] != self.stamp => false,
                Mark::None => {
                    let is_redundant = self.is_redundant(other, depth + 1, propagation);
                    self.mark(other, if is_redundant { Mark::Seen } else { Mark::Needed });
                    is_redundant
                }
            }
        };
        match trail.origin(lit).reason {
            // A lazy reason would cost more to work out than it is likely to save.
            Reason::None | Reason::Lazy(..) => false,
            Reason::Stored(reason) => trail.stored(reason).iter().all(|&other| follows(other)),
            Reason::Binary(other) => follows(other),
            Reason::Clause(clause) => clauses.arena.lits(clause)[1..].iter().all(|&other| follows(other)),
        }
    }

    /// The level at which the learnt clause implies its first literal: the highest among the others.
    ///
    /// A literal of that level moves to the second place, to be watched. Any later backtracking frees it before the
    /// rest, so the clause never has a false watch beside an open literal that it does not watch.
    pub fn backjump_level(&mut self, trail: &Trail) -> u32 {
        let highest = (1..self.learnt.len()).max_by_key(|&place| trail.level_of(self.learnt[place]));
        let Some(place) = highest else { return 0 };
        self.learnt.swap(1, place);
        trail.level_of(self.learnt[1])
    }

    /// The assumptions that make the assumption `failed` false, after that one, the last first.
    pub fn core(&mut self, failed: Lit, propagation: &mut Propagation) -> Vec<Lit> {
        self.make_room(&propagation.trail);
        self.mark(failed, Mark::Seen);
        let mut core = vec![failed];
        // The places on the trail of the marked literals that are still to be explained.
        let mut open = BinaryHeap::from([propagation.trail.position_of(failed)]);
        while let Some(position) = open.pop().filter(|&at| at as usize >= propagation.trail.facts().len()) {
            let lit = propagation.trail.lits()[position as usize];
            // All decisions so far are assumptions.
            if propagation.trail.origin(lit).reason == Reason::None {
                core.push(lit);
            }
            propagation.explain(lit, &mut self.pending);
            while let Some(other) = self.pending.pop() {
                if self.mark_of(other) == Mark::None {
                    self.mark(other, Mark::Seen);
                    open.push(propagation.trail.position_of(other));
                }
            }
        }
        self.clear_marks(propagation);
        core
    }

    /// The number of levels in a clause, less one (Audemard and Simon 2009). It leaves them stamped.
    fn glue(&mut self, lits: &[Lit], trail: &Trail) -> u32 {
        self.stamp += 1;
        let mut levels = 0;
        for &lit in lits {
            let stamp = &mut self.level_stamps[trail.level_of(lit) as usize];
            levels += u32::from(*stamp != self.stamp);
            *stamp = self.stamp;
        }
        levels - 1
    }

    /// A learnt clause that takes part in a conflict is kept longer, and its glue may have fallen.
    #[inline]
    fn note_use(&mut self, clause: ClauseRef, propagation: &mut Propagation) {
        let arena = &mut propagation.clauses.arena;
        if let Some(Grade { glue, .. }) = arena.grade(clause) {
            let glue = glue.min(self.glue(arena.lits(clause), &propagation.trail).max(1));
            arena.set_grade(clause, Grade { glue, lives: if glue <= MIDDLE_GLUE { 2 } else { 1 } });
        }
    }

    #[inline]
    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var_number() as usize] = mark;
        self.marked.push(lit.var_number());
    }

    #[inline]
    fn mark_of(&self, lit: Lit) -> Mark {
        self.marks[lit.var_number() as usize]
    }

    fn clear_marks(&mut self, propagation: &mut Propagation) {
        propagation.meter.ticks += self.marked.len() as u64;
        for var in self.marked.drain(..) {
            self.marks[var as usize] = Mark::None;
        }
    }
}
