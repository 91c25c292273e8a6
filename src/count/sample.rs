//! Drawing answer sets, each exactly in proportion to its weight.
//!
//! A seed must give the same samples in every run, so the methods do not race for the drawing. They are
//! tried in turn, with limits that do not depend on the clock: small tables, a short list of all answer sets,
//! large tables, and last one exact count for each symbol of each sample, which any method may give.

use std::sync::Arc;

use bitvec::vec::BitVec;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use serde_json::json;
use tocsat_encodings::Lit;

use super::enumeration::Listing;
use super::outside::Counter;
use super::problem::Problem;
use super::tables::{self, HOPELESS, Tables};
use super::total::{Precision, Total};
use super::{Counting, Method};
use crate::cnf::{AnswerSet, report};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::shortcut::Shortcuts;
use crate::support::natural::Natural;

/// The pairs in one join of small tables.
const FEW_PAIRS: u64 = 1 << 22;
/// The answer sets in one part of a short list.
const FEW_ANSWERS: usize = 1 << 17;
/// How many samples are drawn first. Each batch has twice as many as the last, up to the most.
const FIRST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 1 << 13;

/// Independent samples without end, or none if no answer set has any weight. [`sample`] makes one.
pub struct Samples {
    problem: Arc<Problem>,
    source: Source,
    rng: fastrand::Rng,
    batch: usize,
    /// The last comes next.
    drawn: Vec<BitVec>,
    monitor: Monitor,
}

enum Source {
    Nothing,
    Tables(Box<tables::Sampler>),
    Listing(Listing),
    Counts(Box<Counts>),
}

/// Samples the answer sets of a program: uniformly, or by weight if it has weights. An objective is ignored.
///
/// The same program, options and seed give the same samples, on any number of threads.
///
/// ```
/// use tocsat::{Counting, Monitor, Options, Reader};
///
/// let program = Reader::new().read_bytes("example", b"1 {red; green; blue} 1.")?;
/// let samples = tocsat::sample(program, &Options::default(), &Counting::default(), 7, &Monitor::new())?;
/// for answer in samples.take(5) {
///     assert_eq!(answer?.symbols.len(), 1);
/// }
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// Those of [`count`](crate::count), here or from the iterator.
pub fn sample(
    program: Program,
    options: &Options,
    counting: &Counting,
    seed: u64,
    monitor: &Monitor,
) -> Result<Samples> {
    let named = counting.named_counter(monitor)?;
    let problem = Problem::of_symbols(program, options, counting.method, monitor)?;
    monitor.stage("count", "counting")?;
    let source = Source::find(&problem, counting, named, monitor)?;
    Samples::new(Arc::new(problem), source, seed, monitor)
}

impl Source {
    fn find(
        problem: &Problem,
        counting: &Counting,
        named: Option<Counter>,
        monitor: &Monitor,
    ) -> Result<Source> {
        let turns = match counting.method {
            None => vec![(Method::Tables, FEW_PAIRS), (Method::Enumeration, 0), (Method::Tables, HOPELESS)],
            Some(method) => vec![(method, HOPELESS)],
        };
        let mut why_not = None;
        for (method, most_pairs) in turns {
            let source = match method {
                Method::Tables => Source::tables(&Tables {
                    most_pairs,
                    ..Tables::new(problem, counting.max_memory, monitor)
                }),
                Method::Enumeration => Source::listing(problem, monitor),
                _ => continue,
            };
            match source {
                Err(Error::Limit(why)) if method == Method::Tables => {
                    why_not = Some(format!("tables gave up: {why}"))
                }
                Err(Error::Limit(_)) => {}
                source => return source,
            }
        }
        match (why_not, counting.method) {
            (Some(why), Some(Method::Tables)) => return Err(Error::Limit(why)),
            (Some(why), _) => {
                monitor.note(format_args!("note: {why}; each sample now takes one count for each symbol"))
            }
            _ => {}
        }
        let mut counts = Counts { counting: counting.clone(), named, known: FxHashMap::default() };
        Ok(if counts.count(problem, &[], monitor)?.is_zero() {
            Source::Nothing
        } else {
            Source::Counts(Box::new(counts))
        })
    }

    fn tables(tables: &Tables<'_>) -> Result<Source> {
        let (Problem { weights, asked, .. }, mut shortcuts) = (tables.problem, Shortcuts::default());
        // The other half of the memory is for the exact weights of the rows.
        let circuit = Tables { memory: tables.memory / 2, ..*tables }.compile(
            &weights.vars(),
            asked,
            &mut shortcuts,
        )?;
        report::shortcuts(tables.monitor, &shortcuts);
        let sampler = tables::Sampler::new(
            Arc::new(circuit),
            weights.clone(),
            tables.memory / 2,
            &tables.monitor.stop,
        )?;
        Ok(Source::of(sampler))
    }

