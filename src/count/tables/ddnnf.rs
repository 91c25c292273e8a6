//! The tables kept as a d-DNNF, a deterministic and decomposable circuit (Darwiche 2001).
//!
//! Each row is an OR, over the pairs that give it, of their ANDs. The two tables of a pair have no input in common, and
//! no assignment gives two pairs. So sums and products give counts, under any weights.
//! [`marginals`](super::marginals) and [`sampling`](super::sampling) pass down it.

use std::sync::{Mutex, PoisonError};

use dashu_int::UBig;
use num_rational::BigRational;
use tocsat_encodings::Var;

use super::join::{Links, Relations};
use super::network::{Factor, Network};
use super::plan::JoinTree;
use super::run::{Done, Look, Task};
use super::table::{Table, input_rows};
use crate::count::weights::Scaled;
use crate::error::{Attempt, Failure};
use crate::monitor::Stop;
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};
use crate::support::number::megabytes;
use crate::support::wide::Wide;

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
pub(super) struct Compiler {
    gates: Mutex<Vec<Gate>>,
    has_probes: bool,
}

impl Compiler {
    pub fn new(network: &Network, plan: &JoinTree) -> Compiler {
        let gates = (0..network.factors.len() + plan.joins.len()).map(|_| Gate::default()).collect();
        let has_probes = network.factors.iter().any(|factor| matches!(factor, Factor::Probe(_)));
        Compiler { gates: Mutex::new(gates), has_probes }
    }

    /// The gates, by the numbers of their tables.
    pub fn into_gates(self, plan: &JoinTree, roots: Vec<Done<Gate>>) -> Vec<Gate> {
        for (&number, root) in plan.roots.iter().zip(roots) {
            self.retire(number, root);
        }
        self.gates.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Task for Compiler {
    type Payload = Gate;
    type Sink<'a> = Links;

    fn leaf(&self, factor: &Factor, _: &Table) -> Gate {
        Gate { is_probed: matches!(factor, Factor::Probe(_)), ..Gate::default() }
    }

    fn sink<'a>(&'a self, _: [&'a Gate; 2]) -> Links {
        Links::default()
    }

    fn finish(&self, [a, b]: [&Gate; 2], Links(mut links): Links, _: Look<'_>) -> Attempt<Gate> {
        links.shrink_to_fit();
        links.sort_unstable_by_key(|link| link[2]);
        Ok(Gate { links, is_probed: a.is_probed || b.is_probed, ..Gate::default() })
    }

    fn retire(&self, number: u32, Done { table, payload, .. }: Done<Gate>) -> u64 {
        // A pass down the d-DNNF takes two numbers for each row.
        let bytes = Compiler::bytes(&payload)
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

pub(crate) struct Ddnnf {
    pub(super) network: Network,
    pub(super) plan: JoinTree,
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

impl Ddnnf {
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
        mut look: impl FnMut(&[S]) -> Attempt<()>,
    ) -> Attempt<Vec<Vec<S>>> {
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
    ) -> Attempt<Vec<Vec<UBig>>> {
        let mut used = 0;
        let look = |rows: &[UBig]| {
            used += natural::bytes(rows);
            if used > memory {
                return Err(Failure::GaveUp(format!(
                    "their exact weights need more than {}",
                    megabytes(memory)
                )));
            }
            Ok(stop.check()?)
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
    pub fn count(&self, weights: &Scaled, memory: u64, stop: &Stop) -> Attempt<BigRational> {
        let (mut inside, mut product) = (self.weigh_exactly(weights, memory, stop)?, Product::default());
        for &root in &self.plan.roots {
            product.times(inside[root as usize].pop().unwrap_or_default(), UBig::ONE);
        }
        for var in self.inputs() {
            product.times(UBig::ONE, weights.of(var.positive()).1);
        }
        Ok(weights.with_fixed(product))
    }

    /// `None` if there is no probe below the join.
    pub(super) fn tracer(&self, table: usize, parts: [usize; 2], stop: &Stop) -> Attempt<Option<Tracer<'_>>> {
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
