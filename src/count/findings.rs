//! What is known of a count or of marginals while the methods still run.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tocsat_encodings::Lit;

use super::Method;
use super::interval::{Approximation, Bounds, Estimate};
use super::parameters::RELAXATIONS;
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

#[derive(Default)]
pub(super) struct Findings(Mutex<Posted>);

#[derive(Default)]
struct Posted {
    random: BTreeMap<Source, Estimate>,
    /// Bounds on the count that rest on no sample.
    sure_low: Wide,
    sure_high: Option<Wide>,
    has_answer_set: bool,
}

impl Findings {
    fn posted(&self) -> MutexGuard<'_, Posted> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It takes the place of that source's last one.
    pub fn post(&self, source: Source, estimate: &Estimate) {
        self.posted().random.insert(source, estimate.clone());
    }

    pub fn count_is_at_least(&self, low: Wide) {
        let mut posted = self.posted();
        posted.sure_low = posted.sure_low.max(low);
    }

    /// It must have some weight.
    pub fn saw_answer_set(&self) {
        self.posted().has_answer_set = true;
    }

    pub fn count_is_at_most(&self, high: Wide) {
        let mut posted = self.posted();
        posted.sure_high = Some(posted.sure_high.map_or(high, |known| known.min(high)));
    }

    pub fn of_count(&self, sure_high: Wide) -> Estimate {
        self.count_is_at_most(sure_high);
        let posted = self.posted();
        let (low, high) = (posted.sure_low, posted.sure_high.expect("it was just set"));
        posted.combined(vec![(low, high.max(low))])
    }

    /// `None` while there may be no answer set, and so no marginals.
    pub fn of_marginals(&self, asked: &[Lit]) -> Option<Estimate> {
        let ends = |lit: &Lit| match *lit {
            Lit::FALSE => (Wide::ZERO, Wide::ZERO),
            Lit::TRUE => (Wide::one(), Wide::one()),
            _ => (Wide::ZERO, Wide::one()),
        };
        let posted = self.posted();
        (posted.has_answer_set || !posted.sure_low.is_zero())
            .then(|| posted.combined(asked.iter().map(ends).collect()))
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
