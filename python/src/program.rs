//! A program that has been read, and all that can be asked of it.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use num_traits::ToPrimitive;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use tocsat::{
    AnswerSet, BigRational, Cnf, Conditions, Counting, Error, Interval, Monitor, Options, Part, Prepared,
    Result, Samples, WarmSolver,
};

use crate::answers::{Answer, Answers};
use crate::errors::raise;
use crate::job::{self, Job, Port, Watch, lock_if_free};
use crate::settings::{Methods, Question, Search, Source};

const SAMPLES_PER_BATCH: usize = 512;

/// The ends of an interval, its confidence, and its text.
type Ends = (BigRational, BigRational, f64, String);

fn ends(interval: Interval) -> Ends {
    let text = interval.to_string();
    (interval.low, interval.high, interval.confidence, text)
}

fn plain(answer: AnswerSet) -> Answer {
    (answer.symbols, answer.costs, false)
}

#[pyclass(frozen, module = "tocsat._native")]
pub struct Program(Arc<Kept>);

struct Kept {
    held: Held,
    options: Options,
    counting: Counting,
    /// That of the whole program, if this is a part.
    fingerprint: u64,
    /// By [`Purpose`].
    prepared: [Mutex<Option<Prepared>>; 2],
}

enum Held {
    ForOneQuestion(Box<tocsat::Program>),
    Reused(Arc<WarmSolver>),
}

/// `query/1` and `evidence/2` are special only to queries and samples, unless the program has probabilities.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Count,
    Symbols,
}

impl Kept {
    fn program(&self) -> tocsat::Program {
        match &self.held {
            Held::ForOneQuestion(program) => (**program).clone(),
            Held::Reused(solver) => solver.program(),
        }
    }

    fn solver(&self) -> Arc<WarmSolver> {
        match &self.held {
            Held::ForOneQuestion(_) => Arc::new(WarmSolver::new(self.program(), &self.options)),
            Held::Reused(solver) => Arc::clone(solver),
        }
    }

    /// Waits for any question of another thread.
    fn slot(&self, purpose: Purpose, monitor: &Monitor) -> Result<MutexGuard<'_, Option<Prepared>>> {
        loop {
            if let Some(slot) = lock_if_free(&self.prepared[purpose as usize]) {
                return Ok(slot);
            }
            monitor.stop().check()?;
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn under(&self, conditions: &Conditions) -> Result<tocsat::Program> {
        let mut program = self.program();
        conditions.apply(&mut program).map(|()| program)
    }

    fn samples(&self, conditions: &Conditions, seed: u64, monitor: &Monitor) -> Result<Samples> {
        match self.ask(Purpose::Symbols, monitor, |prepared| prepared.sample(conditions, seed, monitor))? {
            Some(found) => Ok(found),
            None => tocsat::sample(self.under(conditions)?, &self.options, &self.counting, seed, monitor),
        }
    }

    /// Asks the prepared program. `None` if the program is not reused.
    fn ask<T>(
        &self,
        purpose: Purpose,
        monitor: &Monitor,
        ask: impl FnOnce(&mut Prepared) -> Result<T>,
    ) -> Result<Option<T>> {
        if matches!(self.held, Held::ForOneQuestion(_)) {
            return Ok(None);
        }
        let mut slot = self.slot(purpose, monitor)?;
        if slot.is_none() {
            let mut program = self.program();
            if purpose == Purpose::Symbols {
                program.collect_queries()?;
            }
            *slot = Some(Prepared::new(program, &self.options, &self.counting));
        }
        slot.as_mut().map(ask).transpose()
    }
}

#[pymethods]
impl Program {
    /// `with_queries` takes `query/1` and `evidence/2` as ProbLog does. `only_relevant` is for one count or query.
    #[new]
    #[pyo3(signature = (source, question, methods, watch, *, with_queries = false, is_reused = false, only_relevant = false, part = None))]
    #[allow(clippy::too_many_arguments, reason = "the last are Python's keywords")]
    fn new(
        py: Python<'_>,
        source: Source,
        question: Question,
        methods: Methods,
        watch: Py<Watch>,
        with_queries: bool,
        is_reused: bool,
        only_relevant: bool,
        part: Option<(u64, u64)>,
    ) -> PyResult<Program> {
        let (options, counting, reader) = (methods.options()?, methods.counting()?, source.reader()?);
        job::run(py, watch, move |monitor| {
            let mut reader = reader.with_conditions(question.conditions()?);
            if with_queries {
                reader = reader.with_queries();
            }
            if only_relevant && !options.project {
                reader = reader.only_relevant();
            }
            if is_reused {
                reader = reader.naming_all_atoms();
            }
            let (mut program, mut fingerprint) = (source.read(reader, monitor)?.at_horizon()?, 0);
            if let Some(part) = part {
                Part { program, fingerprint, .. } =
                    tocsat::part(program, part, &options, &counting, monitor)?;
            }
            let held = match is_reused {
                true => Held::Reused(Arc::new(WarmSolver::new(program, &options))),
                false => Held::ForOneQuestion(Box::new(program)),
            };
            Ok(Program(Arc::new(Kept { held, options, counting, fingerprint, prepared: Default::default() })))
        })
    }

    fn fingerprint(&self) -> u64 {
        self.0.fingerprint
    }

