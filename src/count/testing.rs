//! Each way to count on its own and on the calling thread, with small limits, for the tests.

use std::time::Duration;

use num_rational::BigRational;

use super::dpll::Dpll;
use super::enumeration::Enumeration;
use super::estimate::{Sampling, count_so_far};
use super::interval::{Approximation, Interval};
use super::method::{CountingMethod, Job};
use super::problem::Problem;
use super::schedule::Question;
use super::tables::{self, testing::along_random_tree};
use super::{Counting, Method};
use crate::error::unless_given_up;
use crate::shortcut::Shortcuts;
use crate::support::wide::Wide;
use crate::{Monitor, Options, Program, Result, Stop};

const MOST_PAIRS: u64 = 1 << 12;
/// These counts take a second at most. With this limit, one that goes round in circles fails its test.
const ENDLESS: Duration = Duration::from_secs(300);

/// A method, and for the tables perhaps the seed of a random tree.
#[derive(Clone, Copy, Debug)]
pub struct Way(pub Method, pub Option<u64>);

impl Way {
    fn counting(self, only_optimal: bool) -> Counting {
        Counting { method: Some(self.0), only_optimal, ..Counting::default() }
    }

    /// `None` if it gives up.
    fn ask<T>(
        self,
        problem: &Problem,
        shortcuts: &mut Shortcuts,
        question: Question<'_, T>,
    ) -> Result<Option<T>> {
        let (mut method, memory): (Box<dyn CountingMethod>, u64) = match self {
            Way(Method::Tables, None) => (Box::new(tables::method(MOST_PAIRS)), 1 << 22),
            Way(Method::Tables, Some(seed)) => (Box::new(along_random_tree(seed, MOST_PAIRS)), 1 << 22),
            Way(Method::DPLL, _) => (Box::new(Dpll::new(1 << 18)), 1 << 22),
            _ => (Box::new(Enumeration), 0),
        };
        let monitor = Monitor::new().with_stop(Stop::after(ENDLESS));
        let mut job = Job::new(problem, memory, &monitor);
        Ok(unless_given_up(question(&mut *method, &mut job))?.inspect(|_| *shortcuts += &job.shortcuts))
    }

    /// The count, or `None` if the method gives up.
    pub fn count(
        self,
        program: Program,
        options: &Options,
        only_optimal: bool,
        shortcuts: &mut Shortcuts,
    ) -> Result<Option<BigRational>> {
        let problem = Problem::of_total(program, options, &self.counting(only_optimal), &Monitor::new())?;
        Ok(self.ask(&problem, shortcuts, &|method, job| method.count(&[], job))?.map(|count| count.value))
    }

    /// The marginal of each shown symbol, or of none if the count is zero. `None` if the method gives up.
    pub fn marginals(
        self,
        program: Program,
        options: &Options,
        only_optimal: bool,
        shortcuts: &mut Shortcuts,
    ) -> Result<Option<Vec<(String, BigRational)>>> {
        let problem = Problem::of_symbols(program, options, &self.counting(only_optimal), &Monitor::new())?;
        let found = self.ask(&problem, shortcuts, &|method, job| method.marginals(job))?;
        let values = found.map(|found| if found.total.is_zero() { Vec::new() } else { found.values });
        let exact = |value: Wide| value.rounded(19).to_rational();
        Ok(values
            .map(|values| problem.symbols().map(str::to_owned).zip(values.into_iter().map(exact)).collect()))
    }
}

/// The interval that a little sampling finds for the count, or with its symbol for each marginal. It all but never misses.
pub fn intervals(
    mut program: Program,
    options: &Options,
    (only_optimal, of_marginals): (bool, bool),
    seed: u64,
    shortcuts: &mut Shortcuts,
) -> Result<Vec<(String, Interval)>> {
    let (counting, monitor) = (Way(Method::Sampling, None).counting(only_optimal), Monitor::new());
    if of_marginals {
        program.show_queries();
    }
    let analyse = if of_marginals { Problem::of_symbols } else { Problem::of_total };
    let problem = analyse(program, options, &counting, &monitor)?;
    let promise = Approximation { tolerance: 0.1, confidence: 1.0 - 1e-9, seed };
    let (mut sampling, mut job) =
        (Sampling { promise, most_work: 1 << 22 }, Job::new(&problem, 1 << 22, &monitor));
    let intervals = if of_marginals {
        unless_given_up(sampling.marginals(&mut job))?;
        let estimate = problem.findings.of_marginals(&problem.asked);
        let intervals =
            estimate.into_iter().flat_map(|found| found.into_marginals()).map(|(_, interval)| interval);
        problem.symbols().map(str::to_owned).zip(intervals).collect()
    } else {
        unless_given_up(sampling.count(&[], &mut job))?;
        vec![(String::new(), count_so_far(&problem).into_count(problem.is_weighted()).1)]
    };
    *shortcuts += &job.shortcuts;
    Ok(intervals)
}
