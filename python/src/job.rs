//! Work on threads of its own, which a Python thread waits for without the GIL.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tocsat::{Error, Event, Monitor, Result, Stop};

use crate::errors::{raise, with_keywords};

/// How often a waiting thread looks for signals and events.
const GLANCE: Duration = Duration::from_millis(20);
/// Nested terms and aggregates need as much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What all jobs of one call share: its time limit, its threads, and who hears of it.
#[pyclass(frozen, module = "tocsat._native")]
pub struct Watch {
    stop: Stop,
    threads: usize,
    /// Gets whether a text is progress, and the text.
    listener: Py<PyAny>,
    monitor: Monitor,
    events: Arc<Mutex<Vec<(bool, String)>>>,
}

#[pymethods]
impl Watch {
    #[new]
    fn new(
        seconds: Option<f64>,
        threads: usize,
        listener: Py<PyAny>,
        with_statistics: bool,
    ) -> PyResult<Watch> {
        let stop = match seconds {
            None => Stop::new(),
            Some(seconds) if seconds >= 0.0 => {
                Stop::after(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            Some(_) => {
                return Err(PyValueError::new_err("time_limit must be a number of seconds from 0, or None"));
            }
        };
        let events = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&events);
        let monitor = Monitor::new().with_stop(stop.clone()).with_listener(move |event| {
            let mut events = heard.lock().unwrap_or_else(PoisonError::into_inner);
            match event {
                Event::Progress(doing) => events.push((true, doing.to_owned())),
                Event::Note(line) => events.push((false, with_keywords(line))),
                _ => {}
            }
        });
        let monitor = if with_statistics { monitor.with_statistics() } else { monitor };
        Ok(Watch { stop, threads, listener, monitor, events })
    }

    /// As JSON.
    fn statistics(&self) -> Option<String> {
        self.monitor.statistics().map(|statistics| statistics.to_json())
    }
}

impl Watch {
    fn pass_on_events(&self, py: Python<'_>) -> PyResult<()> {
        let events = std::mem::take(&mut *self.events.lock().unwrap_or_else(PoisonError::into_inner));
        events.into_iter().try_for_each(|event| self.listener.call1(py, event).map(drop))
    }
}

/// The working side of a job.
pub struct Port<T> {
    pub monitor: Monitor,
    results: Sender<Result<T>>,
    wishes: Receiver<()>,
}

impl<T> Port<T> {
    /// Hands over a result, and waits until another is wanted. Returns `false` if none will be.
    pub fn give(&self, result: T) -> bool {
        self.results.send(Ok(result)).is_ok() && self.wishes.recv().is_ok()
    }
}

/// Gives results one at a time, and works only while one is asked for. To drop it ends its threads and children.
pub struct Job<T> {
    watch: Py<Watch>,
    results: Receiver<Result<T>>,
    wishes: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
    has_given: bool,
    /// The process that has its threads.
    owner: u32,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        watch: Py<Watch>,
        work: impl FnOnce(&Port<T>) -> Result<()> + Send + 'static,
    ) -> PyResult<Job<T>> {
        let ((sender, results), (wishes, receiver)) = (mpsc::channel(), mpsc::channel());
        let Watch { monitor, threads, .. } = watch.get();
        let port = Port { monitor: monitor.clone(), results: sender.clone(), wishes: receiver };
        let threads = *threads;
        let thread = thread::Builder::new().spawn(move || {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
            let result =
                pool.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(move || work(&port)));
            if let Err(error) =
                result.unwrap_or_else(|cause| Err(Error::Limit(format!("cannot start threads: {cause}"))))
            {
                let _ = sender.send(Err(error));
            }
        })?;
        Ok(Job {
            watch,
            results,
            wishes: Some(wishes),
            thread: Some(thread),
            has_given: false,
            owner: std::process::id(),
        })
    }

    /// After `None` or an error, the job has ended.
    pub fn next(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        if self.is_inherited() {
            return Err(PyRuntimeError::new_err(
                "this search was started before `os.fork()`, and its threads are in the other process; start a new one",
            ));
        }
        let Some(wishes) = &self.wishes else { return Ok(None) };
        if std::mem::replace(&mut self.has_given, true) {
            let _ = wishes.send(());
        }
        let next = self.wait(py);
        if !matches!(next, Ok(Some(_))) {
            self.interrupt(py)?;
        }
        next
    }

    fn wait(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        loop {
            let results = &mut self.results;
            let received = py.detach(move || results.recv_timeout(GLANCE));
            self.watch.get().pass_on_events(py)?;
            py.check_signals()?;
            match received {
                Ok(result) => return result.map(Some).map_err(raise),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// Stops it and all later jobs of its watch, and waits for its end.
    pub fn interrupt(&mut self, py: Python<'_>) -> PyResult<()> {
        self.request_stop();
        self.finish(py)
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        py.detach(|| self.join()).map_err(|_| PyRuntimeError::new_err("tocsat has a fault: it panicked"))
    }
}

impl<T> Job<T> {
    fn is_inherited(&self) -> bool {
        self.owner != std::process::id()
    }

    fn request_stop(&self) {
        if self.thread.is_some() && !self.is_inherited() {
            self.watch.get().stop.request();
        }
    }

    fn join(&mut self) -> thread::Result<()> {
        if self.is_inherited() {
            // There is no thread to wake or to wait for, and its locks may be held for good.
            let results = std::mem::replace(&mut self.results, mpsc::channel().1);
            std::mem::forget((results, self.wishes.take(), self.thread.take()));
        }
        self.wishes = None;
        self.thread.take().map_or(Ok(()), JoinHandle::join)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.request_stop();
        let _ = self.join();
    }
}

/// Runs a job that has one result.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    watch: Py<Watch>,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let mut job = Job::start(watch, |port| {
        port.give(work(&port.monitor)?);
        Ok(())
    })?;
    let result = job.next(py)?;
    job.finish(py)?;
    result.ok_or_else(|| PyRuntimeError::new_err("tocsat has a fault: a job ended with no result"))
}

pub fn lock_if_free<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}
