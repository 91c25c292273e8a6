//! Many questions to one program. Its tables are kept as d-DNNFs, and a question is one pass over one of them.
//!
//! Evidence is a weight of zero. The condition is that each weighted variable is an input of the d-DNNF. All
//! choices are, so only a question about a derived atom needs another one.

use std::collections::VecDeque;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{One, Zero};
use serde_json::json;
use tocsat_encodings::{Lit, Var};

use super::circuit::{Circuit, Weighted};
use super::method::Job;
use super::parameters::{MOST_KEPT, MOST_PAIRS_KEPT};
use super::problem::Problem;
use super::query::{Marginal, Wording};
use super::results::Count;
use super::sample::Samples;
use super::schedule::Question;
use super::tables;
use super::weights::Scaled;
use super::{Counting, Method};
use crate::error::{Result, unless_given_up};
use crate::input::Conditions;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Output, Program};

/// A program that is analysed once, and then counted, queried and sampled under any [`Conditions`].
///
/// If its tables are too large to keep, each question is a count of its own.
///
/// ```
/// use tocsat::{BigRational, Conditions, Counting, Monitor, Options, Prepared, Reader};
///
/// let program = Reader::new().read_bytes("example", b"0.5::a. 0.5::b. lit :- a. lit :- b. :- not lit.")?;
/// let mut prepared = Prepared::new(program, &Options::default(), &Counting::default());
/// let mut count = |conditions| prepared.count(&conditions, &Monitor::new()).map(|count| count.to_string());
/// assert_eq!(count(Conditions::new())?, "0.75");
/// assert_eq!(count(Conditions::new().given("not a"))?, "0.25");
/// assert_eq!(count(Conditions::new().probability("a", BigRational::new(9.into(), 10.into())))?, "0.95");
/// # Ok::<(), tocsat::Error>(())
/// ```
pub struct Prepared {
    /// Each symbol and each query has one condition.
    program: Program,
    options: Options,
    counting: Counting,
    /// Made for the first question. Each of those conditions has a literal in it.
    problem: Option<Arc<Problem>>,
    /// The latest last. `None` is one that was too large.
    kept: VecDeque<(Key, Option<Arc<Circuit>>)>,
}

