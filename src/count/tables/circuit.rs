//! The tables kept as a circuit: each row is the sum, over the pairs that give it, of their products.
//!
//! The circuit is deterministic and decomposable (Darwiche 2001). It knows nothing of weights, so one serves
//! for any. [`marginals`](super::marginals) and [`sampling`](super::sampling) pass down it.

use std::sync::{Mutex, PoisonError};

use num_rational::BigRational;
use tocsat_encodings::Var;

use super::join::{Relations, Sink};
use super::network::{Factor, Network};
use super::plan::Plan;
use super::run::{Done, Look, Task};
use super::table::Table;
use super::total::input_rows;
use crate::count::weights::Scaled;
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::support::fraction::Product;
use crate::support::natural::{Natural, Semiring};
use crate::support::number::megabytes;
use crate::support::wide::Wide;

/// For each pair that a join accepts: its two rows, and the row that they give.
#[derive(Default)]
pub(super) struct Links(pub Vec<[u32; 3]>);

impl Sink for Links {
    #[inline]
    fn link(&mut self, a: u32, b: u32, c: u32) {
        self.0.push([a, b, c]);
    }

    fn absorb(&mut self, other: Links, rows: &[u32]) {
        self.0.extend(other.0.into_iter().map(|[a, b, c]| [a, b, rows[c as usize]]));
    }

    fn bytes(&self) -> u64 {
        (self.0.capacity() * size_of::<[u32; 3]>()) as u64
    }
}

/// What is kept of a table.
#[derive(Default)]
pub(super) struct Gate {
    pub rows: usize,
    /// Sorted by the row that they give.
    pub links: Vec<[u32; 3]>,
    /// Whether there is a probe at or below it.
    pub is_probed: bool,
    /// Kept if the network has probes.
    pub table: Option<Box<Table>>,
}

/// The task that keeps the gates.
pub(super) struct Keeper {
    gates: Mutex<Vec<Gate>>,
    has_probes: bool,
}

impl Keeper {
    pub fn new(network: &Network, plan: &Plan) -> Keeper {
        let gates = (0..network.factors.len() + plan.joins.len()).map(|_| Gate::default()).collect();
        let has_probes = network.factors.iter().any(|factor| matches!(factor, Factor::Probe(_)));
        Keeper { gates: Mutex::new(gates), has_probes }
    }

    /// The gates, by the numbers of their tables.
    pub fn into_gates(self, plan: &Plan, roots: Vec<Done<Gate>>) -> Vec<Gate> {
        for (&number, root) in plan.roots.iter().zip(roots) {
            self.retire(number, root);
        }
        self.gates.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Task for Keeper {
    type Payload = Gate;
    type Sink<'a> = Links;

    fn leaf(&self, factor: &Factor, _: &Table) -> Gate {
        Gate { is_probed: matches!(factor, Factor::Probe(_)), ..Gate::default() }
    }

    fn sink<'a>(&'a self, _: [&'a Gate; 2]) -> Links {
        Links::default()
    }

    fn finish(&self, [a, b]: [&Gate; 2], Links(mut links): Links, _: Look<'_>) -> Result<Gate> {
        links.shrink_to_fit();
        links.sort_unstable_by_key(|link| link[2]);
        Ok(Gate { links, is_probed: a.is_probed || b.is_probed, ..Gate::default() })
    }

    fn retire(&self, number: u32, Done { table, payload, .. }: Done<Gate>) -> u64 {
        // A pass down the circuit takes two numbers for each row.
        let bytes = Keeper::bytes(&payload)
            + (2 * size_of::<Wide>()) as u64 * table.len() as u64
            + if self.has_probes { table.states.bytes() } else { 0 };
        let gate = Gate { rows: table.len(), table: self.has_probes.then(|| Box::new(table)), ..payload };
        self.gates.lock().unwrap_or_else(PoisonError::into_inner)[number as usize] = gate;
        bytes
    }

    fn bytes(payload: &Gate) -> u64 {
        size_of_val(&payload.links[..]) as u64
    }
}

pub(crate) struct Circuit {
    pub(super) network: Network,
    pub(super) plan: Plan,
    pub(super) gates: Vec<Gate>,
}

/// Follows which atoms are derived through one join, from the result down to its parts.
pub(super) struct Tracer<'a> {
    relations: Relations,
    sides: [&'a Table; 2],
    is_probed: [bool; 2],
    scratch: super::relation::Relation,
}

impl Tracer<'_> {
    /// The true inputs of the two rows of a link, given those of its result. A side with no probe gets none.
    pub fn true_inputs(&mut self, [a, b, _]: [u32; 3], given: u64) -> [u64; 2] {
        let inputs = self.relations.true_inputs(self.sides, [a, b], given, &mut self.scratch);
        [0, 1].map(|side| if self.is_probed[side] { inputs[side] } else { 0 })
    }
}

impl Circuit {
    /// The joins, each after its parts: its table's number, and theirs.
    pub(super) fn joins(&self) -> impl DoubleEndedIterator<Item = (usize, [usize; 2])> {
        let first = self.network.factors.len();
        self.plan
            .joins
            .iter()
            .enumerate()
            .map(move |(join, parts)| (first + join, parts.map(|part| part as usize)))
    }

