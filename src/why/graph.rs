//! The reasons of an explanation, as a graph in which each atom has one node.

use crate::input::trace::Citation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A member of the conflict.
    Constraint,
    /// An atom that holds, with its level. The citation derives it from the children.
    Present(usize),
    /// An atom that does not hold. The children are the failures of its rules.
    Absent,
    /// An atom of a conflict that is neither true nor false for sure. The children are the rules that matter.
    Open,
    /// An instance for an open atom.
    Rule,
    /// The children are the literals of elements that suffice.
    Aggregate,
    /// An instance that does not derive its head. The label is the condition that fails, or is empty.
    Failure,
    /// False atoms that could only derive each other. The children are the failures of their rules.
    Unfounded,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub role: Role,
    pub label: String,
    pub citation: Option<Citation>,
    /// What else a reader should know, or nothing.
    pub remark: String,
    pub children: Vec<usize>,
}

impl Node {
    pub fn new(role: Role, label: impl Into<String>) -> Node {
        Node { role, label: label.into(), citation: None, remark: String::new(), children: Vec::new() }
    }

    pub fn citing(self, citation: &Citation) -> Node {
        Node { citation: Some(citation.clone()), ..self }
    }
}

/// Items are shown in full if there are no more than this. Otherwise one less are, and then a count.
pub(super) const FEW: usize = 6;

/// How many to show, of so many.
pub(super) fn shown(count: usize, most: usize) -> usize {
    if count <= most { count } else { most - 1 }
}

/// The first few of some names, and a count of the others.
pub(super) fn first_few(names: &[&str]) -> String {
    match names.split_at(shown(names.len(), FEW)) {
        (all, []) => all.join(", "),
        (first, others) => format!("{} and {} more", first.join(", "), others.len()),
    }
}
