//! What to search for, and how.

use super::consequences::Consequences;
use super::dom_mod::DomMod;
use super::dominance::Preference;
use super::solver::Solver;
use crate::error::{Error, Result};
use crate::sat::cdcl::Sign;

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
    /// Gives only the answer sets that no other is preferred to. With an objective that is optimised, the minimal and
    /// maximal ones are so among the optimal answer sets.
    pub preference: Option<Preference>,
    /// Has the engine follow `#heuristic`, as clingo does under `--heuristic=Domain`, with this for other atoms.
    pub domain: Option<DomMod>,
    /// The value that the engine tries first for each variable.
    pub sign: Sign,
    /// The part of the engine's decisions, from 0 to 1, whose variable is picked at random.
    pub random_frequency: f64,
    /// Varies the search.
    pub seed: u64,
    /// Leaves the symbols and levels out of each answer, which makes a long listing faster.
    pub without_symbols: bool,
    /// The SAT solver.
    pub solver: Solver,
}

impl Solving {
    /// Whether only minimal or only maximal answer sets are wanted.
    pub(super) fn is_extremal(&self) -> bool {
        matches!(self.preference, Some(Preference::Minimal | Preference::Maximal))
    }

    /// clasp leaves out dominated answer sets on the way to one optimum, but not if all optimal ones are asked for.
    pub(super) fn records_while_optimising(&self) -> bool {
        self.preference == Some(Preference::Heuristic) && self.opt_mode == OptMode::Optimise
    }

    pub(super) fn optimises(&self, has_objective: bool) -> bool {
        has_objective && self.opt_mode != OptMode::Enumerate
    }

    /// [`Solving::models`], or its default.
    pub(super) fn wanted(&self, has_objective: bool) -> u64 {
        // The answers on the way to an optimum do not count if minimal or maximal ones are to follow.
        let ends_at_one = self.is_extremal() && self.opt_mode != OptMode::AllOptimal;
        let is_open_ended = self.consequences.is_some() || self.optimises(has_objective) && !ends_at_one;
        self.models.unwrap_or(u64::from(!is_open_ended))
    }

    /// Whether an optimum is only the start, and the answers that count come after it.
    pub(super) fn goes_past_optimum(&self) -> bool {
        self.opt_mode == OptMode::AllOptimal || self.consequences.is_some() || self.is_extremal()
    }

    pub(super) fn check(&self) -> Result<()> {
        let fault = if self.preference.is_some() && self.consequences.is_some() {
            "consequences are those of all answer sets, or all optimal ones, and not of the minimal or maximal ones"
        } else if self.preference == Some(Preference::Heuristic) && !self.solver.takes_propagators() {
            "`Preference::Heuristic` needs the engine; `Preference::Minimal` and `Preference::Maximal` run on any solver"
        } else if !(0.0..=1.0).contains(&self.random_frequency) {
            "`Solving::random_frequency` must be from 0 to 1"
        } else {
            return Ok(());
        };
        Err(Error::Usage(fault.into()))
    }

    /// Sets the solver by name: `auto`, `varisat`, `engine`, `kissat`, `cadical`, or the command line of a DIMACS solver.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if there is no such solver.
    pub fn set_solver(&mut self, name: &str) -> Result<()> {
        name.parse().map(|solver| self.solver = solver)
    }
}
