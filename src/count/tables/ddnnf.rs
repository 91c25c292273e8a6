//! The tables kept as a d-DNNF. Each row is a gate, whose links are the pairs of rows that give it.

use std::sync::{Mutex, PoisonError};

use tocsat_encodings::{Lit, Var};

use super::join::{Links, Relations};
use super::network::{Factor, Gauge, Network};
use super::plan::JoinTree;
use super::relation::Relation;
use super::run::{Done, Look, Task};
use super::table::Table;
use crate::count::circuit::{self, Circuit, FALSE, Node, Probing, TRUE, Tracer};
use crate::error::Attempt;
use crate::support::wide::Wide;

/// What is kept of a table.
#[derive(Default)]
pub(super) struct Kept {
    rows: usize,
    /// Sorted by the row that they give.
    links: Vec<[u32; 3]>,
    /// Whether there is a probe at or below it.
    is_probed: bool,
    /// It is there if the network has probes.
    table: Option<Box<Table>>,
}

/// The task that keeps the links.
pub(super) struct Compiler {
    kept: Mutex<Vec<Kept>>,
    has_probes: bool,
}

impl Task for Compiler {
    type Payload = Kept;
    type Sink<'a> = Links;

    fn leaf(&self, factor: &Factor, _: &Table) -> Kept {
        Kept { is_probed: matches!(factor, Factor::Probe(_)), ..Kept::default() }
    }

    fn sink<'a>(&'a self, _: [&'a Kept; 2]) -> Links {
        Links::default()
    }

    fn finish(&self, [a, b]: [&Kept; 2], Links(mut links): Links, _: Look<'_>) -> Attempt<Kept> {
        links.shrink_to_fit();
        links.sort_unstable_by_key(|link| link[2]);
        Ok(Kept { links, is_probed: a.is_probed || b.is_probed, ..Kept::default() })
    }

    fn retire(&self, number: u32, Done { table, payload, .. }: Done<Kept>) -> u64 {
        // A pass down the d-DNNF takes two numbers for each row.
        let bytes = Compiler::bytes(&payload)
            + (4 + 2 * size_of::<Wide>()) as u64 * table.len() as u64
            + if self.has_probes { table.states.bytes() } else { 0 };
        let kept = Kept { rows: table.len(), table: self.has_probes.then(|| Box::new(table)), ..payload };
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)[number as usize] = kept;
        bytes
    }

    fn bytes(payload: &Kept) -> u64 {
        size_of_val(&payload.links[..]) as u64
    }
}

impl Compiler {
    pub fn new(network: &Network, plan: &JoinTree) -> Compiler {
        let kept = (0..network.factors.len() + plan.joins.len()).map(|_| Kept::default()).collect();
        let has_probes = network.factors.iter().any(|factor| matches!(factor, Factor::Probe(_)));
        Compiler { kept: Mutex::new(kept), has_probes }
    }

