//! The clauses, and unit propagation on them with two watched literals (Moskewicz et al. 2001).

use tocsat_encodings::{Lit, Var};

use super::arena::{Arena, ClauseRef};
use super::trail::{Reason, Trail};

/// A clause whose literals are all false.
pub(crate) enum Conflict {
    Binary(Lit, Lit),
    Clause(ClauseRef),
    FromPropagator(Vec<Lit>),
}

#[derive(Clone)]
pub(super) struct Clauses {
    pub arena: Arena,
    /// By literal, the clauses to look at when it becomes false. A clause is watched by its first two literals.
    pub watches: Vec<Vec<Watch>>,
    /// How much of the trail they have seen.
    pub propagated: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. While it holds, the clause need not be read.
    blocker: Lit,
    /// [`ClauseRef::BINARY`] if the blocker is all the rest of it.
    pub clause: ClauseRef,
}

impl Default for Clauses {
    fn default() -> Clauses {
        Clauses { arena: Arena::default(), watches: vec![Vec::new(); 2], propagated: 0 }
    }
}

impl Clauses {
    /// Adds a clause of two literals or more, with its glue if it is learnt. Returns it as the reason for the first.
    pub fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        let clause = if lits.len() == 2 { ClauseRef::BINARY } else { self.arena.add(lits, glue) };
        self.watch(lits[0], lits[1], clause);
        if lits.len() == 2 { Reason::Binary(lits[1]) } else { Reason::Clause(clause) }
    }

    pub fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[first.index()].push(Watch { blocker: second, clause });
        self.watches[second.index()].push(Watch { blocker: first, clause });
    }

    /// Some of the variables that share a clause with one.
    pub fn neighbours(&self, var: Var) -> impl Iterator<Item = Var> {
        let watches = [var.positive(), !var.positive()].map(|lit| &self.watches[lit.index()]);
        watches.into_iter().flatten().filter_map(|watch| watch.blocker.var())
    }

    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail, ticks: &mut u64) -> Option<Conflict> {
        while let Some(&lit) = trail.lits().get(self.propagated) {
            self.propagated += 1;
            if let Some(conflict) = self.visit_watches(!lit, trail, ticks) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit, trail: &mut Trail, ticks: &mut u64) -> Option<Conflict> {
        // The list is compacted as it is read: the watches that stay move to its first `kept` places.
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut next, mut kept, mut conflict) = (0, 0, None);
        *ticks += 1 + watches.len() as u64 / 8;
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            let Watch { blocker, clause } = watch;
            if trail.holds(blocker) {
                continue;
            }
            if clause == ClauseRef::BINARY {
                if trail.holds(!blocker) {
                    conflict = Some(Conflict::Binary(falsified, blocker));
                    break;
                }
                trail.assign(blocker, Reason::Binary(falsified));
                continue;
            }
            *ticks += 1;
            let (lits, resume) = self.arena.for_watching(clause);
            let other = if lits[0] == falsified { lits[1] } else { lits[0] };
            watches[kept - 1].blocker = other;
            if trail.holds(other) {
                continue;
            }
            // If the clause becomes a reason, the literal that it implies must be first.
            (lits[0], lits[1]) = (other, falsified);
            // Going on from the last place keeps a long clause linear (Gent 2013).
            let (start, is_usable) = (resume.index(), |lit: &Lit| !trail.holds(!*lit));
            let found = match lits[start..].iter().position(is_usable) {
                Some(offset) => Some(start + offset),
                None => lits[2..start].iter().position(is_usable).map(|offset| 2 + offset),
            };
            if let Some(place) = found {
                *resume = Lit::from_index(place as u32);
                lits.swap(1, place);
                self.watches[lits[1].index()].push(Watch { blocker: other, clause });
                kept -= 1;
                *ticks += 1;
            } else if trail.holds(!other) {
                conflict = Some(Conflict::Clause(clause));
                break;
            } else {
                trail.assign(other, Reason::Clause(clause));
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.watches[falsified.index()] = watches;
        conflict
    }
}
