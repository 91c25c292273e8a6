//! Drawing answer sets, each in proportion to its weight.
//!
//! If no method has a sampler, each sample takes one exact count for each symbol, which any method may give.

use std::sync::Arc;

use bitvec::vec::BitVec;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;
use tocsat_encodings::Lit;

use super::method::{Given, MaybeSampler, Sampler};
use super::parameters::MOST_KNOWN_COUNTS;
use super::problem::Problem;
use super::results::Precision;
use super::schedule::Schedule;
use super::{Counting, Method};
use crate::cnf::{AnswerSet, report};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::support::race::Finish;
use crate::support::{fraction, natural};

/// The statistics' name for sampling by the counts of DPLL or of an outside counter. Programs read it.
const BY_COUNTS: &str = "counts";

/// Independent samples without end, or none if no answer set has any weight. [`sample`] makes one.
pub struct Samples {
    problem: Arc<Problem>,
    sampler: MaybeSampler,
    rng: fastrand::Rng,
    /// The last comes next.
    drawn: Vec<BitVec>,
    monitor: Monitor,
}

/// Samples the answer sets of a program: uniformly, or by weight if it has weights.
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
    let schedule = Schedule::new(counting, &monitor.stop)?;
    let problem = Arc::new(Problem::of_symbols(program, options, counting, monitor)?);
    monitor.stage("count", "counting")?;
    let mut reasons = match schedule.sampler(&problem, monitor)? {
        Finish::Won(won) => {
            report::shortcuts(monitor, &won.shortcuts);
            let by = if won.by == Method::DPLL { BY_COUNTS } else { won.by.key() };
            return Samples::new(problem, won.answer, by, seed, monitor);
        }
        Finish::AllGaveUp(reasons) => reasons,
    };
    match reasons.pop() {
        Some(why) if counting.method == Some(Method::Tables) => return Err(Error::Limit(why)),
        Some(why) => {
            monitor.note(format_args!("note: {why}; each sample now takes one count for each symbol"))
        }
        None => {}
    }
    let mut sampler = Box::new(ByCounts::new(Arc::clone(&problem), schedule));
    let has_weight = !sampler.count(&[], monitor)?.is_zero();
    Samples::new(problem, has_weight.then_some(sampler), BY_COUNTS, seed, monitor)
}

impl Samples {
    pub(super) fn new(
        problem: Arc<Problem>,
        sampler: MaybeSampler,
        by: &str,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Samples> {
        monitor
            .record("sample", || json!({ "by": if sampler.is_some() { by } else { "none" }, "seed": seed }));
        monitor.stage("sample", "sampling")?;
        let rng = fastrand::Rng::with_seed(seed);
        Ok(Samples { problem, sampler, rng, drawn: Vec::new(), monitor: monitor.clone() })
    }
}

impl Iterator for Samples {
    type Item = Result<AnswerSet>;

    fn next(&mut self) -> Option<Result<AnswerSet>> {
        if self.drawn.is_empty() {
            let sampler = self.sampler.as_mut()?;
            match self.monitor.stop.check().and_then(|()| sampler.draw(&mut self.rng, &self.monitor)) {
                Ok(drawn) => self.drawn = drawn,
                Err(error) => {
                    self.sampler = None;
                    return Some(Err(error));
                }
            }
        }
        self.drawn.pop().map(|values| Ok(self.problem.answer_set(&values)))
    }
}

/// Draws the asked literals one after another, each by the counts with it and without it.
struct ByCounts {
    problem: Arc<Problem>,
    schedule: Schedule,
    known: FxHashMap<Vec<Given>, BigRational>,
}

impl ByCounts {
    fn new(problem: Arc<Problem>, mut schedule: Schedule) -> ByCounts {
        // The tables have had their turn. With weights, an outside counter may round.
        let may_round = problem.analysis.program.weights.is_some()
            && schedule.named.is_none()
            && schedule.methods.len() > 1;
        schedule
            .methods
            .retain(|&method| method != Method::Tables && !(method == Method::Counter && may_round));
        ByCounts { problem, schedule, known: FxHashMap::default() }
    }

    fn count(&mut self, given: &[Given], monitor: &Monitor) -> Result<BigRational> {
        if let Some(count) = self.known.get(given) {
            return Ok(count.clone());
        }
        let count =
            self.schedule.race(&self.problem, monitor, &|method, job| method.count(given, job))?.answer;
        if count.precision != Precision::Exact {
            return Err(Error::tool(
                count.method,
                "its counts are not exact, so samples from them would not be",
            ));
        }
        if self.known.len() < MOST_KNOWN_COUNTS {
            self.known.insert(given.to_vec(), count.value.clone());
        }
        Ok(count.value)
    }
}

impl Sampler for ByCounts {
    fn draw(&mut self, rng: &mut fastrand::Rng, monitor: &Monitor) -> Result<Vec<BitVec>> {
        let (mut given, mut total) = (Vec::new(), self.count(&[], monitor)?);
        let (mut values, mut drawn) = (BitVec::new(), FxHashSet::from_iter([Lit::TRUE]));
        for (place, &lit) in Arc::clone(&self.problem).asked.iter().enumerate() {
            if !drawn.contains(&lit) && !drawn.contains(&!lit) {
                let with = self.count(&[&given[..], &[Given { place, holds: true }]].concat(), monitor)?;
                let [part, whole] = fraction::parts(&(&with / &total));
                let holds = natural::random_below(&whole, rng) < part;
                total = if holds { with } else { total - with };
                given.push(Given { place, holds });
                drawn.insert(lit.negated_if(!holds));
            }
            values.push(drawn.contains(&lit));
        }
        Ok(vec![values])
    }
}
