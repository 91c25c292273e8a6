//! Whether each choice of a program's probabilistic facts has exactly one answer set.

use rustc_hash::FxHashSet;

use super::{Atom, External, Literal, Program};
use crate::support::graph::cyclic_components;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Worlds {
    /// The source has no probabilities.
    None,
    /// Each choice of them has one answer set, as ProbLog demands.
    Regular,
    /// The form of the program does not promise that.
    Irregular,
}

impl Program {
    /// They are regular if only the `facts` are chosen, and the rest is stratified and has no constraint.
    pub(crate) fn classify_worlds(&self, facts: &FxHashSet<Atom>) -> Worlds {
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

    fn is_stratified(&self) -> bool {
        let in_rules = self.rules.iter().filter_map(|rule| Some((rule.head()?, self.literals(rule.body))));
        let in_rules = in_rules.flat_map(|(head, body)| body.iter().map(move |&literal| (head, literal)));
        let in_sums =
            self.sums.iter().flat_map(|sum| self.terms(sum).iter().map(|term| (sum.atom, term.literal)));
        let uses: Vec<(Atom, Literal)> = in_rules.chain(in_sums).collect();
        let edges = uses.iter().map(|(user, literal)| (user.0, literal.atom().0)).collect();
        let mut components = vec![None; self.atom_count()];
        for (number, atoms) in cyclic_components(self.atom_count(), edges).iter().enumerate() {
            for &atom in atoms {
                components[atom as usize] = Some(number);
            }
        }
        let is_cyclic = |user: Atom, atom: Atom| {
            components[user.index()].is_some() && components[user.index()] == components[atom.index()]
        };
        !uses.iter().any(|&(user, literal)| literal.is_negative() && is_cyclic(user, literal.atom()))
    }
}
