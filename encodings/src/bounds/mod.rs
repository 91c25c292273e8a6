//! Bounds on weighted sums of literals.
//!
//! Every bound is a lower bound, `sum >= k`. An upper bound is the negation of `sum >= k + 1`, so it needs
//! [`Direction::Backward`] where a lower bound needs [`Direction::Forward`].
//! The weights of one sum must add up to less than 2^63.

mod adder;
mod at_most_one;
mod estimate;
mod normal;
mod sequential;
mod split;
mod steps;
mod tally;
mod totalizer;

pub use estimate::estimate_clauses;
pub use split::SplitSum;
pub use tally::Tally;
pub use totalizer::IncrementalTotalizer;

use crate::{ClauseSink, Direction, Lit, gates};
use normal::{NormalSum, Shape};

/// A literal that adds its weight to a sum when it is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The literal.
    pub lit: Lit,
    /// Its weight.
    pub weight: u64,
}

/// How a sum is counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundEncoding {
    /// Picks for each sum, from a size estimate.
    #[default]
    Auto,
    /// The weighted sequential counter.
    Sequential,
    /// The generalized totalizer.
    Totalizer,
    /// A network of binary adders, for large weights.
    Adder,
}

/// Asks that `output` be tied to `sum >= at_least`. A constant output asserts or denies the bound.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The least sum that meets the bound.
    pub at_least: u64,
    /// The literal that stands for the bound.
    pub output: Lit,
    /// The implications between the two.
    pub direction: Direction,
}

/// A literal for `sum >= bound`.
pub fn at_least(
    sink: &mut impl ClauseSink,
    terms: &[Term],
    bound: u64,
    encoding: BoundEncoding,
    direction: Direction,
) -> Lit {
    let sum = NormalSum::new(terms);
    match sum.shape(bound) {
        Shape::Constant(value) => Lit::constant(value),
        Shape::Any => gates::or(sink, &sum.lits(), direction),
        Shape::All => gates::and(sink, &sum.lits(), direction),
        Shape::AnyTwo | Shape::General => {
            Tally::of(sink, &sum, bound..=bound, encoding, direction).at_least(sink, bound)
        }
    }
}

/// Encodes several bounds on one sum, all read off one structure.
pub fn define(sink: &mut impl ClauseSink, terms: &[Term], bounds: &[Bound], encoding: BoundEncoding) {
    let sum = NormalSum::new(terms);
    let counted: Vec<&Bound> =
        bounds.iter().filter(|bound| !define_without_counting(sink, &sum, bound, encoding)).collect();
    let Some(direction) = counted.iter().map(|bound| bound.direction).reduce(Direction::with) else {
        return;
    };
    let (low, high) =
        counted.iter().fold((u64::MAX, 0), |(low, high), b| (b.at_least.min(low), b.at_least.max(high)));
    let encoding = estimate::choose_for(counted.len(), &sum.window(low, high), encoding, direction);
    let tally = Tally::of(sink, &sum, low..=high, encoding, direction);
    for bound in counted {
        let reached = tally.at_least(sink, bound.at_least);
        gates::define_or(sink, bound.output, &[reached], bound.direction);
    }
}

/// Encodes a bound that is a constant, a clause, a conjunction or at-most-one. Returns whether it was.
fn define_without_counting(
    sink: &mut impl ClauseSink,
    sum: &NormalSum,
    bound: &Bound,
    encoding: BoundEncoding,
) -> bool {
    let Bound { at_least, output, direction } = *bound;
    match sum.shape(at_least) {
        Shape::Constant(value) => gates::define_or(sink, output, &[Lit::constant(value)], direction),
        Shape::Any => gates::define_or(sink, output, &sum.lits(), direction),
        Shape::All => gates::define_and(sink, output, &sum.lits(), direction),
        Shape::AnyTwo if encoding == BoundEncoding::Auto && output == Lit::FALSE && direction.backward() => {
            at_most_one::assert(sink, &sum.lits(), direction);
        }
        Shape::AnyTwo | Shape::General => return false,
    }
    true
}
