//! Solver back ends, enumeration, optimisation and consequences.

mod answer;
mod backend;
mod consequences;
mod engine;
mod enumerate;
mod minimality;
mod objective;
mod optimise;
mod parameters;
mod portfolio;
mod prover;
mod run;
mod scout;
mod search;
mod solver;
mod solving;
mod unfounded;
mod verify;

pub use answer::Answer;
pub(crate) use backend::Backend;
pub use consequences::Consequences;
pub(crate) use engine::add_checks;
pub use run::{Report, solve};
pub(crate) use search::{Search, Step};
pub(crate) use solver::Solver;
pub use solving::{OptMode, Solving};

use crate::cnf::{AnswerSet, Cnf};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sat::cdcl::Listing;
use crate::sat::{Cdcl, Model, Varisat};

impl Cnf {
    /// Enumerates the answer sets in-process, each once. An objective only gives them their costs.
    pub fn answer_sets(&self) -> impl Iterator<Item = Result<AnswerSet>> {
        Search::new(self, Solving { opt_mode: OptMode::Enumerate, ..Solving::default() }, &Monitor::new())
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
        let most = if self.legend.objective.is_empty() { 1 } else { usize::MAX };
        Search::new(self, Solving::default(), &Monitor::new()).take(most)
    }
}
