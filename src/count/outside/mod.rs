//! Finding and running outside model counters, and making sure that they answered the right question.

mod digits;
mod hasher;
mod invocation;
pub(crate) mod reply;
mod unweighted;

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::path::Path;
use std::process::Command;

pub(super) use digits::FLOAT_DIGITS;
use digits::Habits;
pub(super) use hasher::{Guarantee, Hasher};
use invocation::Invocation;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use reply::{Arithmetic, Reply};
use tocsat_encodings::ClauseSink;
pub(super) use unweighted::without_weights;

use super::Method;
use super::method::{CountingMethod, Given, Job, marginals_by_counts};
use super::results::{Count, Marginals, Precision};
use crate::cnf::{Cnf, Encoding, report};
use crate::error::{Attempt, Error, Failure, Result};
use crate::monitor::Stop;
use crate::sat::{Cdcl, Solve};
use crate::support::command::{self, CommandLine};
use crate::support::fraction::Product;
use crate::support::{number, process};

/// The counters to look for, in order of preference: the names of each one's program, and its Python module.
const KNOWN: [(&[&str], Option<&str>); 4] = [
    (&["ganak"], Some("pyganak")),
    (&["tididi"], Some("tididi_cnf")),
    (&["d4"], None),
    (&["sharpSAT", "sharpsat-td"], None),
];
/// The names that can also mean a Python module, and that module.
const MODULES: [(&str, &str); 6] = [
    ("ganak", "pyganak"),
    ("pyganak", "pyganak"),
    ("tididi", "tididi_cnf"),
    ("tididi-cnf", "tididi_cnf"),
    ("approxmc", hasher::MODULE),
    (hasher::MODULE, hasher::MODULE),
];

#[derive(Clone)]
pub(crate) enum Counter {
    Program(CommandLine),
    Module(&'static str),
}

/// The named counter, or else the first installed one that can do the task and does not fail at it.
pub(super) struct Outside {
    named: Option<Counter>,
    /// The installed one that gave the first count.
    found: Option<Counter>,
    cnf: Option<Cnf>,
}

impl Outside {
    pub fn new(named: Option<Counter>) -> Outside {
        Outside { named, found: None, cnf: None }
    }

    /// It is made only once there is a counter for it.
    fn cnf(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Cow<'_, Cnf>> {
        let cnf = match &mut self.cnf {
            Some(cnf) => cnf,
            empty => empty.insert(job.problem.unique_cnf(&mut job.shortcuts, job.monitor)?),
        };
        report::formula(job.monitor, cnf.formula());
        let mut cnf = Cow::Borrowed(&*cnf);
        if !given.is_empty() {
            cnf.to_mut().formula_mut().assert(&Given::lits(given, &job.problem.asked));
        }
        Ok(cnf)
    }

    fn by_any_installed(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        // Without a CNF, it would not help to install one.
        job.problem.expanded()?;
        let stop = &job.monitor.stop;
        let installed = KNOWN.iter().flat_map(|(names, module)| {
            let programs =
                names.iter().filter_map(|name| CommandLine::parse(name).ok()).map(Counter::Program);
            programs.chain(
                module.iter().copied().filter(|module| is_installed(module, stop)).map(Counter::Module),
            )
        });
        for counter in installed {
            match counter.count_unasked(self.cnf(given, job)?, stop) {
                Ok(Some(count)) => {
                    self.found = Some(counter);
                    return Ok(count);
                }
                Ok(None) => {}
                Err(error) => {
                    stop.check()?;
                    job.monitor.note(format_args!("note: going on without {error}"));
                }
            }
        }
        stop.check()?;
        Err(Failure::GaveUp(
            "no working one for this count is installed; `pip install pyganak` gets one".into(),
        ))
    }
}

impl CountingMethod for Outside {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        let stop = &job.monitor.stop;
        let count = match (self.named.clone(), self.found.clone()) {
            (Some(named), _) => named.count(&*self.cnf(given, job)?, stop)?,
            (_, Some(found)) => {
                found.count_unasked(self.cnf(given, job)?, stop)?.ok_or_else(|| found.inability("count"))?
            }
            _ => self.by_any_installed(given, job)?,
        };
        job.name = Some(count.method.clone());
        Ok(count)
    }

