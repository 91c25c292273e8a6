//! An encoding together with a solver that can take it.

use tocsat_encodings::Lit;

use super::backend::Backend;
use super::engine;
use super::minimality::{Cegar, MinimalityChecker};
use super::solver::Solver;
use crate::analysis::Purpose;
use crate::cnf::{self, Candidates, Eager, Encoding, LazyEncoding};
use crate::completion::Aim;
use crate::error::Result;
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::{Literal, Program};
use crate::sat::{self, External, Restarting, Solve, Varisat};

pub(crate) struct Instance<'a> {
    pub encoding: &'a dyn Encoding,
    solver: Solver,
    /// Literals that a search tries first, all together.
    pub hint: Vec<Lit>,
}

impl<'a> Instance<'a> {
    pub fn new(encoding: &'a impl Eager, solver: Solver) -> Instance<'a> {
        Instance { encoding, solver, hint: Vec::new() }
    }

    /// Compiles a program to the encoding that suits the solver, and hands that to `then`.
    pub fn compile<T>(
        (program, hint): (Program, &[Literal]),
        options: &Options,
        solver: Solver,
        aim: Aim,
        monitor: &Monitor,
        then: impl FnOnce(Instance<'_>) -> Result<T>,
    ) -> Result<T> {
        let options = cnf::effective_options(options)?;
        let analysis = cnf::analyse(program, &options, Purpose::Candidates, monitor)?;
        let hint = hint.iter().filter(|_| !analysis.refuted).map(|&literal| analysis.lit(literal));
        let hint = hint.filter(|lit| !lit.is_constant()).collect();
        if solver.takes_propagators()
            && let Some(lazy) = LazyEncoding::new(&analysis, &options, aim, monitor)?
        {
            return then(Instance { encoding: &lazy, solver, hint });
        }
        let candidates = Candidates::new(&cnf::plan(&analysis, &options, monitor)?, monitor)?;
        drop(analysis);
        then(Instance { encoding: &candidates, solver, hint })
    }

    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// A new solver whose models are the answer sets.
    pub(super) fn start(&self, seed: u64, stop: &Stop) -> Result<Box<dyn Backend>> {
        let mut candidates: Box<dyn Solve> = match &self.solver {
            Solver::Auto | Solver::Engine => return Ok(Box::new(engine::start(self.encoding, seed, stop)?)),
            Solver::Varisat => Box::new(Varisat::new()),
            #[cfg(feature = "kissat")]
            Solver::Kissat => Box::new(Restarting::new(sat::kissat::Kissat { seed })),
            #[cfg(feature = "cadical")]
            Solver::Cadical => Box::new(sat::cadical::Cadical::default()),
            Solver::Command(command) => Box::new(Restarting::new(External::new(command.clone()))),
        };
        let (formula, checks) = (self.encoding.formula(), self.encoding.checks());
        sat::load(&mut candidates, formula.var_count, formula.clauses(), stop)?;
        let solver: Box<dyn Solve> = match self.solver {
            _ if checks.is_empty() => candidates,
            // Every kind of search can run on varisat alone.
            Solver::Varisat => Box::new(Cegar {
                candidates,
                checker: MinimalityChecker::<Varisat>::new(checks, formula.bounds, stop)?,
            }),
            _ => Box::new(Cegar {
                candidates,
                checker: <MinimalityChecker>::new(checks, formula.bounds, stop)?,
            }),
        };
        Ok(Box::new(solver))
    }
}
