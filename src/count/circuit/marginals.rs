//! The marginal probability of every asked literal, in one pass up the circuit and one pass down.
//!
//! Going down, each node gets the weight of all that lies outside it. Above a probe that weight is kept apart by
//! context, so that atoms with no guess get their marginals too.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Circuit, FALSE, Gauge, Node, TRUE};
use crate::count::results::Marginals;
use crate::count::weights::Scaled;
use crate::error::{Attempt, Failure};
use crate::monitor::Stop;
use crate::support::natural::Semiring;
use crate::support::number::megabytes;
use crate::support::wide::Wide;

const BYTES_PER_ENTRY: u64 = 112;

/// The weight outside each node, by context.
struct Outside {
    /// For the context 0.
    plain: Vec<Wide>,
    others: FxHashMap<(Node, u64), Wide>,
    /// The keys of those.
    pending: BinaryHeap<(Node, u64)>,
}

impl Outside {
    #[inline]
    fn entry(&mut self, node: Node, context: u64) -> &mut Wide {
        if context == 0 {
            return &mut self.plain[node as usize];
        }
        self.others.entry((node, context)).or_insert_with(|| {
            self.pending.push((node, context));
            Wide::ZERO
        })
    }

    /// Takes one more context of a node, with its weight. No later node may have any left.
    #[inline]
    fn take_other(&mut self, node: Node) -> Option<(u64, Wide)> {
        self.pending.peek().filter(|key| key.0 == node)?;
        let key = self.pending.pop()?;
        Some((key.1, self.others.remove(&key)?))
    }
}

impl Circuit {
    /// The contexts may take `memory` bytes.
    pub(super) fn marginals(&self, weights: &Scaled, memory: u64, stop: &Stop) -> Attempt<Marginals> {
        let inside = self.weigh(|var| weights.floating(var.positive()), stop)?;
        let (whole, fixed) = (inside[self.root as usize], weights.floating_fixed());
        if whole.is_zero() || fixed.is_zero() {
            return Ok(Marginals::NONE);
        }
        let mut outside = self.pass_down(&inside, memory, stop)?;
        let marginal = |gauge: &Gauge| match *gauge {
            Gauge::Leaf(node @ (FALSE | TRUE)) => inside[node as usize],
            Gauge::Leaf(node) => outside.plain[node as usize].times(&inside[node as usize]).over(whole),
            Gauge::Probe(node, is_negated) => outside.entry(node, u64::from(!is_negated)).over(whole),
        };
        let values = self.gauges.iter().map(marginal).collect();
        Ok(Marginals { total: whole.times(&fixed), values, ..Marginals::NONE })
    }

    fn pass_down(&self, inside: &[Wide], memory: u64, stop: &Stop) -> Attempt<Outside> {
        let (others, pending) = Default::default();
        let mut outside = Outside { plain: vec![Wide::ZERO; inside.len()], others, pending };
        outside.plain[self.root as usize] = Wide::one();
        let mut tracer = self.probing.as_ref().map(|probing| probing.tracer());
        for gate in self.gates().rev() {
            stop.check_at_times(gate as usize)?;
            let mut plain = Some((0, outside.plain[gate as usize])).filter(|(_, weight)| !weight.is_zero());
            while let Some((context, weight)) = plain.take().or_else(|| outside.take_other(gate)) {
                for &link in self.links(gate) {
                    let contexts =
                        tracer.as_mut().map_or(Ok([0, 0]), |tracer| tracer.contexts(gate, link, context))?;
                    for (side, other) in [(0, 1), (1, 0)] {
                        outside
                            .entry(link[side], contexts[side])
                            .add_product(&weight, &inside[link[other] as usize]);
                    }
                }
                if context != 0 {
                    stop.check()?;
                }
            }
            if outside.others.len() as u64 * BYTES_PER_ENTRY > memory {
                return Err(Failure::GaveUp(format!(
                    "the recursive atoms need more than {}",
                    megabytes(memory)
                )));
            }
        }
        Ok(outside)
    }
}
