//! Reading answer sets from the circuit. A walk takes one link of each gate that it meets, from the root down.

use std::collections::BinaryHeap;

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;

use super::{Circuit, Gauge, Node, TRUE};
use crate::error::{Failure, Result};
use crate::monitor::Stop;

/// Where a walk is: its number, its context, and what the caller keeps with it.
type Place<T> = (u32, u64, T);

impl Circuit {
    /// The values of the asked literals, for one walk from each of the `starts`.
    ///
    /// The walks go together. `choose` gets a gate and what those that meet it carry, and gives for each the place of
    /// a link, and what its two nodes are to get.
    pub(super) fn walk<T: Copy>(
        &self,
        starts: Vec<T>,
        mut choose: impl FnMut(Node, &[T]) -> Vec<(usize, [T; 2])>,
        stop: &Stop,
    ) -> Result<Vec<BitVec>> {
        let (walks, mut tracer) = (starts.len(), self.probing.as_ref().map(|probing| probing.tracer()));
        let mut pending: FxHashMap<Node, Vec<Place<T>>> = FxHashMap::default();
        pending.insert(self.root, (0..).zip(starts).map(|(walk, carried)| (walk, 0, carried)).collect());
        // The highest gate is next, since no other leads to it.
        let mut reached = BinaryHeap::from([self.root]);
        while let Some(gate) = reached.pop().filter(|&node| node >= self.first_gate) {
            let places = pending.remove(&gate).expect("some walk has reached it");
            stop.check_at_times(gate as usize)?;
            let choices = choose(gate, &Vec::from_iter(places.iter().map(|place| place.2)));
            for ((walk, context, _), (link, carried)) in places.into_iter().zip(choices) {
                let link = self.links(gate)[link];
                let contexts =
                    tracer.as_mut().map_or(Ok([0, 0]), |tracer| tracer.contexts(gate, link, context));
                let contexts = contexts.map_err(Failure::into_error)?;
                for side in (0..2).filter(|&side| link[side] != TRUE) {
                    let waiting = pending.entry(link[side]).or_default();
                    if waiting.is_empty() {
                        reached.push(link[side]);
                    }
                    waiting.push((walk, contexts[side], carried[side]));
                }
            }
        }
        // Only inputs and probes are left.
        let mut values = vec![BitVec::repeat(false, self.gauges.len()); walks];
        for (place, gauge) in self.gauges.iter().enumerate() {
            let (Gauge::Leaf(node) | Gauge::Probe(node, _)) = *gauge;
            for &(walk, context, _) in pending.get(&node).into_iter().flatten() {
                let fails = matches!(*gauge, Gauge::Probe(_, is_negated) if is_negated == (context != 0));
                values[walk as usize].set(place, !fails);
            }
            for values in values.iter_mut().filter(|_| node == TRUE) {
                values.set(place, true);
            }
        }
        Ok(values)
    }
}
