//! Forgetting learnt clauses that are not used, and clauses that always hold.

use tocsat_encodings::Lit;

use super::arena::{ClauseRef, Grade};
use super::{Engine, Logged, Reason};
use crate::shortcut::Shortcut;

/// A clause of at most this glue is kept for good.
const BEST_GLUE: u32 = 2;
/// One of at most this glue survives two reductions after a use, and any other survives one.
pub(super) const MIDDLE_GLUE: u32 = 6;

impl Engine {
    /// Reduces the clauses from `first` on. Propagation must be complete.
    pub(super) fn reduce(&mut self, first: ClauseRef) {
        self.shortcuts.add(Shortcut::Reduction, 1);
        let clauses = self.arena.starting_at(first);
        self.ticks += 4 * clauses.len() as u64;
        self.unwatch(&clauses, first);
        let (mut kept, mut doubtful) = (Vec::new(), Vec::new());
        for clause in clauses {
            if self.arena.lits(clause).iter().any(|&lit| self.is_fact(lit)) {
                continue;
            }
            match self.arena.grade(clause) {
                Some(Grade { glue, lives }) if lives > 0 => {
                    self.arena.set_grade(clause, Grade { glue, lives: lives - 1 });
                    kept.push(clause);
                }
                Some(Grade { glue, .. }) if glue > BEST_GLUE && !self.is_reason(clause) => {
                    doubtful.push((glue, self.arena.lits(clause).len(), clause));
                }
                _ => kept.push(clause),
            }
        }
        doubtful.sort_unstable();
        kept.extend(doubtful[..doubtful.len() / 4].iter().map(|&(.., clause)| clause));
        kept.sort_unstable();
        if let Some(log) = &mut self.log {
            let forgotten =
                doubtful[doubtful.len() / 4..].iter().map(|&(.., clause)| self.arena.lits(clause));
            log.extend(forgotten.map(|lits| (Logged::Deletion, lits.to_vec())));
        }
        let are_reasons: Vec<bool> = kept.iter().map(|&clause| self.is_reason(clause)).collect();
        for (clause, is_reason) in self.arena.compact(first, &kept).into_iter().zip(are_reasons) {
            let lits = self.arena.lits(clause);
            let (first, second) = (lits[0], lits[1]);
            self.watch(first, second, clause);
            if is_reason {
                self.origins[first.var_number() as usize].reason = Reason::Clause(clause);
            }
        }
    }

    fn is_reason(&self, clause: ClauseRef) -> bool {
        let lit = self.arena.lits(clause)[0];
        self.values.holds(lit) && self.origin(lit).reason == Reason::Clause(clause)
    }

    fn unwatch(&mut self, clauses: &[ClauseRef], first: ClauseRef) {
        let mut watched: Vec<Lit> =
            clauses.iter().flat_map(|&clause| &self.arena.lits(clause)[..2]).copied().collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches[lit.index()]
                .retain(|watch| watch.clause < first || watch.clause == ClauseRef::BINARY);
        }
    }
}
