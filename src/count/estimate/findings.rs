//! What is known of a count or of marginals while the methods still run.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_rational::BigRational;
use tocsat_encodings::Lit;

use super::prior::Prior;
use super::{Approximation, Interval};
use crate::count::Method;
use crate::count::parameters::RELAXATIONS;
use crate::count::problem::Problem;
use crate::count::results::{Count, Precision};
use crate::monitor::Monitor;
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Hashing,
    Prior,
    /// By its place among [`RELAXATIONS`].
    Relaxation(usize),
}

impl Source {
    /// The chance of a miss that it may take. Those of all add up to what the user allows. So all findings hold
    /// together, and any choice among them keeps the promise.
    pub fn risk(self, promise: &Approximation) -> f64 {
        let part = match self {
            Source::Prior => 0.5,
            Source::Hashing => 0.25,
            Source::Relaxation(_) => 0.25 / RELAXATIONS.len() as f64,
        };
        part * (1.0 - promise.confidence)
    }
}

/// The significant digits of an estimate and of its ends.
pub(super) const DIGITS: usize = 6;
/// The ends move out by this part before they are rounded. That covers the rounding, and all of floating point.
const SLACK: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub(in crate::count) struct Bounds {
    pub(super) low: Wide,
    pub(super) best: Wide,
    pub(super) high: Wide,
}

/// Bounds on the count, or on the marginal of each asked literal.
#[derive(Clone, Debug)]
pub(in crate::count) struct Estimate {
    pub(super) bounds: Vec<Bounds>,
    pub(super) confidence: f64,
    pub by: Method,
}

#[derive(Default)]
pub(in crate::count) struct Findings(Mutex<Posted>);

#[derive(Default)]
struct Posted {
    random: BTreeMap<Source, Estimate>,
    /// Bounds on the count that rest on no sample.
    sure_low: Wide,
    sure_high: Option<Wide>,
}

/// The number must be finite, and not below zero.
pub(super) fn wide(number: f64) -> Wide {
    Wide::from(&BigRational::from_float(number).expect("it is finite"))
}

impl Bounds {
    pub(super) fn exact(value: Wide) -> Bounds {
        Bounds { low: value, best: value, high: value }
    }

    pub(super) fn times(self, factor: Wide) -> Bounds {
        Bounds {
            low: self.low.times(&factor),
            best: self.best.times(&factor),
            high: self.high.times(&factor),
        }
    }

    /// The ratio of its ends, as a logarithm.
    fn width(&self) -> f64 {
        match (self.low.is_zero(), self.high.is_zero()) {
            (_, true) => 0.0,
            (true, _) => f64::INFINITY,
            _ => self.high.over(self.low).log2(),
        }
    }

    /// Whether the estimate is within the tolerance of both ends, even once all are rounded.
    pub(super) fn is_within(&self, tolerance: f64) -> bool {
        let factor = wide(1.0 + (tolerance - 4.0 * SLACK).max(tolerance / 2.0));
        self.high <= self.best.times(&factor) && self.best <= self.low.times(&factor)
    }

    /// Of two that hold, the ends that say most. If they contradict each other, one has missed, and this stays.
    fn narrowed(self, low: Wide, high: Wide) -> Bounds {
        let (low, high) = (self.low.max(low), self.high.min(high));
        if low <= high { Bounds { low, best: self.best.clamp(low, high), high } } else { self }
    }

    fn rounded(&self, confidence: f64) -> (BigRational, Interval) {
        let round = |number: Wide, factor: f64| number.times(&wide(factor)).rounded(DIGITS).to_rational();
        let (low, high) = (round(self.low, 1.0 - SLACK), round(self.high, 1.0 + SLACK));
        (round(self.best, 1.0), Interval { low, high, confidence })
    }
}

impl Findings {
    fn posted(&self) -> MutexGuard<'_, Posted> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It takes the place of that source's last one.
    pub(super) fn post(&self, source: Source, estimate: &Estimate) {
        self.posted().random.insert(source, estimate.clone());
    }

    pub fn count_is_at_least(&self, low: Wide) {
        let mut posted = self.posted();
        posted.sure_low = posted.sure_low.max(low);
    }

    pub(super) fn count_is_at_most(&self, high: Wide) {
        let mut posted = self.posted();
        posted.sure_high = Some(posted.sure_high.map_or(high, |known| known.min(high)));
    }

    pub fn of_count(&self, problem: &Problem) -> Estimate {
        let analysis = &problem.analysis;
        let deciding =
            problem.projected().unwrap_or_else(|| analysis.variables_of(analysis.deciding.iter().copied()));
        self.count_is_at_most(Prior::new(&deciding, &problem.weights).mass);
        let posted = self.posted();
        let (low, high) = (posted.sure_low, posted.sure_high.expect("it was just set"));
        posted.combined(vec![(low, high.max(low))])
    }

    pub fn of_marginals(&self, problem: &Problem) -> Estimate {
        let ends = |lit: &Lit| match *lit {
            Lit::FALSE => (Wide::ZERO, Wide::ZERO),
            Lit::TRUE => (Wide::one(), Wide::one()),
            _ => (Wide::ZERO, Wide::one()),
        };
        self.posted().combined(problem.asked.iter().map(ends).collect())
    }
}

impl Posted {
    /// The narrowest of each, narrowed by all others and by the `sure` ends.
    fn combined(&self, sure: Vec<(Wide, Wide)>) -> Estimate {
        let estimates = || self.random.values();
        let combine = |(place, (low, high)): (usize, (Wide, Wide))| {
            let all = || estimates().map(|estimate| estimate.bounds[place]);
            let narrowest =
                all().filter(|bounds| !bounds.low.is_zero()).min_by(|a, b| a.width().total_cmp(&b.width()));
            // With no hit, the only estimate is the weight that is known to be there.
            let start = narrowest.unwrap_or(Bounds { low, best: low, high }).narrowed(low, high);
            all().fold(start, |known, other| known.narrowed(other.low, other.high))
        };
        let last = estimates().next_back();
        Estimate {
            bounds: sure.into_iter().enumerate().map(combine).collect(),
            confidence: last.map_or(1.0, |estimate| estimate.confidence),
            by: last.map_or(Method::Enumeration, |estimate| estimate.by),
        }
    }
}

impl Estimate {
    pub(super) fn is_within(&self, tolerance: f64) -> bool {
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

    /// Without weights, the ends are whole numbers.
    pub fn into_count(self, is_weighted: bool) -> Count {
        let (mut value, mut interval) = self.bounds[0].rounded(self.confidence);
        if !is_weighted {
            (interval.low, interval.high) = (interval.low.ceil(), interval.high.floor());
            interval.low = interval.low.min(interval.high.clone());
            value = value.round().clamp(interval.low.clone(), interval.high.clone());
        }
        Count { precision: Precision::Approximate, interval: Some(interval), ..Count::exact(self.by, value) }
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
