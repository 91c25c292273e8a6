//! Cutting a program that grows step by step into layers, each a program of its own.
//!
//! A layer has the new rules. It defines the atoms that no later step can define, and chooses freely among the
//! others that it reads. So each answer set of this or any later step is, on a layer's atoms, an answer set of that
//! layer (Oikarinen and Janhunen 2008). The converse fails only for edges and for positive loops across layers.
//!
//! The condition is the one that the aspif reader keeps: a later step has rules only for its new atoms and for
//! those that were external until then.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, External, Literal, Program, Term};
use crate::support::flat::Span;

/// How much of the program is in layers.
#[derive(Default)]
pub(crate) struct Layers {
    atoms: usize,
    rules: usize,
    disjunctions: usize,
    externals: BTreeSet<Atom>,
    /// Those that had a rule while they were external. Their rules lie in several layers, so none defines them.
    scattered: FxHashSet<Atom>,
}

pub(crate) struct Layer {
    /// All its atoms are shown.
    pub program: Program,
    /// Each atom of the whole program that it has, with its own for it.
    pub atoms: Vec<(Atom, Atom)>,
    /// What holds in this step alone, on the atoms of the whole program.
    pub assumed: Vec<Literal>,
}

impl Layers {
    /// The layer of what is new in `whole`. `known` gives an atom's value if that is the same in all steps to come.
    pub fn next(&mut self, whole: &Program, known: &dyn Fn(Atom) -> Option<bool>) -> Layer {
        let mut externals = whole.open_externals();
        externals.retain(|_, value| *value != External::Released);
        let layer = Layer { program: Program::new(), atoms: Vec::new(), assumed: Vec::new() };
        let mut copier = Copier { whole, known, copies: FxHashMap::default(), layer };
        let new_atoms = whole.atoms().skip(self.atoms).filter(|&atom| whole.sum(atom).is_none());
        for atom in self.externals.iter().copied().chain(new_atoms) {
            if !externals.contains_key(&atom) && !self.scattered.contains(&atom) {
                copier.add_atom(atom);
            }
        }
        let mut heads = Vec::new();
        for (place, rule) in whole.rules.iter().enumerate().skip(self.rules) {
            if whole.is_assumption(place) {
                let assumed = whole.literals(rule.body)[0].complement();
                copier.literal(assumed);
                copier.layer.assumed.push(assumed);
                continue;
            }
            let (head, body) =
                (rule.head().map(|head| copier.literal(head.into()).atom()), copier.literals(rule.body));
            match rule.is_choice() {
                true => copier.layer.program.choice(head.as_slice(), &body),
                false => copier.layer.program.disjunction(head.as_slice(), &body),
            }
            heads.extend(rule.head());
        }
        for rule in &whole.disjunctions[self.disjunctions..] {
            let copies: Vec<Atom> = copier.literals(rule.heads).into_iter().map(Literal::atom).collect();
            let body = copier.literals(rule.body);
            copier.layer.program.disjunction(&copies, &body);
            heads.extend(whole.literals(rule.heads).iter().map(|head| head.atom()));
        }
        for (&atom, &value) in externals.iter().filter(|(_, value)| **value != External::Free) {
            copier.literal(atom.into());
            copier.layer.assumed.push(atom.positive().complemented_if(value == External::False));
        }
        self.scattered.extend(heads.into_iter().filter(|head| externals.contains_key(head)));
        (self.atoms, self.rules) = (whole.atom_count(), whole.rules.len());
        (self.disjunctions, self.externals) = (whole.disjunctions.len(), externals.into_keys().collect());
        copier.layer
    }
}

struct Copier<'a> {
    whole: &'a Program,
    known: &'a dyn Fn(Atom) -> Option<bool>,
    copies: FxHashMap<Atom, Literal>,
    layer: Layer,
}

impl Copier<'_> {
    fn add_atom(&mut self, atom: Atom) -> Atom {
        let own = self.layer.program.shown_atom("");
        self.copies.insert(atom, own.into());
        self.layer.atoms.push((atom, own));
        own
    }

    fn literals(&mut self, span: Span) -> Vec<Literal> {
        self.whole.literals(span).iter().map(|&literal| self.literal(literal)).collect()
    }

    fn literal(&mut self, literal: Literal) -> Literal {
        let atom = literal.atom();
        let copy = match (self.copies.get(&atom), self.whole.sum(atom)) {
            _ if atom == Literal::TRUE.atom() => Literal::TRUE,
            (Some(&copy), _) => copy,
            (None, Some(sum)) => {
                let terms = self.whole.terms(sum).iter();
                let terms: Vec<Term> =
                    terms.map(|&term| Term { literal: self.literal(term.literal), ..term }).collect();
                let copy = self.layer.program.new_sum(terms, sum.bound);
                self.copies.insert(atom, copy);
                copy
            }
            (None, None) => self.add_input(atom).into(),
        };
        copy.complemented_if(literal.is_negative())
    }

    fn add_input(&mut self, atom: Atom) -> Atom {
        let own = self.add_atom(atom);
        self.layer.program.choice(&[own], &[]);
        if let Some(value) = (self.known)(atom) {
            self.layer.program.constraint(&[own.positive().complemented_if(value)]);
        }
        own
    }
}
