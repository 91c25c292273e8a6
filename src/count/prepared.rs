//! Many questions to one program. Its tables are kept as circuits, and a question is one pass over one of them.
//!
//! Evidence is a weight of zero. The condition is that each weighted variable is an input of the circuit. All
//! choices are, so only a question about a derived atom needs another circuit.

use std::collections::VecDeque;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{One, Zero};
use serde_json::json;
use tocsat_encodings::{Lit, Var};

use super::problem::Problem;
use super::query::Setting;
use super::tables::{Circuit, Sampler, Tables};
use super::weights::Scaled;
use super::{Count, Counting, Method, Samples, Share};
use crate::error::{Error, Result};
use crate::input::Conditions;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Output, Program};
use crate::shortcut::Shortcuts;

/// The pairs in one join of a circuit. Past that, another method may well be faster, so all of them race.
const MOST_PAIRS: u64 = 1 << 24;
/// So many circuits are kept, each with its part of the memory.
const MOST_KEPT: usize = 6;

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
    circuits: VecDeque<(Key, Option<Arc<Circuit>>)>,
}

/// What a circuit can tell, and the derived variables that it has as inputs.
type Key = (Reading, Vec<Var>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Nothing,
    Queries,
    Shown,
}

/// A circuit, with the weights of one question.
struct Pass {
    problem: Arc<Problem>,
    circuit: Arc<Circuit>,
    weights: Scaled,
}

impl Prepared {
    /// Takes a program. The work is done by the first question that needs it.
    pub fn new(mut program: Program, options: &Options, counting: &Counting) -> Prepared {
        program.merge_outputs();
        let (options, counting) = (options.clone(), counting.clone());
        Prepared { program, options, counting, problem: None, circuits: VecDeque::new() }
    }

    /// As [`count`](crate::count()) does.
    pub fn count(&mut self, conditions: &Conditions, monitor: &Monitor) -> Result<Count> {
        let (program, memory) = (self.under(conditions, monitor)?, self.memory());
        let by_circuit = self.pass(&program, Reading::Nothing, monitor).and_then(|pass| {
            Count::exact(Method::Tables, |_| pass.circuit.count(&pass.weights, memory, &monitor.stop))
        });
        match by_circuit {
            Err(Error::Limit(_)) => super::count(program, &self.options, &self.counting, monitor),
            count => Ok(Count { is_weighted: program.weights.is_some(), ..count? }),
        }
    }

    /// As [`query`](crate::query()) does.
    pub fn query(&mut self, conditions: &Conditions, monitor: &Monitor) -> Result<Vec<Share>> {
        let (program, memory) = (self.under(conditions, monitor)?, self.memory());
        let reading = if program.queries.is_some() { Reading::Queries } else { Reading::Shown };
        let pass = self.pass(&program, reading, monitor);
        match pass.and_then(|pass| pass.circuit.shares(&pass.weights, memory, &monitor.stop)) {
            Err(Error::Limit(_)) => super::query(program, &self.options, &self.counting, monitor),
            found => {
                let symbols = self.outputs(reading).iter().map(|output| program.symbol(output.symbol));
                Setting::of(&program).conclude(&found?, symbols, monitor)
            }
        }
    }

