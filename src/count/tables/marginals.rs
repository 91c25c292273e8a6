//! The marginal probability of every asked literal, in one pass up the d-DNNF and one pass down.
//!
//! Going down, each row gets the weight of all that lies outside its table. Above a probe that weight is
//! kept apart by which inputs of the table are true, so that atoms with no guess get their marginals too.

use rustc_hash::FxHashMap;

use super::ddnnf::Ddnnf;
use super::network::{Factor, Gauge};
use crate::count::results::Marginals;
use crate::count::weights::Scaled;
use crate::error::{Attempt, Failure};
use crate::monitor::Stop;
use crate::support::natural::Semiring;
use crate::support::number::megabytes;
use crate::support::wide::Wide;

const BYTES_PER_ENTRY: u64 = 96;

/// The weight outside a table, by row and true inputs.
#[derive(Default)]
struct Outside {
    /// Where no input is true.
    plain: Vec<Wide>,
    others: FxHashMap<(u32, u64), Wide>,
}

impl Outside {
    #[inline]
    fn entry(&mut self, row: u32, true_inputs: u64) -> &mut Wide {
        match true_inputs {
            0 => &mut self.plain[row as usize],
            _ => self.others.entry((row, true_inputs)).or_default(),
        }
    }

    /// Sorted by row.
    fn into_entries(self) -> Vec<((u32, u64), Wide)> {
        let plain = (0..)
            .zip(self.plain)
            .filter(|(_, weight)| !weight.is_zero())
            .map(|(row, weight)| ((row, 0), weight));
        let mut entries: Vec<_> = plain.chain(self.others).collect();
        entries.sort_unstable_by_key(|&(key, _)| key);
        entries
    }
}

impl Ddnnf {
    /// The pass down may take `memory` bytes for one table.
    pub(in crate::count) fn marginals(
        &self,
        weights: &Scaled,
        memory: u64,
        stop: &Stop,
    ) -> Attempt<Marginals> {
        let inside = self.weigh(|var| weights.floating(var.positive()), |_| Ok(stop.check()?))?;
        let roots =
            self.plan.roots.iter().map(|&root| inside[root as usize].first().copied().unwrap_or_default());
        let total = roots.fold(weights.floating_fixed(), |total, root| total.times(&root));
        if total.is_zero() {
            return Ok(Marginals::NONE);
        }
        let mut outside = self.pass_down(&inside, memory, stop)?;
        let marginal = |gauge: &Gauge| {
            let (factor, is_negated) = match *gauge {
                Gauge::Constant(value) => return if value { Wide::one() } else { Wide::default() },
                Gauge::At { factor, is_negated } => (factor as usize, is_negated),
            };
            let outside = &mut outside[factor];
            let by_value = match self.network.factors[factor] {
                Factor::Input(var) => {
                    let rows = [0, outside.plain.len() - 1];
                    [0, 1].map(|value| {
                        weights.floating(var.positive())[value].times(&outside.plain[rows[value]])
                    })
                }
                _ => [0, 1].map(|value| *outside.entry(0, value)),
            };
            let (holds, mut both) = (by_value[usize::from(!is_negated)], by_value[usize::from(is_negated)]);
            both.add(&holds);
            holds.over(both)
        };
        Ok(Marginals { total, values: self.network.gauges.iter().map(marginal).collect(), rounding: None })
    }

    /// The weight outside each factor, within its independent part.
    fn pass_down(&self, inside: &[Vec<Wide>], memory: u64, stop: &Stop) -> Attempt<Vec<Outside>> {
        let mut outside: Vec<Outside> = inside.iter().map(|_| Outside::default()).collect();
        for &root in &self.plan.roots {
            outside[root as usize].plain = vec![Wide::one()];
        }
        for (table, parts) in self.joins().rev() {
            let mut tracer = self.tracer(table, parts, stop)?;
            let mut sides = parts.map(|part| Outside {
                plain: vec![Wide::default(); inside[part].len()],
                ..Outside::default()
            });
            let mut links = &self.gates[table].links[..];
            for ((row, given), weight) in std::mem::take(&mut outside[table]).into_entries() {
                links = &links[links.partition_point(|link| link[2] < row)..];
                for &link in links.iter().take_while(|link| link[2] == row) {
                    let true_inputs =
                        tracer.as_mut().map_or([0, 0], |tracer| tracer.true_inputs(link, given));
                    for (side, other) in [(0, 1), (1, 0)] {
                        let sibling = &inside[parts[other]][link[other] as usize];
                        sides[side].entry(link[side], true_inputs[side]).add_product(&weight, sibling);
                    }
                }
                if tracer.is_some() {
                    stop.check()?;
                }
                if (sides[0].others.len() + sides[1].others.len()) as u64 * BYTES_PER_ENTRY > memory {
                    return Err(Failure::GaveUp(format!(
                        "their recursive atoms need more than {}",
                        megabytes(memory)
                    )));
                }
            }
            [outside[parts[0]], outside[parts[1]]] = sides;
        }
        Ok(outside)
    }
}