    /// The count, whether there are weights, whether it is exact, and its interval.
    fn count(
        &self,
        py: Python<'_>,
        question: Question,
        watch: Py<Watch>,
    ) -> PyResult<(BigRational, bool, Option<Ends>)> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            let conditions = question.conditions()?;
            let count =
                match kept.ask(Purpose::Count, monitor, |prepared| prepared.count(&conditions, monitor))? {
                    Some(found) => found,
                    None => tocsat::count(kept.under(&conditions)?, &kept.options, &kept.counting, monitor)?,
                };
            Ok((count.value, count.is_weighted, count.interval.map(ends)))
        })
    }

    fn query(
        &self,
        py: Python<'_>,
        question: Question,
        watch: Py<Watch>,
    ) -> PyResult<Vec<(String, f64, Option<Ends>)>> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            let conditions = question.conditions()?;
            let marginals =
                match kept.ask(Purpose::Symbols, monitor, |prepared| prepared.query(&conditions, monitor))? {
                    Some(found) => found,
                    None => tocsat::query(kept.under(&conditions)?, &kept.options, &kept.counting, monitor)?,
                };
            Ok(marginals
                .into_iter()
                .map(|marginal| {
                    (marginal.symbol, marginal.value.to_f64().unwrap_or(0.0), marginal.interval.map(ends))
                })
                .collect())
        })
    }

    /// The `n` heaviest answer sets, or with 0 all, each as its symbols and its weight.
    fn most_probable(
        &self,
        py: Python<'_>,
        question: Question,
        n: usize,
        watch: Py<Watch>,
    ) -> PyResult<Vec<(Vec<String>, BigRational)>> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            let mut program = kept.program();
            program.collect_queries()?;
            question.conditions()?.apply(&mut program)?;
            let ranked = tocsat::most_probable(program, &kept.options, &kept.counting, monitor)?;
            let wanted = ranked.take(if n == 0 { usize::MAX } else { n });
            wanted.map(|next| next.map(|probable| (probable.answer.symbols, probable.probability))).collect()
        })
    }

    /// `make` gets the symbols of each. They come in batches, so that the time limit covers that work too.
    fn sample(
        &self,
        py: Python<'_>,
        question: Question,
        n: usize,
        seed: u64,
        make: Py<PyAny>,
        watch: Py<Watch>,
    ) -> PyResult<Vec<Py<PyAny>>> {
        let kept = Arc::clone(&self.0);
        let mut job = Job::start(watch, move |port: &Port<Vec<AnswerSet>>| {
            let mut samples = kept.samples(&question.conditions()?, seed, &port.monitor)?.take(n);
            loop {
                port.monitor.stop().check()?;
                let batch: Vec<AnswerSet> =
                    samples.by_ref().take(SAMPLES_PER_BATCH).collect::<Result<_>>()?;
                if batch.is_empty() || !port.give(batch) {
                    return Ok(());
                }
            }
        })?;
        let mut drawn = Vec::new();
        while let Some(batch) = job.next(py)? {
            for sample in batch {
                drawn.push(make.call1(py, (sample.symbols,))?);
            }
        }
        if drawn.len() < n {
            return Err(raise(Error::NoAnswerSet("there is no answer set to draw".into())));
        }
        Ok(drawn)
    }

    fn solve(
        &self,
        py: Python<'_>,
        question: Question,
        search: Search,
        watch: Py<Watch>,
    ) -> PyResult<Answers> {
        Answers::of_warm(py, self.0.solver(), question, search, watch)
    }

    /// Only for a program that is reused.
    fn add_constraint(&self, py: Python<'_>, body: Vec<String>, watch: Py<Watch>) -> PyResult<()> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            kept.solver().add_constraint(&body, monitor)?;
            for purpose in [Purpose::Count, Purpose::Symbols] {
                *kept.slot(purpose, monitor)? = None;
            }
            Ok(())
        })
    }

    fn clauses(&self, py: Python<'_>, question: Question, watch: Py<Watch>) -> PyResult<Clauses> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            tocsat::compile_with(kept.under(&question.conditions()?)?, &kept.options, monitor).map(Clauses)
        })
    }
}

#[pyclass(frozen, module = "tocsat._native")]
pub struct Clauses(Cnf);

#[pymethods]
impl Clauses {
    fn var_count(&self) -> u32 {
        self.0.var_count()
    }

    fn lists(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        let (mut lists, mut occurs) = (Vec::new(), vec![false; self.0.var_count() as usize + 1]);
        for clause in self.0.clauses() {
            py.check_signals()?;
            for lit in clause {
                occurs[lit.var_number() as usize] = true;
            }
            lists.push(PyList::new(py, clause.iter().map(|lit| lit.to_dimacs()))?.into_any().unbind());
        }
        for (var, _) in (0i64..).zip(occurs).skip(1).filter(|&(_, occurs)| !occurs) {
            lists.push(PyList::new(py, [var, -var])?.into_any().unbind());
        }
        Ok(lists)
    }

    fn dimacs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut file = Vec::new();
        let write = |pool: &rayon::ThreadPool| pool.install(|| self.0.write_dimacs(&mut file));
        py.detach(|| rayon::ThreadPoolBuilder::new().build_scoped(rayon::ThreadBuilder::run, write))
            .map_err(std::io::Error::other)??;
        Ok(PyBytes::new(py, &file))
    }

    /// A variable that `model` leaves out is false.
    fn decode(&self, py: Python<'_>, model: Vec<i64>) -> PyResult<Answer> {
        let mut is_true = vec![false; self.0.var_count() as usize + 1];
        for number in model.into_iter().filter_map(|number| usize::try_from(number).ok()) {
            if let Some(value) = is_true.get_mut(number) {
                *value = true;
            }
        }
        py.detach(|| {
            let holds = |lit: &tocsat::Lit| is_true[lit.var_number() as usize] != lit.is_negative();
            match self.0.clauses().position(|clause| !clause.iter().any(holds)) {
                Some(place) => {
                    Err(raise(Error::Usage(format!("the model does not satisfy clauses[{place}]"))))
                }
                None => Ok(plain(self.0.answer_set(|var| is_true[var.number() as usize]))),
            }
        })
    }
}
