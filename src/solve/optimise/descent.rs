//! Model-improving search on a solver that takes only clauses, priority by priority.
//!
//! A priority's penalties are counted once. Each call assumes a bound below the best cost so far, in steps
//! that double while they succeed, so that large weights take few calls.

use std::sync::Arc;

use tocsat_encodings::bounds::Tally;
use tocsat_encodings::{ClauseSink, Direction};

use super::{Optimiser, Progress};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::{Model, Solve};
use crate::solve::objective::Objective;

pub(super) struct Descent {
    solver: Box<dyn Solve>,
    objective: Arc<Objective>,
    /// The penalties of the best model.
    best: Vec<i64>,
    /// The first priority that is not yet settled.
    level: usize,
    tally: Option<Tally>,
    /// No model costs less at that priority.
    lower_bound: u64,
    step: u64,
}

impl Descent {
    pub fn new(solver: Box<dyn Solve>, objective: Arc<Objective>, first: &Model) -> Descent {
        let best = objective.penalties(first);
        Descent { solver, objective, best, level: 0, tally: None, lower_bound: 0, step: 1 }
    }
}

impl Optimiser for Descent {
    fn next(&mut self, stop: &Stop) -> Result<Progress> {
        let solver = &mut self.solver;
        while let Some(terms) = self.objective.levels.get(self.level) {
            let cost = self.best[self.level] as u64;
            let tally = self.tally.get_or_insert_with(|| {
                let encoding = self.objective.encoding_for(terms, cost + 1);
                Tally::new(solver, terms, 1..=cost + 1, encoding, Direction::Backward)
            });
            // This also keeps a settled priority at its optimum.
            let worse = tally.at_least(solver, cost + 1);
            solver.clause(&[!worse]);
            if self.lower_bound >= cost {
                (self.level, self.tally, self.lower_bound, self.step) = (self.level + 1, None, 0, 1);
                continue;
            }
            // A step never goes past the middle between the bounds.
            let target = cost - self.step.min((cost - self.lower_bound).div_ceil(2));
            let (missed, attempt) = (tally.at_least(solver, target + 1), solver.new_lit());
            solver.clause(&[!attempt, !missed]);
            if let Some(model) = solver.solve(&[attempt], stop)? {
                (self.best, self.step) = (self.objective.penalties(&model), self.step.saturating_mul(2));
                return Ok(Progress::Better(model));
            }
            solver.add_clause(&[!attempt]);
            (self.lower_bound, self.step) = (target + 1, 1);
            return Ok(Progress::LowerBound([&self.best[..self.level], &[self.lower_bound as i64]].concat()));
        }
        Ok(Progress::Optimal)
    }
}
