//! The result of [`why`](super::why).

use super::blame::Blame;
use super::graph::{Node, Role};
use crate::input::trace::{Citation, Kind};

/// Why there is no answer set, or why a literal holds in one. It prints as the text of `tocsat why`.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// The literals that were asked for.
    pub(super) literals: Vec<String>,
    pub(super) answer_set: Option<Vec<String>>,
    pub(super) constraints: Vec<Citation>,
    pub(super) may_shrink: bool,
    /// Whether it was stopped before the conflict was followed back to the facts.
    pub(super) is_cut_short: bool,
    pub(super) odd_loop: Vec<Citation>,
    /// The atoms of which it matters that no further rule derives them.
    pub(super) closed: Vec<String>,
    pub(super) rules: Vec<Citation>,
    pub(super) facts: Vec<Citation>,
    pub(super) nodes: Vec<Node>,
    /// The nodes that are shown as trees.
    pub(super) roots: Vec<usize>,
}

impl Explanation {
    /// The shown symbols of an answer set that has the literals of the question. `None` if there is a conflict.
    pub fn answer_set(&self) -> Option<&[String]> {
        self.answer_set.as_deref()
    }

    /// Ground constraints, bounds of choices and given literals that leave no answer set, even with all other
    /// constraints gone. If none is to blame, these are the rules of a loop through `not`.
    pub fn conflict(&self) -> &[Citation] {
        if self.constraints.is_empty() { &self.odd_loop } else { &self.constraints }
    }

    /// Whether the conflict is known to have an answer set with any one constraint gone. It is unless the search was
    /// stopped.
    pub fn is_minimal(&self) -> bool {
        !self.may_shrink
    }

    /// The other instances of rules that the conflict or the derivation rests on.
    pub fn rules(&self) -> &[Citation] {
        &self.rules
    }

    /// The facts that it rests on.
    pub fn facts(&self) -> &[Citation] {
        &self.facts
    }

    pub(super) fn set_blame(&mut self, nodes: Vec<Node>, Blame { absences, odd_loop, closed }: Blame) {
        let members = nodes.iter().filter(|node| node.role == Role::Constraint);
        self.constraints = members.filter_map(|node| node.citation.clone()).collect();
        (self.odd_loop, self.closed) = (in_source_order(odd_loop), closed);
        self.set_graph(nodes, absences);
    }

    pub(super) fn set_graph(&mut self, nodes: Vec<Node>, roots: Vec<usize>) {
        let on_loop = rustc_hash::FxHashSet::from_iter(self.odd_loop.iter().map(|rule| &rule.instance));
        let used = nodes.iter().filter(|node| matches!(node.role, Role::Present(_) | Role::Rule));
        let (facts, rules) = used
            .filter_map(|node| node.citation.clone())
            .filter(|citation| citation.kind != Kind::Definition && !on_loop.contains(&citation.instance))
            .partition(|citation| citation.kind == Kind::Fact);
        (self.facts, self.rules) = (in_source_order(facts), in_source_order(rules));
        (self.nodes, self.roots) = (nodes, roots);
    }
}

/// The instances of a statement stay in their order, and each is there once.
fn in_source_order(mut citations: Vec<Citation>) -> Vec<Citation> {
    let mut seen = rustc_hash::FxHashSet::default();
    citations.retain(|citation| seen.insert((citation.place(), citation.instance.clone())));
    citations.sort_by_cached_key(|citation| (citation.place(), citation.statement().map(str::to_owned)));
    citations
}
