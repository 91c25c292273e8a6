//! An explanation as text, as JSON, and as a picture.

mod dot;
mod json;
mod text;
mod tree;

use super::graph::{FEW, Node, Role, shown};
use crate::input::trace::{Citation, Kind};

/// `FILE:LINE`
fn location(citation: &Citation) -> Option<String> {
    citation.place().map(|(file, line)| format!("{file}:{line}"))
}

/// `X=1, Y=2`
fn values(citation: &Citation) -> String {
    Vec::from_iter(citation.values.iter().map(|(name, value)| format!("{name}={value}"))).join(", ")
}

/// What stands for the statement of an instance that has none.
fn source_of(citation: &Citation) -> &'static str {
    match citation.kind {
        Kind::Given => "given",
        Kind::Evidence => "evidence",
        Kind::Contradiction => "classical negation",
        _ => "ground rule",
    }
}

/// Whether two instances are listed under one heading.
fn have_one_statement(first: &Citation, second: &Citation) -> bool {
    (first.place(), first.statement(), source_of(first))
        == (second.place(), second.statement(), source_of(second))
}

/// A child of a node, or a count of those that are left out.
#[derive(Clone, Copy)]
enum Entry {
    Node(usize),
    More(usize),
}

/// The children of a node. A derivation has all; of the failures of one statement, and of what each fails at, there are
/// the first few.
fn entries(nodes: &[Node], parent: usize) -> Vec<Entry> {
    let is_listing = matches!(nodes[parent].role, Role::Failure | Role::Constraint | Role::Open | Role::Rule);
    let are_alike = |&first: &usize, &second: &usize| match (&nodes[first], &nodes[second]) {
        (first @ Node { role: Role::Failure, .. }, second @ Node { role: Role::Failure, .. }) => first
            .citation
            .iter()
            .zip(&second.citation)
            .all(|(first, second)| have_one_statement(first, second)),
        _ => is_listing,
    };
    let mut entries = Vec::new();
    for run in nodes[parent].children.chunk_by(are_alike) {
        let (first, others) = run.split_at(shown(run.len(), FEW));
        entries.extend(first.iter().map(|&child| Entry::Node(child)));
        if !others.is_empty() {
            entries.push(Entry::More(others.len()));
        }
    }
    entries
}
