//! Samples, by walks that draw each link in proportion to its weight. Many walks go together, so that the links of a
//! gate are added up only once.
//!
//! The weights have 128 bits, so the chance of each link is right to some 30 digits.

use std::sync::Arc;

use bitvec::vec::BitVec;

use super::{Circuit, Node};
use crate::count::method::{MaybeSampler, Sampler};
use crate::count::parameters::{FIRST_BATCH, LARGEST_BATCH, MOST_PLACES};
use crate::count::weights::Scaled;
use crate::error::Result;
use crate::monitor::{Monitor, Stop};
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

pub(in crate::count) struct Walker {
    circuit: Arc<Circuit>,
    inside: Vec<Wide>,
    /// How many walks go together next.
    batch: usize,
}

pub(super) fn sampler(circuit: Arc<Circuit>, weights: &Scaled, stop: &Stop) -> Result<MaybeSampler> {
    Ok(Walker::new(circuit, weights, stop)?.map(|walker| Box::new(walker) as _))
}

impl Sampler for Walker {
    fn draw(&mut self, rng: &mut fastrand::Rng, monitor: &Monitor) -> Result<Vec<BitVec>> {
        let walks = self.batch.min(self.most_together());
        self.batch = (2 * self.batch).min(LARGEST_BATCH);
        self.walk(walks, rng, &monitor.stop)
    }
}

impl Walker {
    /// `None` if no answer set has any weight.
    pub fn new(circuit: Arc<Circuit>, weights: &Scaled, stop: &Stop) -> Result<Option<Walker>> {
        let inside = circuit.weigh(|var| weights.floating(var.positive()), stop)?;
        let has_weight = !weights.floating_fixed().is_zero() && !inside[circuit.root as usize].is_zero();
        Ok(has_weight.then_some(Walker { circuit, inside, batch: FIRST_BATCH }))
    }

    /// More walks at once would take too much memory.
    pub fn most_together(&self) -> usize {
        (MOST_PLACES / self.circuit.first_gate as usize).max(1)
    }

    pub fn walk(&self, walks: usize, rng: &mut fastrand::Rng, stop: &Stop) -> Result<Vec<BitVec>> {
        self.circuit.walk(vec![(); walks], |gate, walks| self.draw_links(gate, walks.len(), rng), stop)
    }

    fn draw_links(&self, gate: Node, walks: usize, rng: &mut fastrand::Rng) -> Vec<(usize, [(); 2])> {
        let (links, mut drawn) = (self.circuit.links(gate), vec![(0, [(); 2]); walks]);
        if links.len() == 1 {
            return drawn;
        }
        let whole = self.inside[gate as usize];
        let mut targets: Vec<(Wide, usize)> =
            (0..walks).map(|walk| (whole.random_below(rng), walk)).collect();
        targets.sort_unstable();
        // These are the sums that the pass up made, so the last is above every target.
        let (mut next, mut sum) = (0, Wide::ZERO);
        for (target, walk) in targets {
            while sum <= target {
                let [a, b] = links[next];
                sum.add_product(&self.inside[a as usize], &self.inside[b as usize]);
                next += 1;
            }
            drawn[walk].0 = next - 1;
        }
        drawn
    }
}
