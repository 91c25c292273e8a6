//! Rules as they are written, taken apart as far as their atoms.

use super::phrase::Phrase;
use crate::input::Signature;
use crate::input::trace::{Function, Relation};

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub nots: usize,
    /// An atom, a comparison, `#true` or `#false`.
    pub phrase: Phrase,
    pub is_atom: bool,
}

impl Literal {
    pub fn test(phrase: Phrase) -> Literal {
        Literal { nots: 0, phrase, is_atom: false }
    }

    pub fn atom(phrase: Phrase) -> Literal {
        Literal { nots: 0, phrase, is_atom: true }
    }

    pub fn is_positive_atom(&self) -> bool {
        self.is_atom && self.nots == 0
    }

    pub fn signatures(&self) -> impl Iterator<Item = Signature> + use<> {
        let atoms = if self.is_atom { self.phrase.unpooled() } else { Vec::new() };
        atoms.into_iter().map(|atom| atom.signature())
    }

    /// Three negations are one.
    pub fn negated(&self) -> Literal {
        Literal { nots: self.nots % 2 + 1, ..self.clone() }
    }

    /// For the grounder.
    pub fn text(&self) -> String {
        format!("{}{}", "not ".repeat(self.nots), self.phrase)
    }
}

/// An element of an aggregate, of a choice or of a disjunction, or a conditional literal.
#[derive(Clone, Debug)]
pub(super) struct Element {
    /// The terms, if the aggregate names its function.
    pub tuple: Option<Phrase>,
    /// What stands before the condition. An element with a tuple has one only in a head.
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

impl Element {
    pub fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.literal.iter().chain(&self.condition).flat_map(Literal::signatures)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Aggregate {
    pub nots: usize,
    /// What the grounder gets after the negations, if it is in a body.
    pub code: String,
    /// The same as it is written.
    pub phrase: Phrase,
    pub function: Function,
    /// How its value relates to each term.
    pub guards: Vec<(Relation, Phrase)>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    Literal(Literal),
    /// A conditional literal is one too.
    Aggregate(Aggregate),
}

impl Condition {
    /// For the grounder.
    pub fn text(&self) -> String {
        match self {
            Condition::Literal(literal) => literal.text(),
            Condition::Aggregate(aggregate) => "not ".repeat(aggregate.nots) + &aggregate.code,
        }
    }

    /// The phrases whose variables are global.
    pub fn outside(&self) -> Vec<&Phrase> {
        match self {
            Condition::Literal(literal) => vec![&literal.phrase],
            Condition::Aggregate(aggregate) => aggregate.guards.iter().map(|(_, term)| term).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Head {
    /// Also a single literal, and with no element the head of a constraint.
    Disjunction(Vec<Element>),
    Choice(Aggregate, WithoutGuards),
    /// The atoms of a probabilistic rule.
    Chance(Vec<Phrase>),
    /// The nodes of `#edge`.
    Edge(Phrase),
}

/// A choice for the grounder, with no bounds.
pub(super) type WithoutGuards = String;

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub head: Head,
    /// As it is written.
    pub head_phrase: Phrase,
    pub body: Vec<Condition>,
}

/// A body for the grounder. After a conditional literal, a comma would go on with its condition.
pub(super) fn joined(conditions: impl IntoIterator<Item = String>) -> String {
    let all = Vec::from_iter(conditions);
    if all.is_empty() { "#true".into() } else { all.join("; ") }
}
