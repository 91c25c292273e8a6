//! Forgetting learnt clauses that are not used, and clauses that always hold.

use tocsat_encodings::Lit;

use super::arena::{ClauseRef, Grade};
use super::clauses::Clauses;
use super::parameters::{BEST_GLUE, UNUSED_PER_KEPT};
use super::propagation::{Logged, Propagation};
use super::trail::Reason;
use crate::shortcut::Shortcut;

/// Reduces the clauses from `first` on. Propagation must be complete.
pub(super) fn reduce(Propagation { trail, clauses, meter, log, .. }: &mut Propagation, first: ClauseRef) {
    let all = clauses.arena.starting_at(first);
    meter.shortcuts.add(Shortcut::Reduction, 1);
    meter.ticks += 4 * all.len() as u64;
    unwatch(clauses, &all, first);
    let arena = &mut clauses.arena;
    let is_reason = |clause, lit: Lit| trail.holds(lit) && trail.origin(lit).reason == Reason::Clause(clause);
    let (mut kept, mut unused) = (Vec::new(), Vec::new());
    for clause in all {
        if arena.lits(clause).iter().any(|&lit| trail.is_fact(lit)) {
            continue;
        }
        match arena.grade(clause) {
            Some(Grade { glue, lives }) if lives > 0 => {
                arena.set_grade(clause, Grade { glue, lives: lives - 1 });
                kept.push(clause);
            }
            Some(Grade { glue, .. }) if glue > BEST_GLUE && !is_reason(clause, arena.lits(clause)[0]) => {
                unused.push((glue, arena.lits(clause).len(), clause));
            }
            _ => kept.push(clause),
        }
    }
    unused.sort_unstable();
    let (spared, forgotten) = unused.split_at(unused.len() / UNUSED_PER_KEPT);
    kept.extend(spared.iter().map(|&(.., clause)| clause));
    kept.sort_unstable();
    if let Some(log) = log {
        log.extend(forgotten.iter().map(|&(.., clause)| (Logged::Deletion, arena.lits(clause).to_vec())));
    }
    // The clauses move, so the watches and reasons that name them are made anew.
    let are_reasons: Vec<bool> =
        kept.iter().map(|&clause| is_reason(clause, arena.lits(clause)[0])).collect();
    for (clause, is_reason) in arena.compact(first, &kept).into_iter().zip(are_reasons) {
        let [first, second] = [0, 1].map(|place| clauses.arena.lits(clause)[place]);
        clauses.watch(first, second, clause);
        if is_reason {
            trail.origins[first.var_number() as usize].reason = Reason::Clause(clause);
        }
    }
}

/// Drops the watches of `all` clauses from `first` on.
fn unwatch(Clauses { arena, watches, .. }: &mut Clauses, all: &[ClauseRef], first: ClauseRef) {
    let mut watched: Vec<Lit> = all.iter().flat_map(|&clause| &arena.lits(clause)[..2]).copied().collect();
    watched.sort_unstable();
    watched.dedup();
    for lit in watched {
        watches[lit.index()].retain(|watch| watch.clause < first || watch.clause == ClauseRef::BINARY);
    }
}
