//! The share of the (weighted) answer sets in which each symbol holds.

use std::collections::hash_map::Entry;
use std::fmt;

use num_rational::BigRational;
use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::outside::{self, Counter};
use super::problem::Problem;
use super::race::Question;
use super::sweep::Sweeper;
use super::tables::Tables;
use super::total::{Count, Precision, announce};
use super::{Counting, Method, enumeration};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Program, Worlds};
use crate::shortcut::Shortcuts;
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

/// The significant digits of a share. [`Wide`] has many more, so all of these are right.
const DIGITS: usize = 13;

/// A symbol's probability, or with no weights its share of the answer sets. `Display` gives the number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The symbol.
    pub symbol: String,
    /// Rounded to 13 significant digits, however small it is, or to fewer with a warning.
    pub value: BigRational,
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Wide::from(&self.value).rounded(DIGITS))
    }
}

/// What a method found.
#[derive(Default)]
pub(crate) struct Shares {
    /// The count, perhaps rounded.
    pub total: Wide,
    /// One for each asked literal, unless the count is zero.
    pub shares: Vec<Wide>,
    /// How many digits are known, where an outside counter limits them.
    pub digits: Option<usize>,
    pub method: String,
    pub shortcuts: Shortcuts,
}

/// The share of each argument of `query/1` that [`Reader::with_queries`](crate::Reader::with_queries) found,
/// or else of each shown symbol. An objective is ignored.
///
/// ```
/// use tocsat::{Counting, Monitor, Options, Reader};
///
/// let text = b"0.2::rain. 0.5::hose. wet :- rain. wet :- hose. evidence(wet, true). query(rain).";
/// let program = Reader::new().read_bytes("example", text)?;
/// let shares = tocsat::query(program, &Options::default(), &Counting::default(), &Monitor::new())?;
/// assert_eq!(format!("{} {}", shares[0].symbol, shares[0]), "rain 0.3333333333333");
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
) -> Result<Vec<Share>> {
    let named = counting.named_counter(monitor)?;
    if let Some(queries) = program.queries.take() {
        program.outputs = queries;
    }
    let setting = Setting::of(&program);
    let problem = Problem::of_symbols(program, options, counting.method, monitor)?;
    monitor.stage("count", "counting")?;
    let found = counting.race(&problem, named.as_ref(), monitor).run(&Marginals(&problem))?;
    announce(&found.method, &found.shortcuts, named.as_ref(), monitor);
    setting.conclude(&found, problem.symbols(), monitor)
}

/// What the messages about shares need to know of a program.
pub(super) struct Setting {
    worlds: Worlds,
    has_evidence: bool,
    has_weights: bool,
}

impl Setting {
    pub fn of(program: &Program) -> Setting {
        Setting {
            worlds: program.worlds,
            has_evidence: program.has_evidence,
            has_weights: program.weights.is_some(),
        }
    }

    /// Rounds the shares that a method found, and gives them their symbols.
    pub fn conclude<'a>(
        &self,
        found: &Shares,
        symbols: impl Iterator<Item = &'a str>,
        monitor: &Monitor,
    ) -> Result<Vec<Share>> {
        if found.total.is_zero() {
            let weighty = if self.has_weights { " with a weight above zero" } else { "" };
            return Err(Error::NoAnswerSet(match self.has_evidence {
                true => format!("no answer set{weighty} meets the evidence, so there are no probabilities"),
                false => format!("the program has no answer set{weighty}, so there are no probabilities"),
            }));
        }
        if self.worlds == Worlds::Irregular {
            note_normalisation(found.total, self.has_evidence, monitor);
        }
        let digits = found.digits.map_or(DIGITS, |digits| digits.min(DIGITS));
        if digits < DIGITS - 1 {
            monitor.note(format_args!(
                "warning: the shares from {} are known only up to significant digit {digits}",
                found.method
            ));
        }
        if found.shares.is_empty() {
            monitor.note("warning: no atom matches a query/1, or without one the program shows no symbol");
        }
        let share = |(symbol, share): (&str, &Wide)| Share {
            symbol: symbol.to_owned(),
            value: share.rounded(digits).to_rational(),
        };
        Ok(symbols.zip(&found.shares).map(share).collect())
    }
}

