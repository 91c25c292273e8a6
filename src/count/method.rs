//! What a way to count must offer.

use std::collections::hash_map::Entry;
use std::panic::{RefUnwindSafe, UnwindSafe};

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::Method;
use super::interval::Estimate;
pub(super) use super::problem::Given;
use super::problem::Problem;
use super::results::{Count, Marginals, Precision};
use crate::error::{Attempt, Error, Failure, Result};
use crate::monitor::Monitor;
use crate::shortcut::Shortcuts;
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

/// A method needs only [`CountingMethod::count`]. Each other question has an answer from that, or gives up, unless the
/// method has a better way.
pub(super) trait CountingMethod {
    /// The count where the `given` literals hold.
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count>;

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        marginals_by_counts(self, job)
    }

    fn sampler(&mut self, _job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        Err(Failure::GaveUp("it cannot draw samples".into()))
    }

    fn ranker(&mut self, _job: &mut Job<'_>) -> Attempt<Box<dyn Ranker>> {
        Err(Failure::GaveUp("it cannot rank answer sets".into()))
    }
}

/// A method that only estimates.
pub(super) trait Estimator {
    /// The count or the marginals, once they are within the tolerance, and roughly the count.
    fn estimate(&self, of_marginals: bool, job: &mut Job<'_>) -> Attempt<(Estimate, Wide)>;
}

impl<E: Estimator> CountingMethod for E {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        assert!(given.is_empty(), "only an exact method is asked that");
        if job.problem.analysis.refuted {
            return Ok(Count::exact(Method::Enumeration, Default::default()));
        }
        Ok(Count::estimated(self.estimate(false, job)?.0, job.problem.is_weighted()))
    }

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        if job.problem.analysis.refuted {
            return Ok(Marginals::NONE);
        }
        let (estimate, total) = self.estimate(true, job)?;
        Ok(Marginals::estimated(estimate, total))
    }
}

pub(super) trait Ranker: Send + Sync {
    /// The heaviest answer set that has not been given, if one has any weight: that, and the values of the asked
    /// literals.
    fn next(&mut self, monitor: &Monitor) -> Result<Option<(Wide, BitVec)>>;
}

/// `None` if no answer set has any weight.
pub(super) type MaybeSampler = Option<Box<dyn Sampler>>;

pub(super) trait Sampler: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// One or more independent samples, each as the values of the asked literals.
    fn draw(&mut self, rng: &mut fastrand::Rng, monitor: &Monitor) -> Result<Vec<BitVec>>;
}

/// What a method works on and with.
pub(super) struct Job<'a> {
    pub problem: &'a Problem,
    /// In bytes.
    pub memory: u64,
    pub monitor: &'a Monitor,
    /// Whether other methods run at the same time. It should then leave the cores to them once it looks hopeless.
    pub shares_cores: bool,
    /// What it reports of its work: the shortcuts that it took, and its name, if that is not the method's.
    pub shortcuts: Shortcuts,
    pub name: Option<String>,
}

impl<'a> Job<'a> {
    pub fn new(problem: &'a Problem, memory: u64, monitor: &'a Monitor) -> Job<'a> {
        Job { problem, memory, monitor, shares_cores: false, shortcuts: Shortcuts::default(), name: None }
    }
}

/// By one count for each asked literal.
pub(super) fn marginals_by_counts(
    method: &mut (impl CountingMethod + ?Sized),
    job: &mut Job<'_>,
) -> Attempt<Marginals> {
    let total = method.count(&[], job)?;
    let (whole, mut digits) = (Wide::from(&total.value), digits_of_quotient(&total)?);
    let mut known = FxHashMap::from_iter([(Lit::TRUE, Wide::one()), (Lit::FALSE, Wide::ZERO)]);
    let mut values = Vec::new();
    for (place, &lit) in job.problem.asked.iter().enumerate().filter(|_| !whole.is_zero()) {
        if let Entry::Vacant(entry) = known.entry(lit) {
            let part = method.count(&[Given { place, holds: true }], job)?;
            digits = digits.into_iter().chain(digits_of_quotient(&part)?).min();
            entry.insert(Wide::from(&part.value).over(whole));
        }
        values.push(known[&lit]);
    }
    Ok(Marginals {
        total: whole,
        values,
        rounding: digits.map(|digits| (digits, total.method)),
        estimate: None,
    })
}

/// The digits that are known of a quotient of two such counts. `None` if there is no limit.
fn digits_of_quotient(count: &Count) -> Result<Option<usize>> {
    match count.precision {
        Precision::Exact => Ok(None),
        Precision::Rounded { digits: digits @ 3.. } => Ok(Some(digits - 2)),
        _ => Err(Error::tool(&count.method, "its counts are too rough to give probabilities")),
    }
}