    pub fn into_circuit(self, network: Network, plan: JoinTree, roots: Vec<Done<Kept>>) -> Attempt<Circuit> {
        for (&number, root) in plan.roots.iter().zip(roots) {
            self.retire(number, root);
        }
        let mut kept = self.kept.into_inner().unwrap_or_else(PoisonError::into_inner);
        let input = |factor: &Factor| if let Factor::Input(var) = *factor { Some(var) } else { None };
        let inputs: Vec<Var> = network.factors.iter().filter_map(input).collect();
        let is_probe = |&factor: &usize| matches!(network.factors[factor], Factor::Probe(_));
        let probes: Vec<usize> = (0..network.factors.len()).filter(is_probe).collect();
        let mut circuit = Circuit::new(inputs, probes.len());
        let leaf = |circuit: &Circuit, lit: Lit| circuit.leaf(lit).expect("it is an input");
        let probe = |circuit: &Circuit, factor: usize| circuit.probe(probes.partition_point(|&p| p < factor));
        // The rows of each table are a run of gates.
        let mut firsts = Vec::with_capacity(kept.len() + 1);
        for (number, factor) in network.factors.iter().enumerate() {
            firsts.push(circuit.len());
            for row in 0..kept[number].rows {
                let nodes = match *factor {
                    Factor::Input(var) => {
                        let truths = network.input_truths(var, row, kept[number].rows);
                        truths.map(|truth| leaf(&circuit, var.positive().negated_if(!truth))).collect()
                    }
                    Factor::Probe(_) => vec![probe(&circuit, number)],
                    _ => vec![TRUE],
                };
                circuit.add_gate(nodes.into_iter().map(|node| [node, TRUE]))?;
            }
        }
        for (table, parts) in kept[network.factors.len()..].iter_mut().zip(&plan.joins) {
            firsts.push(circuit.len());
            let [left, right] = parts.map(|part| firsts[part as usize]);
            for links in std::mem::take(&mut table.links).chunk_by(|a, b| a[2] == b[2]) {
                circuit.add_gate(links.iter().map(|&[a, b, _]| [left + a, right + b]))?;
            }
        }
        firsts.push(circuit.len());
        let root = |&root: &u32| if kept[root as usize].rows == 0 { FALSE } else { firsts[root as usize] };
        circuit.root = circuit.and(&Vec::from_iter(plan.roots.iter().map(root)))?;
        let gauge = |gauge: &Gauge| match *gauge {
            Gauge::Input(lit) => circuit::Gauge::Leaf(leaf(&circuit, lit)),
            Gauge::Probe { factor, is_negated } => {
                circuit::Gauge::Probe(probe(&circuit, factor as usize), is_negated)
            }
        };
        circuit.gauges = network.gauges.iter().map(gauge).collect();
        if self.has_probes {
            circuit.probing = Some(Box::new(Derivations { network, joins: plan.joins, kept, firsts }));
        }
        Ok(circuit)
    }
}

/// The context of a row is the set of its table's inputs that are true.
struct Derivations {
    network: Network,
    joins: Vec<[u32; 2]>,
    kept: Vec<Kept>,
    /// By table, its first gate, and then the end of the last.
    firsts: Vec<Node>,
}

impl Probing for Derivations {
    fn tracer(&self) -> Box<dyn Tracer + '_> {
        Box::new(Following {
            all: self,
            gates: 0..0,
            through: Through::Nothing,
            scratch: Relation::default(),
        })
    }
}

/// Follows which atoms are derived through one join after another, from the result down to its parts.
struct Following<'a> {
    all: &'a Derivations,
    /// Those of the current table.
    gates: std::ops::Range<Node>,
    through: Through,
    scratch: Relation,
}

enum Through {
    /// There is no probe below.
    Nothing,
    Probe,
    Join([usize; 2], Box<Relations>),
}

impl Derivations {
    fn table(&self, number: usize) -> &Table {
        self.kept[number].table.as_deref().expect("the tables of a network with probes are kept")
    }
}

impl Tracer for Following<'_> {
    fn contexts(&mut self, gate: Node, link: [Node; 2], context: u64) -> Attempt<[u64; 2]> {
        let Derivations { network, joins, kept, firsts } = self.all;
        if !self.gates.contains(&gate) {
            let table = firsts.partition_point(|&first| first <= gate) - 1;
            self.gates = firsts[table]..firsts.get(table + 1).copied().unwrap_or(Node::MAX);
            self.through = match table.checked_sub(network.factors.len()) {
                _ if !kept.get(table).is_some_and(|kept| kept.is_probed) => Through::Nothing,
                None => Through::Probe,
                Some(join) => {
                    let (parts, layout) =
                        (joins[join].map(|part| part as usize), &self.all.table(table).layout);
                    Through::Join(
                        parts,
                        Box::new(Relations::new(network, parts.map(|p| self.all.table(p)), layout)?),
                    )
                }
            };
        }
        Ok(match &self.through {
            Through::Nothing => [0, 0],
            Through::Probe => [context, 0],
            Through::Join(parts, relations) => {
                let (sides, rows) =
                    (parts.map(|p| self.all.table(p)), [0, 1].map(|s| link[s] - firsts[parts[s]]));
                let inputs = relations.true_inputs(sides, rows, context, &mut self.scratch);
                [0, 1].map(|side| if kept[parts[side]].is_probed { inputs[side] } else { 0 })
            }
        })
    }
}
