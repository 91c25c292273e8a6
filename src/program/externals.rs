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

/// One statement that makes an atom external.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration {
    pub atom: Atom,
    value: External,
    /// How many of `Program::disjunctions` came before it.
    disjunctions_before: usize,
}

/// The search for the external atoms that rules define. It takes the rules in their order, as clasp does.
struct Definitions<'a> {
    program: &'a Program,
    open: BTreeMap<Atom, External>,
    /// The literals that a constraint `:- a.` or a fact so far makes false.
    refuted: FxHashSet<Literal>,
    /// The heads that share a disjunction with an external atom, and that no body so far reads.
    unread: FxHashSet<Atom>,
    /// Those that were still unread when they became facts.
    unread_facts: FxHashSet<Atom>,
    /// The heads that disjunctions define unless a later fact cancels them, with the disjunctions' places.
    pending: Vec<(usize, Vec<Atom>)>,
}

impl Program {
    /// Declares an atom external. The last value counts, and none does if a rule defines the atom.
    pub fn external(&mut self, atom: Atom, value: External) {
        self.externals.push(Declaration { atom, value, disjunctions_before: self.disjunctions.len() });
    }

    /// Makes it final which atoms are no longer external.
    pub(crate) fn settle_externals(&mut self) {
        let open = self.open_externals();
        self.externals.clear();
        for (atom, value) in open {
            if value != External::Released {
                self.external(atom, value);
            }
        }
    }

    /// The external atoms that no rule defines, with their values.
    ///
    /// As in clasp, a rule defines nothing if it is plainly void, given the facts that came before it.
    pub(crate) fn open_externals(&self) -> BTreeMap<Atom, External> {
        let mut open = BTreeMap::new();
        for declaration in &self.externals {
            let current = open.entry(declaration.atom).or_insert(declaration.value);
            if *current != External::Released {
                *current = declaration.value;
            }
        }
        if open.is_empty() {
            return open;
        }
        let mut definitions = Definitions::new(self, open);
        let mut disjunctions = self.disjunctions.iter().enumerate().peekable();
        for position in 0..=self.rules.len() {
            while let Some((place, _)) = disjunctions.next_if(|(_, rule)| rule.rules_before == position) {
                definitions.add_disjunction(place);
            }
            if position < self.rules.len() {
                definitions.add_rule(position);
            }
        }
        definitions.finish()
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

impl<'a> Definitions<'a> {
    fn new(program: &'a Program, open: BTreeMap<Atom, External>) -> Definitions<'a> {
        let own = program.rules.iter().enumerate().filter(|&(place, _)| !program.is_assumption(place));
        let forbidden = own.filter_map(|(_, rule)| match (rule.head(), program.literals(rule.body)) {
            (None, &[literal]) if !literal.is_negative() => Some(literal),
            _ => None,
        });
        let refuted = forbidden.chain([Literal::FALSE]).collect();
        let heads = program.disjunctions.iter().map(|rule| program.literals(rule.heads));
        let shared = heads.filter(|heads| heads.iter().any(|head| open.contains_key(&head.atom())));
        let unread = shared.flatten().map(|head| head.atom()).collect();
        Definitions {
            program,
            open,
            refuted,
            unread,
            unread_facts: FxHashSet::default(),
            pending: Vec::new(),
        }
    }

    fn add_rule(&mut self, place: usize) {
        let rule = &self.program.rules[place];
        let body = self.program.literals(rule.body);
        let Some(head) = rule.head() else {
            if !self.program.is_assumption(place) {
                self.read(&[], body);
            }
            return;
        };
        if !self.read(&[head.into()], body).is_empty() {
            self.open.remove(&head);
        }
        let is_fact =
            |literal: &Literal| !literal.is_negative() && self.refuted.contains(&literal.complement());
        if !rule.is_choice() && body.iter().all(is_fact) {
            self.refuted.insert(!head);
            if self.unread.remove(&head) {
                self.unread_facts.insert(head);
            }
        }
    }

    fn add_disjunction(&mut self, place: usize) {
        let rule = &self.program.disjunctions[place];
        if rule.defines_heads {
            let defined = self.read(self.program.literals(rule.heads), self.program.literals(rule.body));
            if !defined.is_empty() {
                self.pending.push((place, defined));
            }
        }
    }

    /// Takes in a rule's body, and gives the heads whose negation it does not need.
    ///
    /// The rule is void, and gives none, if a head is a fact or the body needs one.
    fn read(&mut self, heads: &[Literal], body: &[Literal]) -> Vec<Atom> {
        if self.unread.is_empty() && !heads.iter().any(|head| self.open.contains_key(&head.atom())) {
            return Vec::new();
        }
        let Some(needed) = self.program.needed_literals(body, &self.refuted) else { return Vec::new() };
        if heads.iter().any(|head| needed.contains(head) || self.refuted.contains(&head.complement())) {
            return Vec::new();
        }
        let defined: Vec<Atom> = heads
            .iter()
            .filter(|head| !needed.contains(&head.complement()))
            .map(|head| head.atom())
            .collect();
        // A constraint on one atom only fixes its value.
        let is_unit = matches!(body, [only] if self.program.sum(only.atom()).is_none());
        if !(defined.is_empty() && is_unit) {
            self.mark_as_read(body);
        }
        defined
    }

    fn mark_as_read(&mut self, body: &[Literal]) {
        let mut atoms: Vec<Atom> = body.iter().map(|literal| literal.atom()).collect();
        let mut seen_sums = FxHashSet::default();
        while let Some(atom) = atoms.pop() {
            self.unread.remove(&atom);
            if let Some(sum) = self.program.sum(atom)
                && seen_sums.insert(atom)
            {
                atoms.extend(self.program.terms(sum).iter().map(|term| term.literal.atom()));
            }
        }
    }

    /// A later fact cancels a disjunction only if its atom is unread, and was not external before the disjunction.
    fn finish(mut self) -> BTreeMap<Atom, External> {
        let mut external_from = FxHashMap::default();
        for declaration in self.program.externals.iter().filter(|it| self.unread_facts.contains(&it.atom)) {
            external_from.entry(declaration.atom).or_insert(declaration.disjunctions_before);
        }
        for (place, heads) in self.pending {
            let cancels = |head: &Atom| {
                self.unread_facts.contains(head) && external_from.get(head).is_none_or(|&from| from > place)
            };
            if !heads.iter().any(cancels) {
                for head in heads {
                    self.open.remove(&head);
                }
            }
        }
        self.open
    }
}
