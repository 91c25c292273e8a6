//! The states in which a part of the network can meet the rest, and those of a single factor.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::{Lit, Var};

use super::layout::{Layout, Progress};
use super::network::{Assignment, Factor, Kind, Network, Node};
use super::relation::{Frame, Relation};
use super::scope::Entry;
use crate::error::Attempt;

/// The variables and tallies of a state, and the place of its relation.
pub(super) type Row = (u128, u32);

/// Only states that occur, in the order in which they first did.
#[derive(Default)]
pub(super) struct States {
    pub rows: IndexSet<Row, FxBuildHasher>,
    pub relations: IndexSet<Box<[u64]>, FxBuildHasher>,
    words: usize,
}

impl States {
    #[inline]
    pub fn add_relation(&mut self, words: &[u64]) -> u32 {
        self.relations.get_index_of(words).unwrap_or_else(|| {
            self.words += words.len();
            self.relations.insert_full(words.into()).0
        }) as u32
    }

    #[inline]
    pub fn add_row(&mut self, row: Row) -> u32 {
        self.rows.insert_full(row).0 as u32
    }

    /// About the memory that they take.
    pub fn bytes(&self) -> u64 {
        (60 * self.rows.capacity() + 52 * self.relations.capacity() + 8 * self.words) as u64
    }
}

pub(super) struct Table {
    pub layout: Layout,
    pub states: States,
}

impl Table {
    pub fn len(&self) -> usize {
        self.states.rows.len()
    }

    /// The table of one factor.
    pub fn of(network: &Network, factor: &Factor) -> Attempt<Table> {
        let uses = network.uses(factor);
        let layout = Layout::new(network, uses.iter().copied(), network.is_check(factor).into())?;
        let (frame, nodes) = layout.frame(network, [&uses, &[]])?;
        let variable = |field| if let Kind::Variable(var) = network.kind(field) { Some(var) } else { None };
        let vars: Vec<Var> = uses.iter().filter_map(|entry| variable(entry.field)).collect();
        let (mut states, mut words) = (States::default(), Vec::new());
        network.domains.assignments(&vars, |values| {
            let leaf = Leaf { network, layout: &layout, frame: &frame, nodes: &nodes, uses: &uses, values };
            if let Some(packed) = leaf.packed(factor)
                && leaf.relation(factor).finish(&frame, &mut words)?
            {
                let relation = states.add_relation(&words);
                states.add_row((packed, relation));
            }
            Attempt::Ok(())
        })?;
        Ok(Table { layout, states })
    }
}

/// One assignment to the variables of a factor.
struct Leaf<'a> {
    network: &'a Network,
    layout: &'a Layout,
    frame: &'a Frame,
    nodes: &'a [Node],
    uses: &'a [Entry],
    values: Assignment<'a>,
}

impl Leaf<'_> {
    fn holds(&self, lit: Lit) -> bool {
        self.values.holds(lit)
    }

    fn all_hold(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|&lit| self.holds(lit))
    }

    /// `None` if the factor rejects the assignment.
    fn packed(&self, factor: &Factor) -> Option<u128> {
        // A variable that no other factor has is an input's, or is defined here. So no weight is lost with it.
        let vars = self.layout.vars.iter();
        let values = vars.fold(0, |packed, &(var, bits)| packed | bits.pack(self.values.of(var).into()));
        let (tally, value) = match factor {
            Factor::Allowed { vars, rows } => return self.values.is_allowed(vars, *rows).then_some(values),
            Factor::Term { tally, weight, lits, implies } if self.all_hold(lits) => {
                (*tally, self.holds(*implies).then_some(2 * weight)?)
            }
            Factor::Term { tally, .. } => (*tally, 0),
            Factor::Verdict { tally, any } => (*tally, any.iter().any(|&lit| self.holds(lit)).into()),
            _ => return Some(values),
        };
        let progress = Progress::new(&self.network.tallies[tally as usize], self.uses[self.uses.len() - 1]);
        let value = progress.settle(value)?;
        Some(values | self.layout.tally(tally).map_or(0, |bits| bits.pack(value)))
    }

    fn place(&self, node: Node) -> usize {
        self.nodes.iter().position(|&other| other == node).expect("the frame has the factor's nodes")
    }

    fn mask<'a>(&self, nodes: impl IntoIterator<Item = &'a Node>) -> u64 {
        nodes.into_iter().fold(0, |mask, &node| mask | 1 << self.place(node))
    }

    fn guess(&self, node: Node) -> Option<bool> {
        self.network.nodes[node as usize].truth.map(|truth| self.holds(truth))
    }

    fn relation(&self, factor: &Factor) -> Relation {
        let mut relation = Relation::empty(self.frame);
        match factor {
            Factor::Rule { head, guard, needs } => {
                relation.must =
                    self.mask(needs.iter().chain(head).filter(|&&node| self.guess(node) == Some(true)));
                if self.all_hold(guard) && needs.iter().all(|&node| self.guess(node) != Some(false)) {
                    // To derive an atom that is guessed to be false breaks a constraint.
                    let head = head.filter(|&head| self.guess(head) != Some(false));
                    relation
                        .add_way(head.map_or(self.frame.count, |head| self.place(head)), self.mask(needs));
                }
            }
            Factor::Goal { guard, nodes } if self.all_hold(guard) => relation.rows.push(self.mask(nodes)),
            _ => {}
        }
        relation
    }
}
