//! Follows a conflict back to the rules and facts of the source.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::excerpt::Whole;
use super::graph::{Node, Role};
use super::inquiry::{MOST_ABSENT, inquire};
use super::reasons::Reasons;
use super::support::Support;
use crate::error::Result;
use crate::input::trace::{Citation, Condition, Instance, Questions, Subject, Trace};
use crate::program::Truth;
use crate::support::graph::on_odd_cycles;

/// What goes with the graph of a conflict.
pub(super) struct Blame {
    /// The nodes of what cannot be derived, and is missed.
    pub absences: Vec<usize>,
    /// The rules on loops through an odd number of `not`.
    pub odd_loop: Vec<Citation>,
    /// The atoms of which it matters that no further rule derives them.
    pub closed: Vec<String>,
}

pub(super) fn find(
    whole: &Whole<'_>,
    constraints: &[usize],
    support: &Support,
) -> Result<(Vec<Node>, Blame)> {
    let subject = whole.subject;
    let name = |place: usize| subject.name(place).to_owned();
    let questions = Questions {
        constraints: constraints.to_vec(),
        present: support.atoms.keys().copied().map(name).collect(),
        absent: support.closed().take(MOST_ABSENT).map(name).collect(),
        is_conflict: true,
        ..Questions::default()
    };
    inquire(subject, &whole.truths, questions, |trace| of_trace(trace, subject, support))
}

fn open_atoms(instance: &Instance) -> impl Iterator<Item = &str> {
    instance.body.iter().filter_map(|condition| match condition {
        Condition::Literal(literal) if literal.truth == Truth::Open => Some(literal.atom.as_str()),
        _ => None,
    })
}

/// The instances of the source that stand for the ground rules of the support.
fn needed_rules<'a>(trace: &'a Trace, subject: &Subject, support: &Support) -> Vec<&'a Instance> {
    let spelt = |place: &usize| subject.tracer.for_user(subject.name(*place));
    let needs = FxHashMap::from_iter(support.atoms.iter().map(|(place, need)| {
        let bodies = need.bodies.iter().map(|body| FxHashSet::from_iter(body.iter().map(spelt)));
        (spelt(place), (need.is_closed, Vec::from_iter(bodies)))
    }));
    let is_needed = |instance: &&Instance| {
        needs.get(instance.head.as_str()).is_some_and(|(is_closed, bodies)| {
            *is_closed || bodies.iter().any(|body| open_atoms(instance).all(|atom| body.contains(atom)))
        })
    };
    trace.instances.iter().filter(is_needed).collect()
}

fn of_trace(trace: &Trace, subject: &Subject, support: &Support) -> (Vec<Node>, Blame) {
    let needed = needed_rules(trace, subject, support);
    let mut rules = FxHashMap::<&str, Vec<&Instance>>::default();
    for &rule in &needed {
        rules.entry(&rule.head).or_default().push(rule);
    }
    let mut reasons = Reasons::new(trace, &subject.predicates, Some(rules));
    for constraint in &trace.constraints {
        reasons.instance(Role::Constraint, constraint);
    }
    for rule in &needed {
        reasons.atom(&rule.head, Truth::Open);
    }
    reasons.expand();
    // An open atom can lack instances too. That is told if a fact is in the way.
    let closed = Vec::from_iter(
        support.closed().map(|place| subject.tracer.for_user(subject.name(place)).into_owned()),
    );
    let blocked = Vec::from_iter(closed.iter().filter_map(|atom| reasons.in_some_ways(atom, true)));
    let nodes = reasons.expand();
    let is_missed = |&node: &usize| {
        nodes[node].role == Role::Absent
            && !(nodes[node].children.is_empty() && nodes[node].remark.is_empty())
    };
    let above = nodes.iter().filter(|node| node.role != Role::Failure);
    let missed = above.flat_map(|node| node.children.clone()).filter(is_missed);
    let absences = IndexSet::<usize, FxBuildHasher>::from_iter(missed.chain(blocked));
    let (absences, odd_loop) = (absences.into_iter().collect(), odd_loop(&needed, trace, support));
    (std::mem::take(reasons.expand()), Blame { absences, odd_loop, closed })
}

fn odd_loop(rules: &[&Instance], trace: &Trace, support: &Support) -> Vec<Citation> {
    let heads = IndexSet::<&str, FxBuildHasher>::from_iter(rules.iter().map(|rule| rule.head.as_str()));
    let edges_of = |rule: &Instance| {
        let (head, mut edges) = (heads.get_index_of(rule.head.as_str()).unwrap_or(0) as u32, Vec::new());
        for condition in &rule.body {
            for literal in condition.literals() {
                let Some(used) = heads.get_index_of(literal.atom.as_str()) else { continue };
                edges.push((head, used as u32, literal.nots == 1));
                // An aggregate can turn either way.
                if matches!(condition, Condition::Aggregate(_)) && support.needs_background {
                    edges.push((head, used as u32, literal.nots != 1));
                }
            }
        }
        edges
    };
    let is_odd = on_odd_cycles(heads.len(), &Vec::from_iter(rules.iter().flat_map(|rule| edges_of(rule))));
    let is_on_loop = |rule: &&&Instance| {
        edges_of(rule).iter().any(|&(head, used, _)| is_odd[head as usize] && is_odd[used as usize])
    };
    let mut on_loop = Vec::from_iter(rules.iter().filter(is_on_loop));
    if on_loop.is_empty() && trace.constraints.is_empty() {
        // The loop goes through the heads of a disjunction, which exclude each other with no `not`.
        on_loop.extend(rules);
    }
    on_loop.into_iter().map(|rule| rule.citation.clone()).collect()
}
