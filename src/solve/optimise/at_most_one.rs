//! Finding sets of penalties of which at most one can be avoided, by propagation, as RC2 does (Ignatiev, Morgado
//! and Marques-Silva 2019). Cores would need one step for each member.

use rustc_hash::FxHashMap;
use tocsat_encodings::{ClauseSink, Lit};

use super::certificate::ProofStep;
use super::parameters::*;
use super::reformulation::ReformulatedObjective;
use super::worker::Worker;
use crate::sat::Cdcl;
use crate::shortcut::Shortcut;

/// `objective` has seen no core yet.
pub(super) fn take_all(worker: &mut Worker, objective: &mut ReformulatedObjective) {
    let lits: Vec<Lit> = objective.terms().map(|term| term.lit).collect();
    let neighbours = conflicts(&mut worker.engine, &lits);
    // The sets are cliques of that graph, each grown greedily from a penalty with few neighbours.
    let mut order: Vec<usize> = (0..lits.len()).collect();
    order.sort_by_key(|&place| neighbours[place].len());
    for first in order {
        let has_weight = |place: &usize| objective.weight(lits[*place]) > 0;
        let mut candidates: Vec<usize> = neighbours[first].iter().copied().filter(has_weight).collect();
        if !has_weight(&first) || candidates.is_empty() {
            continue;
        }
        candidates.sort_by_key(|&place| std::cmp::Reverse(neighbours[place].len()));
        let mut clique = vec![lits[first]];
        while let Some(next) = candidates.pop() {
            clique.push(lits[next]);
            candidates.retain(|other| neighbours[next].binary_search(other).is_ok());
        }
        // With unequal weights, the heavier ones are such a set again.
        for _ in 0..AT_MOST_ONE_REPEATS {
            if clique.len() > 1 {
                worker.engine.count(Shortcut::ExclusivePenalties, 1);
                worker.record(|| ProofStep::AtMostOne(clique.clone()));
                objective.take_at_most_one(&mut worker.engine, &clique);
                clique.retain(|&lit| objective.weight(lit) > 0);
            }
        }
    }
}

/// For each literal, the places of those that must hold if it does not, sorted.
fn conflicts(engine: &mut Cdcl, lits: &[Lit]) -> Vec<Vec<usize>> {
    let places: FxHashMap<Lit, usize> = lits.iter().copied().zip(0..).collect();
    let (mut neighbours, end) = (vec![Vec::new(); lits.len()], engine.ticks() + MOST_PROBING);
    for (place, &lit) in lits.iter().enumerate() {
        if engine.ticks() > end {
            break;
        }
        let Some(implied) = engine.implied_by(!lit) else {
            // It cannot be avoided at all.
            engine.add_clause(&[lit]);
            continue;
        };
        for &other in implied.iter().filter_map(|lit| places.get(lit)) {
            neighbours[place].push(other);
            neighbours[other].push(place);
        }
    }
    for others in &mut neighbours {
        others.sort_unstable();
        others.dedup();
    }
    neighbours
}
