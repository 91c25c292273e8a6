//! Derived atoms and sums as nodes with short rules, and the constraints and graphs that read them.

use std::collections::BTreeMap;

use tocsat_encodings::{Lit, gates};

use super::logic::{Equivalence, Logic};
use super::relevance::Relevance;
use super::{Chains, Factor, Network, Node, NodeInfo};
use crate::count::tables::parameters::*;
use crate::count::tables::relation::MOST_NODES;
use crate::error::{Attempt, Failure};
use crate::program::{Atom, Literal};
use crate::shortcut::Shortcut;

/// What a body or a sum is made of.
#[derive(Clone, Copy)]
enum Item {
    Guard(Lit),
    Need(Node),
}

pub(super) struct Builder<'a> {
    network: &'a mut Network,
    logic: &'a Logic<'a>,
    relevance: &'a Relevance,
    chains: Chains<'a>,
    /// By atom and sum.
    nodes: Vec<Option<Node>>,
}

impl<'a> Builder<'a> {
    pub fn new(
        network: &'a mut Network,
        logic: &'a Logic<'a>,
        relevance: &'a Relevance,
        chains: Chains<'a>,
    ) -> Builder<'a> {
        Builder { network, logic, relevance, chains, nodes: vec![None; logic.analysis.program.atom_count()] }
    }

    pub fn add_all(&mut self) -> Attempt<()> {
        let (logic, mut atoms) = (self.logic, Vec::new());
        for atom in logic.is_derived.iter_ones().map(|index| Atom(index as u32)) {
            let truth = logic.checked_truth(atom);
            self.network.shortcuts.add(Shortcut::EchoAtom, usize::from(truth != logic.truth(atom)));
            let truth = truth.filter(|&truth| self.relevance.is_known(truth));
            if !self.relevance.matters(atom) {
                self.network.shortcuts.add(Shortcut::DroppedDerivation, 1);
            } else if truth.is_some() && !self.has_needs(atom) {
                self.network.define(&Equivalence::of(logic.analysis, atom));
            } else {
                match truth {
                    None => self.network.shortcuts.add(Shortcut::UnguessedAtom, 1),
                    Some(truth) => {
                        self.network.shortcuts.add(Shortcut::GuessedAtom, usize::from(!truth.is_constant()))
                    }
                }
                self.nodes[atom.index()] = Some(self.new_node(NodeInfo { truth, ..NodeInfo::default() }));
                atoms.push(atom);
            }
        }
        for atom in atoms {
            self.add_rules_of(atom)?;
        }
        for lits in &logic.constraints {
            self.add_constraint(lits)?;
        }
        self.add_graphs();
        Ok(())
    }

    /// The node that gives the value of a literal that is not guessed, and whether negated.
    pub fn lazy_node(&self, lit: Lit) -> Option<(Node, bool)> {
        let (atom, is_negated) = self.relevance.owner(lit).filter(|_| !self.relevance.is_known(lit))?;
        Some((self.nodes[atom.index()]?, is_negated))
    }

    pub fn probe(&mut self, node: Node) -> u32 {
        self.network.shortcuts.add(Shortcut::Probe, 1);
        self.network.add(Factor::Probe(node))
    }

    fn new_node(&mut self, info: NodeInfo) -> Node {
        self.network.nodes.push(info);
        self.network.nodes.len() as Node - 1
    }

    /// The atom of a literal that must be derived, rather than read from a guess.
    fn needed(&self, user: Atom, literal: Literal) -> Option<Atom> {
        let (analysis, atom) = (self.logic.analysis, self.logic.derived(user, literal)?);
        (analysis.components.is_recursive(user, literal) || !self.relevance.is_known(analysis.lit(atom)))
            .then_some(atom)
    }

    fn has_needs(&self, atom: Atom) -> bool {
        let analysis = self.logic.analysis;
        let mut literals = analysis.rules_of(atom).flat_map(|rule| analysis.program.literals(rule.body));
        analysis.components.of(atom).is_some()
            || literals.any(|&literal| self.needed(atom, literal).is_some())
    }

    fn item(&self, user: Atom, literal: Literal) -> Item {
        match self.needed(user, literal) {
            Some(atom) => Item::Need(self.nodes[atom.index()].expect("what a node needs is a node")),
            None => Item::Guard(self.logic.analysis.lit(literal)),
        }
    }

    fn add_rules_of(&mut self, atom: Atom) -> Attempt<()> {
        let (analysis, head) = (self.logic.analysis, self.nodes[atom.index()]);
        if let Some(sum) = analysis.program.sum(atom) {
            let terms = analysis.program.terms(sum).iter();
            let terms = terms.map(|term| (self.item(atom, term.literal), term.weight.into())).collect();
            return self.add_sum(head, terms, sum.bound);
        }
        for rule in analysis.rules_of(atom) {
            let body = analysis.program.literals(rule.body).iter().map(|&literal| self.item(atom, literal));
            let chosen = rule.is_choice().then(|| Item::Guard(analysis.lit(atom)));
            self.add_rule(head, &body.chain(chosen).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn add_rule(&mut self, head: Option<Node>, body: &[Item]) -> Attempt<()> {
        let (mut guard, mut needs) = (Vec::new(), Vec::new());
        for item in body {
            match *item {
                Item::Guard(lit) => guard.push(lit),
                Item::Need(node) => needs.push(node),
            }
        }
        needs.sort_unstable();
        needs.dedup();
        if gates::tidy_conjunction(&mut guard) == Some(Lit::FALSE)
            || head.is_some_and(|head| needs.contains(&head))
        {
            return Ok(());
        }
        if needs.len() > MOST_NEEDS.get() {
            let (all, bound) = (self.new_node(NodeInfo::default()), needs.len() as u64);
            self.add_chain(all, needs.iter().map(|&node| (Item::Need(node), 1)).collect(), bound)?;
            needs = vec![all];
        }
        let guard = self.network.short_guard(guard);
        self.network.add(Factor::Rule { head, guard, needs });
        Ok(())
    }

    fn add_sum(&mut self, head: Option<Node>, mut terms: Vec<(Item, u64)>, mut bound: u64) -> Attempt<()> {
        for (_, weight) in terms.iter().filter(|term| matches!(term.0, Item::Guard(Lit::TRUE))) {
            bound = bound.saturating_sub(*weight);
        }
        terms.retain(|term| !matches!(term.0, Item::Guard(lit) if lit.is_constant()));
        if bound == 0 {
            return self.add_rule(head, &[]);
        }
        for (item, _) in terms.extract_if(.., |term| term.1 >= bound).collect::<Vec<_>>() {
            self.add_rule(head, &[item])?;
        }
        let total: u64 = terms.iter().map(|term| term.1).sum();
        let is_uniform = terms.windows(2).all(|two| two[0].1 == two[1].1);
        if total < bound {
            Ok(())
        } else if terms.iter().all(|term| total - term.1 < bound) {
            self.add_rule(head, &terms.iter().map(|term| term.0).collect::<Vec<_>>())
        } else if terms.len() <= MOST_EXPANDED.get() && !is_uniform {
            self.add_minimal_sets(head, &terms, bound)
        } else {
            let reached = self.new_node(NodeInfo::default());
            self.add_chain(reached, terms, bound)?;
            self.add_rule(head, &[Item::Need(reached)])
        }
    }

    fn add_minimal_sets(&mut self, head: Option<Node>, terms: &[(Item, u64)], bound: u64) -> Attempt<()> {
        for set in 0..1u32 << terms.len() {
            let members =
                || (0..).zip(terms).filter(move |(place, _)| set >> place & 1 == 1).map(|(_, term)| term);
            let weight: u64 = members().map(|term| term.1).sum();
            if weight >= bound && members().all(|term| weight - term.1 < bound) {
                self.add_rule(head, &members().map(|term| term.0).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    /// A sequential counter: after each term, one node for each weight that the later ones may have to reach.
    fn add_chain(&mut self, head: Node, terms: Vec<(Item, u64)>, bound: u64) -> Attempt<()> {
        let Chains::By(keys) = self.chains else {
            self.sketch_chain(head, &terms);
            return Ok(());
        };
        self.network.shortcuts.add(Shortcut::RecursiveChain, 1);
        let (own, rest) = keys.split_at(terms.len());
        self.chains = Chains::By(rest);
        let mut left: u64 = terms.iter().map(|term| term.1).sum();
        let mut keyed: Vec<_> = own.iter().zip(terms).collect();
        keyed.sort_by_key(|&(key, _)| key);
        let mut layer = BTreeMap::from([(bound, head)]);
        for (_, (item, weight)) in keyed {
            left -= weight;
            for (lacking, node) in std::mem::take(&mut layer) {
                for (still_lacking, taken) in [(lacking, None), (lacking.saturating_sub(weight), Some(item))]
                {
                    if still_lacking <= left {
                        let later = (still_lacking > 0).then(|| {
                            Item::Need(
                                *layer
                                    .entry(still_lacking)
                                    .or_insert_with(|| self.new_node(NodeInfo::default())),
                            )
                        });
                        self.add_rule(Some(node), &taken.into_iter().chain(later).collect::<Vec<_>>())?;
                    }
                }
            }
            if layer.len() > MOST_NODES {
                return Err(Failure::GaveUp(format!(
                    "a recursive sum has over {MOST_NODES} partial sums at once"
                )));
            }
        }
        Ok(())
    }

    fn sketch_chain(&mut self, head: Node, terms: &[(Item, u64)]) {
        for (item, _) in terms {
            let (guard, needs) = match *item {
                Item::Guard(lit) => (vec![lit], Vec::new()),
                Item::Need(node) => (Vec::new(), vec![node]),
            };
            let factor = self.network.add(Factor::Rule { head: Some(head), guard, needs });
            self.network.sketched.push(factor);
        }
    }

    /// The nodes that a constraint reads without a guess all have the same sign.
    fn add_constraint(&mut self, lits: &[Lit]) -> Attempt<()> {
        let (mut guard, mut forbidden, mut demanded) = (Vec::new(), Vec::new(), Vec::new());
        for &lit in lits {
            match self.lazy_node(lit) {
                None => guard.push(lit),
                Some((node, false)) => forbidden.push(Item::Need(node)),
                Some((node, true)) => demanded.push(node),
            }
        }
        assert!(forbidden.is_empty() || demanded.is_empty(), "one of the two signs is guessed");
        if !forbidden.is_empty() {
            forbidden.extend(guard.into_iter().map(Item::Guard));
            return self.add_rule(None, &forbidden);
        }
        if demanded.len() > MOST_NEEDS.get() {
            let any = self.new_node(NodeInfo::default());
            for node in std::mem::replace(&mut demanded, vec![any]) {
                self.add_rule(Some(any), &[Item::Need(node)])?;
            }
        }
        if demanded.is_empty() {
            self.network.define_conjunction(Lit::FALSE, &guard);
        } else {
            let guard = self.network.short_guard(guard);
            self.network.add(Factor::Goal { guard, nodes: demanded });
        }
        Ok(())
    }

    fn add_graphs(&mut self) {
        for graph in &self.logic.graphs {
            self.network.shortcuts.add(Shortcut::AcyclicGraph, 1);
            let (first, info) =
                (self.network.nodes.len(), NodeInfo { is_acyclic: true, ..NodeInfo::default() });
            self.network.nodes.resize(first + graph.node_count, info);
            for &((from, to), condition) in &graph.arcs {
                let [from, to] = [from, to].map(|node| first as Node + node);
                self.network.add(Factor::Rule { head: Some(from), guard: vec![condition], needs: vec![to] });
            }
        }
    }
}
