//! The answer sets of the greatest weight.

use std::fmt;

use num_rational::BigRational;

use super::Counting;
use super::method::Ranker;
use super::problem::Problem;
use super::query::DIGITS;
use super::schedule::Schedule;
use crate::cnf::AnswerSet;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::support::wide::Wide;

/// An answer set with its weight. `Display` gives that number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probable {
    /// The answer set.
    pub answer: AnswerSet,
    /// Its weight, which is not divided by that of the evidence, rounded to 13 significant digits.
    pub probability: BigRational,
}

impl fmt::Display for Probable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Wide::from(&self.probability).rounded(DIGITS))
    }
}

/// The answer sets whose weight is above zero, the heaviest first. [`most_probable`] makes one.
pub struct MostProbable {
    problem: Problem,
    /// `None` after the last one, or an error.
    ranker: Option<Box<dyn Ranker>>,
    monitor: Monitor,
}

/// Gives the answer sets of a program in the order of falling weight, each when it is asked for.
///
/// A probabilistic rule whose body is false makes no choice. So for a Bayesian network the first is the most probable
/// explanation of the evidence.
///
/// ```
/// use tocsat::{Counting, Monitor, Options, Reader};
///
/// let program = Reader::new().read_bytes("example", b"0.1::a. 0.2::b. c :- a. c :- b. evidence(c).")?;
/// let mut ranked = tocsat::most_probable(program, &Options::default(), &Counting::default(), &Monitor::new())?;
/// let best = ranked.next().unwrap()?;
/// assert_eq!(format!("{} {best}", best.answer.symbols.join(" ")), "b c 0.18");
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// Those of [`count`](crate::count), here or from the iterator.
pub fn most_probable(
    mut program: Program,
    options: &Options,
    counting: &Counting,
    monitor: &Monitor,
) -> Result<MostProbable> {
    let schedule = Schedule::new(counting, &monitor.stop)?;
    if program.weights.is_none() {
        monitor.note("warning: the program has no probabilities or weights, so each answer set weighs 1");
    }
    program.choose_only_in_turn();
    let problem = Problem::of_symbols(program, options, counting, monitor)?;
    monitor.stage("count", "ranking")?;
    let ranker =
        schedule.announce(schedule.race(&problem, monitor, &|method, job| method.ranker(job))?, monitor);
    Ok(MostProbable { problem, ranker: Some(ranker), monitor: monitor.clone() })
}

impl Iterator for MostProbable {
    type Item = Result<Probable>;

    fn next(&mut self) -> Option<Result<Probable>> {
        let mut ranker = self.ranker.take()?;
        let found = self.monitor.stop.check().and_then(|()| ranker.next(&self.monitor)).transpose()?;
        Some(found.map(|(weight, values)| {
            self.ranker = Some(ranker);
            Probable {
                answer: self.problem.answer_set(&values),
                probability: weight.rounded(DIGITS).to_rational(),
            }
        }))
    }
}
