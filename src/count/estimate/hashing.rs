//! Estimates by ApproxMC (Chakraborty, Meel and Vardi 2016; Yang and Meel 2023).
//!
//! It promises that its result is within a factor of `1 + epsilon` of the count, but for a chance of `delta`. It has
//! nothing to show before it ends, so it runs in rounds with ever smaller `epsilon`. A marginal is a quotient of two counts.

use std::borrow::Cow;

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::One;
use tocsat_encodings::Lit;

use crate::cnf::Cnf;
use crate::count::Method;
use crate::count::findings::Source;
use crate::count::interval::{Approximation, Bounds, Estimate};
use crate::count::method::{Estimator, Job};
use crate::count::outside::{Counter, Guarantee, Hasher, without_weights};
use crate::count::parameters::FIRST_EPSILONS;
use crate::error::{Attempt, Error, Failure};
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

pub(in crate::count) struct Hashing {
    pub promise: Approximation,
    /// The ApproxMC that the user has named, if any.
    pub named: Option<Counter>,
}

impl Estimator for Hashing {
    fn estimate(&self, of_marginals: bool, job: &mut Job<'_>) -> Attempt<(Estimate, Wide)> {
        job.problem.expanded()?;
        let Some(hasher) = Hasher::find(self.named.clone(), &job.monitor.stop)? else {
            return Err(Failure::GaveUp(
                "ApproxMC is not installed; `pip install pyapproxmc` gets it".into(),
            ));
        };
        let cnf = job.problem.unique_cnf(&mut job.shortcuts, job.monitor)?;
        let (asked, mut rng) = (&job.problem.asked, Rng::with_seed(self.promise.seed));
        // A little is left for rounding. A quotient has the errors of both its counts.
        let tolerance =
            if of_marginals { (1.0 + self.promise.tolerance).sqrt() - 1.0 } else { self.promise.tolerance };
        let last = (0.99 * tolerance).min(FIRST_EPSILONS[0]);
        let epsilons =
            Vec::from_iter(FIRST_EPSILONS.into_iter().filter(|&first| first > 1.5 * last).chain([last]));
        let delta = Source::Hashing.risk(&self.promise) / (epsilons.len() * (1 + asked.len())) as f64;
        for epsilon in epsilons {
            let mut count = |lits: &[Lit]| {
                bounds(&hasher, &cnf, lits, Guarantee { epsilon, delta, seed: rng.u32(..1 << 31) }, job)
            };
            let total = count(&[])?;
            if total.high.is_zero() {
                return Err(Failure::GaveUp(
                    "it finds no answer set, which an exact method must confirm".into(),
                ));
            }
            job.problem.findings.saw_answer_set();
            let mut marginal = |&lit: &Lit| match lit {
                Lit::TRUE => Ok(Bounds::exact(Wide::one())),
                Lit::FALSE => Ok(Bounds::exact(Wide::ZERO)),
                _ => count(&[lit]).map(|part| quotient(part, total)),
            };
            let bounds = if of_marginals {
                asked.iter().map(&mut marginal).collect::<Attempt<_>>()?
            } else {
                vec![total]
            };
            let estimate = Estimate { bounds, confidence: self.promise.confidence, by: Method::Hashing };
            job.problem.findings.post(Source::Hashing, &estimate);
            if estimate.is_within(self.promise.tolerance) {
                return Ok((estimate, total.best));
            }
        }
        Err(Failure::GaveUp("its result is not within the tolerance".into()))
    }
}

/// Those of the count where some literals hold.
fn bounds(hasher: &Hasher, cnf: &Cnf, lits: &[Lit], guarantee: Guarantee, job: &Job<'_>) -> Attempt<Bounds> {
    let (mut cnf, mut factor) = (Cow::Borrowed(cnf), Wide::one());
    if !lits.is_empty() {
        cnf.to_mut().formula_mut().assert(lits);
    }
    if job.problem.is_weighted() {
        let (plain, exact_factor) = without_weights(cnf.into_owned());
        (cnf, factor) = (Cow::Owned(plain), Wide::from(&exact_factor));
    }
    let best = hasher.count(&cnf, guarantee, &job.monitor.stop).map_err(|error| match error {
        Error::Tool { .. } => Failure::GaveUp(error.to_string()),
        other => other.into(),
    })?;
    // That there is no model, or that there is one, is no estimate.
    if best == BigRational::default() {
        return Ok(Bounds::exact(Wide::ZERO));
    }
    // The module counts one model more, and its promise is about that count.
    let one = BigRational::one();
    let (more, spread) =
        (&best + &one, BigRational::from_float(1.0 + guarantee.epsilon).expect("it is finite"));
    let (low, high) = ((&more / &spread - &one).ceil().max(one.clone()), (more * spread - one).floor());
    Ok(Bounds { low: Wide::from(&low), best: Wide::from(&best), high: Wide::from(&high) }.times(factor))
}

fn quotient(part: Bounds, whole: Bounds) -> Bounds {
    let at_most_one = |a: Wide, b: Wide| a.over(b).min(Wide::one());
    Bounds {
        low: at_most_one(part.low, whole.high),
        best: at_most_one(part.best, whole.best),
        high: at_most_one(part.high, whole.low),
    }
}
