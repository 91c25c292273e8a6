//! The ways in which a predicate is called.

use crate::input::problog::bindings::Bindings;
use crate::input::problog::term::Term;

/// A call with a variable, a *slot*, for each largest subterm that the caller has a value for. This is an adornment
/// that reaches into terms: `path(a,[b|Rest])` has two slots and one free variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub predicate: usize,
    pub arguments: Vec<Term>,
    /// For each variable.
    pub is_slot: Vec<bool>,
}

impl Pattern {
    pub fn most_general(predicate: usize, arity: usize) -> Pattern {
        Pattern {
            predicate,
            arguments: (0..arity).map(Term::Variable).collect(),
            is_slot: vec![false; arity],
        }
    }

    /// That of a resolved atom, with the values of its slots.
    pub fn of(predicate: usize, atom: &Term, bindings: &Bindings) -> (Pattern, Vec<Term>) {
        /// `originals` has what each variable of the pattern stands for.
        fn general(term: &Term, bindings: &Bindings, originals: &mut Vec<Term>) -> Term {
            let is_slot = bindings.is_bound(term);
            if !is_slot && !matches!(term, Term::Variable(_)) {
                return term.map_arguments(|argument| general(argument, bindings, originals));
            }
            Term::Variable(originals.iter().position(|other| !is_slot && other == term).unwrap_or_else(
                || {
                    originals.push(term.clone());
                    originals.len() - 1
                },
            ))
        }
        let mut originals = Vec::new();
        let arguments = atom.arguments().iter().map(|term| general(term, bindings, &mut originals)).collect();
        let is_slot = originals.iter().map(|term| bindings.is_bound(term)).collect();
        originals.retain(|term| bindings.is_bound(term));
        (Pattern { predicate, arguments, is_slot }, originals)
    }

    /// The slots, if the variables are numbered from `first`.
    pub fn slots(&self, first: usize) -> Vec<Term> {
        let slots = (0..self.is_slot.len()).filter(|&variable| self.is_slot[variable]);
        slots.map(|variable| Term::Variable(first + variable)).collect()
    }
}
