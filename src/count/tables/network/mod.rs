//! A program as a network of small factors, which share three kinds of field.
//!
//! | field | holds | two parts of the network agree by |
//! | --- | --- | --- |
//! | a variable | its guessed truth value, or which atom of a many-valued one holds | equality |
//! | a tally | how much weight a sum has, or whether an atom has support | addition |
//! | a node | what derives a recursive atom, and what it derives | transitive closure |
//!
//! A sum or a long body is one field that each of its terms adds to, so it never makes a clique. A recursive
//! atom is guessed only if something reads its truth value. Each answer set is exactly one assignment to the
//! variables that all factors accept.

mod blocks;
mod definitions;
mod derivations;
mod domains;
mod logic;
mod nodes;
mod picks;
mod ports;
mod relevance;

pub(super) use domains::Assignment;
use domains::Domains;
use tocsat_encodings::{Lit, Var};

use super::scope::{Entry, Field};
use crate::analysis::Analysis;
use crate::error::Attempt;
use crate::shortcut::Shortcuts;

/// A place in [`Network::nodes`].
pub(super) type Node = u32;

pub(super) enum Factor {
    /// Gives a Boolean variable its two values, and their weights.
    Input(Var),
    /// Bit `i` of `rows` allows the assignment in which the variables have the bits of `i`.
    Allowed { vars: Vec<Var>, rows: u32 },
    /// If all the literals hold, it adds to a tally, and the implied one must hold too.
    Term { tally: u32, weight: u64, lits: Vec<Lit>, implies: Lit },
    /// The tally reaches its bound exactly if any of the literals holds.
    Verdict { tally: u32, any: Vec<Lit> },
    /// If the guard holds, the needs derive the head. With no head, they must not all be derived.
    Rule { head: Option<Node>, guard: Vec<Lit>, needs: Vec<Node> },
    /// If the guard holds, one of the nodes must be derived.
    Goal { guard: Vec<Lit>, nodes: Vec<Node> },
    /// Keeps a node in sight, so that a pass down the tables can tell whether it is derived.
    Probe(Node),
}

/// A conjunction of any length, which is not yet a factor.
struct Draft {
    lits: Vec<Lit>,
    effect: Effect,
}

#[derive(Clone, Copy)]
enum Effect {
    /// This holds exactly if the conjunction does.
    Defines(Lit),
    /// As in [`Factor::Term`].
    Adds { tally: u32, weight: u64, implies: Lit },
}

pub(super) struct Tally {
    pub bound: u64,
    /// The weight of all its terms.
    pub total: u64,
    /// Whether it must reach the bound, unless a [`Factor::Verdict`] says that.
    pub verdict: Option<bool>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct NodeInfo {
    /// If it is guessed or fixed: the literal that holds exactly if it is derived.
    pub truth: Option<Lit>,
    /// Whether it is a node of a graph that must stay acyclic.
    pub is_acyclic: bool,
    pub form: Form,
}

/// What the rules at a node are like. This only serves estimates.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// Each needs at most one node, and has a mirror image.
    #[default]
    Symmetric,
    Directed,
    /// One needs several nodes.
    Nonlinear,
}

/// Where the value of a literal can be read.
#[derive(Clone, Copy)]
pub(super) enum Gauge {
    /// It is a constant, or its variable has a [`Factor::Input`].
    Input(Lit),
    Probe {
        factor: u32,
        is_negated: bool,
    },
}

#[derive(Default)]
pub(super) struct Network {
    pub factors: Vec<Factor>,
    pub tallies: Vec<Tally>,
    pub nodes: Vec<NodeInfo>,
    /// The analysis's variables, the many-valued ones, and then those that stand for conjunctions.
    pub var_count: u32,
    pub domains: Domains,
    /// The fields that lie inside a block, each with the most rows that a table there should have.
    pub inner: Vec<(Kind, f64)>,
    drafts: Vec<Draft>,
    /// One for each literal that was asked for.
    pub gauges: Vec<Gauge>,
    /// For each field, its uses by all factors together.
    pub totals: Vec<Entry>,
    /// The factors that stand in for the terms of long recursive sums, in a network that is only a sketch.
    pub sketched: Vec<u32>,
    pub shortcuts: Shortcuts,
}

/// What a field is.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Variable(Var),
    Tally(u32),
    Node(Node),
}

/// How the terms of long recursive sums are strung into chains.
#[derive(Clone, Copy)]
pub(super) enum Chains<'a> {
    /// Not at all. The network then has the right shape and the wrong meaning, if there is such a sum.
    Sketched,
    /// By these keys, one for each factor of [`Network::sketched`].
    By(&'a [u32]),
}

impl Network {
    /// The network in which the `guessed` variables are inputs, and each `asked` literal has a gauge.
    pub fn new(analysis: &Analysis, guessed: &[Var], asked: &[Lit], chains: Chains<'_>) -> Attempt<Network> {
        let logic = logic::Logic::new(analysis);
        let relevance = relevance::Relevance::new(&logic, guessed, asked);
        let mut network = Network { var_count: analysis.var_count, ..Network::default() };
        network.add_domains(analysis, &relevance);
        for var in (2..=analysis.var_count).map(Var::new).filter(|&var| relevance.is_guessed(var)) {
            network.add(Factor::Input(var));
        }
        network.add_definitions(&logic, &relevance);
        let mut builder = derivations::Builder::new(&mut network, &logic, &relevance, chains);
        builder.add_all()?;
        let gauge = |&lit: &Lit| match builder.lazy_node(lit) {
            Some((node, is_negated)) => Gauge::Probe { factor: builder.probe(node), is_negated },
            None => Gauge::Input(lit),
        };
        network.gauges = asked.iter().map(gauge).collect();
        network.find_blocks();
        network.find_picks();
        network.finish_drafts();
        network.drop_rules_after_sole_goal();
        network.finish_nodes();
        network.count_uses();
        Ok(network)
    }

