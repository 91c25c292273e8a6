//! What to search for, and how.

use super::consequences::Consequences;
use super::solver::Solver;
use crate::error::Result;

/// What is done with an objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptMode {
    /// Gives ever better answer sets, until one is proved optimal.
    #[default]
    Optimise,
    /// The same, and then all optimal ones.
    AllOptimal,
    /// Gives all answer sets, with their costs.
    Enumerate,
    /// Leaves it out.
    Ignore,
}

/// The settings of [`solve`](crate::solve()). Start from [`Solving::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solving {
    /// How many answers each step gives at most; 0 is all. The default is 1, or all when optimising or finding
    /// consequences. Answers on the way to an optimum do not count if more is to follow.
    pub models: Option<u64>,
    /// What is done with an objective.
    pub opt_mode: OptMode,
    /// No answer costs more, in lexicographic order. It may cover the highest priorities alone.
    pub bound: Vec<i64>,
    /// Gives ever closer estimates of these in place of answer sets. With an objective that is optimised, they are
    /// those of the optimal answer sets.
    pub consequences: Option<Consequences>,
    /// Varies the search.
    pub seed: u64,
    /// Leaves the symbols and levels out of each answer, which makes a long listing faster.
    pub without_symbols: bool,
    /// The SAT solver.
    pub solver: Solver,
}

impl Solving {
    /// Sets the solver by name: `auto`, `varisat`, `engine`, `kissat`, `cadical`, or the command line of a DIMACS solver.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if there is no such solver.
    pub fn set_solver(&mut self, name: &str) -> Result<()> {
        name.parse().map(|solver| self.solver = solver)
    }
}
