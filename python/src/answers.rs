//! A search that goes on when its next answer is asked for.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tocsat::{AnswerSet, Report, Result, WarmSolver};

use crate::job::{Job, Port, Watch, lock_if_free};
use crate::settings::{Methods, Question, Search, Source};

/// Symbols, costs, and whether those are known to be optimal.
pub type Answer = (Vec<String>, Vec<i64>, bool);

#[pyclass(frozen, module = "tocsat._native")]
pub struct Answers {
    job: Mutex<Job<Found>>,
    core: Arc<OnceLock<Vec<String>>>,
}

enum Found {
    /// The program and the evidence are read.
    Ready,
    Answer(Answer),
}

/// Hands each answer over, and waits until the next is wanted.
fn listener(port: &Port<Found>) -> impl FnMut(Report<'_>) -> ControlFlow<()> {
    let mut is_optimal = false;
    move |report| {
        match report {
            Report::Begun | Report::Optimal => is_optimal = matches!(report, Report::Optimal),
            Report::Answer(answer) => {
                let AnswerSet { symbols, costs, .. } = answer.into();
                if !port.give(Found::Answer((symbols, costs, is_optimal))) {
                    return ControlFlow::Break(());
                }
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

impl Answers {
    /// `work` gives [`Found::Ready`] first, and returns the evidence that is to blame if it knows that.
    fn start(
        py: Python<'_>,
        watch: Py<Watch>,
        work: impl FnOnce(&Port<Found>) -> Result<Option<Vec<String>>> + Send + 'static,
    ) -> PyResult<Answers> {
        let core = Arc::new(OnceLock::new());
        let found = Arc::clone(&core);
        let mut job = Job::start(watch, move |port| {
            if let Some(blamed) = work(port)? {
                found.get_or_init(|| blamed);
            }
            Ok(())
        })?;
        job.next(py).map(|_| Answers { job: Mutex::new(job), core })
    }

    pub fn of_warm(
        py: Python<'_>,
        solver: Arc<WarmSolver>,
        Question { evidence, .. }: Question,
        search: Search,
        watch: Py<Watch>,
    ) -> PyResult<Answers> {
        let solving = search.solving()?;
        Answers::start(py, watch, move |port| {
            solver.check(&evidence)?;
            if !port.give(Found::Ready) {
                return Ok(None);
            }
            let core = solver.solve(&evidence, &solving, &port.monitor, listener(port))?;
            Ok(core.map(|places| places.into_iter().map(|place| evidence[place].clone()).collect()))
        })
    }

    fn job(&self) -> PyResult<MutexGuard<'_, Job<Found>>> {
        lock_if_free(&self.job)
            .ok_or_else(|| PyValueError::new_err("this search is running in another thread"))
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
        let (reader, options, solving) = (source.reader()?, methods.options()?, search.solving()?);
        // A grounder lasts only as long as the thread that has started it, so one job both reads and solves.
        Answers::start(py, watch, move |port| {
            let reader = reader.without_origins().with_conditions(question.conditions()?);
            let steps = source.read(reader, &port.monitor)?;
            if port.give(Found::Ready) {
                tocsat::solve(steps, &options, &solving, &port.monitor, listener(port))?;
            }
            Ok(None)
        })
    }

    fn next(&self, py: Python<'_>) -> PyResult<Option<Answer>> {
        Ok(match self.job()?.next(py)? {
            Some(Found::Answer(answer)) => Some(answer),
            Some(Found::Ready) | None => None,
        })
    }

    fn core(&self) -> Option<Vec<String>> {
        self.core.get().cloned()
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.job()?.interrupt(py)
    }
}
