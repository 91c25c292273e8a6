//! Size estimates for the counters, and the choice among them.

use std::ops::RangeInclusive;

use super::normal::{NormalSum, Shape, Window, common_unit, total};
use super::{BoundEncoding, Term};
use crate::Direction;
use crate::threshold::Threshold;

/// In one direction, solvers decide on a counter's variables at random. The totalizer has far fewer of them
/// than the sequential counter, so it may have this many times the clauses.
const TOTALIZER_ALLOWANCE: u64 = 3;
/// A unary counter propagates better than adders, so it may be this many times their size...
const UNARY_ALLOWANCE: Threshold<u64> = Threshold { normal: 24, lowered: 1 };
/// ...unless it also passes this many clauses.
const UNARY_CEILING: Threshold<u64> = Threshold { normal: 2_000_000, lowered: 8 };

const CLAUSES_PER_COMPARED_BIT: u64 = 3;

/// An upper estimate of the clauses that the `bounds` on a sum take, in both directions.
pub fn estimate_clauses(terms: &[Term], bounds: RangeInclusive<u64>, encoding: BoundEncoding) -> u64 {
    let sum = NormalSum::new(terms);
    let plain = |bound: u64| matches!(sum.shape(bound), Shape::Constant(_) | Shape::Any | Shape::All);
    if bounds.start() == bounds.end() && plain(*bounds.start()) {
        return terms.len() as u64 + 1;
    }
    let window = sum.window(*bounds.start(), *bounds.end());
    size(&window, choose(&window, encoding, Direction::Both))
}

/// Resolves [`BoundEncoding::Auto`].
pub(super) fn choose(window: &Window, encoding: BoundEncoding, direction: Direction) -> BoundEncoding {
    choose_for(1, window, encoding, direction)
}

/// The same for so many bounds. A unary counter has a literal for each, and adders need a comparison.
pub(super) fn choose_for(
    bounds: usize,
    window: &Window,
    encoding: BoundEncoding,
    direction: Direction,
) -> BoundEncoding {
    if encoding != BoundEncoding::Auto {
        return encoding;
    }
    let (sequential, totalizer) =
        (size(window, BoundEncoding::Sequential), size(window, BoundEncoding::Totalizer));
    let allowance = if direction == Direction::Both { 1 } else { TOTALIZER_ALLOWANCE };
    let (unary_size, unary) = match totalizer < sequential.saturating_mul(allowance) {
        true => (totalizer, BoundEncoding::Totalizer),
        false => (sequential, BoundEncoding::Sequential),
    };
    let bits = u64::from((total(&window.terms) / common_unit(&window.terms)).max(1).ilog2()) + 1;
    let adder_size =
        size(window, BoundEncoding::Adder) + CLAUSES_PER_COMPARED_BIT * bits * (bounds as u64 - 1);
    let affordable = (adder_size * UNARY_ALLOWANCE.get()).min(UNARY_CEILING.get().max(2 * adder_size));
    if unary_size <= affordable { unary } else { BoundEncoding::Adder }
}

fn size(window: &Window, encoding: BoundEncoding) -> u64 {
    let unit = common_unit(&window.terms);
    let sizes = Sizes { window, unit, total: total(&window.terms) };
    match encoding {
        BoundEncoding::Sequential => sizes.sequential(),
        BoundEncoding::Totalizer => sizes.totalizer(&super::totalizer::by_weight(&window.terms)).1,
        BoundEncoding::Adder | BoundEncoding::Auto => {
            window.terms.iter().map(|term| 14 * u64::from((term.weight / unit).count_ones())).sum()
        }
    }
}

struct Sizes<'a> {
    window: &'a Window,
    unit: u64,
    total: u64,
}

impl Sizes<'_> {
    /// How many values of a partial sum get a literal, given its largest value and its number of terms.
    fn values(&self, largest: u64, terms: usize) -> u64 {
        let low = self.window.low.saturating_sub(self.total - largest).max(1);
        let in_window = largest.min(self.window.high).saturating_sub(low).div_ceil(self.unit) + 1;
        in_window.min(1 << terms.min(62))
    }

    fn sequential(&self) -> u64 {
        let mut largest = 0;
        self.window.terms.iter().enumerate().fold(0, |clauses: u64, (index, term)| {
            largest += term.weight;
            clauses.saturating_add(self.values(largest, index + 1).saturating_mul(4))
        })
    }

    /// The number of values at the root, and of clauses in the tree.
    fn totalizer(&self, terms: &[Term]) -> (u64, u64) {
        if terms.len() <= 1 {
            return (1, 0);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.totalizer(left), self.totalizer(right));
        let pairs = (left.0 + 1).saturating_mul(right.0 + 1);
        let clauses = pairs.saturating_mul(2).saturating_add(left.1).saturating_add(right.1);
        let uniform = terms[0].weight == terms[terms.len() - 1].weight;
        let most = if uniform { terms.len() as u64 } else { pairs };
        (self.values(total(terms), terms.len()).min(most), clauses)
    }
}
