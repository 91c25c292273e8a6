//! Running the ways to count side by side. The first to finish gives the result, and the others are ended.
//!
//! The tables come first, and keep most of the cores for as long as their plan looks affordable. The others
//! start a moment later, at a lower priority. Once the plan looks too costly, the tables drop below them.

use std::sync::{Once, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::outside::Counter;
use super::problem::Problem;
use super::tables::Tables;
use super::{Counting, Method};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::support::{pool, system};

/// A count that the tables have by then starts no other thread, or no other process.
const BEFORE_THREADS: Duration = Duration::from_millis(10);
const BEFORE_PROCESSES: Duration = Duration::from_millis(100);
/// A counter that the user named runs alone for this long, so that its faults show and are not masked.
const HEAD_START_OF_COUNTER: Duration = Duration::from_secs(2);
/// The user hears of methods that have given up only once the count has taken this long.
const PATIENCE: Duration = Duration::from_secs(2);
const NO_COUNTER: &str =
    "no working model counter for this count is installed; `pip install pyganak` gets one";

/// A question that each method can answer. [`Error::Limit`] says that it has given up.
pub(super) trait Question: Sync {
    type Answer: Send;

    fn by_tables(&self, tables: &Tables<'_>) -> Result<Self::Answer>;

    /// Its table may take `memory` bytes.
    fn by_sweep(&self, memory: u64, monitor: &Monitor) -> Result<Self::Answer>;

    fn by_enumeration(&self, monitor: &Monitor) -> Result<Self::Answer>;

    /// `None` if no counter is named, and none that is installed can answer.
    fn by_counter(&self, named: Option<&Counter>, monitor: &Monitor) -> Result<Option<Self::Answer>>;
}

pub(super) struct Race<'a> {
    pub problem: &'a Problem,
    pub counting: &'a Counting,
    pub named: Option<&'a Counter>,
    /// Those that may run.
    pub methods: Vec<Method>,
    pub monitor: &'a Monitor,
}

impl Race<'_> {
    pub fn run<Q: Question>(&self, question: &Q) -> Result<Q::Answer> {
        let (monitor, threads) =
            (self.monitor.clone().with_stop(self.monitor.stop.child()), rayon::current_num_threads());
        let (sender, results) = mpsc::channel();
        thread::scope(|scope| {
            let start = |method: Method| {
                let (sender, monitor) = (sender.clone(), &monitor);
                scope.spawn(move || {
                    if method != Method::Tables && self.methods.contains(&Method::Tables) {
                        system::lower_priority(1);
                    }
                    let run = || pool::scoped(threads, || self.enter(method, question, monitor));
                    let _ =
                        sender.send((method, std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))));
                });
            };
            let result = self.referee(start, &results);
            monitor.stop.request();
            result
        })
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn enter<Q: Question>(
        &self,
        method: Method,
        question: &Q,
        monitor: &Monitor,
    ) -> Result<Option<Q::Answer>> {
        let (for_tables, for_sweep) = self.counting.memory_shares();
        match method {
            Method::Tables => {
                let once = Once::new();
                let on_doubt = || once.call_once(|| drop(rayon::broadcast(|_| system::lower_priority(2))));
                question
                    .by_tables(&Tables {
                        on_doubt: &on_doubt,
                        ..Tables::new(self.problem, for_tables, monitor)
                    })
                    .map(Some)
            }
            Method::Sweep => question.by_sweep(for_sweep, monitor).map(Some),
            Method::Enumeration => question.by_enumeration(monitor).map(Some),
            Method::Counter => question.by_counter(self.named, monitor),
        }
    }

    fn delay(&self, method: Method) -> Duration {
        match (method, self.named.is_some() && self.methods.contains(&Method::Counter)) {
            (Method::Counter, true) | (Method::Tables, false) => Duration::ZERO,
            (_, true) => HEAD_START_OF_COUNTER,
            (Method::Counter, false) => BEFORE_PROCESSES,
            (_, false) => BEFORE_THREADS,
        }
    }

    /// Starts each method at its time, or when none is running, and waits for a result. The outer error is a panic.
    fn referee<T>(
        &self,
        start: impl Fn(Method),
        results: &mpsc::Receiver<(Method, thread::Result<Result<Option<T>>>)>,
    ) -> thread::Result<Result<T>> {
        let (began, mut waiting, mut running) = (Instant::now(), self.methods.clone(), Vec::new());
        waiting.sort_by_key(|&method| std::cmp::Reverse(self.delay(method)));
        let (mut reasons, mut told) = (Vec::<String>::new(), 0);
        while !waiting.is_empty() || !running.is_empty() {
            let now = match waiting.last() {
                Some(&next) if running.is_empty() => self.delay(next),
                _ => began.elapsed(),
            };
            while let Some(method) = waiting.pop_if(|method| self.delay(*method) <= now) {
                start(method);
                running.push(method);
            }
            if !running.contains(&Method::Tables) {
                let names: Vec<&str> = running.iter().map(|method| method.name()).collect();
                self.monitor.progress(format_args!("counting by {}", names.join(", ")));
            }
            if began.elapsed() >= PATIENCE {
                for reason in &reasons[std::mem::replace(&mut told, reasons.len())..] {
                    self.monitor.note(format_args!("note: {reason}"));
                }
            }
            let next = waiting
                .last()
                .map(|&method| self.delay(method))
                .into_iter()
                .chain((told < reasons.len()).then_some(PATIENCE));
            let wait = next.min().map_or(Duration::MAX, |time| time.saturating_sub(began.elapsed()));
            let Ok((method, result)) = results.recv_timeout(wait) else { continue };
            running.retain(|&other| other != method);
            match result? {
                Ok(Some(answer)) => return Ok(Ok(answer)),
                Ok(None) => reasons.push(NO_COUNTER.to_owned()),
                Err(Error::Limit(why)) => reasons.push(format!("{} gave up: {why}", method.name())),
                Err(error) => return Ok(Err(error)),
            }
        }
        Ok(Err(Error::Limit(format!(
            "no way to count is left\n  {}\nA larger --max-memory may do if the width is below about 30. Else try an \
             outside counter, fix some atoms with --given, or count a smaller instance.",
            reasons.join("\n  ")
        ))))
    }
}