fn note_normalisation(total: Wide, has_evidence: bool, monitor: &Monitor) {
    let total = total.rounded(DIGITS - 1);
    let cause = match has_evidence || total.is_one() {
        true => {
            "with constraints, choices or cycles through `not`, a choice of facts may have no answer set or several"
        }
        false => "some choice of facts has no answer set or several",
    };
    monitor.note(format_args!(
        "note: {cause}; the probabilities are normalised by the weight of all answer sets, {total}"
    ));
}

pub(super) struct Marginals<'a>(pub &'a Problem);

impl Question for Marginals<'_> {
    type Answer = Shares;

    fn by_tables(&self, tables: &Tables<'_>) -> Result<Shares> {
        let (Problem { weights, asked, .. }, mut shortcuts) = (self.0, Shortcuts::default());
        let circuit = tables.compile(&weights.vars(), asked, &mut shortcuts)?;
        tables.monitor.progress("passing down the tables");
        let shares = circuit.shares(weights, tables.memory / 2, &tables.monitor.stop)?;
        Ok(Shares { method: Method::Tables.name().to_owned(), shortcuts, ..shares })
    }

    fn by_sweep(&self, memory: u64, monitor: &Monitor) -> Result<Shares> {
        let sweeper = Sweeper::new(self.0, memory, &monitor.stop)?;
        self.one_by_one(sweeper.count(&[])?, |lit| sweeper.count(&[lit]))
    }

    fn by_enumeration(&self, monitor: &Monitor) -> Result<Shares> {
        let (cnf, asked) = self.0.candidates(&[], monitor)?;
        let shares = enumeration::shares(&cnf, &asked, &monitor.stop)?;
        Ok(Shares { method: Method::Enumeration.name().to_owned(), ..shares })
    }

    fn by_counter(&self, named: Option<&Counter>, monitor: &Monitor) -> Result<Option<Shares>> {
        let Some(outside::Found { counter, cnf, count }) = outside::first_count(self.0, &[], named, monitor)?
        else {
            return Ok(None);
        };
        let shares = self.one_by_one(count, |lit| counter.count(&cnf.clone().given(&[lit]), &monitor.stop));
        match shares {
            Err(error @ Error::Tool { .. }) if named.is_none() => Err(Error::Limit(error.to_string())),
            shares => shares.map(Some),
        }
    }
}

impl Marginals<'_> {
    /// By one count for each asked literal.
    fn one_by_one(&self, total: Count, count: impl Fn(Lit) -> Result<Count>) -> Result<Shares> {
        let mut digits = known_digits(&total)?;
        let mut known = FxHashMap::from_iter([(Lit::TRUE, Wide::one()), (Lit::FALSE, Wide::default())]);
        let whole = Wide::from(&total.value);
        let mut shares = Vec::new();
        for &lit in self.0.asked.iter().filter(|_| !whole.is_zero()) {
            if let Entry::Vacant(entry) = known.entry(lit) {
                let part = count(lit)?;
                digits = digits.into_iter().chain(known_digits(&part)?).min();
                entry.insert(Wide::from(&part.value).over(whole));
            }
            shares.push(known[&lit]);
        }
        Ok(Shares { total: whole, shares, digits, method: total.method, shortcuts: total.shortcuts })
    }
}

/// The digits of a quotient of two such counts. `None` if there is no limit.
fn known_digits(count: &Count) -> Result<Option<usize>> {
    match count.precision {
        Precision::Exact => Ok(None),
        Precision::Rounded { digits: digits @ 3.. } => Ok(Some(digits - 2)),
        _ => Err(Error::tool(&count.method, "its counts are too rough to give shares")),
    }
}