    /// One with the shape of some clauses, only to be planned.
    pub fn of_clauses<'a>(var_count: u32, clauses: impl Iterator<Item = &'a [Lit]>) -> Network {
        let factors =
            clauses.map(|clause| Factor::Goal { guard: clause.to_vec(), nodes: Vec::new() }).collect();
        let mut network = Network { var_count, factors, ..Network::default() };
        network.count_uses();
        network
    }

    fn add(&mut self, factor: Factor) -> u32 {
        self.factors.push(factor);
        self.factors.len() as u32 - 1
    }

    fn new_var(&mut self) -> Var {
        self.var_count += 1;
        Var::new(self.var_count)
    }

    /// The truth values that one of the `rows` of a [`Factor::Input`] stands for. It has one row for both if no other
    /// factor reads the variable, and else one for each value of the field.
    pub fn input_truths(&self, var: Var, row: usize, rows: usize) -> impl Iterator<Item = bool> + use<> {
        let truth = row == usize::from(self.domains.home(var).1);
        [false, true].into_iter().filter(move |&value| rows == 1 || value == truth)
    }

    fn count_uses(&mut self) {
        let fields = self.node_field(self.nodes.len() as u32);
        let mut totals: Vec<Entry> = (0..fields).map(|field| Entry { field, uses: 0, amount: 0 }).collect();
        for entry in self.factors.iter().flat_map(|factor| self.uses(factor)) {
            totals[entry.field as usize] = totals[entry.field as usize].plus(entry);
        }
        self.totals = totals;
    }

    pub fn tally_field(&self, tally: u32) -> Field {
        self.var_count + 1 + tally
    }

    pub fn node_field(&self, node: Node) -> Field {
        self.tally_field(self.tallies.len() as u32) + node
    }

    pub fn field(&self, kind: Kind) -> Field {
        match kind {
            Kind::Variable(var) => var.number(),
            Kind::Tally(tally) => self.tally_field(tally),
            Kind::Node(node) => self.node_field(node),
        }
    }

    #[inline]
    pub fn kind(&self, field: Field) -> Kind {
        match (field.checked_sub(self.tally_field(0)), field.checked_sub(self.node_field(0))) {
            (None, _) => Kind::Variable(Var::new(field)),
            (Some(tally), None) => Kind::Tally(tally),
            (_, Some(node)) => Kind::Node(node),
        }
    }

    /// The fields of a factor, sorted. A rule also reads the truth value of each of its nodes that has one.
    pub fn uses(&self, factor: &Factor) -> Vec<Entry> {
        let once = |field: Field, amount: u64| Entry { field, uses: 1, amount };
        let variable = |lit: &Lit| Some(once(self.domains.home(lit.var()?).0.number(), 0));
        let truth = |node: &Node| variable(&self.nodes[*node as usize].truth?);
        let read = |node: &Node| once(self.node_field(*node), 0);
        let mut entries: Vec<Entry> = match factor {
            Factor::Input(var) => variable(&var.positive()).into_iter().collect(),
            Factor::Allowed { vars, .. } => vars.iter().filter_map(|var| variable(&var.positive())).collect(),
            Factor::Term { tally, weight, lits, implies } => {
                let vars = lits.iter().chain([implies]).filter_map(variable);
                vars.chain([once(self.tally_field(*tally), 2 * weight)]).collect()
            }
            Factor::Verdict { tally, any } => {
                any.iter().filter_map(variable).chain([once(self.tally_field(*tally), 1)]).collect()
            }
            Factor::Rule { head, guard, needs } => {
                let truths =
                    guard.iter().filter_map(variable).chain(needs.iter().chain(head).filter_map(truth));
                truths
                    .chain(needs.iter().map(read))
                    .chain(head.map(|head| once(self.node_field(head), 1)))
                    .collect()
            }
            Factor::Goal { guard, nodes } => {
                guard.iter().filter_map(variable).chain(nodes.iter().map(read)).collect()
            }
            Factor::Probe(node) => vec![read(node)],
        };
        entries.sort_unstable_by_key(|entry| entry.field);
        entries.dedup_by_key(|entry| entry.field);
        entries
    }

    /// Whether what is derived can make this factor reject an assignment. A rule that knows a node to be
    /// true can, since that node becomes a debt.
    pub fn is_check(&self, factor: &Factor) -> bool {
        let is_checked =
            |node: &Node| self.nodes[*node as usize].truth.is_some() || self.nodes[*node as usize].is_acyclic;
        match factor {
            Factor::Rule { head: Some(head), needs, .. } => needs.iter().chain([head]).any(is_checked),
            Factor::Rule { head: None, .. } | Factor::Goal { .. } => true,
            _ => false,
        }
    }
}