    /// The weight of each row of each table. `weights` gives those of a variable when false and when true, and
    /// `look` sees each table's.
    pub(super) fn weigh<S: Semiring>(
        &self,
        weights: impl Fn(Var) -> [S; 2],
        mut look: impl FnMut(&[S]) -> Result<()>,
    ) -> Result<Vec<Vec<S>>> {
        let leaf = |(factor, gate): (&Factor, &Gate)| match *factor {
            Factor::Input(var) => input_rows(weights(var), gate.rows),
            _ => vec![S::one(); gate.rows],
        };
        let mut values: Vec<Vec<S>> = self.network.factors.iter().zip(&self.gates).map(leaf).collect();
        for (table, [left, right]) in self.joins() {
            let mut rows = vec![S::default(); self.gates[table].rows];
            for &[a, b, c] in &self.gates[table].links {
                rows[c as usize].add_product(&values[left][a as usize], &values[right][b as usize]);
            }
            look(&rows)?;
            values.push(rows);
        }
        Ok(values)
    }

    /// The same with numerators, which may take `memory` bytes.
    pub(super) fn weigh_exactly(
        &self,
        weights: &Scaled,
        memory: u64,
        stop: &Stop,
    ) -> Result<Vec<Vec<Natural>>> {
        let mut used = 0;
        let look = |rows: &[Natural]| {
            used += Natural::estimate_bytes(rows);
            if used > memory {
                return Err(Error::Limit(format!(
                    "their exact weights need more than {}",
                    megabytes(memory)
                )));
            }
            stop.check()
        };
        self.weigh(|var| weights.of(var.positive()).0, look)
    }

    /// The variables that can have weights, sorted.
    pub fn inputs(&self) -> impl Iterator<Item = Var> {
        self.network.factors.iter().filter_map(|factor| match *factor {
            Factor::Input(var) => Some(var),
            _ => None,
        })
    }

    /// The exact count, by one pass up.
    pub fn count(&self, weights: &Scaled, memory: u64, stop: &Stop) -> Result<BigRational> {
        let (mut inside, mut product) = (self.weigh_exactly(weights, memory, stop)?, Product::default());
        for &root in &self.plan.roots {
            product.times(inside[root as usize].pop().unwrap_or_default(), Natural::one());
        }
        for var in self.inputs() {
            product.times(Natural::one(), weights.of(var.positive()).1);
        }
        Ok(weights.with_fixed(product))
    }

    /// `None` if there is no probe below the join.
    pub(super) fn tracer(&self, table: usize, parts: [usize; 2], stop: &Stop) -> Result<Option<Tracer<'_>>> {
        stop.check()?;
        let kept = |table: usize| self.gates[table].table.as_deref();
        let (true, Some(result), [Some(a), Some(b)]) =
            (self.gates[table].is_probed, kept(table), parts.map(kept))
        else {
            return Ok(None);
        };
        let relations = Relations::new(&self.network, [a, b], &result.layout)?;
        let is_probed = parts.map(|part| self.gates[part].is_probed);
        Ok(Some(Tracer { relations, sides: [a, b], is_probed, scratch: Default::default() }))
    }
}