    /// Only the failure of a named counter is an error.
    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        marginals_by_counts(self, job).map_err(|failure| match failure {
            Failure::Error(error @ Error::Tool { .. }) if self.named.is_none() => {
                Failure::GaveUp(error.to_string())
            }
            other => other,
        })
    }
}

fn is_installed(module: &str, stop: &Stop) -> bool {
    let script = "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))";
    let output = process::python().map(|mut python| process::run(python.args(["-c", script, module]), stop));
    matches!(output, Some(Ok(Ok(output))) if output.status.success())
}

impl Counter {
    /// A command line, or the name of a counter that is installed as a Python module.
    pub fn named(text: &str, stop: &Stop) -> Result<Counter> {
        CommandLine::parse(text).map(Counter::Program).or_else(|error| {
            let module = MODULES.iter().find(|&&(name, module)| name == text && is_installed(module, stop));
            stop.check()?;
            module.map(|&(_, module)| Counter::Module(module)).ok_or(error)
        })
    }

    fn count(&self, cnf: &Cnf, stop: &Stop) -> Result<Count> {
        if matches!(self, Counter::Module(hasher::MODULE)) && cnf.formula().weights.is_some() {
            return self.count_without_weights(cnf.clone(), stop)?.ok_or_else(|| self.inability("count"));
        }
        let asked = match cnf.counting_task() {
            "pmc" => "project",
            "wmc" => "weigh",
            "pwmc" => "both project and weigh",
            _ => "count all models",
        };
        self.count_if_able(cnf, stop)?.ok_or_else(|| self.inability(asked))
    }

    pub fn is_approxmc(&self) -> bool {
        match self {
            Counter::Program(line) => line.name().starts_with("approxmc"),
            Counter::Module(module) => *module == hasher::MODULE,
        }
    }

    fn inability(&self, asked: &str) -> Error {
        Error::tool(self, format!("this counter does not {asked}"))
    }

    /// For a counter that the user has not named. pyganak comes with the Python package, so it must not round a count
    /// that would be exact without it. It takes weights only as doubles, and so gets them as clauses.
    fn count_unasked(&self, cnf: Cow<'_, Cnf>, stop: &Stop) -> Result<Option<Count>> {
        if !matches!(self, Counter::Module("pyganak")) || cnf.formula().weights.is_none() {
            return self.count_if_able(&cnf, stop);
        }
        self.count_without_weights(cnf.into_owned(), stop)
    }

    fn count_without_weights(&self, cnf: Cnf, stop: &Stop) -> Result<Option<Count>> {
        let (cnf, factor) = without_weights(cnf);
        let count = self.count_if_able(&cnf, stop)?;
        Ok(count.map(|count| Count { value: Product::of(&[&count.value, &factor]), ..count }))
    }

    fn count_if_able(&self, cnf: &Cnf, stop: &Stop) -> Result<Option<Count>> {
        let task = cnf.counting_task();
        if matches!(self, Counter::Program(line) if !Invocation::of(line, stop).can_do(task)) {
            return Ok(None);
        }
        let reply = self.ask(task, stop, |file| cnf.write_dimacs(file))?;
        // A counter that does not know `c p` lines skips them as comments.
        let understood = match &reply.task {
            Some(done) => done == task || task == "mc" && done == "pmc",
            None => task == "mc" || self.passes_trial(task, stop)?,
        };
        if !understood {
            return Ok(None);
        }
        let (value, precision) = self.what_is_known(reply, cnf, stop)?;
        Ok(Some(Count { precision, method: self.to_string(), ..Count::exact(Method::Counter, value) }))
    }

