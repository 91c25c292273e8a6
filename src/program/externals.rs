//! External atoms, and which of them keep that status.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Literal, Program};

/// The value of an external atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum External {
    /// True or false, as by a choice rule.
    Free,
    /// True, as by a fact.
    True,
    /// False.
    False,
    /// No longer external, for good.
    Released,
}

impl Program {
    /// Declares an atom external. The last value counts, and none does if a rule defines the atom.
    pub fn external(&mut self, atom: Atom, value: External) {
        self.externals.push((atom, value));
    }

    /// Makes it final which atoms are no longer external.
    pub(crate) fn settle_externals(&mut self) {
        self.externals =
            self.open_externals().into_iter().filter(|&(_, value)| value != External::Released).collect();
    }

    /// The external atoms that no rule defines, with their values.
    ///
    /// As in clasp, a rule defines nothing if it is plainly void, given the facts that came before it.
    pub(crate) fn open_externals(&self) -> BTreeMap<Atom, External> {
        let mut open = BTreeMap::new();
        for &(atom, value) in &self.externals {
            let current = open.entry(atom).or_insert(value);
            if *current != External::Released {
                *current = value;
            }
        }
        if open.is_empty() {
            return open;
        }
        // The literals that a constraint `:- a.` or a fact makes false. An assumption is no part of the program.
        let own =
            self.rules.iter().enumerate().filter(|(place, _)| self.assumptions.binary_search(place).is_err());
        let forbidden = own.filter_map(|(_, rule)| match (rule.head(), self.literals(rule.body)) {
            (None, &[literal]) if !literal.is_negative() => Some(literal),
            _ => None,
        });
        let mut refuted: FxHashSet<Literal> = forbidden.chain([Literal::FALSE]).collect();
        let facts = self.rules.iter().filter(|rule| rule.body.len() == 0 && !rule.is_choice());
        let facts: FxHashSet<Atom> = facts.filter_map(|rule| rule.head()).collect();
        let is_satisfied = |heads: &[Literal]| heads.iter().any(|head| facts.contains(&head.atom()));
        let defining = self.disjunctions.iter().filter(|rule| rule.defines_heads);
        let mut disjunctions = defining.filter(|rule| !is_satisfied(self.literals(rule.heads))).peekable();
        for position in 0..=self.rules.len() {
            let mut define = |heads: &[Literal], body: &[Literal]| {
                if heads.iter().any(|head| open.contains_key(&head.atom())) {
                    for head in self.defined_heads(heads, body, &refuted) {
                        open.remove(&head);
                    }
                }
            };
            while let Some(rule) = disjunctions.next_if(|rule| rule.rules_before == position) {
                define(self.literals(rule.heads), self.literals(rule.body));
            }
            let Some((head, rule)) = self.rules.get(position).and_then(|rule| Some((rule.head()?, rule)))
            else {
                continue;
            };
            let body = self.literals(rule.body);
            define(&[head.into()], body);
            let is_fact =
                |literal: &Literal| !literal.is_negative() && refuted.contains(&literal.complement());
            if !rule.is_choice() && body.iter().all(is_fact) {
                refuted.insert(!head);
            }
        }
        open
    }

    /// The heads whose negation the body does not need. None is defined if one is a fact, or the body needs it.
    fn defined_heads(&self, heads: &[Literal], body: &[Literal], refuted: &FxHashSet<Literal>) -> Vec<Atom> {
        let Some(needed) = self.needed_literals(body, refuted) else { return Vec::new() };
        if heads.iter().any(|head| needed.contains(head) || refuted.contains(&head.complement())) {
            return Vec::new();
        }
        heads.iter().filter(|head| !needed.contains(&head.complement())).map(|head| head.atom()).collect()
    }

    /// The literals without which a body cannot hold. `None` if it is contradictory or refuted.
    fn needed_literals(&self, body: &[Literal], refuted: &FxHashSet<Literal>) -> Option<FxHashSet<Literal>> {
        let mut needed = FxHashSet::default();
        let mut pending = body.to_vec();
        while let Some(literal) = pending.pop() {
            if refuted.contains(&literal) || needed.contains(&literal.complement()) {
                return None;
            }
            let is_new = needed.insert(literal);
            let Some(sum) = literal.positive_atom().and_then(|atom| self.sum(atom)).filter(|_| is_new) else {
                continue;
            };
            // A literal can have several terms.
            let mut weights: FxHashMap<Literal, u64> = FxHashMap::default();
            for term in self.terms(sum).iter().filter(|term| !refuted.contains(&term.literal)) {
                *weights.entry(term.literal).or_default() += u64::from(term.weight);
            }
            let slack = weights.values().sum::<u64>().checked_sub(sum.bound)?;
            // Of a literal and its complement, one is always false.
            let lost = weights.iter().filter(|(literal, _)| literal.is_negative()).filter_map(
                |(literal, weight)| weights.get(&literal.complement()).map(|other| weight.min(other)),
            );
            if lost.sum::<u64>() > slack {
                return None;
            }
            pending.extend(weights.iter().filter(|(_, weight)| **weight > slack).map(|(literal, _)| literal));
        }
        Some(needed)
    }
}
