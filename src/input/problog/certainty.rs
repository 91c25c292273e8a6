//! Letting `\+` end a search where an atom of an uncertain predicate is certain, as `stop(5)` is here:
//!
//! ```text
//! 0.5::stop(N) :- N < 5.   stop(5).
//! go(N) :- \+ stop(N), M is N + 1, go(M).
//! ```
//!
//! The predicate gets a copy with just the clauses that need no luck, and that is negated too. The copy implies the
//! original, so no probability changes. But the grounder can decide it.

use super::clauses::{Call, Clause, Clauses, Goal};
use super::term::Term;
use crate::support::flat::Groups;
use crate::support::graph::reachable;

/// Returns whether it has added anything.
pub(super) fn add_certain_copies(clauses: &mut Clauses, is_uncertain: &[bool]) -> bool {
    let with_variables = clauses.clauses.iter().filter(|clause| !clause.is_ground());
    let negated = with_variables
        .flat_map(Clause::calls)
        .filter(|(call, is_negated)| *is_negated && is_uncertain[call.predicate]);
    let mut negated: Vec<usize> = negated.map(|(call, _)| call.predicate).collect();
    if negated.is_empty() {
        return false;
    }
    let (certain, has_copy) = certain_clauses(clauses, is_uncertain);
    negated.retain(|&predicate| has_copy[predicate]);
    let calls = certain
        .iter()
        .map(|&number| &clauses.clauses[number])
        .flat_map(|clause| clause.calls().map(|(call, _)| (clause.heads[0].predicate, call.predicate)));
    let is_needed = reachable(is_uncertain.len(), calls, negated.iter().copied());
    let mut copies = vec![None; is_uncertain.len()];
    for predicate in (0..copies.len()).filter(|&predicate| is_needed[predicate] && has_copy[predicate]) {
        let arguments = vec![Term::Integer(0); clauses.arity(predicate)];
        copies[predicate] =
            Some(clauses.predicate("", &Term::new(format!("$certain {predicate}"), arguments)));
    }
    let copy_of =
        |call: &Call| copies[call.predicate].map(|predicate| Call { predicate, atom: call.atom.clone() });
    let originals = clauses.clauses.len();
    for number in certain {
        let mut clause = clauses.clauses[number].clone();
        let Some(head) = copy_of(&clause.heads[0]) else { continue };
        clause.heads[0] = head;
        for goal in &mut clause.body {
            if let Goal::Call { call, .. } = goal
                && let Some(copy) = copy_of(call)
            {
                *call = copy;
            }
        }
        clauses.define(clause);
    }
    for clause in clauses.clauses[..originals].iter_mut().filter(|clause| !clause.is_ground()) {
        for goal in std::mem::take(&mut clause.body) {
            let copy = if let Goal::Call { call, is_negated: true } = &goal { copy_of(call) } else { None };
            clause.body.push(goal);
            clause.body.extend(copy.map(|call| Goal::Call { call, is_negated: true }));
        }
    }
    !negated.is_empty()
}

/// The clauses of uncertain predicates that may give a certain atom, and for each predicate whether it has one. Such
/// a clause has no probability, negates nothing uncertain, and calls only predicates that are certain or have one.
fn certain_clauses(clauses: &Clauses, is_uncertain: &[bool]) -> (Vec<usize>, Vec<bool>) {
    let uncertain_calls =
        |number: usize| clauses.clauses[number].calls().filter(|(call, _)| is_uncertain[call.predicate]);
    let candidates = Vec::from_iter((0..clauses.clauses.len()).filter(|&number| {
        let clause = &clauses.clauses[number];
        is_uncertain[clause.heads[0].predicate]
            && clause.probabilities.is_empty()
            && !uncertain_calls(number).any(|call| call.1)
    }));
    let uses = candidates
        .iter()
        .flat_map(|&number| uncertain_calls(number).map(move |(call, _)| (call.predicate, number as u32)));
    let callers = Groups::new(is_uncertain.len(), Vec::from_iter(uses).into_iter());
    // As in unit propagation, each clause counts the calls that it still waits for.
    let mut waiting: Vec<usize> =
        (0..clauses.clauses.len()).map(|number| uncertain_calls(number).count()).collect();
    let mut certain: Vec<usize> = candidates.into_iter().filter(|&number| waiting[number] == 0).collect();
    let (mut has_one, mut next) = (vec![false; is_uncertain.len()], 0);
    while let Some(&number) = certain.get(next) {
        next += 1;
        let predicate = clauses.clauses[number].heads[0].predicate;
        if !std::mem::replace(&mut has_one[predicate], true) {
            for &caller in callers.of(predicate) {
                waiting[caller as usize] -= 1;
                certain.extend((waiting[caller as usize] == 0).then_some(caller as usize));
            }
        }
    }
    (certain, has_one)
}
