//! Builds the graph of reasons from a trace.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::aggregates;
use super::graph::{Node, Role, first_few};
use super::levels::Levels;
use super::predicates::remark_on;
use crate::input::trace::{
    Aggregate, Condition, Failure, Function, Instance, Kind, Predicates, Signed, Trace,
};
use crate::program::Truth;
use crate::support::graph::cyclic_components;

pub(super) struct Reasons<'a> {
    trace: &'a Trace,
    predicates: &'a Predicates,
    levels: Levels<'a>,
    /// For an open atom, the instances that a conflict needs.
    rules: FxHashMap<&'a str, Vec<&'a Instance>>,
    /// The members of each unfounded loop, by their places among the failures, and its node once it has one.
    loops: Vec<(Vec<u32>, Option<usize>)>,
    loop_of: FxHashMap<&'a str, usize>,
    nodes: Vec<Node>,
    by_atom: FxHashMap<(&'a str, bool), usize>,
    /// The nodes of atoms that have no children yet. With recursion, a long derivation would overflow the stack.
    pending: VecDeque<(usize, &'a str)>,
}

/// The false atom that a failure lacks, if it fails at a positive literal.
fn lacking(failure: &Failure) -> Option<&str> {
    match &failure.condition {
        Some(Condition::Literal(Signed { nots: 0, atom, .. })) => Some(atom),
        _ => None,
    }
}

/// The same, or what an aggregate lacks: its absent elements, or the false heads of a conditional literal.
fn all_lacking<'a>(failure: &'a Failure, trace: &'a Trace) -> Vec<&'a str> {
    let Some(Condition::Aggregate(aggregate)) = &failure.condition else {
        return Vec::from_iter(lacking(failure));
    };
    let heads = aggregate.elements.iter().flat_map(|element| &element.literals[..element.head_length]);
    let heads = heads.filter(|head| head.truth == Truth::False).map(|head| head.atom.as_str());
    let elements = trace.elements.get(&aggregate.text).into_iter().flatten().map(|(key, _)| key.as_str());
    heads.chain(elements).collect()
}

impl<'a> Reasons<'a> {
    /// `rules` is `None` for an answer set.
    pub fn new(
        trace: &'a Trace,
        predicates: &'a Predicates,
        rules: Option<FxHashMap<&'a str, Vec<&'a Instance>>>,
    ) -> Reasons<'a> {
        let mut edges = Vec::new();
        for (place, failures) in (0..).zip(trace.failures.values()) {
            let lacked = failures.iter().flat_map(|failure| all_lacking(failure, trace));
            let lacked = lacked.filter_map(|atom| trace.failures.get_index_of(atom));
            edges.extend(lacked.map(|lacked| (place, lacked as u32)));
        }
        let key = |place: u32| trace.failures.get_index(place as usize).map_or("", |(atom, _)| atom.as_str());
        let (mut loops, mut loop_of) = (Vec::new(), FxHashMap::default());
        for members in cyclic_components(trace.failures.len(), edges) {
            loop_of.extend(members.iter().map(|&place| (key(place), loops.len())));
            loops.push((members, None));
        }
        let (levels, rules) = (Levels::new(trace, rules.is_none()), rules.unwrap_or_default());
        let (nodes, by_atom, pending) = Default::default();
        Reasons { trace, predicates, levels, rules, loops, loop_of, nodes, by_atom, pending }
    }

    /// The node of an atom. Its children come with [`Reasons::expand`].
    pub fn atom(&mut self, atom: &'a str, truth: Truth) -> usize {
        *self.by_atom.entry((atom, truth == Truth::False)).or_insert_with(|| {
            let role = match truth {
                Truth::True => Role::Present(self.levels.of(atom).map_or(0, |(level, _)| level)),
                Truth::False => Role::Absent,
                Truth::Open => Role::Open,
            };
            self.pending.push_back((self.nodes.len(), atom));
            self.nodes.push(Node::new(role, atom));
            self.nodes.len() - 1
        })
    }

    /// A node for a member of a conflict, or for a rule that it needs.
    pub fn instance(&mut self, role: Role, instance: &'a Instance) -> usize {
        let mut children = IndexSet::<usize, FxBuildHasher>::default();
        for condition in &instance.body {
            match condition {
                Condition::Aggregate(aggregate)
                    if aggregate.nots == 0 && aggregates::is_settled(aggregate) =>
                {
                    children.extend(self.sufficient(aggregate, usize::MAX));
                }
                _ => children.extend(self.all_literals(condition)),
            }
            children.extend(self.absent_elements(condition));
        }
        let node = Node::new(role, &instance.head).citing(&instance.citation);
        self.add(Node { children: children.into_iter().collect(), ..node })
    }

    /// A node for the failures of an open atom or of an element. If that `can_hold` in other ways, it gets one only where
    /// something that holds is in the way, or in an answer set.
    pub fn in_some_ways(&mut self, key: &str, can_hold: bool) -> Option<usize> {
        let (key, failures) = self.trace.failures.get_key_value(key)?;
        if let Some(&node) = self.by_atom.get(&(key.as_str(), true)) {
            return Some(node);
        }
        let failures = Vec::from_iter(failures.iter().filter(|failure| failure.condition.is_some()));
        let mut literals =
            failures.iter().flat_map(|failure| &failure.condition).flat_map(Condition::literals);
        let is_told =
            self.levels.is_total || !can_hold || literals.any(|literal| literal.truth == Truth::True);
        if failures.is_empty() || !is_told {
            return None;
        }
        let remark = if can_hold { "in these ways" } else { "so this element has no instance" };
        let node = self.add(Node { remark: remark.to_owned(), ..Node::new(Role::Absent, key) });
        self.by_atom.insert((key, true), node);
        self.nodes[node].children = failures.into_iter().map(|failure| self.failure(failure, None)).collect();
        Some(node)
    }

    /// The nodes for the elements that an aggregate lacks.
    fn absent_elements(&mut self, condition: &Condition) -> Vec<usize> {
        let Condition::Aggregate(aggregate) = condition else { return Vec::new() };
        let keys = self.trace.elements.get(&aggregate.text).into_iter().flatten();
        keys.filter_map(|(key, can_hold)| self.in_some_ways(key, *can_hold)).collect()
    }

    /// Gives all nodes their children, and returns the nodes.
    pub fn expand(&mut self) -> &mut Vec<Node> {
        while let Some((node, atom)) = self.pending.pop_front() {
            self.nodes[node].children = match self.nodes[node].role {
                Role::Present(level) => self.derivation(node, atom, level),
                Role::Absent => self.absence(node, atom),
                _ => {
                    let rules = self.rules.remove(atom).unwrap_or_default();
                    rules.into_iter().map(|rule| self.instance(Role::Rule, rule)).collect()
                }
            };
        }
        &mut self.nodes
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn all_literals(&mut self, condition: &'a Condition) -> Vec<usize> {
        let nodes = condition.literals().map(|literal| self.atom(&literal.atom, literal.truth));
        IndexSet::<usize, FxBuildHasher>::from_iter(nodes).into_iter().collect()
    }

    fn derivation(&mut self, node: usize, atom: &'a str, level: usize) -> Vec<usize> {
        let Some((_, Some(instance))) = self.levels.of(atom) else {
            self.nodes[node].remark = remark_on(atom, true, self.predicates);
            return Vec::new();
        };
        self.nodes[node].citation = Some(instance.citation.clone());
        let mut children = Vec::new();
        for condition in &instance.body {
            match condition {
                Condition::Test(_) => {}
                // An atom under two `not` is assumed, and may well have a higher level.
                Condition::Literal(literal) if literal.nots == 2 && self.levels.is_total => {
                    children.push(self.add(Node::new(Role::Aggregate, literal.text())));
                }
                Condition::Literal(literal) => children.push(self.atom(&literal.atom, literal.truth)),
                Condition::Aggregate(aggregate) => {
                    let mut elements = match aggregate.nots {
                        0 => self.sufficient(aggregate, level),
                        _ if self.levels.is_total => Vec::new(),
                        _ => self.all_literals(condition),
                    };
                    if !self.levels.is_total {
                        elements.extend(self.absent_elements(condition));
                    }
                    // A sum of a ground program is the definition of its own text.
                    if instance.citation.kind == Kind::Definition && aggregate.text == atom {
                        return elements;
                    }
                    let node =
                        Node { remark: value_of(aggregate), ..Node::new(Role::Aggregate, &aggregate.text) };
                    children.push(self.add(Node { children: elements, ..node }));
                }
            }
        }
        children
    }

    /// The nodes for the literals of elements that make an aggregate hold at a level.
    fn sufficient(&mut self, aggregate: &'a Aggregate, level: usize) -> Vec<usize> {
        let mut nodes = IndexSet::<usize, FxBuildHasher>::default();
        for place in aggregates::fewest(aggregate, self.levels.elements_at(aggregate, level)) {
            for literal in &aggregate.elements[place].literals {
                if self.levels.start(std::slice::from_ref(literal)).is_some_and(|start| start <= level)
                    && literal.nots < 2
                {
                    nodes.insert(self.atom(&literal.atom, literal.truth));
                }
            }
        }
        nodes.into_iter().collect()
    }

    fn absence(&mut self, node: usize, atom: &'a str) -> Vec<usize> {
        let Some(failures) = self.trace.failures.get(atom) else { return Vec::new() };
        if failures.is_empty() {
            self.nodes[node].remark = remark_on(atom, false, self.predicates);
        }
        let own_loop = self.loop_of.get(atom).copied();
        let mut children = Vec::from_iter(failures.iter().map(|failure| self.failure(failure, own_loop)));
        if let Some(own_loop) = own_loop {
            children.push(self.unfounded(own_loop, atom));
        }
        children
    }

    /// The node of a loop. The failures of its `first` atom are shown before it.
    fn unfounded(&mut self, number: usize, first: &str) -> usize {
        if let Some(node) = self.loops[number].1 {
            return node;
        }
        let members =
            self.loops[number].0.iter().filter_map(|&place| self.trace.failures.get_index(place as usize));
        let is_element =
            |key: &String| self.trace.elements.values().flatten().any(|(element, _)| element == key);
        let members = Vec::from_iter(members.filter(|(key, _)| !key.starts_with('(') || !is_element(key)));
        let others = members.iter().filter(|(atom, _)| *atom != first);
        let mut failures = Vec::from_iter(others.flat_map(|(_, failures)| *failures));
        // The ways into the loop matter most.
        let is_inside =
            |failure: &Failure| lacking(failure).and_then(|atom| self.loop_of.get(atom)) == Some(&number);
        failures.sort_by_cached_key(|failure| {
            (is_inside(failure), failure.citation.written.as_ref().map(|at| at.line))
        });
        let children = failures.into_iter().map(|failure| self.failure(failure, Some(number))).collect();
        let label = first_few(&Vec::from_iter(members.iter().map(|(atom, _)| atom.as_str())));
        let node = self.add(Node { children, ..Node::new(Role::Unfounded, label) });
        *self.loops[number].1.insert(node)
    }

    fn failure(&mut self, failure: &'a Failure, own_loop: Option<usize>) -> usize {
        let label = failure.condition.as_ref().map(Condition::text).unwrap_or_default();
        let mut node = Node::new(Role::Failure, label).citing(&failure.citation);
        match &failure.condition {
            None => {
                node.remark = match failure.citation.kind {
                    _ if !self.levels.is_total => "its body can never hold",
                    Kind::Disjunction => "its body holds, but this answer set has another head",
                    Kind::Chance => "its body holds, but the draw went the other way",
                    Kind::External => "it is external, and false",
                    _ => "its body holds, but this answer set does not choose the atom",
                }
                .into();
            }
            Some(_)
                if own_loop.is_some()
                    && lacking(failure).and_then(|atom| self.loop_of.get(atom)) == own_loop.as_ref() =>
            {
                node.remark = "which is in the loop".into();
            }
            Some(condition) => {
                if let Condition::Aggregate(aggregate) = condition {
                    node.remark = value_of(aggregate);
                }
                node.children = [self.all_literals(condition), self.absent_elements(condition)].concat();
            }
        }
        self.add(node)
    }
}

fn value_of(aggregate: &Aggregate) -> String {
    // A literal with `_` is taken as a count, but is not written as one.
    let is_written = aggregate.function != Function::Count || aggregate.text.contains('{');
    let value = aggregates::value(aggregate).filter(|_| is_written);
    value.map(|value| format!("whose value is {value}")).unwrap_or_default()
}