    fn what_is_known(&self, reply: Reply, cnf: &Cnf, stop: &Stop) -> Result<(BigRational, Precision)> {
        if cnf.formula().weights.is_none() {
            let is_exact = !reply.is_approximate && reply.error.is_zero() && reply.value.is_integer();
            return Ok((
                reply.value.round(),
                if is_exact { Precision::Exact } else { Precision::Approximate },
            ));
        }
        if reply.is_approximate {
            return Ok((reply.value, Precision::Approximate));
        }
        // Only among fractions can zero not be a small number that was lost.
        if reply.value.is_zero() && reply.arithmetic != Arithmetic::Fractions && !has_weight(cnf, stop)? {
            return Ok((reply.value, Precision::Exact));
        }
        let habits = match self {
            Counter::Program(line) => Invocation::of(line, stop).habits(),
            Counter::Module(module) => {
                Habits { printed_digits: None, uses_logarithms: *module == "tididi_cnf" }
            }
        };
        digits::known(&reply, cnf.formula(), &habits).map_err(|cause| Error::tool(self, cause))
    }

    /// Whether the counter gets a tiny formula right on which the four tasks differ.
    fn passes_trial(&self, task: &str, stop: &Stop) -> Result<bool> {
        let (show, weights) = ("c p show 1 2 0\n", "c p weight 1 0.25 0\nc p weight -1 0.75 0\n");
        let (lines, expected) = match task {
            "pmc" => (show.to_owned(), "3"),
            "wmc" => (weights.to_owned(), "2.5"),
            _ => (format!("{show}{weights}"), "1.25"),
        };
        let formula = format!("c t {task}\np cnf 3 1\n{lines}1 2 0\n");
        let reply =
            self.ask(task, stop, |mut file| std::io::Write::write_all(&mut file, formula.as_bytes()))?;
        Ok(Some(number::rounded(&reply.value, 6)) == number::parse(expected))
    }

    fn ask(&self, task: &str, stop: &Stop, write: impl FnOnce(File) -> std::io::Result<()>) -> Result<Reply> {
        self.ask_with(task, stop, write, &[])
    }

    fn ask_with(
        &self,
        task: &str,
        stop: &Stop,
        write: impl FnOnce(File) -> std::io::Result<()>,
        more: &[String],
    ) -> Result<Reply> {
        let cannot_write = Error::write("a temporary file for the counter");
        let folder = process::temporary_folder().map_err(&cannot_write)?;
        let file = std::path::absolute(folder.path().join("p.cnf")).map_err(&cannot_write)?;
        File::create(&file).and_then(write).map_err(cannot_write)?;
        let output = command::run(self, self.command(task, &file, stop)?.args(more), stop)?;
        let mut reply = reply::read(&String::from_utf8_lossy(&output.stdout))
            .map_err(|cause| Error::tool(self, cause + &command::last_words(&output)))?;
        reply.is_approximate |= self.is_approxmc();
        Ok(reply)
    }

    fn command(&self, task: &str, file: &Path, stop: &Stop) -> Result<Command> {
        match self {
            Counter::Program(line) => Ok(Invocation::of(line, stop).command(task, file)),
            Counter::Module(module) => {
                let mut python =
                    process::python().ok_or_else(|| Error::tool(self, "Python is not on PATH"))?;
                python.args(["-c", include_str!("python_counters.py"), module]).arg(file);
                Ok(python)
            }
        }
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Counter::Program(line) => line.fmt(f),
            Counter::Module(module) => module.fmt(f),
        }
    }
}

/// Whether some model has a weight above zero.
fn has_weight(cnf: &Cnf, stop: &Stop) -> Result<bool> {
    let mut solver = Cdcl::with(cnf.var_count(), cnf.clauses(), 0, stop)?;
    for &(lit, ref weights) in cnf.formula().weights.iter().flatten() {
        let possible = [lit, !lit].into_iter().zip(weights).filter(|(_, weight)| weight.is_positive());
        solver.clause(&possible.map(|(lit, _)| lit).collect::<Vec<_>>());
    }
    Ok(solver.solve(&[], stop)?.is_some())
}
