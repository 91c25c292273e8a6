//! The answer sets in the order of falling weight, each found when it is asked for (Huang and Chiang 2005).
//!
//! One pass up in the max-product semiring gives the best weight of each node. A model of a gate is a link and a rank
//! for each of its two nodes. The next best is in a queue of candidates, which starts with the best of each link. Once a
//! model is taken from it, those that are one rank worse on one side go in.

use std::collections::BinaryHeap;
use std::sync::Arc;

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;

use super::{Circuit, Node};
use crate::count::method::Ranker;
use crate::count::weights::Scaled;
use crate::error::Result;
use crate::monitor::{Monitor, Stop};
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

/// A weight, in the semiring whose sum is the larger one.
#[derive(Clone, Copy, Default)]
struct Best(Wide);

impl Semiring for Best {
    fn one() -> Best {
        Best(Wide::one())
    }

    #[inline]
    fn add_product(&mut self, a: &Best, b: &Best) {
        self.0 = self.0.max(a.0.times(&b.0));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Model {
    weight: Wide,
    link: usize,
    ranks: [usize; 2],
}

/// The models of one gate.
struct Queue {
    /// The best first.
    found: Vec<Model>,
    candidates: BinaryHeap<Model>,
    /// Whether the successors of the last that was found are still to go in.
    has_successors: bool,
}

pub(super) struct Ranking {
    circuit: Arc<Circuit>,
    best: Vec<Best>,
    /// The weight of the atoms that are fixed.
    factor: Wide,
    /// For the gates that have been looked into.
    queues: FxHashMap<Node, Queue>,
    next: usize,
}

impl Ranker for Ranking {
    fn next(&mut self, monitor: &Monitor) -> Result<Option<(Wide, BitVec)>> {
        let (circuit, rank) = (Arc::clone(&self.circuit), self.next);
        self.search(circuit.root, rank);
        let weight = self.weight(circuit.root, rank).unwrap_or_default().times(&self.factor);
        if weight.is_zero() {
            return Ok(None);
        }
        self.next += 1;
        let choose = |gate: Node, ranks: &[usize]| {
            self.search(gate, ranks[0]);
            let Model { link, ranks, .. } = self.queues[&gate].found[ranks[0]];
            vec![(link, ranks)]
        };
        Ok(circuit.walk(vec![rank], choose, &monitor.stop)?.pop().map(|values| (weight, values)))
    }
}

impl Ranking {
    pub fn new(circuit: Arc<Circuit>, weights: &Scaled, stop: &Stop) -> Result<Ranking> {
        let best = circuit.weigh(|var| weights.floating(var.positive()).map(Best), stop)?;
        Ok(Ranking { circuit, best, factor: weights.floating_fixed(), queues: FxHashMap::default(), next: 0 })
    }

    /// The weight of a node's model of some rank, or zero if it has too few. `None` if that is not yet known.
    fn weight(&self, node: Node, rank: usize) -> Option<Wide> {
        if rank == 0 || node < self.circuit.first_gate {
            return Some(if rank == 0 { self.best[node as usize].0 } else { Wide::ZERO });
        }
        let Queue { found, candidates, has_successors } = self.queues.get(&node)?;
        let is_exhausted = candidates.is_empty() && !has_successors;
        found.get(rank).map(|model| model.weight).or(is_exhausted.then_some(Wide::ZERO))
    }

    /// Finds the models of a node up to some rank. It has a stack of its own, since a circuit can be very deep.
    fn search(&mut self, node: Node, rank: usize) {
        let mut wanted = Vec::from_iter((node >= self.circuit.first_gate).then_some((node, rank)));
        'wanted: while let Some(&(gate, rank)) = wanted.last() {
            let queue = self.queue(gate);
            if rank < queue.found.len() || queue.candidates.is_empty() && !queue.has_successors {
                wanted.pop();
                continue;
            }
            let mut successors = Vec::new();
            if let Some(&Model { link, ranks: [left, right], .. }) = queue.found.last() {
                // The left rank rises only while the right one is 0, so no pair of ranks comes twice.
                for ranks in
                    [[left, right + 1], [left + 1, 0]].into_iter().take(if right == 0 { 2 } else { 1 })
                {
                    let mut weight = Wide::one();
                    for (node, rank) in self.circuit.links(gate)[link].into_iter().zip(ranks) {
                        let Some(known) = self.weight(node, rank) else {
                            wanted.push((node, rank));
                            continue 'wanted;
                        };
                        weight = weight.times(&known);
                    }
                    successors.push(Model { weight, link, ranks });
                }
            }
            let Queue { found, candidates, has_successors } = self.queue(gate);
            candidates.extend(successors.into_iter().filter(|model| !model.weight.is_zero()));
            *has_successors = !candidates.is_empty();
            found.extend(candidates.pop());
        }
    }

    fn queue(&mut self, gate: Node) -> &mut Queue {
        let Ranking { circuit, best, queues, .. } = self;
        queues.entry(gate).or_insert_with(|| {
            let first = |(link, &[a, b]): (usize, &[Node; 2])| Model {
                weight: best[a as usize].0.times(&best[b as usize].0),
                link,
                ranks: [0, 0],
            };
            let candidates = circuit.links(gate).iter().enumerate().map(first);
            let candidates = candidates.filter(|model| !model.weight.is_zero()).collect();
            Queue { found: Vec::new(), candidates, has_successors: false }
        })
    }
}
