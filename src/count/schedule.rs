//! Which methods get a question, and when.
//!
//! In a race the tables come first, and keep most of the cores for as long as their plan looks affordable. The others
//! start a moment later, at a lower priority. Once the plan looks too costly, the tables drop below them.

use std::time::Duration;

use serde_json::json;

use super::dpll::Dpll;
use super::enumeration::Enumeration;
use super::estimate::{Hashing, Sampling};
use super::interval::{Approximation, Estimate};
use super::method::{CountingMethod, Job, MaybeSampler};
use super::outside::{Counter, Outside};
use super::parameters::*;
use super::problem::Problem;
use super::tables;
use super::{Counting, Method};
use crate::cnf::report;
use crate::error::{Attempt, Error, OUT_OF_MEMORY, Result};
use crate::monitor::{Monitor, Stop};
use crate::shortcut::Shortcuts;
use crate::support::race::{Finish, IN_TURN, Race, Watch};
use crate::support::{pool, system};

/// One call of a [`CountingMethod`].
pub(super) type Question<'a, T> = &'a (dyn Fn(&mut dyn CountingMethod, &mut Job<'_>) -> Attempt<T> + Sync);

/// The methods that the user allows.
#[derive(Clone)]
pub(super) struct Schedule {
    pub methods: Vec<Method>,
    pub named: Option<Counter>,
    max_memory: u64,
    /// Whether the system allows less than the user.
    is_cut: bool,
    /// What the estimators must promise, if they are among the methods.
    approximation: Option<Approximation>,
    /// A named counter that is ApproxMC goes to hashing, which asks it for a guarantee.
    hasher: Option<Counter>,
    /// Whether the question is one that they could have answered.
    has_estimates: bool,
}

pub(super) struct Won<T> {
    pub answer: T,
    pub by: Method,
    name: Option<String>,
    pub shortcuts: Shortcuts,
}

#[derive(Clone, Copy, PartialEq)]
struct Entrant {
    method: Method,
    memory: u64,
    /// The pairs of rows in one join of the tables, or the steps of DPLL.
    most_work: u64,
    /// See [`Job::shares_cores`].
    shares_cores: bool,
}

impl Schedule {
    /// With the exact methods.
    pub fn new(counting: &Counting, stop: &Stop) -> Result<Schedule> {
        if let Some(method) = counting.method.filter(|method| Method::ESTIMATING.contains(method)) {
            return Err(Error::Usage(format!(
                "{} only estimates counts and marginals, and needs `Counting::approximation`",
                method.title()
            )));
        }
        let methods = counting.method.map_or(Method::EXACT.to_vec(), |only| vec![only]);
        let named = counting.counter.as_deref().map(|text| Counter::named(text, stop)).transpose()?;
        let allowed =
            system::memory_left().map_or(u64::MAX, |left| (left as f64 * PART_OF_MEMORY_LEFT) as u64);
        let (max_memory, is_cut) = (counting.max_memory.min(allowed), allowed < counting.max_memory);
        Ok(Schedule {
            methods,
            named,
            max_memory,
            is_cut,
            approximation: None,
            hasher: None,
            has_estimates: false,
        })
    }

    /// For a question that can be estimated, if the user allows that.
    pub fn with_estimators(counting: &Counting, stop: &Stop) -> Result<Schedule> {
        let Some(approximation) = counting.approximation else {
            return Ok(Schedule { has_estimates: true, ..Schedule::new(counting, stop)? });
        };
        approximation.check()?;
        let alone = counting.method.filter(|method| Method::ESTIMATING.contains(method));
        let exact = Counting { method: counting.method.filter(|_| alone.is_none()), ..counting.clone() };
        let mut exact = Schedule::new(&exact, stop)?;
        exact.hasher = exact.named.take_if(|counter| counter.is_approxmc());
        let methods =
            alone.map_or_else(|| [&exact.methods[..], &Method::ESTIMATING].concat(), |only| vec![only]);
        Ok(Schedule { methods, approximation: Some(approximation), ..exact })
    }

    /// If a race has ended in an error that leaves the `findings` good, and an estimate will do: those.
    pub fn so_far(
        &self,
        error: Error,
        findings: impl FnOnce() -> Option<Estimate>,
        monitor: &Monitor,
    ) -> Result<Estimate> {
        let (Some(approximation), Error::Stopped | Error::TimeLimit | Error::Limit(_)) =
            (&self.approximation, &error)
        else {
            return Err(error);
        };
        let Some(estimate) = findings() else { return Err(error) };
        if let Error::Limit(reasons) = error
            && !estimate.is_within(approximation.tolerance)
        {
            monitor.note(format_args!("note: {reasons}"));
        }
        estimate.warn(approximation, monitor);
        monitor.record("count", || json!({ "by": estimate.by.key() }));
        Ok(estimate)
    }

    fn method(&self, Entrant { method, most_work, .. }: Entrant) -> Box<dyn CountingMethod> {
        match method {
            Method::Tables => Box::new(tables::method(most_work)),
            Method::DPLL => Box::new(Dpll::new(most_work)),
            Method::Enumeration => Box::new(Enumeration),
            Method::Counter => Box::new(Outside::new(self.named.clone())),
            Method::Sampling => {
                Box::new(Sampling { promise: self.approximation.unwrap_or_default(), most_work })
            }
            Method::Hashing => Box::new(Hashing {
                promise: self.approximation.unwrap_or_default(),
                named: self.hasher.clone(),
            }),
        }
    }

    /// When a method starts in a race, and how many thirds of the memory it gets there.
    fn allowance(&self, method: Method) -> (Duration, u64) {
        let (start, thirds) = match method {
            Method::Tables => (Duration::ZERO, 2),
            Method::DPLL => (BEFORE_THREADS, 1),
            Method::Enumeration => (BEFORE_THREADS, 0),
            Method::Counter => (BEFORE_PROCESSES, 0),
            Method::Sampling | Method::Hashing => (BEFORE_ESTIMATES, 1),
        };
        match self.named.is_some() && self.methods.contains(&Method::Counter) {
            true if method == Method::Counter => (Duration::ZERO, thirds),
            true => (HEAD_START_OF_COUNTER, thirds),
            false => (start, thirds),
        }
    }

    /// Asks all methods at once.
    pub fn race<T: Send>(
        &self,
        problem: &Problem,
        monitor: &Monitor,
        question: Question<'_, T>,
    ) -> Result<Won<T>> {
        let is_alone = self.methods.iter().filter(|method| Method::EXACT.contains(method)).count() <= 1;
        let entrant = |&method: &Method| {
            let (start, thirds) = self.allowance(method);
            let memory = if is_alone { self.max_memory } else { self.max_memory / 3 * thirds };
            let shares_cores = !is_alone && self.methods.contains(&Method::Tables);
            let most_work = if method == Method::Tables { HOPELESS } else { u64::MAX };
            (Entrant { method, memory, most_work, shares_cores }, start)
        };
        let mut entrants: Vec<_> = self.methods.iter().map(entrant).collect();
        entrants.sort_by_key(|&(_, start)| start);
        let (mut shown, mut told) = (Vec::new(), 0);
        let mut watch = |time: Duration, running: &[Entrant], reasons: &[String]| {
            let names: Vec<&str> = running.iter().map(|entrant| entrant.method.title()).collect();
            // The tables show their own progress.
            if names != shown && !names.contains(&Method::Tables.title()) {
                monitor.progress(format_args!("counting by {}", names.join(", ")));
            }
            shown = names;
            while time >= PATIENCE && told < reasons.len() {
                monitor.note(format_args!("note: {}", reasons[told]));
                told += 1;
            }
        };
        match self.run(&entrants, problem, monitor, question, &mut watch)? {
            Finish::Won(won) => Ok(won),
            Finish::AllGaveUp(reasons) => Err(self.refusal(&reasons)),
        }
    }

    /// The error when all methods have given up, each for its reason. Only an exact count gets advice.
    fn refusal(&self, reasons: &[String]) -> Error {
        let cause = if self.is_cut { format!("{OUT_OF_MEMORY}: ") } else { String::new() };
        let advice = if self.approximation.is_none() { self.advice() } else { String::new() };
        Error::Limit(format!("{cause}no way to count is left\n  {}{advice}", reasons.join("\n  ")))
    }

    fn advice(&self) -> String {
        let limit = if self.is_cut { "`ulimit`" } else { "`Counting::max_memory`" };
        let others = if self.methods.len() == 1 { "leave out `Counting::method`, " } else { "" };
        let estimate = if self.has_estimates { " `Counting::approximation` gives an estimate." } else { "" };
        format!(
            "\nA larger {limit} may do if the width is below about 30. \
             Else {others}fix some atoms with `Conditions::given`, or count a smaller instance.{estimate}"
        )
    }

    /// A seed must give the same samples in every run. So the methods take turns, with limits that do not depend on the
    /// clock: small tables, a short search, a short list of all answer sets, large tables, and a long search.
    pub fn sampler(&self, problem: &Problem, monitor: &Monitor) -> Result<Finish<Won<MaybeSampler>>> {
        let short = [(Method::Tables, FEW_PAIRS), (Method::DPLL, FEW_STEPS)];
        let long = [(Method::Enumeration, 0), (Method::Tables, HOPELESS), (Method::DPLL, u64::MAX)];
        let turns = short.into_iter().filter(|_| self.methods.len() > 1).chain(long);
        let allowed = turns.filter(|turn| self.methods.contains(&turn.0));
        let entrant = |(method, most_work)| {
            (Entrant { method, memory: self.max_memory, most_work, shares_cores: false }, IN_TURN)
        };
        self.run(
            &Vec::from_iter(allowed.map(entrant)),
            problem,
            monitor,
            &|method, job| method.sampler(job),
            &mut |_, _, _| {},
        )
    }

    fn run<T: Send>(
        &self,
        entrants: &[(Entrant, Duration)],
        problem: &Problem,
        monitor: &Monitor,
        question: Question<'_, T>,
        watch: &mut Watch<'_, Entrant>,
    ) -> Result<Finish<Won<T>>> {
        let threads = rayon::current_num_threads();
        let run = |entrant: Entrant, stop: &Stop| {
            let Entrant { method: by, memory, shares_cores, .. } = entrant;
            if shares_cores && !matches!(by, Method::Tables | Method::Sampling) {
                system::lower_priority(1);
            }
            let monitor = monitor.clone().with_stop(stop.clone());
            let mut job = Job { shares_cores, ..Job::new(problem, memory, &monitor) };
            let answer = pool::scoped(threads, || question(&mut *self.method(entrant), &mut job))?
                .map_err(|failure| failure.map_reason(|why| format!("{} gave up: {why}", by.title())))?;
            Ok(Won { answer, by, name: job.name, shortcuts: job.shortcuts })
        };
        Race { entrants, run: &run, hold: |_| Duration::ZERO, watch }.run(&monitor.stop)
    }

    /// Says who has won a race, and gives the answer.
    pub fn announce<T>(&self, Won { answer, by, name, shortcuts }: Won<T>, monitor: &Monitor) -> T {
        if let Some(named) = self.named.as_ref().filter(|_| by != Method::Counter) {
            monitor.note(format_args!(
                "note: {named} was stopped, since counting by {} finished first",
                by.title()
            ));
        }
        report::shortcuts(monitor, &shortcuts);
        monitor.record("count", || json!({ "by": name.as_deref().unwrap_or(by.key()) }));
        answer
    }
}
