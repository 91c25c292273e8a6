//! External atoms, and which of them keep that status.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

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
                let is_open = |head: &Literal| open.contains_key(&head.atom());
                if heads.iter().any(is_open) && !self.is_void(heads, body, &refuted) {
                    for head in heads.iter().filter(|head| !body.contains(&head.complement())) {
                        open.remove(&head.atom());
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

    /// A rule is void if a head is a fact or in its body, or the body is contradictory or refuted.
    fn is_void(&self, heads: &[Literal], body: &[Literal], refuted: &FxHashSet<Literal>) -> bool {
        let mut needed = FxHashSet::default();
        let mut pending = body.to_vec();
        while let Some(literal) = pending.pop() {
            if refuted.contains(&literal) || needed.contains(&literal.complement()) {
                return true;
            }
            let is_new = needed.insert(literal);
            let Some(sum) = literal.positive_atom().and_then(|atom| self.sum(atom)).filter(|_| is_new) else {
                continue;
            };
            let possible = || self.terms(sum).iter().filter(|term| !refuted.contains(&term.literal));
            let Some(slack) =
                possible().map(|term| u64::from(term.weight)).sum::<u64>().checked_sub(sum.bound)
            else {
                return true;
            };
            pending.extend(possible().filter(|term| u64::from(term.weight) > slack).map(|term| term.literal));
        }
        let all_denied = heads.iter().all(|head| needed.contains(&head.complement()));
        all_denied || heads.iter().any(|head| needed.contains(head) || refuted.contains(&head.complement()))
    }
}
