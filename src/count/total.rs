//! The number of answer sets, or the sum of their weights.

use std::fmt;

use num_rational::BigRational;
use serde_json::json;
use tocsat_encodings::Lit;

use super::outside::{self, Counter, FLOAT_DIGITS};
use super::problem::Problem;
use super::race::Question;
use super::sweep::Sweeper;
use super::tables::Tables;
use super::{Counting, Method, enumeration};
use crate::cnf::report;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::shortcut::Shortcuts;
use crate::support::number::{decimal, significant};

/// How far a count can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Every method gives this, but an outside counter that rounds or estimates.
    Exact,
    /// Right to within one unit of the last of some significant digits.
    Rounded {
        /// How many.
        digits: usize,
    },
    /// An estimate.
    Approximate,
}

/// A count. `Display` gives its known digits as a decimal, cut to 30 or more if there is no end to them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Count {
    /// The number of answer sets, or the sum of their weights.
    pub value: BigRational,
    /// How far it can be trusted.
    pub precision: Precision,
    /// Who counted: `tables`, `sweep`, `enumeration`, or the outside counter.
    pub method: String,
    /// Whether the program has weights.
    pub is_weighted: bool,
    pub(crate) shortcuts: Shortcuts,
}

impl Count {
    pub(super) fn exact(
        method: Method,
        count: impl FnOnce(&mut Shortcuts) -> Result<BigRational>,
    ) -> Result<Count> {
        let mut shortcuts = Shortcuts::default();
        let value = count(&mut shortcuts)?;
        Ok(Count {
            value,
            precision: Precision::Exact,
            method: method.name().to_owned(),
            is_weighted: false,
            shortcuts,
        })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.precision {
            Precision::Rounded { digits } => f.write_str(&significant(&self.value, digits)),
            _ => f.write_str(&decimal(&self.value)),
        }
    }
}

/// Counts the answer sets of a program, or adds up their weights if it has any. An objective is ignored.
///
/// ```
/// use tocsat::{Counting, Monitor, Options, Reader};
///
/// let program = Reader::new().read_bytes("example", b"0.9::a. 0.5::b. lit :- a. lit :- b. :- not lit.")?;
/// let count = tocsat::count(program, &Options::default(), &Counting::default(), &Monitor::new())?;
/// assert_eq!(count.to_string(), "0.95");
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::Limit`](crate::Error::Limit) once every method has given up, and those of [`compile`](crate::compile).
pub fn count(program: Program, options: &Options, counting: &Counting, monitor: &Monitor) -> Result<Count> {
    let named = counting.named_counter(monitor)?;
    let is_weighted = program.weights.is_some();
    let problem = Problem::of_total(program, options, counting.method, monitor)?;
    monitor.stage("count", "counting")?;
    let count =
        counting.race(&problem, named.as_ref(), monitor).run(&Total { problem: &problem, given: &[] })?;
    announce(&count.method, &count.shortcuts, named.as_ref(), monitor);
    match count.precision {
        Precision::Rounded { digits } if digits < FLOAT_DIGITS => monitor.note(format_args!(
            "warning: the count from {} is known only up to significant digit {digits}",
            count.method
        )),
        Precision::Approximate => {
            monitor.note(format_args!("warning: {} gave an approximate count", count.method))
        }
        _ => {}
    }
    Ok(Count { is_weighted, ..count })
}

/// Says who won a race.
pub(super) fn announce(method: &str, shortcuts: &Shortcuts, named: Option<&Counter>, monitor: &Monitor) {
    if let Some(named) = named.filter(|named| named.to_string() != method) {
        monitor.note(format_args!("note: {named} was stopped, since counting by {method} finished first"));
    }
    report::shortcuts(monitor, shortcuts);
    monitor.record("count", || json!({ "by": method }));
}

/// The count where some literals hold. The tables take none.
pub(super) struct Total<'a> {
    pub problem: &'a Problem,
    pub given: &'a [Lit],
}

impl Question for Total<'_> {
    type Answer = Count;

    fn by_tables(&self, tables: &Tables<'_>) -> Result<Count> {
        assert!(self.given.is_empty(), "the tables answer questions from their circuit");
        Count::exact(Method::Tables, |shortcuts| tables.count(shortcuts))
    }

    fn by_sweep(&self, memory: u64, monitor: &Monitor) -> Result<Count> {
        Sweeper::new(self.problem, memory, &monitor.stop)?.count(self.given)
    }

    fn by_enumeration(&self, monitor: &Monitor) -> Result<Count> {
        let (cnf, _) = self.problem.candidates(self.given, monitor)?;
        Count::exact(Method::Enumeration, |shortcuts| enumeration::count(&cnf, &monitor.stop, shortcuts))
    }

    fn by_counter(&self, named: Option<&Counter>, monitor: &Monitor) -> Result<Option<Count>> {
        let found = outside::first_count(self.problem, self.given, named, monitor)?;
        Ok(found.map(|found| found.count))
    }
}
