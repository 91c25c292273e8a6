//! Which elements of an aggregate suffice to make it hold.
//!
//! Some elements suffice if the aggregate holds for every set from those up to all that are not false. That is what the
//! reduct asks of a derivation, and it is tested on the range of values that such sets can have.

use rustc_hash::FxHashMap;

use crate::input::trace::{Aggregate, Element, Function, Relation, Signed};
use crate::program::Truth;

/// The shortest prefix that suffices is searched for an element to spare, unless it is longer than this.
const MOST_TO_SPARE: usize = 100;

/// The literals that must hold for an element to count. For a conditional literal that is its head.
pub(super) fn needed<'a>(aggregate: &Aggregate, element: &'a Element) -> &'a [Signed] {
    if aggregate.function == Function::All {
        &element.literals[..element.head_length]
    } else {
        &element.literals
    }
}

pub(super) fn is_settled(aggregate: &Aggregate) -> bool {
    aggregate
        .elements
        .iter()
        .flat_map(|element| &element.literals)
        .all(|literal| literal.truth != Truth::Open)
}

/// The least and the greatest value, given the places of the elements that surely count. `None` if a weight is no
/// integer.
fn range(aggregate: &Aggregate, sure: &[usize]) -> Option<(i128, i128)> {
    let mut tuples = FxHashMap::default();
    for element in &aggregate.elements {
        let weight = match (aggregate.function, element.weight) {
            (Function::Count, _) => 1,
            (Function::Sum, weight) => weight.unwrap_or(0),
            (Function::SumPlus, weight) => weight.unwrap_or(0).max(0),
            (_, weight) => weight?,
        };
        tuples.insert(element.tuple.as_str(), (i128::from(weight), false));
    }
    for &place in sure {
        tuples.get_mut(aggregate.elements[place].tuple.as_str())?.1 = true;
    }
    let all = || tuples.values().map(|&(weight, _)| weight);
    let counting = || tuples.values().filter(|(_, is_sure)| *is_sure).map(|&(weight, _)| weight);
    let others = || tuples.values().filter(|(_, is_sure)| !is_sure).map(|&(weight, _)| weight);
    Some(match aggregate.function {
        Function::Min => (all().min().unwrap_or(i128::MAX), counting().min().unwrap_or(i128::MAX)),
        Function::Max => (counting().max().unwrap_or(i128::MIN), all().max().unwrap_or(i128::MIN)),
        _ => {
            let base: i128 = counting().sum();
            let (down, up): (i128, i128) =
                (others().map(|weight| weight.min(0)).sum(), others().map(|weight| weight.max(0)).sum());
            (base + down, base + up)
        }
    })
}

/// The value of a settled aggregate, if that is an integer.
pub(super) fn value(aggregate: &Aggregate) -> Option<i64> {
    if aggregate.function == Function::All || !is_settled(aggregate) {
        return None;
    }
    range(aggregate, &Vec::from_iter(0..aggregate.elements.len()))?.0.try_into().ok()
}

/// Whether the elements at these places suffice for an aggregate that is not false and stands under no `not`.
pub(super) fn suffice(aggregate: &Aggregate, sure: &[usize]) -> bool {
    let has_all = sure.len() == aggregate.elements.len();
    if has_all || aggregate.function == Function::All {
        return has_all;
    }
    let Some((least, greatest)) = range(aggregate, sure) else { return false };
    aggregate.guards.iter().all(|&(relation, bound)| {
        bound.map(i128::from).is_some_and(|bound| match relation {
            Relation::Less => greatest < bound,
            Relation::AtMost => greatest <= bound,
            Relation::Equal => least == bound && greatest == bound,
            Relation::Unequal => bound < least || greatest < bound,
            Relation::AtLeast => least >= bound,
            Relation::Greater => least > bound,
        })
    })
}

/// Few of the `candidates` that suffice, with a liking for the first. If they do not, it is all of them.
pub(super) fn fewest(aggregate: &Aggregate, mut candidates: Vec<usize>) -> Vec<usize> {
    let lengths = Vec::from_iter(0..candidates.len());
    candidates.truncate(lengths.partition_point(|&length| !suffice(aggregate, &candidates[..length])));
    if candidates.len() <= MOST_TO_SPARE {
        for place in (0..candidates.len()).rev() {
            let others = [&candidates[..place], &candidates[place + 1..]].concat();
            if suffice(aggregate, &others) {
                candidates = others;
            }
        }
    }
    candidates.sort_unstable();
    candidates
}
