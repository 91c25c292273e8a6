//! Estimates with a guarantee. docs/estimates.md gives the methods and their theorems.
//!
//! Two estimators run beside the exact methods: [`sampling`] and [`hashing`]. Each posts what it knows so far among the
//! [findings](super::findings), and finishes once that is within the tolerance. If the race is stopped, the findings are its result.

mod confidence;
mod evaluator;
mod hashing;
mod prior;
mod relaxation;
mod sampling;
mod trials;

pub(super) use hashing::Hashing;
pub(super) use sampling::Sampling;

use super::interval::Estimate;
use super::problem::Problem;

/// What is known of the count. It is at most the weight of all values of the variables that tell answer sets apart.
pub(super) fn count_so_far(problem: &Problem) -> Estimate {
    let analysis = &problem.analysis;
    let deciding =
        problem.projected().unwrap_or_else(|| analysis.variables_of(analysis.deciding.iter().copied()));
    problem.findings.of_count(prior::Prior::new(&deciding, &problem.weights).mass)
}
