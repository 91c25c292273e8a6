//! Estimates of how large a table is, and of what a join costs.

use std::convert::Infallible;
use std::sync::LazyLock;

use crate::count::tables::layout::{MOST_BITS, tally_bits};
use crate::count::tables::network::{Factor, Form, Kind, Network};
use crate::count::tables::parameters::*;
use crate::count::tables::relation::MOST_NODES;
use crate::count::tables::scope::{self, Entry};

/// The cost of a join that no row could hold. It leaves room to tell bad from worse.
pub(super) const IMPOSSIBLE: f64 = 1e100;
const MOST_ROWS: f64 = 1e30;

/// About the number of partitions of `k` nodes and a source.
static PARTITIONS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    (0..=MOST_NODES).map(|k| (BELL_SCALE * k as f64 * (k as f64 + BELL_SHIFT).log2()).exp2()).collect()
});
/// About the number of transitively closed graphs with so many possible arcs.
static ARCS: LazyLock<Vec<f64>> =
    LazyLock::new(|| (0..400).map(|arcs| (BITS_PER_ARC * f64::from(arcs)).exp2()).collect());

#[derive(Clone, Default)]
pub(super) struct Shape {
    pub scope: Vec<Entry>,
    pub rows: f64,
    /// The rows that its fields could have.
    pub room: f64,
    /// The rows that it could have if no factor rejected any.
    unfiltered: f64,
    /// Whether it is taken to have all those.
    is_wary: bool,
}

/// What the fields of a scope add up to.
#[derive(Default)]
struct Census {
    bits: u32,
    /// The product of the numbers of values of the variables, less one.
    var_values: f64,
    /// The same for the tallies.
    tally_values: f64,
    /// Ports, of which a node in a cycle mostly has two.
    symmetric: usize,
    inputs: usize,
    outputs: usize,
    /// Inputs that can be in a way of several nodes.
    nonlinear: usize,
}

impl Census {
    #[inline]
    fn add(&mut self, network: &Network, entry: Entry) {
        match network.kind(entry.field) {
            Kind::Variable(var) => {
                self.var_values = (self.var_values + 1.0) * f64::from(network.domains.size(var)) - 1.0;
                self.bits += network.domains.bits(var);
            }
            Kind::Tally(tally) => {
                let tally = &network.tallies[tally as usize];
                let (inside, terms) =
                    (entry.amount / 2, entry.uses.min(network.totals[entry.field as usize].uses));
                let values =
                    (tally.bound.min(inside).min(tally.total - inside + 1) + 1).min(1 << terms.min(40));
                self.tally_values =
                    (self.tally_values + 1.0) * (values + values / 2 * (entry.amount % 2)) as f64 - 1.0;
                self.bits += tally_bits(tally);
            }
            Kind::Node(node) => {
                let ports = network.ports(node, entry);
                let form = network.nodes[node as usize].form;
                self.nonlinear += usize::from(form == Form::Nonlinear && ports.is_input);
                if form == Form::Symmetric {
                    self.symmetric += usize::from(ports.is_input) + usize::from(ports.is_output);
                } else {
                    self.inputs += usize::from(ports.is_input);
                    self.outputs += usize::from(ports.is_output);
                }
            }
        }
    }

    fn room(&self) -> f64 {
        let partitions = PARTITIONS[self.symmetric.div_ceil(2).min(MOST_NODES)];
        let arcs = ARCS[(self.inputs * (self.outputs + 1)).min(ARCS.len() - 1)];
        let values = (self.var_values + 1.0) * (self.tally_values + 1.0);
        (values * two_to(self.outputs) * partitions * arcs).min(MOST_ROWS)
    }
}

/// The least that constraints are taken to leave of so many rows: their power 5/8. Taken one by one, as if
/// they were independent, they would often seem to leave nothing.
fn surviving(rows: f64) -> f64 {
    let root = rows.sqrt();
    root * root.sqrt().sqrt()
}

fn two_to(exponent: usize) -> f64 {
    f64::from_bits((1023 + exponent.min(120) as u64) << 52)
}

impl Shape {
    pub fn of(network: &Network, factor: &Factor) -> Shape {
        let (mut scope, mut census) = (network.uses(factor), Census::default());
        scope.retain(|&entry| network.is_shared(entry));
        for &entry in &scope {
            census.add(network, entry);
        }
        let unfiltered = census.var_values + 1.0;
        let rows = match factor {
            Factor::Allowed { vars, rows } => {
                let (fields, mut allowed) =
                    (network.domains.fields_of(vars.iter().map(|var| var.positive())), 0);
                let Ok(()) = network.domains.assignments::<Infallible>(&fields, |values| {
                    allowed += u32::from(values.is_allowed(vars, *rows));
                    Ok(())
                });
                allowed.max(1).into()
            }
            _ => unfiltered,
        };
        Shape { scope, rows, room: census.room(), unfiltered, is_wary: false }
    }

    /// The same, but no join with it counts on factors to reject rows.
    pub fn wary(self) -> Shape {
        Shape { is_wary: true, ..self }
    }

    /// Takes every row to occur.
    pub fn fill(&mut self) {
        (self.rows, self.unfiltered) = (self.room, self.room);
    }

    /// Makes this the shape of a join, and returns its cost. Each shared variable divides the pairs by the number
    /// of its values, and each guess that is checked halves them.
    #[inline]
    pub fn join(&mut self, network: &Network, a: &Shape, b: &Shape) -> f64 {
        let (mut census, mut nodes, mut matched, mut checked) = (Census::default(), 0, 1.0, 0);
        self.scope.clear();
        scope::merge(&a.scope, &b.scope, |entry, is_in_both| {
            let stays = network.is_shared(entry);
            match network.kind(entry.field) {
                Kind::Variable(var) if is_in_both => matched *= f64::from(network.domains.size(var)),
                Kind::Variable(_) => {}
                Kind::Tally(_) => checked += usize::from(!stays),
                Kind::Node(node) => {
                    nodes += 1;
                    let truth = network.nodes[node as usize].truth;
                    checked += usize::from(!stays && truth.is_some_and(|truth| !truth.is_constant()));
                }
            }
            if stays {
                self.scope.push(entry);
                census.add(network, entry);
            }
        });
        self.is_wary = a.is_wary;
        let surviving = |rows: f64| if a.is_wary { rows } else { surviving(rows) };
        let unfiltered = (a.unfiltered * b.unfiltered / matched).max(1.0);
        let pairs = (a.rows * b.rows / matched).max(surviving(unfiltered));
        self.room = census.room();
        self.unfiltered = unfiltered.min(self.room);
        self.rows = (pairs / two_to(checked)).max(surviving(self.unfiltered)).min(self.room);
        let per_relation =
            (1.0 + (nodes * nodes) as f64 / SQUARED_NODES_PER_PAIR) * two_to(census.nonlinear / 2);
        let excess = (census.bits as usize).saturating_sub(MOST_BITS as usize)
            + usize::saturating_sub(nodes, MOST_NODES);
        OVERHEAD + (pairs + a.rows + b.rows + self.rows) * per_relation + IMPOSSIBLE * excess as f64
    }
}
