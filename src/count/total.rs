//! The number of answer sets, or the sum of their weights.

use super::Counting;
use super::estimate::count_so_far;
use super::outside::FLOAT_DIGITS;
use super::problem::Problem;
use super::results::{Count, Precision};
use super::schedule::Schedule;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;

/// Counts the answer sets of a program, or adds up their weights if it has any.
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
    let schedule = Schedule::with_estimators(counting, &monitor.stop)?;
    let is_weighted = program.weights.is_some();
    let problem = Problem::of_total(program, options, counting, monitor)?;
    monitor.stage("count", "counting")?;
    let count = match schedule.race(&problem, monitor, &|method, job| method.count(&[], job)) {
        Ok(won) => schedule.announce(won, monitor),
        Err(error) => {
            Count::estimated(schedule.so_far(error, || Some(count_so_far(&problem)), monitor)?, is_weighted)
        }
    };
    match count.precision {
        Precision::Rounded { digits } if digits < FLOAT_DIGITS => monitor.note(format_args!(
            "warning: the count from {} is known only up to significant digit {digits}",
            count.method
        )),
        Precision::Rounded { digits } => monitor.note(format_args!(
            "note: the count from {} is rounded to {digits} significant digits",
            count.method
        )),
        Precision::Approximate if count.interval.is_none() => {
            monitor.note(format_args!("warning: {} gave an approximate count", count.method))
        }
        _ => {}
    }
    Ok(Count { is_weighted, ..count })
}
