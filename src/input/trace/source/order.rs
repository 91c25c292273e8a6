//! The order in which the conditions of a body are tried, to find one that fails.
//!
//! Each must have values for the variables that it cannot bind itself. Beyond that, the order makes the failure
//! telling: `reach(Y) :- reach(X), edge(X,Y).` is tried as `edge(X,3)`, and then `reach(X)` for each such edge.

use std::collections::BTreeSet;

use super::clause::{Body, Role};
use super::phrase::Phrase;
use super::syntax::Condition;
use crate::input::Signature;
use crate::input::trace::Relation;

/// The conditions that go first have the lowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Test,
    /// An atom of facts alone that shares a variable with what is known, or has none.
    Data,
    Derived,
    /// A negative literal or an aggregate.
    Exception,
    /// If this fails, the failure may be a loop.
    Recursive,
    /// Those that multiply the instances.
    Interval,
    Unrelated,
    Draw,
}

/// How a predicate stands to the head of the body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Facts,
    Derived,
    Recursive,
}

/// The places of the conditions, in groups. A group has several only where no order is known to be safe.
pub(super) fn order(
    body: &Body,
    bound: &[String],
    globals: &[String],
    standing: impl Fn(&Signature) -> Standing,
) -> Vec<Vec<usize>> {
    let mut bound = BTreeSet::from_iter(bound.iter().map(String::as_str));
    let (mut left, mut groups) = (Vec::from_iter(0..body.len()), Vec::new());
    while !left.is_empty() {
        let ranked = left.iter().enumerate().filter_map(|(index, &place)| {
            let (condition, role) = &body[place];
            let unbound = condition
                .outside()
                .into_iter()
                .flat_map(Phrase::variables)
                .filter(|name| !bound.contains(name));
            Some((rank(condition, *role, &bound, globals, &standing)?, unbound.count() > 0, index))
        });
        match ranked.min() {
            Some((_, _, index)) => {
                let place = left.remove(index);
                bound.extend(body[place].0.outside().into_iter().flat_map(Phrase::variables));
                groups.push(vec![place]);
            }
            None => groups.push(std::mem::take(&mut left)),
        }
    }
    groups
}

/// `None` if it cannot be tried yet.
fn rank(
    condition: &Condition,
    role: Role,
    bound: &BTreeSet<&str>,
    globals: &[String],
    standing: impl Fn(&Signature) -> Standing,
) -> Option<Rank> {
    let is_known = |phrase: &Phrase| phrase.variables().all(|name| bound.contains(name));
    let can_match = |phrase: &Phrase| {
        let matched = phrase.matched();
        phrase.variables().all(|name| bound.contains(name) || matched.contains(&name))
    };
    match condition {
        Condition::Literal(literal) if role == Role::Draw => is_known(&literal.phrase).then_some(Rank::Draw),
        Condition::Literal(_) if role == Role::Part => Some(Rank::Data),
        Condition::Literal(literal) if literal.is_positive_atom() => {
            let atom = &literal.phrase;
            let is_related =
                is_known(atom) || bound.is_empty() || atom.variables().any(|name| bound.contains(name));
            can_match(atom).then(|| match standing(&atom.signature()) {
                _ if !is_related => Rank::Unrelated,
                Standing::Facts => Rank::Data,
                Standing::Derived => Rank::Derived,
                Standing::Recursive => Rank::Recursive,
            })
        }
        Condition::Literal(literal) if is_known(&literal.phrase) => {
            Some(if literal.is_atom { Rank::Exception } else { Rank::Test })
        }
        Condition::Literal(literal) => {
            let [left, right] = literal.phrase.as_equation().filter(|_| literal.nots == 0)?;
            let has_many = literal.phrase.has("..") || literal.phrase.has(";");
            (is_known(&left) && can_match(&right) || is_known(&right) && can_match(&left))
                .then_some(if has_many { Rank::Interval } else { Rank::Test })
        }
        Condition::Aggregate(aggregate) => {
            let is_assigned = |name: &str| {
                let mut guards = aggregate.guards.iter();
                aggregate.nots == 0
                    && aggregate.phrase.variables().filter(|other| *other == name).count() == 1
                    && guards.any(|(relation, term)| {
                        *relation == Relation::Equal && term.as_variable() == Some(name)
                    })
            };
            let mut global =
                aggregate.phrase.variables().filter(|name| globals.iter().any(|global| global == name));
            global.all(|name| bound.contains(name) || is_assigned(name)).then_some(Rank::Exception)
        }
    }
}
