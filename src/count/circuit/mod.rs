//! The answer sets as a smooth d-DNNF: a deterministic and decomposable circuit (Darwiche 2001).
//!
//! Each gate is an OR of *links*, and each link an AND of two earlier nodes. The two nodes of a link have no input in
//! common, all links of a gate have the same inputs, and no answer set takes two of them. So sums and products give
//! counts under any weights, and other semirings give the [`optimal`] answer sets and the [`ranking`] by weight.
//! [`marginals`] and [`sampling`] pass down the circuit. Both the tables and DPLL can make one.

mod marginals;
mod optimal;
mod ranking;
mod sampling;
mod walk;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use dashu_int::UBig;
use num_rational::BigRational;
use tocsat_encodings::{Lit, Var};

use super::Method;
pub(super) use sampling::Walker;

use super::method::{CountingMethod, Given, Job, MaybeSampler, Ranker};
use super::results::{Count, Marginals};
use super::weights::Scaled;
use crate::error::{Attempt, Failure, Result};
use crate::monitor::Stop;
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};
use crate::support::number::megabytes;
use crate::support::wide::Wide;

/// The constants, then each input when false and when true, then the probes, and then the gates.
pub(super) type Node = u32;
pub(super) const FALSE: Node = 0;
pub(super) const TRUE: Node = 1;

/// Where the value of an asked literal can be read.
#[derive(Clone, Copy)]
pub(super) enum Gauge {
    /// It holds if this node, a constant or an input, is below the links that are taken.
    Leaf(Node),
    /// It holds if the probe gets a context other than 0, or with `true` if it does not.
    Probe(Node, bool),
}

/// The tables do not guess recursive atoms, so those are no inputs. Which of them are derived follows from the links
/// that are taken above: a *context* is handed down, which starts as 0.
pub(super) trait Probing: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn tracer(&self) -> Box<dyn Tracer + '_>;
}

pub(super) trait Tracer {
    /// The contexts of the two nodes of a link, given that of its gate. It is quick if the gates come in order.
    fn contexts(&mut self, gate: Node, link: [Node; 2], context: u64) -> Attempt<[u64; 2]>;
}

pub(super) struct Circuit {
    /// Sorted.
    inputs: Vec<Var>,
    first_gate: Node,
    /// By node, where its links start, and then where those of the last one end.
    starts: Vec<u32>,
    links: Vec<[Node; 2]>,
    pub root: Node,
    pub gauges: Vec<Gauge>,
    pub probing: Option<Box<dyn Probing>>,
}

impl Circuit {
    /// One with no gates. The inputs are sorted.
    pub fn new(inputs: Vec<Var>, probes: usize) -> Circuit {
        let first_gate = (2 + 2 * inputs.len() + probes) as Node;
        let (starts, links, gauges) = (vec![0; first_gate as usize + 1], Vec::new(), Vec::new());
        Circuit { inputs, first_gate, starts, links, root: FALSE, gauges, probing: None }
    }

    pub fn inputs(&self) -> &[Var] {
        &self.inputs
    }

    /// The node of a constant, or of a literal on an input.
    pub fn leaf(&self, lit: Lit) -> Option<Node> {
        let Some(var) = lit.var() else { return Some(Node::from(lit == Lit::TRUE)) };
        Some(2 + 2 * self.inputs.binary_search(&var).ok()? as Node + Node::from(!lit.is_negative()))
    }

    pub fn probe(&self, place: usize) -> Node {
        (2 + 2 * self.inputs.len() + place) as Node
    }

    /// The number that the next gate gets.
    pub fn len(&self) -> Node {
        self.starts.len() as Node - 1
    }

    pub fn add_gate(&mut self, links: impl IntoIterator<Item = [Node; 2]>) -> Attempt<Node> {
        self.links.extend(links);
        if self.links.len().max(self.starts.len()) >= u32::MAX as usize {
            return Err(Failure::GaveUp("the d-DNNF has over 2^32 links".into()));
        }
        self.starts.push(self.links.len() as u32);
        Ok(self.len() - 1)
    }

    /// A link for the AND of some nodes. Any more gates that it takes form a balanced tree, so that long weights are
    /// multiplied in few large steps.
    pub fn link_for(&mut self, nodes: &[Node]) -> Attempt<[Node; 2]> {
        let (left, right) = nodes.split_at(nodes.len() / 2);
        Ok([self.and(left)?, self.and(right)?])
    }

