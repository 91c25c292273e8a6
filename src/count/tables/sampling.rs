//! Exact samples, by walks down the d-DNNF. At each join a walk draws one of the pairs that give its row,
//! in proportion to their weights. Many walks go together, so that a row's pairs are added up only once.

use std::sync::Arc;

use bitvec::vec::BitVec;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::ddnnf::Ddnnf;
use super::network::{Factor, Gauge};
use super::parameters::MOST_PLACES;
use crate::count::method::{MaybeSampler, Sampler};
use crate::count::parameters::{FIRST_BATCH, LARGEST_BATCH};
use crate::count::weights::Scaled;
use crate::error::{Attempt, Failure, Result};
use crate::monitor::{Monitor, Stop};
use crate::support::natural::{self, Semiring};

/// Where a walk is in one table: its row, and which inputs are true.
type Place = (u32, u64);

struct Walker {
    ddnnf: Arc<Ddnnf>,
    weights: Scaled,
    inside: Vec<Vec<UBig>>,
    /// How many walks go together next.
    batch: usize,
}

/// The exact weights of all rows may take `memory` bytes.
pub(super) fn sampler(ddnnf: Arc<Ddnnf>, weights: Scaled, memory: u64, stop: &Stop) -> Attempt<MaybeSampler> {
    let inside = ddnnf.weigh_exactly(&weights, memory, stop)?;
    let is_empty = |&root: &u32| inside[root as usize].iter().all(UBig::is_zero);
    if weights.floating_fixed().is_zero() || ddnnf.plan.roots.iter().any(is_empty) {
        return Ok(None);
    }
    Ok(Some(Box::new(Walker { ddnnf, weights, inside, batch: FIRST_BATCH })))
}

impl Sampler for Walker {
    fn draw(&mut self, rng: &mut fastrand::Rng, monitor: &Monitor) -> Result<Vec<BitVec>> {
        let Ddnnf { network, plan, gates } = &*self.ddnnf;
        let walks = self.batch.min(MOST_PLACES / gates.len().max(1)).max(1);
        self.batch = (2 * self.batch).min(LARGEST_BATCH);
        let mut places: Vec<Vec<Place>> = vec![Vec::new(); gates.len()];
        for &root in &plan.roots {
            places[root as usize] = vec![(0, 0); walks];
        }
        for (table, parts) in self.ddnnf.joins().rev() {
            let (above, mut tracer) = (
                std::mem::take(&mut places[table]),
                self.ddnnf.tracer(table, parts, &monitor.stop).map_err(Failure::into_error)?,
            );
            for (link, (_, given)) in self.draw_links(table, parts, &above, rng).into_iter().zip(above) {
                let true_inputs = tracer.as_mut().map_or([0, 0], |tracer| tracer.true_inputs(link, given));
                for side in 0..2 {
                    places[parts[side]].push((link[side], true_inputs[side]));
                }
            }
        }
        let (mut samples, mut values) = (vec![BitVec::new(); walks], FxHashMap::default());
        for gauge in &network.gauges {
            for (walk, sample) in samples.iter_mut().enumerate() {
                sample.push(match *gauge {
                    Gauge::Constant(value) => value,
                    Gauge::At { factor, is_negated } => {
                        let read = || self.read(factor as usize, &places[factor as usize], rng);
                        values.entry(factor).or_insert_with(read)[walk] != is_negated
                    }
                });
            }
        }
        Ok(samples)
    }
}

impl Walker {
    /// For each walk, a pair that gives its row.
    fn draw_links(
        &self,
        table: usize,
        [left, right]: [usize; 2],
        places: &[Place],
        rng: &mut fastrand::Rng,
    ) -> Vec<[u32; 3]> {
        let draw = |(walk, &(row, _)): (usize, &Place)| {
            (row, natural::random_below(&self.inside[table][row as usize], rng), walk)
        };
        let mut draws: Vec<(u32, UBig, usize)> = places.iter().enumerate().map(draw).collect();
        draws.sort_unstable();
        let (links, mut drawn) = (&self.ddnnf.gates[table].links, vec![[0; 3]; places.len()]);
        for same in draws.chunk_by(|a, b| a.0 == b.0) {
            let (mut next, mut sum) = (links.partition_point(|link| link[2] < same[0].0), UBig::ZERO);
            for (_, target, walk) in same {
                while sum <= *target {
                    let [a, b, _] = links[next];
                    sum.add_product(&self.inside[left][a as usize], &self.inside[right][b as usize]);
                    next += 1;
                }
                drawn[*walk] = links[next - 1];
            }
        }
        drawn
    }

    /// For each walk, the value at an input or a probe.
    fn read(&self, factor: usize, places: &[Place], rng: &mut fastrand::Rng) -> BitVec {
        match (&self.ddnnf.network.factors[factor], &self.inside[factor][..]) {
            // Nothing reads the variable, so its one row stands for both values.
            (Factor::Input(var), [both]) => {
                let [when_false, _] = self.weights.of(var.positive()).0;
                places.iter().map(|_| natural::random_below(both, rng) >= when_false).collect()
            }
            (Factor::Input(_), _) => places.iter().map(|&(row, _)| row == 1).collect(),
            _ => places.iter().map(|&(_, true_inputs)| true_inputs != 0).collect(),
        }
    }
}