/// What a d-DNNF can tell, and the derived variables that it has as inputs.
type Key = (Asked, Vec<Var>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Asked {
    Nothing,
    Queries,
    Shown,
}

impl Prepared {
    /// Takes a program. The work is done by the first question that needs it.
    pub fn new(mut program: Program, options: &Options, counting: &Counting) -> Prepared {
        program.merge_outputs();
        let (options, counting) = (options.clone(), counting.clone());
        Prepared { program, options, counting, problem: None, kept: VecDeque::new() }
    }

    /// As [`count`](crate::count()) does.
    pub fn count(&mut self, conditions: &Conditions, monitor: &Monitor) -> Result<Count> {
        let program = self.under(conditions, monitor)?;
        match self.ask(&program, Asked::Nothing, monitor, &|method, job| method.count(&[], job))? {
            Some(count) => Ok(Count { is_weighted: program.weights.is_some(), ..count }),
            None => super::count(program, &self.options, &self.counting, monitor),
        }
    }

    /// As [`query`](crate::query()) does.
    pub fn query(&mut self, conditions: &Conditions, monitor: &Monitor) -> Result<Vec<Marginal>> {
        let program = self.under(conditions, monitor)?;
        let asked = if program.inquiry.queries.is_some() { Asked::Queries } else { Asked::Shown };
        let Some(found) = self.ask(&program, asked, monitor, &|method, job| method.marginals(job))? else {
            return super::query(program, &self.options, &self.counting, monitor);
        };
        let symbols = self.outputs(asked).iter().map(|output| program.symbol(output.symbol));
        Wording::of(&program).conclude(&found, symbols, monitor)
    }

    /// As [`sample`](crate::sample()) does, though a seed gives other samples here.
    pub fn sample(&mut self, conditions: &Conditions, seed: u64, monitor: &Monitor) -> Result<Samples> {
        let program = self.under(conditions, monitor)?;
        match self.ask(&program, Asked::Shown, monitor, &|method, job| method.sampler(job))? {
            Some(sampler) => {
                Samples::new(self.problem(monitor)?, sampler, Method::Tables.key(), seed, monitor)
            }
            None => super::sample(program, &self.options, &self.counting, seed, monitor),
        }
    }

    fn under(&self, conditions: &Conditions, monitor: &Monitor) -> Result<Program> {
        let mut program = self.program.clone();
        conditions.apply(&mut program)?;
        for note in &program.notes()[self.program.notes().len()..] {
            monitor.note(note);
        }
        Ok(program)
    }

    fn outputs(&self, asked: Asked) -> &[Output] {
        match asked {
            Asked::Nothing => &[],
            Asked::Queries => self.program.inquiry.queries.as_deref().unwrap_or_default(),
            Asked::Shown => &self.program.outputs,
        }
    }

    /// `program` is this one under some conditions. `None` if no d-DNNF can answer.
    fn ask<T>(
        &mut self,
        program: &Program,
        asked: Asked,
        monitor: &Monitor,
        question: Question<'_, T>,
    ) -> Result<Option<T>> {
        let Counting { method, counter, only_optimal, .. } = &self.counting;
        // Evidence changes which answer sets are optimal, and the analysis has dropped those of weight zero.
        let mut pairs = self.program.weights.iter().flatten().zip(program.weights.iter().flatten());
        let revives =
            pairs.any(|(old, new)| (0..2).any(|side| old.1[side].is_zero() && !new.1[side].is_zero()));
        if revives || *only_optimal && !program.objective.is_empty() {
            return Ok(None);
        }
        if self.options.project || counter.is_some() || method.is_some_and(|method| method != Method::Tables)
        {
            return Ok(None);
        }
        let problem = self.problem(monitor)?;
        if problem.analysis.refuted {
            return Ok(None);
        }
        let evidence = program.assumed().map(|literal| (literal, [BigRational::one(), BigRational::zero()]));
        let evidence = evidence.skip(self.program.assumed().count());
        let weighted: Vec<_> = program.weights.iter().flatten().cloned().chain(evidence).collect();
        let weights = Scaled::new(Some(&problem.analysis.by_variable(&weighted)?));
        monitor.stage("count", "counting")?;
        let mut job = Job::new(&problem, self.counting.max_memory / (MOST_KEPT as u64 + 1), monitor);
        let Some(mut ddnnf) = self.ddnnf((asked, Vec::new()), &mut job)? else { return Ok(None) };
        let mut derived = weights.vars();
        derived.retain(|var| ddnnf.inputs().binary_search(var).is_err());
        if !derived.is_empty() {
            derived.sort_unstable();
            let Some(other) = self.ddnnf((asked, derived), &mut job)? else { return Ok(None) };
            ddnnf = other;
        }
        unless_given_up(question(&mut Weighted { circuit: ddnnf, weights, by: Method::Tables }, &mut job))
    }

    fn problem(&mut self, monitor: &Monitor) -> Result<Arc<Problem>> {
        if let Some(problem) = &self.problem {
            return Ok(Arc::clone(problem));
        }
        // The analysis keeps a literal for whatever has weights.
        let mut program = self.program.clone();
        let kept = self.outputs(Asked::Queries).iter().map(|query| query.condition);
        let kept = kept.map(|literal| (literal, [BigRational::one(), BigRational::one()]));
        program.weights.get_or_insert_default().extend(kept);
        let problem = Problem::of_symbols(program, &self.options, &self.counting, monitor)?;
        Ok(Arc::clone(self.problem.insert(Arc::new(problem))))
    }

    /// `None` if it is too large.
    fn ddnnf(&mut self, key: Key, job: &mut Job<'_>) -> Result<Option<Arc<Circuit>>> {
        let place = self.kept.iter().position(|(other, _)| *other == key);
        job.monitor.record("prepared", || json!({ "circuit": if place.is_some() { "kept" } else { "new" } }));
        let ddnnf = match place.and_then(|place| self.kept.remove(place)) {
            Some((_, ddnnf)) => ddnnf,
            None => self.compile(&key, job)?.map(Arc::new),
        };
        if self.kept.len() == MOST_KEPT {
            self.kept.pop_front();
        }
        self.kept.push_back((key, ddnnf.clone()));
        Ok(ddnnf)
    }

    fn compile(&self, (asked, derived): &Key, job: &mut Job<'_>) -> Result<Option<Circuit>> {
        let analysis = &job.problem.analysis;
        let mut inputs =
            analysis.variables_of(self.program.weights.iter().flatten().map(|&(literal, _)| literal));
        inputs.extend(derived);
        let lits: Vec<Lit> =
            self.outputs(*asked).iter().map(|output| analysis.lit(output.condition)).collect();
        unless_given_up(tables::ddnnf(MOST_PAIRS_KEPT, &inputs, &lits, job))
    }
}