    pub fn and(&mut self, nodes: &[Node]) -> Attempt<Node> {
        match nodes {
            [] => Ok(TRUE),
            &[only] => Ok(only),
            _ => self.link_for(nodes).and_then(|link| self.add_gate([link])),
        }
    }

    /// About the memory that it takes, with that of a pass up and down.
    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.links[..]) + self.starts.len() * (4 + 2 * size_of::<Wide>())) as u64
    }

    #[inline]
    fn links(&self, node: Node) -> &[[Node; 2]] {
        &self.links[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    fn gates(&self) -> std::ops::Range<Node> {
        self.first_gate..self.len()
    }

    /// The values of the nodes that are no gates. `weights` gives those of an input when false and when true.
    fn leaves<S: Semiring>(&self, weights: impl Fn(Var) -> [S; 2]) -> Vec<S> {
        let mut values = Vec::with_capacity(self.len() as usize);
        values.extend(
            [S::default(), S::one()].into_iter().chain(self.inputs.iter().flat_map(|&var| weights(var))),
        );
        values.resize(self.first_gate as usize, S::one());
        values
    }

    #[inline]
    fn evaluate<S: Semiring>(&self, gate: Node, values: &[S]) -> S {
        let mut sum = S::default();
        for &[a, b] in self.links(gate) {
            sum.add_product(&values[a as usize], &values[b as usize]);
        }
        sum
    }

    /// The value of each node, by one pass up.
    fn weigh<S: Semiring>(&self, weights: impl Fn(Var) -> [S; 2], stop: &Stop) -> Result<Vec<S>> {
        let mut values = self.leaves(weights);
        for gate in self.gates() {
            stop.check_at_times(gate as usize)?;
            values.push(self.evaluate(gate, &values));
        }
        Ok(values)
    }

    /// The exact count. Each number is dropped after its last use, and those in use may take `memory` bytes.
    pub fn count(&self, weights: &Scaled, memory: u64, stop: &Stop) -> Attempt<BigRational> {
        let mut last_uses = vec![FALSE; self.len() as usize];
        last_uses[self.root as usize] = Node::MAX;
        for gate in self.gates().rev() {
            if last_uses[gate as usize] != FALSE {
                for &node in self.links(gate).as_flattened() {
                    last_uses[node as usize] = last_uses[node as usize].max(gate);
                }
            }
        }
        let (mut values, mut used) = (self.leaves(|var| weights.of(var.positive()).0), 0);
        let bytes = |value: &UBig| natural::bytes(std::slice::from_ref(value)) - size_of::<UBig>() as u64;
        for gate in self.gates() {
            if last_uses[gate as usize] == FALSE {
                values.push(UBig::ZERO);
                continue;
            }
            stop.check_at_times(if used > 0 { 0 } else { gate as usize })?;
            values.push(self.evaluate(gate, &values));
            used += bytes(&values[gate as usize]);
            for &node in self.links(gate).as_flattened() {
                if node >= self.first_gate && last_uses[node as usize] == gate {
                    used -= bytes(&std::mem::take(&mut values[node as usize]));
                }
            }
            if used > memory {
                return Err(Failure::GaveUp(format!(
                    "the exact weights need more than {}",
                    megabytes(memory)
                )));
            }
        }
        let mut product = Product::default();
        product.times(values.swap_remove(self.root as usize), UBig::ONE);
        for var in &self.inputs {
            product.times(UBig::ONE, weights.of(var.positive()).1);
        }
        Ok(weights.with_fixed(product))
    }
}

/// A circuit under the weights of one question, as a way to count. Evidence is a weight of zero.
pub(super) struct Weighted {
    pub circuit: Arc<Circuit>,
    pub weights: Scaled,
    /// The method that made it.
    pub by: Method,
}

impl CountingMethod for Weighted {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        assert!(given.is_empty(), "the literals are among the weights");
        Ok(Count::exact(self.by, self.circuit.count(&self.weights, job.memory, &job.monitor.stop)?))
    }

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        self.circuit.marginals(&self.weights, job.memory, &job.monitor.stop)
    }

    fn sampler(&mut self, job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        Ok(sampling::sampler(Arc::clone(&self.circuit), &self.weights, &job.monitor.stop)?)
    }

    fn ranker(&mut self, job: &mut Job<'_>) -> Attempt<Box<dyn Ranker>> {
        Ok(Box::new(ranking::Ranking::new(Arc::clone(&self.circuit), &self.weights, &job.monitor.stop)?))
    }
}
