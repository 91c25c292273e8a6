//! Searching for answer sets: one, all, the best, or what they have in common.

mod answer;
mod backend;
mod consequences;
mod dom_mod;
mod dominance;
mod engine;
mod enumerate;
mod heuristic;
mod instance;
mod minimality;
mod multi_shot;
mod objective;
mod optimise;
mod oracle;
mod parameters;
mod portfolio;
mod prover;
mod run;
mod search;
mod solver;
mod solving;
mod steering;
mod undominated;
mod unfounded;
mod verify;
mod warm;

pub use answer::Answer;
pub use consequences::Consequences;
pub use dom_mod::DomMod;
pub use dominance::Preference;
pub(crate) use engine::start as start_engine;
pub(crate) use instance::Instance;
pub(crate) use oracle::{Finding, Oracle, any_answer_set};
pub use run::{Report, solve};
pub(crate) use search::{Event, Search};
pub use solver::Solver;
pub use solving::{OptMode, Solving};
pub use warm::WarmSolver;

use crate::cnf::{AnswerSet, Candidates, Cnf, Encoding};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sat::Model;

/// The model of an optimal answer set, if there is any. The candidates have an objective.
pub(crate) fn optimal_model(candidates: &Candidates, monitor: &Monitor) -> Result<Option<Model>> {
    let mut search =
        Search::new(Instance::new(candidates, Solver::Auto), Solving::default(), &monitor.quiet());
    let mut best = None;
    loop {
        match search.advance()? {
            Event::Answer => best = Some(search.model().clone()),
            Event::LowerBound(_) => {}
            Event::Proved | Event::End => return Ok(best),
        }
    }
}

impl Cnf {
    /// Enumerates the answer sets in-process, each once. An objective only gives them their costs.
    pub fn answer_sets(&self) -> impl Iterator<Item = Result<AnswerSet>> {
        Search::new(
            Instance::new(self, Solver::Auto),
            Solving { opt_mode: OptMode::Enumerate, ..Solving::default() },
            &Monitor::new(),
        )
    }

    /// Gives answer sets of ever lower cost, found in-process. The last one is optimal.
    ///
    /// ```
    /// let mut program = tocsat::Program::new();
    /// let [a, b] = ["a", "b"].map(|name| program.shown_atom(name));
    /// program.disjunction(&[a, b], &[]);
    /// program.minimize(0, &[(a.into(), 5), (b.into(), 3)]);
    ///
    /// let cnf = tocsat::compile(program, &tocsat::Options::default())?;
    /// let best = cnf.improving_answer_sets().last().unwrap()?;
    /// assert_eq!((best.symbols, best.costs), (vec!["b".to_owned()], vec![3]));
    /// # Ok::<(), tocsat::Error>(())
    /// ```
    pub fn improving_answer_sets(&self) -> impl Iterator<Item = Result<AnswerSet>> {
        let most = if self.formula().legend.objective.is_empty() { 1 } else { usize::MAX };
        Search::new(Instance::new(self, Solver::Auto), Solving::default(), &Monitor::new()).take(most)
    }
}
