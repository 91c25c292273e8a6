//! What a method finds.

use std::fmt;

use num_rational::BigRational;

use super::Method;
use super::interval::{self, Estimate, Interval};
use crate::support::number::{decimal, significant};
use crate::support::wide::Wide;

/// How far a count can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Every method gives this, but an estimator, or an outside counter that rounds or estimates.
    Exact,
    /// Right to within one unit of the last of some significant digits.
    Rounded {
        /// How many.
        digits: usize,
    },
    /// An estimate.
    Approximate,
}

/// A count. `Display` gives its known digits as a decimal, cut to 30 or more if there is no end to them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Count {
    /// The number of answer sets, or the sum of their weights.
    pub value: BigRational,
    /// How far it can be trusted.
    pub precision: Precision,
    /// The method that gave it.
    pub by: Method,
    /// The same as text: `tables`, `sweep` for DPLL, `enumeration`, `sampling`, `hashing`, or the name of the outside counter.
    pub method: String,
    /// Whether the program has weights.
    pub is_weighted: bool,
    /// Where the count lies, if this is an estimate with a guarantee.
    pub interval: Option<Interval>,
}

impl Count {
    pub(super) fn estimated(estimate: Estimate, is_weighted: bool) -> Count {
        let (by, (value, interval)) = (estimate.by, estimate.into_count(is_weighted));
        Count { precision: Precision::Approximate, interval: Some(interval), ..Count::exact(by, value) }
    }

    pub(super) fn exact(by: Method, value: BigRational) -> Count {
        Count {
            value,
            precision: Precision::Exact,
            by,
            method: by.key().to_owned(),
            is_weighted: false,
            interval: None,
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.precision {
            Precision::Rounded { digits } => f.write_str(&significant(&self.value, digits)),
            _ if self.interval.is_some() => f.write_str(&interval::as_text(&self.value)),
            _ => f.write_str(&decimal(&self.value)),
        }
    }
}

/// The marginal probability of each asked literal.
pub(super) struct Marginals {
    /// The count, perhaps rounded.
    pub total: Wide,
    /// Empty if the count is zero.
    pub values: Vec<Wide>,
    /// Where an outside counter rounds: how many digits are known, and its name.
    pub rounding: Option<(usize, String)>,
    /// If they are estimated. It then stands for the values, and the count is only roughly known.
    pub estimate: Option<Estimate>,
}

impl Marginals {
    pub const NONE: Marginals =
        Marginals { total: Wide::ZERO, values: Vec::new(), rounding: None, estimate: None };

    pub fn estimated(estimate: Estimate, total: Wide) -> Marginals {
        Marginals { total, estimate: Some(estimate), ..Marginals::NONE }
    }
}
