//! An encoding together with a solver that can take it.

use tocsat_encodings::{ClauseSink, Lit};

use super::backend::Backend;
use super::engine;
use super::minimality::{Cegar, MinimalityChecker};
use super::solver::Solver;
use super::solving::Solving;
use super::steering::Steering;
use crate::analysis::Purpose;
use crate::cnf::{self, Candidates, Eager, Encoding, LazyEncoding};
use crate::completion::Aim;
use crate::error::{Failure, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::{Literal, Program};
use crate::sat::{self, Cdcl, External, Restarting, Solve, Varisat};

pub(crate) struct Instance<'a> {
    pub encoding: &'a dyn Encoding,
    solver: Solver,
    /// Literals that a search tries first, all together.
    pub hint: Vec<Lit>,
    pub steering: Steering,
    /// By atom of the program. It is empty if that was refuted, or is not known.
    pub lits: Vec<Lit>,
    /// An engine that has the encoding already, and the literals that its copies are to take for facts.
    warm: Option<(&'a Cdcl, &'a [Lit])>,
}

impl<'a> Instance<'a> {
    pub fn new(encoding: &'a impl Eager, solver: Solver) -> Instance<'a> {
        Instance {
            encoding,
            solver,
            hint: Vec::new(),
            steering: Steering::default(),
            lits: Vec::new(),
            warm: None,
        }
    }

    pub(super) fn warm(
        encoding: &'a dyn Encoding,
        engine: &'a Cdcl,
        facts: &'a [Lit],
        steering: Steering,
    ) -> Instance<'a> {
        let (hint, lits) = Default::default();
        Instance { encoding, solver: Solver::Engine, hint, steering, lits, warm: Some((engine, facts)) }
    }

    /// Compiles a program to the encoding that suits the solver, and hands that to `then`.
    pub fn compile<T>(
        (mut program, hint): (Program, &[Literal]),
        options: &Options,
        solving: &Solving,
        aim: Aim,
        monitor: &Monitor,
        then: impl FnOnce(Instance<'_>) -> Result<T>,
    ) -> Result<T> {
        let options = cnf::effective_options(options)?;
        let heuristics = solving.domain.map(|_| std::mem::take(&mut program.heuristics)).unwrap_or_default();
        let (own_atoms, solver) = (program.atom_count(), solving.solver.clone());
        let analysis = cnf::analyse(program, &options, Purpose::Candidates, monitor)?;
        let steering = Steering::new(&analysis, (&heuristics, own_atoms), solving, monitor);
        let hint = hint.iter().filter(|_| !analysis.refuted && steering.guidance.is_empty());
        let hint = hint.map(|&literal| analysis.lit(literal));
        let hint = hint.filter(|lit| !lit.is_constant()).collect();
        let atoms = analysis.program.atoms().take(if analysis.refuted { 0 } else { own_atoms });
        let lits = atoms.map(|atom| analysis.lit(atom)).collect();
        if solver.takes_propagators()
            && let Some(lazy) = LazyEncoding::new(&analysis, &options, aim, monitor)?
        {
            return then(Instance { encoding: &lazy, solver, hint, steering, lits, warm: None });
        }
        let candidates = Candidates::new(&cnf::plan(&analysis, &options, monitor)?, monitor)?;
        drop(analysis);
        then(Instance { encoding: &candidates, solver, hint, steering, lits, warm: None })
    }

    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    pub(super) fn start_engine(&self, seed: u64, stop: &Stop) -> Result<Cdcl> {
        if let Some((warm, facts)) = self.warm {
            let mut engine = warm.clone();
            engine.assume(&[]);
            for &fact in facts {
                engine.clause(&[fact]);
            }
            return Ok(engine);
        }
        let mut engine = engine::start(self.encoding, seed, stop)?;
        engine.follow(&self.steering.guidance, seed);
        Ok(engine)
    }

    /// A new solver whose models are the answer sets.
    pub(super) fn start(&self, seed: u64, stop: &Stop) -> Result<Box<dyn Backend>> {
        let mut candidates: Box<dyn Solve> = match &self.solver {
            Solver::Auto | Solver::Engine => return Ok(Box::new(self.start_engine(seed, stop)?)),
            Solver::Varisat => Box::new(Varisat::new()),
            #[cfg(kissat)]
            Solver::Kissat => Box::new(Restarting::new(sat::kissat::Kissat { seed })),
            #[cfg(feature = "cadical")]
            Solver::Cadical => Box::new(sat::cadical::Cadical::default()),
            Solver::Command(command) => Box::new(Restarting::new(External::new(command.clone()))),
        };
        let (formula, checks) = (self.encoding.formula(), self.encoding.checks());
        formula.expect_room_for_solver().map_err(Failure::into_error)?;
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
