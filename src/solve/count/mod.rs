//! Counting answer sets. An outside counter and two in-process methods run side by side, and the first wins.

mod counter;
mod digits;
pub(crate) mod enumeration;
mod formula;
mod frontier;
mod invocation;
mod parts;
pub(crate) mod reply;

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use num_rational::BigRational;
use tocsat_encodings::{Lit, Var};

pub(crate) use counter::Counter;
pub(crate) use digits::FLOAT_DIGITS;

use crate::analysis::{Analysis, Sweep};
use crate::cnf::{self, Cnf};
use crate::completion::{Completion, Module};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::program::Program;
use crate::shortcut::Shortcuts;

/// A counter that the user named runs alone for this long, so that its faults show and are not masked.
const HEAD_START: Duration = Duration::from_secs(2);
/// With no counter, this is how long counting goes on before the user is told how to get one.
const PATIENCE: Duration = Duration::from_secs(2);
/// The sweep is not tried on a CNF with more clauses than this.
const MOST_CLAUSES_SWEPT: u64 = 5_000_000;
/// The sweep gives up when its table would take about this many bytes.
const SWEEP_BYTES: u64 = 3 << 29;

/// How far a count can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    /// Right to within one unit of the last of this many significant digits.
    Rounded {
        digits: usize,
    },
    Approximate,
}

#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub value: BigRational,
    pub precision: Precision,
    /// Who counted.
    pub method: String,
    pub shortcuts: Shortcuts,
}

impl Count {
    fn exact(value: BigRational, method: &str, shortcuts: Shortcuts) -> Count {
        Count { value, precision: Precision::Exact, method: method.to_owned(), shortcuts }
    }
}

/// Drops the outputs unless projection needs them. An atom that only output reads then needs no definition.
pub(crate) fn hide_outputs(program: &mut Program, project: bool) {
    if !project || program.projection.is_some() {
        program.outputs.clear();
    }
}

/// What the user should hear while counting goes on.
pub(crate) enum Notice {
    /// A counter failed that the user did not ask for.
    CounterFailed(Error),
    /// No counter is at work, and counting takes long.
    NoCounter,
}

enum Event {
    Notice(Notice),
    Done(Result<Count>),
}

/// Counts the answer sets of a program, whose unique CNF under `options` is `cnf`.
///
/// The losers keep running, so the caller must end the process through `process::exit`.
pub(crate) fn count(
    program: Program,
    options: Options,
    cnf: Cnf,
    named: Option<Counter>,
    notify: impl Fn(Notice),
) -> Result<Count> {
    let (sender, events) = mpsc::channel();
    let delay = if named.is_some() { HEAD_START } else { Duration::ZERO };
    let report = sender.clone();
    thread::spawn(move || {
        if let Some(counter) = named {
            return report.send(Event::Done(counter.count(&cnf)));
        }
        let on_failure = |error| drop(report.send(Event::Notice(Notice::CounterFailed(error))));
        if let Some(count) = counter::count_with_installed(&cnf, on_failure) {
            return report.send(Event::Done(Ok(count)));
        }
        drop(cnf);
        thread::sleep(PATIENCE);
        report.send(Event::Notice(Notice::NoCounter))
    });
    let (report, copy) = (sender.clone(), program.clone());
    let for_solving = Options { unique: false, ..options.clone() };
    thread::spawn(move || {
        thread::sleep(delay);
        let mut shortcuts = Shortcuts::default();
        let value = by_sweep(copy, &options, SWEEP_BYTES, &mut shortcuts);
        value.map(|value| report.send(Event::Done(Ok(Count::exact(value, "sweep", shortcuts)))))
    });
    thread::spawn(move || {
        thread::sleep(delay);
        let mut shortcuts = Shortcuts::default();
        let value =
            cnf::compile(program, &for_solving).and_then(|cnf| enumeration::count(&cnf, &mut shortcuts));
        sender.send(Event::Done(value.map(|value| Count::exact(value, "enumeration", shortcuts))))
    });
    for event in events {
        match event {
            Event::Notice(notice) => notify(notice),
            Event::Done(count) => return count,
        }
    }
    Err(Error::tool("counting", "it ended without a result"))
}

/// Compiles the program with its eliminations along one sweep, and counts along the same.
pub(crate) fn by_sweep(
    program: Program,
    options: &Options,
    room: u64,
    shortcuts: &mut Shortcuts,
) -> Option<BigRational> {
    let options = Options { max_clauses: options.max_clauses.min(MOST_CLAUSES_SWEPT), ..options.clone() };
    let analysis = Analysis::new(program, &options).ok()?;
    let sweep = Sweep::new(&analysis);
    let completion = Completion::along(&analysis, &options, Some(&sweep)).ok()?;
    let cnf = cnf::assemble(&completion, false).ok()?;
    // A guess at an atom that is not eliminated is not checked until all else is known.
    let mut order = sweep.variables;
    if completion.modules.iter().any(Module::has_core) {
        order.sort_by_key(|var| cnf.deciding.binary_search(var).is_err());
    }
    order.extend((analysis.var_count + 1..=cnf.var_count).map(Var::new));
    let closed = analysis.variables_of(completion.only_closed());
    assert!(can_stay_open(&cnf, &closed, analysis.var_count), "only rules and constraints read closed atoms");
    order.retain(|var| closed.binary_search(var).is_err());
    frontier::count(&cnf, order, room, shortcuts)
}

/// The condition for not branching on the `closed` variables, which are sorted: no gate reads them, so they
/// decide nothing that is counted, and their clauses are Horn, so these have a model whenever propagation
/// finds no conflict. Gates come after `last_atom`.
fn can_stay_open(cnf: &Cnf, closed: &[Var], last_atom: u32) -> bool {
    let is_closed = |lit: &&Lit| lit.var().is_some_and(|var| closed.binary_search(&var).is_ok());
    cnf.clauses().filter(|clause| clause.iter().any(|lit| is_closed(&lit))).all(|clause| {
        let heads = clause.iter().filter(is_closed).filter(|lit| !lit.is_negative());
        heads.count() <= 1 && clause.iter().all(|lit| lit.var_number() <= last_atom)
    })
}
