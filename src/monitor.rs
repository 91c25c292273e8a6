//! What connects a long job with its caller: a way to stop it, its progress and notes, and its statistics.

use std::fmt::{self, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::statistics::Statistics;

/// Asks jobs to end. Its clones share the request, so one can stay with another thread.
///
/// A job that is stopped returns [`Error::Stopped`] or [`Error::TimeLimit`], with its threads and child
/// processes ended.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    requested: Arc<AtomicBool>,
    /// The requests of the tokens that this one was made from.
    inherited: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

impl Stop {
    /// A token with no time limit.
    pub fn new() -> Stop {
        Stop::default()
    }

    /// A token that also stops jobs once `limit` has passed from now.
    pub fn after(limit: Duration) -> Stop {
        Stop { deadline: Instant::now().checked_add(limit), ..Stop::default() }
    }

    /// Asks all jobs that have this token to end.
    pub fn request(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }

    /// A token that is stopped with this one, and can be stopped without it.
    pub(crate) fn child(&self) -> Stop {
        let inherited = self.inherited.iter().chain([&self.requested]).cloned().collect();
        Stop { requested: Arc::default(), inherited, deadline: self.deadline }
    }

    /// For a quick loop: checks in one of some hundreds of its rounds.
    #[inline]
    pub(crate) fn check_at_times(&self, round: usize) -> Result<()> {
        if round.is_multiple_of(1 << 8) { self.check() } else { Ok(()) }
    }

    /// The error that a job would now end with, if any.
    pub fn check(&self) -> Result<()> {
        if self.inherited.iter().chain([&self.requested]).any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::Stopped);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Error::TimeLimit),
            _ => Ok(()),
        }
    }
}

/// What a job says while it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// What it is doing now, in a few words. This replaces the last such event.
    Progress(&'a str),
    /// Lines for the user: a grounder's messages, or one that starts with a word such as `note:` or `warning:`.
    Note(&'a str),
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;

/// The caller's side of a long job. The default has no time limit, hears nothing and collects nothing.
#[derive(Clone, Default)]
pub struct Monitor {
    pub(crate) stop: Stop,
    listener: Option<Arc<Listener>>,
    statistics: Option<Arc<Mutex<Statistics>>>,
}

impl Monitor {
    /// The default.
    pub fn new() -> Monitor {
        Monitor::default()
    }

    /// Lets `stop` end the job.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Monitor {
        Monitor { stop, ..self }
    }

    /// Calls `listener` for each event, on whichever thread it happens.
    #[must_use]
    pub fn with_listener(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Monitor {
        Monitor { listener: Some(Arc::new(listener)), ..self }
    }

    /// Collects statistics, with times from now on.
    #[must_use]
    pub fn with_statistics(self) -> Monitor {
        Monitor { statistics: Some(Arc::new(Mutex::new(Statistics::new()))), ..self }
    }

    /// Its stop token.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The statistics so far, if they are collected.
    pub fn statistics(&self) -> Option<Statistics> {
        self.change_statistics(|statistics| statistics.until_now())
    }

    /// One with the same stop token, for work that the user does not hear of.
    pub(crate) fn quiet(&self) -> Monitor {
        Monitor::new().with_stop(self.stop.clone())
    }

    pub(crate) fn progress(&self, doing: impl Display) {
        if let Some(listener) = &self.listener {
            listener(Event::Progress(&doing.to_string()));
        }
    }

    pub(crate) fn note(&self, line: impl Display) {
        if let Some(listener) = &self.listener {
            listener(Event::Note(&line.to_string()));
        }
    }

    pub(crate) fn warn(&self, warning: Option<String>) {
        if let Some(line) = warning {
            self.note(line);
        }
    }

    /// Starts a stage that shows no progress yet.
    pub(crate) fn start_clock(&self, name: &'static str) {
        self.change_statistics(|statistics| statistics.start_stage(name));
    }

    /// Starts a stage, which ends the one before it. Its time is listed under `name`.
    pub(crate) fn stage(&self, name: &'static str, doing: &str) -> Result<()> {
        self.start_clock(name);
        self.progress(doing);
        self.stop.check()
    }

    /// Sets a section of the statistics to a JSON object.
    pub(crate) fn record(&self, section: &str, fields: impl FnOnce() -> Value) {
        self.change_statistics(|statistics| statistics.set(section, fields()));
    }

    fn change_statistics<T>(&self, change: impl FnOnce(&mut Statistics) -> T) -> Option<T> {
        Some(change(&mut self.statistics.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

// A `Reader` holds one, and programs rely on these for that. A panic can leave only the listener's own state amiss.
impl UnwindSafe for Monitor {}
impl RefUnwindSafe for Monitor {}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("stop", &self.stop).finish_non_exhaustive()
    }
}
