//! Each way to count on its own and on the calling thread, with small limits, for the tests.

use num_rational::BigRational;

use super::Method;
use super::problem::Problem;
use super::query::Marginals;
use super::race::Question;
use super::tables::Tables;
use super::total::Total;
use crate::shortcut::Shortcuts;
use crate::support::wide::Wide;
use crate::{Error, Monitor, Options, Program, Result};

/// A method, and for the tables perhaps the seed of a random plan.
#[derive(Clone, Copy, Debug)]
pub struct Way(pub Method, pub Option<u64>);

impl Way {
    /// `None` if it gives up.
    fn answer<Q: Question>(self, problem: &Problem, question: &Q) -> Result<Option<Q::Answer>> {
        let monitor = Monitor::new();
        let answer = match self.0 {
            Method::Tables => question.by_tables(&Tables {
                most_pairs: 1 << 12,
                odd_plan: self.1,
                ..Tables::new(problem, 1 << 22, &monitor)
            }),
            Method::Sweep => question.by_sweep(1 << 17, &monitor),
            _ => question.by_enumeration(&monitor),
        };
        match answer {
            Err(Error::Limit(_)) => Ok(None),
            answer => answer.map(Some),
        }
    }

    /// The count, or `None` if the method gives up.
    pub fn count(
        self,
        program: Program,
        options: &Options,
        shortcuts: &mut Shortcuts,
    ) -> Result<Option<BigRational>> {
        let problem = Problem::of_total(program, options, Some(self.0), &Monitor::new())?;
        let count = self.answer(&problem, &Total { problem: &problem, given: &[] })?;
        Ok(count.inspect(|count| *shortcuts += &count.shortcuts).map(|count| count.value))
    }

    /// The share of each shown symbol, or of none if the count is zero. `None` if the method gives up.
    pub fn shares(
        self,
        program: Program,
        options: &Options,
        shortcuts: &mut Shortcuts,
    ) -> Result<Option<Vec<(String, BigRational)>>> {
        let problem = Problem::of_symbols(program, options, Some(self.0), &Monitor::new())?;
        let found =
            self.answer(&problem, &Marginals(&problem))?.inspect(|found| *shortcuts += &found.shortcuts);
        let shares = found.map(|found| if found.total.is_zero() { Vec::new() } else { found.shares });
        let exact = |share: Wide| share.rounded(19).to_rational();
        Ok(shares
            .map(|shares| problem.symbols().map(str::to_owned).zip(shares.into_iter().map(exact)).collect()))
    }
}
