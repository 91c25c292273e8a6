//! What is asked of a program, and whether each choice of its probabilistic facts has exactly one answer set.

use rustc_hash::FxHashSet;

use super::{Atom, External, Literal, Output, Program};
use crate::support::graph::{component_numbers, reachable};

#[derive(Clone, Debug, Default)]
pub(crate) struct Inquiry {
    /// The arguments of `query/1`, if they were looked for and there are any.
    pub queries: Option<Vec<Output>>,
    /// Whether some of the program's constraints are evidence.
    pub has_evidence: bool,
    pub worlds: Worlds,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Worlds {
    /// The source has no probabilities.
    #[default]
    None,
    /// Each choice of them has one answer set, as ProbLog demands.
    Regular,
    /// The form of the program does not promise that.
    Irregular,
}

impl Program {
    /// They are regular if only the weighted atoms are chosen, and the rest is stratified and has no constraint.
    pub(crate) fn classify_worlds(&self) -> Worlds {
        let facts: FxHashSet<Atom> =
            self.weights.iter().flatten().map(|(literal, _)| literal.atom()).collect();
        let is_plain = self.disjunctions.is_empty()
            && self.edges.is_empty()
            && self
                .rules
                .iter()
                .all(|rule| rule.head().is_some_and(|head| !rule.is_choice() || facts.contains(&head)))
            && self
                .open_externals()
                .iter()
                .all(|(atom, &value)| value != External::Free || facts.contains(atom));
        if is_plain && self.is_stratified() { Worlds::Regular } else { Worlds::Irregular }
    }

    /// Drops the normal rules that no query, constraint or root depends on, as ProbLog never looks at them. The
    /// program must have been irregular only through its cycles.
    pub(crate) fn keep_relevant(&mut self, mut roots: Vec<Atom>) {
        let constraints = self.rules.iter().filter(|rule| rule.head().is_none());
        roots.extend(constraints.flat_map(|rule| self.literals(rule.body)).map(|literal| literal.atom()));
        roots.extend(self.inquiry.queries.iter().flatten().map(|query| query.condition.atom()));
        let edges = self.uses().into_iter().map(|(user, literal)| (user.index(), literal.atom().index()));
        let is_relevant = reachable(self.atom_count(), edges, roots.into_iter().map(Atom::index));
        self.rules
            .retain(|rule| rule.is_choice() || rule.head().is_none_or(|head| is_relevant[head.index()]));
        if self.is_stratified() {
            self.inquiry.worlds = Worlds::Regular;
        }
    }

    /// Each head or sum with each literal that it depends on.
    pub(crate) fn uses(&self) -> Vec<(Atom, Literal)> {
        let in_rules = self.rules.iter().filter_map(|rule| Some((rule.head()?, self.literals(rule.body))));
        let in_rules = in_rules.flat_map(|(head, body)| body.iter().map(move |&literal| (head, literal)));
        let in_sums =
            self.sums.iter().flat_map(|sum| self.terms(sum).iter().map(|term| (sum.atom, term.literal)));
        in_rules.chain(in_sums).collect()
    }

    pub(crate) fn is_stratified(&self) -> bool {
        let uses = self.uses();
        let edges = uses.iter().map(|(user, literal)| (user.0, literal.atom().0)).collect();
        let components = component_numbers(self.atom_count(), edges);
        let is_cyclic = |user: Atom, atom: Atom| {
            components[user.index()].is_some() && components[user.index()] == components[atom.index()]
        };
        !uses.iter().any(|&(user, literal)| literal.is_negative() && is_cyclic(user, literal.atom()))
    }
}
