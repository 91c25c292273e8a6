//! Finding and running outside model counters, and making sure that they answered the right question.

use std::fmt;
use std::fs::File;
use std::path::Path;
use std::process::Command;

use num_rational::BigRational;
use num_traits::{Signed, Zero};
use tocsat_encodings::{ClauseSink, Lit};

use super::digits::{self, Habits};
use super::invocation::Invocation;
use super::reply::{self, Arithmetic, Reply};
use super::{Count, Precision};
use crate::cnf::Cnf;
use crate::error::{Error, Result};
use crate::solve::Backend;
use crate::solve::command::{self, CommandLine};
use crate::solve::varisat::Varisat;
use crate::support::{number, process};

/// The counters to look for, in order of preference: the names of each one's program, and its Python module.
const KNOWN: [(&[&str], Option<&str>); 4] = [
    (&["ganak"], Some("pyganak")),
    (&["tididi"], Some("tididi_cnf")),
    (&["d4"], None),
    (&["sharpSAT", "sharpsat-td"], None),
];
/// The names that can also mean a Python module, and that module.
const MODULES: [(&str, &str); 4] =
    [("ganak", "pyganak"), ("pyganak", "pyganak"), ("tididi", "tididi_cnf"), ("tididi-cnf", "tididi_cnf")];

pub(crate) enum Counter {
    Program(CommandLine),
    Module(&'static str),
}

/// Counts with the first installed counter that can do the task and does not fail at it.
pub(super) fn count_with_installed(cnf: &Cnf, on_failure: impl Fn(Error)) -> Option<Count> {
    let installed = KNOWN.iter().flat_map(|(names, module)| {
        let programs = names.iter().filter_map(|name| CommandLine::parse(name).ok()).map(Counter::Program);
        programs.chain(module.iter().copied().filter(|module| is_installed(module)).map(Counter::Module))
    });
    for counter in installed {
        match counter.count_if_able(cnf) {
            Ok(Some(count)) => return Some(count),
            Ok(None) => {}
            Err(error) => on_failure(error),
        }
    }
    None
}

fn is_installed(module: &str) -> bool {
    let script = "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))";
    let output =
        process::python().and_then(|mut python| process::run(python.args(["-c", script, module])).ok());
    output.is_some_and(|output| output.status.success())
}

impl Counter {
    /// A command line, or the name of a counter that is installed as a Python module.
    pub fn named(text: &str) -> Result<Counter> {
        CommandLine::parse(text).map(Counter::Program).or_else(|error| {
            let module = MODULES.iter().find(|&&(name, module)| name == text && is_installed(module));
            module.map(|&(_, module)| Counter::Module(module)).ok_or(error)
        })
    }

    pub(super) fn count(&self, cnf: &Cnf) -> Result<Count> {
        let asked = match cnf.counting_task() {
            "pmc" => "project",
            "wmc" => "weigh",
            "pwmc" => "both project and weigh",
            _ => "count all models",
        };
        self.count_if_able(cnf)?.ok_or_else(|| Error::tool(self, format!("this counter does not {asked}")))
    }

    fn count_if_able(&self, cnf: &Cnf) -> Result<Option<Count>> {
        let task = cnf.counting_task();
        if matches!(self, Counter::Program(line) if !Invocation::of(line).can_do(task)) {
            return Ok(None);
        }
        let reply = self.ask(task, |file| cnf.write_dimacs(file))?;
        // A counter that does not know `c p` lines skips them as comments.
        let understood = match &reply.task {
            Some(done) => done == task || task == "mc" && done == "pmc",
            None => task == "mc" || self.passes_trial(task)?,
        };
        if !understood {
            return Ok(None);
        }
        let (value, precision) = self.what_is_known(reply, cnf)?;
        Ok(Some(Count { value, precision, method: self.to_string(), shortcuts: cnf.shortcuts.clone() }))
    }

    fn what_is_known(&self, reply: Reply, cnf: &Cnf) -> Result<(BigRational, Precision)> {
        if cnf.weights.is_none() {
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
        if reply.value.is_zero() && reply.arithmetic != Arithmetic::Fractions && !has_weight(cnf)? {
            return Ok((reply.value, Precision::Exact));
        }
        let habits = match self {
            Counter::Program(line) => Invocation::of(line).habits(),
            Counter::Module(module) => {
                Habits { printed_digits: None, uses_logarithms: *module == "tididi_cnf" }
            }
        };
        digits::known(&reply, cnf, &habits).map_err(|cause| Error::tool(self, cause))
    }

    /// Whether the counter gets a tiny formula right on which the four tasks differ.
    fn passes_trial(&self, task: &str) -> Result<bool> {
        let (show, weights) = ("c p show 1 2 0\n", "c p weight 1 0.25 0\nc p weight -1 0.75 0\n");
        let (lines, expected) = match task {
            "pmc" => (show.to_owned(), "3"),
            "wmc" => (weights.to_owned(), "2.5"),
            _ => (format!("{show}{weights}"), "1.25"),
        };
        let formula = format!("c t {task}\np cnf 3 1\n{lines}1 2 0\n");
        let reply = self.ask(task, |mut file| std::io::Write::write_all(&mut file, formula.as_bytes()))?;
        Ok(Some(number::rounded(&reply.value, 6)) == number::parse(expected))
    }

    fn ask(&self, task: &str, write: impl FnOnce(File) -> std::io::Result<()>) -> Result<Reply> {
        let cannot_write = Error::write("a temporary file for the counter");
        let folder = process::temporary_folder().map_err(&cannot_write)?;
        let file = std::path::absolute(folder.inner.path().join("p.cnf")).map_err(&cannot_write)?;
        File::create(&file).and_then(write).map_err(cannot_write)?;
        let output = command::run(self, &mut self.command(task, &file)?)?;
        let mut reply = reply::read(&String::from_utf8_lossy(&output.stdout))
            .map_err(|cause| Error::tool(self, cause + &command::last_words(&output)))?;
        if matches!(self, Counter::Program(line) if line.name().starts_with("approxmc")) {
            reply.is_approximate = true;
        }
        Ok(reply)
    }

    fn command(&self, task: &str, file: &Path) -> Result<Command> {
        match self {
            Counter::Program(line) => Ok(Invocation::of(line).command(task, file)),
            Counter::Module(module) => {
                let mut python =
                    process::python().ok_or_else(|| Error::tool(self, "python3 is not on PATH"))?;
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
fn has_weight(cnf: &Cnf) -> Result<bool> {
    let mut solver = Varisat::default();
    cnf.add_to(&mut solver);
    for (var, weights) in cnf.weights.iter().flatten() {
        let lits: [Lit; 2] = [var.positive(), !var.positive()];
        let possible = lits.into_iter().zip(weights).filter(|(_, weight)| weight.is_positive());
        solver.clause(&possible.map(|(lit, _)| lit).collect::<Vec<_>>());
    }
    Ok(solver.solve(&[])?.is_some())
}
