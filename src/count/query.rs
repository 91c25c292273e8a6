//! Marginal probabilities: the part of the count in which each symbol holds.

use std::fmt;

use num_rational::BigRational;

use super::interval::Estimate;
use super::problem::Problem;
use super::results::Marginals;
use super::schedule::Schedule;
use super::{Counting, Interval};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Program, Worlds};
use crate::support::wide::Wide;

/// The significant digits of a marginal. [`Wide`] has many more, so all of these are right.
pub(super) const DIGITS: usize = 13;

/// A symbol's marginal probability. With no weights, all answer sets are equally likely. `Display` gives the number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// The symbol.
    pub symbol: String,
    /// Rounded to 13 significant digits, however small it is, or to fewer with a warning.
    pub value: BigRational,
    /// Where the probability lies, if the value is an estimate.
    pub interval: Option<Interval>,
}

/// The earlier name of [`Marginal`].
pub type Share = Marginal;

impl fmt::Display for Marginal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Wide::from(&self.value).rounded(DIGITS))
    }
}

/// The marginal probability of each argument of `query/1` that [`Reader::with_queries`](crate::Reader::with_queries) found,
/// or else of each shown symbol.
///
/// ```
/// use tocsat::{Counting, Monitor, Options, Reader};
///
/// let text = b"0.2::rain. 0.5::hose. wet :- rain. wet :- hose. evidence(wet, true). query(rain).";
/// let program = Reader::new().read_bytes("example", text)?;
/// let marginals = tocsat::query(program, &Options::default(), &Counting::default(), &Monitor::new())?;
/// assert_eq!(format!("{} {}", marginals[0].symbol, marginals[0]), "rain 0.3333333333333");
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoAnswerSet`] if the count is zero, and those of [`count`](crate::count).
pub fn query(
    mut program: Program,
    options: &Options,
    counting: &Counting,
    monitor: &Monitor,
) -> Result<Vec<Marginal>> {
    let schedule = Schedule::with_estimators(counting, &monitor.stop)?;
    program.show_queries();
    let setting = Wording::of(&program);
    let problem = Problem::of_symbols(program, options, counting, monitor)?;
    monitor.stage("count", "counting")?;
    let found = match schedule.race(&problem, monitor, &|method, job| method.marginals(job)) {
        Ok(won) => schedule.announce(won, monitor),
        Err(error) => {
            let estimate =
                schedule.so_far(error, || problem.findings.of_marginals(&problem.asked), monitor)?;
            return Ok(estimated(estimate, problem.symbols()));
        }
    };
    setting.conclude(&found, problem.symbols(), monitor)
}

fn estimated<'a>(estimate: Estimate, symbols: impl Iterator<Item = &'a str>) -> Vec<Marginal> {
    let marginal = |(symbol, (value, interval)): (&str, _)| Marginal {
        symbol: symbol.to_owned(),
        value,
        interval: Some(interval),
    };
    symbols.zip(estimate.into_marginals()).map(marginal).collect()
}

/// What the messages about marginals need to know of a program.
pub(super) struct Wording {
    worlds: Worlds,
    has_evidence: bool,
    has_weights: bool,
}

impl Wording {
    pub fn of(program: &Program) -> Wording {
        Wording {
            worlds: program.inquiry.worlds,
            has_evidence: program.inquiry.has_evidence,
            has_weights: program.weights.is_some(),
        }
    }

    /// Rounds the marginals that a method found, and gives them their symbols.
    pub fn conclude<'a>(
        &self,
        found: &Marginals,
        symbols: impl Iterator<Item = &'a str>,
        monitor: &Monitor,
    ) -> Result<Vec<Marginal>> {
        if found.total.is_zero() {
            let weighty = if self.has_weights { " with a weight above zero" } else { "" };
            return Err(Error::NoAnswerSet(match self.has_evidence {
                true => format!("no answer set{weighty} meets the evidence, so there are no probabilities"),
                false => format!("the program has no answer set{weighty}, so there are no probabilities"),
            }));
        }
        if self.worlds == Worlds::Irregular {
            note_normalisation(found, self.has_evidence, monitor);
        }
        if let Some(estimate) = &found.estimate {
            return Ok(estimated(estimate.clone(), symbols));
        }
        let digits = found.rounding.as_ref().map_or(DIGITS, |(digits, _)| DIGITS.min(*digits));
        if let Some((_, counter)) = found.rounding.as_ref().filter(|_| digits < DIGITS - 1) {
            monitor.note(format_args!(
                "warning: the probabilities from {counter} are known only up to significant digit {digits}"
            ));
        }
        if found.values.is_empty() {
            monitor.note("warning: no atom matches a query/1, or without one the program shows no symbol");
        }
        let marginal = |(symbol, marginal): (&str, &Wide)| Marginal {
            symbol: symbol.to_owned(),
            value: marginal.rounded(digits).to_rational(),
            interval: None,
        };
        Ok(symbols.zip(&found.values).map(marginal).collect())
    }
}

fn note_normalisation(found: &Marginals, has_evidence: bool, monitor: &Monitor) {
    let (digits, about) = if found.estimate.is_some() { (2, "about ") } else { (DIGITS - 1, "") };
    let total = found.total.rounded(digits);
    let cause = match has_evidence || total.is_one() || found.estimate.is_some() {
        true => {
            "with constraints, choices or cycles through `not`, a choice of facts may have no answer set or several"
        }
        false => "some choice of facts has no answer set or several",
    };
    monitor.note(format_args!(
        "note: {cause}; the probabilities are normalised by the weight of all answer sets, {about}{total}"
    ));
}
