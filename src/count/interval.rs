//! Estimates, and what they promise.

use std::fmt;

use num_rational::BigRational;
use num_traits::Zero;

use super::Method;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::support::natural::Semiring;
use crate::support::number::significant;
use crate::support::wide::Wide;

/// The significant digits of an estimate and of its ends.
const DIGITS: usize = 6;
/// The ends move out by this part before they are rounded. That covers the rounding, and all of floating point.
const SLACK: f64 = 1e-5;
/// Those digits could not show a smaller one.
const LEAST_TOLERANCE: f64 = 1e-4;

/// What an estimate must promise. Start from [`Approximation::default`] and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation {
    /// The work ends once both ends of the interval are within a factor of one plus this of the estimate. It is 0.1 by
    /// default, and at least 0.0001.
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
        if !(self.tolerance >= LEAST_TOLERANCE && self.tolerance.is_finite()) {
            return Err(Error::Usage(format!(
                "the tolerance is {}, but must be at least {LEAST_TOLERANCE}",
                self.tolerance
            )));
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
    if number.is_zero() { "0".into() } else { significant(number, DIGITS) }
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub low: Wide,
    pub best: Wide,
    pub high: Wide,
}

/// Bounds on the count, or on the marginal of each asked literal.
#[derive(Clone, Debug)]
pub(super) struct Estimate {
    pub bounds: Vec<Bounds>,
    pub confidence: f64,
    pub by: Method,
}

/// The number must be finite, and not below zero.
pub(super) fn wide(number: f64) -> Wide {
    Wide::from(&BigRational::from_float(number).expect("it is finite"))
}

impl Bounds {
    pub fn exact(value: Wide) -> Bounds {
        Bounds { low: value, best: value, high: value }
    }

    pub fn times(self, factor: Wide) -> Bounds {
        Bounds {
            low: self.low.times(&factor),
            best: self.best.times(&factor),
            high: self.high.times(&factor),
        }
    }

    /// The ratio of its ends, as a logarithm.
    pub fn width(&self) -> f64 {
        match (self.low.is_zero(), self.high.is_zero()) {
            (_, true) => 0.0,
            (true, _) => f64::INFINITY,
            _ => self.high.over(self.low).log2(),
        }
    }

    /// Whether the estimate is within the tolerance of both ends, even once all are rounded.
    pub fn is_within(&self, tolerance: f64) -> bool {
        let factor = wide(1.0 + tolerance - 4.0 * SLACK * (1.0 + tolerance));
        self.high <= self.best.times(&factor) && self.best <= self.low.times(&factor)
    }

    /// Of two that hold, the ends that say most. If they contradict each other, one has missed, and this stays.
    pub fn narrowed(self, low: Wide, high: Wide) -> Bounds {
        let (low, high) = (self.low.max(low), self.high.min(high));
        if low <= high { Bounds { low, best: self.best.clamp(low, high), high } } else { self }
    }

    fn rounded(&self, confidence: f64) -> (BigRational, Interval) {
        let round = |number: Wide, factor: f64| number.times(&wide(factor)).rounded(DIGITS).to_rational();
        let (low, high) = (round(self.low, 1.0 - SLACK), round(self.high, 1.0 + SLACK));
        (round(self.best, 1.0), Interval { low, high, confidence })
    }
}

impl Estimate {
    pub fn is_within(&self, tolerance: f64) -> bool {
        self.bounds.iter().all(|bounds| bounds.is_within(tolerance))
    }

    /// For one that was cut short: says how far it is from what was asked.
    pub fn warn(&self, approximation: &Approximation, monitor: &Monitor) {
        if self.confidence == 1.0 {
            monitor.note(
                "warning: no method has an estimate with a guarantee; these are sure bounds, and the value that is given \
                 is only the lower one",
            );
        } else if self.bounds.iter().any(|bounds| bounds.low.is_zero() && !bounds.high.is_zero()) {
            monitor.note("warning: the samples so far give only an upper bound");
        } else if !self.is_within(approximation.tolerance) {
            monitor.note("warning: the work ended before the interval was within the tolerance");
        }
    }

    /// The estimate of a count, and its interval. Without weights, they are whole numbers.
    pub fn into_count(self, is_weighted: bool) -> (BigRational, Interval) {
        let (mut value, mut interval) = self.bounds[0].rounded(self.confidence);
        if !is_weighted {
            (interval.low, interval.high) = (interval.low.ceil(), interval.high.floor());
            interval.low = interval.low.min(interval.high.clone());
            value = value.round().clamp(interval.low.clone(), interval.high.clone());
        }
        (value, interval)
    }

    pub fn into_marginals(self) -> impl Iterator<Item = (BigRational, Interval)> {
        self.bounds.into_iter().map(move |bounds| {
            let (value, interval) = bounds.rounded(self.confidence);
            let one = BigRational::from_integer(1.into());
            let low = if bounds.low == Wide::one() { one.clone() } else { interval.low };
            (value, Interval { low, high: interval.high.min(one), ..interval })
        })
    }
}