    /// As [`sample`](crate::sample()) does, though a seed gives other samples here.
    pub fn sample(&mut self, conditions: &Conditions, seed: u64, monitor: &Monitor) -> Result<Samples> {
        let (program, memory) = (self.under(conditions, monitor)?, self.memory());
        let samples =
            self.pass(&program, Reading::Shown, monitor).and_then(|Pass { problem, circuit, weights }| {
                Samples::of(problem, Sampler::new(circuit, weights, memory, &monitor.stop)?, seed, monitor)
            });
        match samples {
            Err(Error::Limit(_)) => super::sample(program, &self.options, &self.counting, seed, monitor),
            samples => samples,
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

    fn memory(&self) -> u64 {
        self.counting.max_memory / (MOST_KEPT as u64 + 1)
    }

    fn outputs(&self, reading: Reading) -> &[Output] {
        match reading {
            Reading::Nothing => &[],
            Reading::Queries => self.program.queries.as_deref().unwrap_or_default(),
            Reading::Shown => &self.program.outputs,
        }
    }

    /// `asked` is the program under some conditions. [`Error::Limit`] says that no circuit serves.
    fn pass(&mut self, asked: &Program, reading: Reading, monitor: &Monitor) -> Result<Pass> {
        let Counting { method, counter, .. } = &self.counting;
        if self.options.project || counter.is_some() || method.is_some_and(|method| method != Method::Tables)
        {
            return Err(no_circuit());
        }
        let problem = self.problem(monitor)?;
        if problem.analysis.refuted {
            return Err(no_circuit());
        }
        let evidence = asked.assumed().map(|literal| (literal, [BigRational::one(), BigRational::zero()]));
        let evidence = evidence.skip(self.program.assumed().count());
        let weighted: Vec<_> = asked.weights.iter().flatten().cloned().chain(evidence).collect();
        let weights = Scaled::new(Some(&problem.analysis.by_variable(&weighted)?));
        monitor.stage("count", "counting")?;
        let mut circuit = self.circuit(&problem, (reading, Vec::new()), monitor)?;
        let inputs: Vec<Var> = circuit.inputs().collect();
        let mut derived = weights.vars();
        derived.retain(|var| inputs.binary_search(var).is_err());
        if !derived.is_empty() {
            derived.sort_unstable();
            circuit = self.circuit(&problem, (reading, derived), monitor)?;
        }
        Ok(Pass { problem, circuit, weights })
    }

    fn problem(&mut self, monitor: &Monitor) -> Result<Arc<Problem>> {
        if let Some(problem) = &self.problem {
            return Ok(Arc::clone(problem));
        }
        // The analysis keeps a literal for whatever has weights.
        let mut program = self.program.clone();
        let kept = self.outputs(Reading::Queries).iter().map(|query| query.condition);
        let kept = kept.map(|literal| (literal, [BigRational::one(), BigRational::one()]));
        program.weights.get_or_insert_default().extend(kept);
        let problem = Problem::of_symbols(program, &self.options, self.counting.method, monitor)?;
        Ok(Arc::clone(self.problem.insert(Arc::new(problem))))
    }

    fn circuit(&mut self, problem: &Problem, key: Key, monitor: &Monitor) -> Result<Arc<Circuit>> {
        let place = self.circuits.iter().position(|(other, _)| *other == key);
        monitor.record("prepared", || json!({ "circuit": if place.is_some() { "kept" } else { "new" } }));
        let circuit = match place.and_then(|place| self.circuits.remove(place)) {
            Some((_, circuit)) => circuit,
            None => match self.build(problem, &key, monitor) {
                Err(Error::Limit(_)) => None,
                circuit => Some(Arc::new(circuit?)),
            },
        };
        if self.circuits.len() == MOST_KEPT {
            self.circuits.pop_front();
        }
        self.circuits.push_back((key, circuit.clone()));
        circuit.ok_or_else(no_circuit)
    }

    fn build(&self, problem: &Problem, (reading, derived): &Key, monitor: &Monitor) -> Result<Circuit> {
        let analysis = &problem.analysis;
        let mut inputs =
            analysis.variables_of(self.program.weights.iter().flatten().map(|&(literal, _)| literal));
        inputs.extend(derived);
        let asked: Vec<Lit> =
            self.outputs(*reading).iter().map(|output| analysis.lit(output.condition)).collect();
        let tables = Tables { most_pairs: MOST_PAIRS, ..Tables::new(problem, self.memory(), monitor) };
        tables.compile(&inputs, &asked, &mut Shortcuts::default())
    }
}

fn no_circuit() -> Error {
    Error::Limit("no circuit is kept".into())
}
