//! A program that has been read, and all that can be asked of it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use num_traits::ToPrimitive;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use tocsat::{
    AnswerSet, BigRational, Cnf, Conditions, Counting, Error, Monitor, Options, Precision, Prepared, Report,
    Result, Samples, Steps,
};

use crate::errors::raise;
use crate::job::{self, Job, Port, Watch};
use crate::settings::{Methods, Question, Search, Source};

const SAMPLES_PER_BATCH: usize = 512;

/// Symbols, costs, and whether those are known to be optimal.
type Answer = (Vec<String>, Vec<i64>, bool);

fn plain(answer: AnswerSet) -> Answer {
    (answer.symbols, answer.costs, false)
}

#[pyclass(frozen, module = "tocsat._native")]
pub struct Program(Arc<Kept>);

struct Kept {
    program: tocsat::Program,
    options: Options,
    counting: Counting,
    /// Whether it is to get many questions.
    is_reused: bool,
    /// By [`Purpose`].
    prepared: [Mutex<Option<Prepared>>; 2],
}

/// `query/1` and `evidence/2` are special only to queries and samples, unless the program has probabilities.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Count,
    Symbols,
}

impl Kept {
    fn under(&self, conditions: &Conditions) -> Result<tocsat::Program> {
        let mut program = self.program.clone();
        conditions.apply(&mut program).map(|()| program)
    }

    fn samples(&self, conditions: &Conditions, seed: u64, monitor: &Monitor) -> Result<Samples> {
        match self.ask(Purpose::Symbols, monitor, |prepared| prepared.sample(conditions, seed, monitor))? {
            Some(found) => Ok(found),
            None => tocsat::sample(self.under(conditions)?, &self.options, &self.counting, seed, monitor),
        }
    }

    /// Asks the prepared program, after any question of another thread. `None` if the program is not reused.
    fn ask<T>(
        &self,
        purpose: Purpose,
        monitor: &Monitor,
        ask: impl FnOnce(&mut Prepared) -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.is_reused {
            return Ok(None);
        }
        let mut slot = loop {
            if let Some(slot) = lock_if_free(&self.prepared[purpose as usize]) {
                break slot;
            }
            monitor.stop().check()?;
            std::thread::sleep(Duration::from_millis(1));
        };
        if slot.is_none() {
            let mut program = self.program.clone();
            if purpose == Purpose::Symbols {
                program.collect_queries()?;
            }
            *slot = Some(Prepared::new(program, &self.options, &self.counting));
        }
        slot.as_mut().map(ask).transpose()
    }
}

fn lock_if_free<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

#[pymethods]
impl Program {
    /// `with_queries` takes `query/1` and `evidence/2` as ProbLog does. `only_relevant` is for one count or query.
    #[new]
    #[pyo3(signature = (source, question, methods, watch, *, with_queries = false, is_reused = false, only_relevant = false))]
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
            let program = source.read(reader, monitor)?.at_horizon()?;
            Ok(Program(Arc::new(Kept {
                program,
                options,
                counting,
                is_reused,
                prepared: Default::default(),
            })))
        })
    }

    /// The count, whether there are weights, and whether it is exact.
    fn count(
        &self,
        py: Python<'_>,
        question: Question,
        watch: Py<Watch>,
    ) -> PyResult<(BigRational, bool, bool)> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            let conditions = question.conditions()?;
            let count =
                match kept.ask(Purpose::Count, monitor, |prepared| prepared.count(&conditions, monitor))? {
                    Some(found) => found,
                    None => tocsat::count(kept.under(&conditions)?, &kept.options, &kept.counting, monitor)?,
                };
            Ok((count.value, count.is_weighted, count.precision == Precision::Exact))
        })
    }

    fn query(&self, py: Python<'_>, question: Question, watch: Py<Watch>) -> PyResult<Vec<(String, f64)>> {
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
                .map(|marginal| (marginal.symbol, marginal.value.to_f64().unwrap_or(0.0)))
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
            let mut program = kept.program.clone();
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
        let (kept, options) = (Arc::clone(&self.0), self.0.options.clone());
        let read = move |_: &Monitor| kept.under(&question.conditions()?).map(Steps::from);
        Answers::start(py, read, options, search, watch)
    }

    fn clauses(&self, py: Python<'_>, question: Question, watch: Py<Watch>) -> PyResult<Clauses> {
        let kept = Arc::clone(&self.0);
        job::run(py, watch, move |monitor| {
            tocsat::compile_with(kept.under(&question.conditions()?)?, &kept.options, monitor).map(Clauses)
        })
    }
}

/// A search that goes on when its next answer is asked for.
#[pyclass(frozen, module = "tocsat._native")]
pub struct Answers(Mutex<Job<Found>>);

enum Found {
    /// The program is read.
    Ready,
    Answer(Answer),
}

impl Answers {
    fn start(
        py: Python<'_>,
        read: impl FnOnce(&Monitor) -> Result<Steps> + Send + 'static,
        options: Options,
        search: Search,
        watch: Py<Watch>,
    ) -> PyResult<Answers> {
        let solving = search.solving()?;
        // A grounder lasts only as long as the thread that has started it, so one job both reads and solves.
        let mut job = Job::start(watch, move |port| {
            let (steps, mut is_optimal) = (read(&port.monitor)?, false);
            if !port.give(Found::Ready) {
                return Ok(());
            }
            tocsat::solve(steps, &options, &solving, &port.monitor, |report| {
                match report {
                    Report::Begun | Report::Optimal => is_optimal = matches!(report, Report::Optimal),
                    Report::Answer(answer) => {
                        let AnswerSet { symbols, costs, .. } = answer.into();
                        let is_wanted = port.give(Found::Answer((symbols, costs, is_optimal)));
                        if !is_wanted {
                            return ControlFlow::Break(());
                        }
                    }
                    _ => {}
                }
                ControlFlow::Continue(())
            })
        })?;
        job.next(py).map(|_| Answers(Mutex::new(job)))
    }

    fn job(&self) -> PyResult<MutexGuard<'_, Job<Found>>> {
        lock_if_free(&self.0).ok_or_else(|| PyValueError::new_err("this search is running in another thread"))
    }
}

#[pymethods]
impl Answers {
    #[new]
    fn new(
        py: Python<'_>,
        source: Source,
        question: Question,
        methods: Methods,
        search: Search,
        watch: Py<Watch>,
    ) -> PyResult<Answers> {
        let reader = source.reader()?;
        let read = move |monitor: &Monitor| {
            source.read(reader.without_origins().with_conditions(question.conditions()?), monitor)
        };
        Answers::start(py, read, methods.options()?, search, watch)
    }

    fn next(&self, py: Python<'_>) -> PyResult<Option<Answer>> {
        Ok(match self.job()?.next(py)? {
            Some(Found::Answer(answer)) => Some(answer),
            Some(Found::Ready) | None => None,
        })
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.job()?.interrupt(py)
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
