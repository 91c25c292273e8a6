//! Which SAT solver to run.

use super::minimality::{Cegar, MinimalityChecker};
use super::{Backend, Varisat};
use crate::cnf::{self, Cnf};
use crate::completion::Aim;
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::Program;
use crate::sat::{External, Restarting};
use crate::sat::{Solve, load};
use crate::support::command::CommandLine;
use crate::support::process;

#[derive(Clone, Debug, Default)]
pub(crate) enum Solver {
    /// The portfolio for the first model, and the engine for all that follows.
    #[default]
    Auto,
    Engine,
    Varisat,
    #[cfg(feature = "kissat")]
    Kissat,
    #[cfg(feature = "cadical")]
    Cadical,
    External(CommandLine),
}

impl Solver {
    /// The name of a solver in this build, or a command line. A `kissat` on PATH goes before the built-in one.
    pub fn named(name: &str) -> Result<Solver> {
        let is_installed = || process::find(name).is_some();
        match Solver::built_in(name) {
            Some(solver) if name != "kissat" || !is_installed() => Ok(solver),
            None if ["kissat", "cadical"].contains(&name) && !is_installed() => Err(Error::Usage(format!(
                "no `{name}` is on PATH, and this tocsat was built without `--features {name}`"
            ))),
            _ => CommandLine::parse(name).map(Solver::External),
        }
    }

    pub fn built_in(name: &str) -> Option<Solver> {
        match name {
            "auto" => Some(Solver::Auto),
            "engine" => Some(Solver::Engine),
            "varisat" => Some(Solver::Varisat),
            #[cfg(feature = "kissat")]
            "kissat" => Some(Solver::Kissat),
            #[cfg(feature = "cadical")]
            "cadical" => Some(Solver::Cadical),
            _ => None,
        }
    }

    pub fn uses_engine(&self) -> bool {
        matches!(self, Solver::Auto | Solver::Engine)
    }

    /// Compiles a program to what this solver takes.
    pub fn compile(&self, program: Program, options: &Options, aim: Aim, monitor: &Monitor) -> Result<Cnf> {
        match self.uses_engine() {
            true => cnf::outline(program, options, aim, monitor),
            false => cnf::candidates(program, options, monitor),
        }
    }

    /// An instance of the solver with the CNF.
    pub(super) fn start(&self, cnf: &Cnf, seed: u64, stop: &Stop) -> Result<Box<dyn Backend>> {
        let mut backend: Box<dyn Solve> = match self {
            Solver::Auto | Solver::Engine => {
                return Ok(Box::new(super::engine::start(cnf, seed, stop)?));
            }
            Solver::Varisat => Box::new(Varisat::new()),
            #[cfg(feature = "kissat")]
            Solver::Kissat => Box::new(Restarting::new(crate::sat::kissat::Kissat { seed })),
            #[cfg(feature = "cadical")]
            Solver::Cadical => Box::new(crate::sat::cadical::Cadical::default()),
            Solver::External(command) => Box::new(Restarting::new(External::new(command.clone()))),
        };
        load(&mut backend, cnf.var_count, cnf.clauses(), stop)?;
        let (candidates, Cnf { checks, bounds, .. }) = (backend, cnf);
        Ok(Box::new(match self {
            _ if checks.is_empty() => candidates,
            Solver::Varisat => Box::new(Cegar {
                candidates,
                checker: MinimalityChecker::<Varisat>::new(checks, *bounds, stop)?,
            }),
            _ => Box::new(Cegar { candidates, checker: <MinimalityChecker>::new(checks, *bounds, stop)? }),
        }))
    }
}
