//! Many searches on one program, by an engine that keeps what it has learnt.
//!
//! Evidence is assumed, so the engine's first answer costs it nothing. Any further search, which adds bounds or blocks
//! models, runs on a copy. A search has its engine to itself until it ends; one that finds none free compiles another.

mod glossary;
mod kept;

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use glossary::Glossary;
use kept::{Kept, Setup};
use tocsat_encodings::Lit;

use super::instance::Instance;
use super::parameters::{MOST_KEPT, TICKS_PER_STEP};
use super::run::{Report, Run};
use super::{Solver, Solving};
use crate::completion::Aim;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Literal, Program};
use crate::sat::cdcl::Outcome;

/// A program that is solved many times, under changing evidence and growing constraints, as in a configurator.
///
/// ```
/// use std::ops::ControlFlow;
/// use tocsat::{Monitor, Options, Reader, Solving, WarmSolver};
///
/// let program = Reader::new().read_bytes("example", b"{ a; b; c }.")?;
/// let (solver, monitor) = (WarmSolver::new(program, &Options::default()), Monitor::new());
/// solver.add_constraint(&["a", "not b"], &monitor)?;
/// let core = solver.solve(&["a", "c", "not b"], &Solving::default(), &monitor, |_| ControlFlow::Continue(()))?;
/// assert_eq!(core, Some(vec![0, 2]));
/// # Ok::<(), tocsat::Error>(())
/// ```
pub struct WarmSolver {
    program: Program,
    options: Options,
    glossary: Glossary,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Their bodies.
    constraints: Vec<Vec<Literal>>,
    /// The latest last.
    idle: Vec<Kept>,
}

impl WarmSolver {
    /// Nothing is compiled before the first search. For evidence on hidden atoms, read the program
    /// [with all names](crate::Reader::naming_all_atoms).
    pub fn new(mut program: Program, options: &Options) -> WarmSolver {
        let glossary = Glossary::new(&mut program);
        WarmSolver { program, options: options.clone(), glossary, state: Mutex::default() }
    }

    /// From now on, rules out the answer sets in which all these literals hold, such as `a(1)` and `not b`.
    pub fn add_constraint(&self, body: &[impl AsRef<str>], monitor: &Monitor) -> Result<()> {
        let body = self.literals(body, monitor)?;
        self.state().constraints.push(body);
        Ok(())
    }

    /// Fails as [`WarmSolver::solve`] would if some evidence names no symbol.
    pub fn check(&self, evidence: &[impl AsRef<str>]) -> Result<()> {
        self.literals(evidence, &Monitor::new()).map(drop)
    }

    /// The program with the constraints so far, for any other kind of question.
    pub fn program(&self) -> Program {
        let mut program = self.program.clone();
        program.assumable.clear();
        for body in &self.state().constraints {
            let forbidden = program.all(body);
            program.assume(forbidden.complement());
        }
        program
    }

    /// Does what [`solve`](crate::solve()) does, for the answer sets in which all the `evidence` holds.
    ///
    /// If there is none, it gives a *core*: the places of some evidence that has no answer set by itself. No part of
    /// that could be left out, unless that would have taken long to find out, or [`Solving::bound`] is the cause.
    pub fn solve(
        &self,
        evidence: &[impl AsRef<str>],
        solving: &Solving,
        monitor: &Monitor,
        mut listener: impl FnMut(Report<'_>) -> ControlFlow<()>,
    ) -> Result<Option<Vec<usize>>> {
        solving.check()?;
        let given = self.literals(evidence, monitor)?;
        let mut run = Run::new(&self.options, solving, monitor, &mut listener);
        let mut kept = self.take_kept(solving, monitor)?;
        // An error leaves the engine as good as it was.
        let core = self.search(&mut kept, &given, &mut run);
        let mut state = self.state();
        state.idle.push(kept);
        let surplus = state.idle.len().saturating_sub(MOST_KEPT);
        state.idle.drain(..surplus);
        core
    }

    fn search(&self, kept: &mut Kept, given: &[Literal], run: &mut Run<'_>) -> Result<Option<Vec<usize>>> {
        let (solving, stop) = (run.solving, &run.monitor.stop);
        let assumed = Vec::from_iter(given.iter().map(|&literal| kept.lit(literal)));
        kept.engine.assume(&assumed);
        let start = kept.engine.ticks();
        let outcome = kept.engine.search_for(TICKS_PER_STEP, stop)?;
        let core = match outcome {
            Outcome::Refuted => Some(kept.small_core(kept.engine.ticks() - start, stop)?),
            _ => None,
        };
        // A hard question goes to the portfolio, whose other solvers may suit it better.
        let is_hard = outcome == Outcome::Paused && matches!(solving.solver, Solver::Auto);
        let answers = if is_hard || self.options.verify || !solving.solver.takes_propagators() {
            let mut program = self.program();
            for &literal in given {
                program.assume(literal);
            }
            run.begin();
            run.one_step(program, &[])?
        } else if core.is_some() {
            run.begin();
            run.end_refuted();
            0
        } else {
            let first = (outcome == Outcome::Model).then(|| kept.engine.trail().values().clone());
            run.begin();
            run.search(Instance::warm(kept, &kept.engine, &assumed, kept.steering.clone()), first)?
        };
        let mut blamed = core.unwrap_or_else(|| assumed.clone());
        // Of two pieces of evidence with one literal, the first is enough.
        let mut is_blamed = |lit: Lit| blamed.extract_if(.., |other| *other == lit).count() > 0;
        Ok((answers == 0 && !run.is_broken_off)
            .then(|| (0..given.len()).filter(|&place| is_blamed(assumed[place])).collect()))
    }

    fn take_kept(&self, solving: &Solving, monitor: &Monitor) -> Result<Kept> {
        let (setup, mut state) = (Setup::of(solving), self.state());
        let found =
            state.idle.iter().rposition(|kept| kept.setup == setup).map(|place| state.idle.remove(place));
        drop(state);
        let mut kept = found.map_or_else(|| self.compile(solving, monitor), Ok)?;
        kept.catch_up(&self.state().constraints);
        Ok(kept)
    }

    fn compile(&self, solving: &Solving, monitor: &Monitor) -> Result<Kept> {
        let (mut program, solving) =
            (self.program.clone(), Solving { solver: Solver::Engine, ..solving.clone() });
        let options =
            Options { verify: false, ..super::run::prepare(&mut program, &self.options, &solving, monitor) };
        let keep = |instance: Instance<'_>| Kept::new(instance, Setup::of(&solving), &monitor.stop);
        // With no clauses for loops, an answer takes the fewest decisions.
        Instance::compile((program, &[]), &options, &solving, Aim::ManyAnswers, monitor, keep)
    }

    fn literals(&self, texts: &[impl AsRef<str>], monitor: &Monitor) -> Result<Vec<Literal>> {
        texts.iter().map(|text| self.glossary.literal(text.as_ref(), &self.program, monitor)).collect()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
