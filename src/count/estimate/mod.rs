//! Estimates with a guarantee. docs/estimates.md gives the methods and their theorems.
//!
//! Two estimators run beside the exact methods: [`sampling`] and [`hashing`]. Each posts what it knows so far among the
//! [`findings`], and finishes once that is within the tolerance. If the race is stopped, the findings are its result.

mod confidence;
mod evaluator;
mod findings;
mod hashing;
mod prior;
mod relaxation;
mod sampling;
mod trials;

use std::fmt;

pub(super) use findings::{Estimate, Findings};
pub(super) use hashing::Hashing;
use num_rational::BigRational;
use num_traits::Zero;
pub(super) use sampling::Sampling;

use crate::error::{Error, Result};
use crate::support::number::significant;

/// What an estimate must promise. Start from [`Approximation::default`] and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation {
    /// The work ends once both ends of the interval are within a factor of one plus this of the estimate. It is 0.1 by
    /// default.
    pub tolerance: f64,
    /// The least probability with which the interval has the value, or all intervals of a query have theirs. It is 0.95
    /// by default.
    pub confidence: f64,
    /// The probability is over the choice of this.
    pub seed: u64,
}

impl Default for Approximation {
    fn default() -> Approximation {
        Approximation { tolerance: 0.1, confidence: 0.95, seed: 0 }
    }
}

impl Approximation {
    pub(super) fn check(&self) -> Result<()> {
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            return Err(Error::Usage(format!("the tolerance is {}, but must be above 0", self.tolerance)));
        } else if !(self.confidence > 0.0 && self.confidence < 1.0) {
            return Err(Error::Usage(format!(
                "the confidence is {}, but must be between 0 and 1",
                self.confidence
            )));
        }
        Ok(())
    }
}

/// An estimate or an end, with an exponent where zeros would pass for more digits.
pub(super) fn as_text(number: &BigRational) -> String {
    if number.is_zero() { "0".into() } else { significant(number, findings::DIGITS) }
}

/// Where a value lies. `Display` gives `between LOW and HIGH with probability P`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end, rounded down.
    pub low: BigRational,
    /// The upper end, rounded up.
    pub high: BigRational,
    /// The least probability with which the value lies here. It is 1 for bounds that rest on no sample.
    pub confidence: f64,
}

impl Interval {
    /// The lower and the upper end, as decimals.
    pub fn ends(&self) -> [String; 2] {
        [&self.low, &self.high].map(as_text)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.ends();
        write!(f, "between {low} and {high} with probability {}", self.confidence)
    }
}