    fn of(sampler: tables::Sampler) -> Source {
        if sampler.is_empty() { Source::Nothing } else { Source::Tables(Box::new(sampler)) }
    }

    fn listing(problem: &Problem, monitor: &Monitor) -> Result<Source> {
        monitor.progress("listing the answer sets");
        let (cnf, asked) = problem.candidates(&[], monitor)?;
        let listing = Listing::new(&cnf, &asked, FEW_ANSWERS, &monitor.stop)?;
        Ok(listing.map_or(Source::Nothing, Source::Listing))
    }
}

impl Samples {
    fn new(problem: Arc<Problem>, source: Source, seed: u64, monitor: &Monitor) -> Result<Samples> {
        let method = match source {
            Source::Nothing => "none",
            Source::Tables(_) => Method::Tables.name(),
            Source::Listing(_) => Method::Enumeration.name(),
            Source::Counts(_) => "counts",
        };
        monitor.record("sample", || json!({ "by": method, "seed": seed }));
        monitor.stage("sample", "sampling")?;
        let rng = fastrand::Rng::with_seed(seed);
        Ok(Samples { problem, source, rng, batch: FIRST_BATCH, drawn: Vec::new(), monitor: monitor.clone() })
    }

    pub(super) fn of(
        problem: Arc<Problem>,
        sampler: tables::Sampler,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Samples> {
        Samples::new(problem, Source::of(sampler), seed, monitor)
    }

    fn draw(&mut self) -> Result<Vec<BitVec>> {
        let Samples { problem, rng, monitor, .. } = self;
        monitor.stop.check()?;
        match &mut self.source {
            Source::Nothing => Ok(Vec::new()),
            Source::Tables(sampler) => {
                let batch = self.batch;
                self.batch = (2 * batch).min(LARGEST_BATCH);
                sampler.draw(batch, rng, &monitor.stop)
            }
            Source::Listing(listing) => Ok(vec![listing.draw(rng)]),
            Source::Counts(counts) => Ok(vec![counts.draw(problem, rng, monitor)?]),
        }
    }
}

impl Iterator for Samples {
    type Item = Result<AnswerSet>;

    fn next(&mut self) -> Option<Result<AnswerSet>> {
        if self.drawn.is_empty() {
            match self.draw() {
                Ok(drawn) => self.drawn = drawn,
                Err(error) => {
                    self.source = Source::Nothing;
                    return Some(Err(error));
                }
            }
        }
        self.drawn.pop().map(|values| Ok(self.problem.answer_set(&values)))
    }
}

/// Draws the asked literals one after another, each by the counts with it and without it.
struct Counts {
    counting: Counting,
    named: Option<Counter>,
    known: FxHashMap<Vec<Lit>, BigRational>,
}

impl Counts {
    /// Only so many counts are remembered. The first are those that most samples need.
    const MOST_KNOWN: usize = 1 << 14;

    fn count(&mut self, problem: &Problem, given: &[Lit], monitor: &Monitor) -> Result<BigRational> {
        if let Some(count) = self.known.get(given) {
            return Ok(count.clone());
        }
        let mut race = self.counting.race(problem, self.named.as_ref(), monitor);
        // With weights, an outside counter may round.
        let may_round =
            problem.analysis.program.weights.is_some() && self.named.is_none() && race.methods.len() > 1;
        race.methods.retain(|&method| method != Method::Tables && !(method == Method::Counter && may_round));
        let count = race.run(&Total { problem, given })?;
        if count.precision != Precision::Exact {
            return Err(Error::tool(
                count.method,
                "its counts are not exact, so samples from them would not be",
            ));
        }
        if self.known.len() < Counts::MOST_KNOWN {
            self.known.insert(given.to_vec(), count.value.clone());
        }
        Ok(count.value)
    }

    fn draw(&mut self, problem: &Problem, rng: &mut fastrand::Rng, monitor: &Monitor) -> Result<BitVec> {
        let (mut given, mut total) = (Vec::new(), self.count(problem, &[], monitor)?);
        let mut values = BitVec::new();
        for &lit in &problem.asked {
            if !lit.is_constant() && !given.iter().any(|other: &Lit| other.var() == lit.var()) {
                given.push(lit);
                let with = self.count(problem, &given, monitor)?;
                let share = &with / &total;
                let [part, whole] =
                    [share.numer(), share.denom()].map(|number| Natural::from(number.magnitude().clone()));
                if whole.random_below(rng) < part {
                    total = with;
                } else {
                    total -= with;
                    given.pop();
                    given.push(!lit);
                }
            }
            values.push(lit == Lit::TRUE || given.contains(&lit));
        }
        Ok(values)
    }
}
