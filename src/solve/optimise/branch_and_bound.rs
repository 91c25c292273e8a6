//! Plain branch and bound, for a heuristic with levels. Each answer is the heuristic's favourite among those that cost
//! less than the one before. So the last is its favourite among the optimal ones, which no other search would promise.

use std::sync::Arc;

use tocsat_encodings::ClauseSink;

use super::{Optimiser, Progress, Start};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::pseudo_boolean::PseudoBoolean;
use crate::sat::{Cdcl, Model, Solve};
use crate::shortcut::Shortcuts;
use crate::solve::dominance::Dominance;
use crate::solve::objective::Objective;

pub(super) struct BranchAndBound {
    engine: Cdcl,
    objective: Arc<Objective>,
    recorded: Option<Dominance>,
    best: Model,
}

impl BranchAndBound {
    pub fn new(mut engine: Cdcl, Start { objective, first, recorded, .. }: Start<'_>) -> BranchAndBound {
        engine.add_propagator(PseudoBoolean::lexicographic(&objective.levels, &[]));
        BranchAndBound { engine, objective, recorded: recorded.cloned(), best: first.clone() }
    }
}

impl Optimiser for BranchAndBound {
    fn next(&mut self, stop: &Stop) -> Result<Progress> {
        let bounds = self.objective.bounds_below(&self.best);
        self.engine.propagator_mut::<PseudoBoolean>().expect("it has the bound").tighten(&bounds);
        if let Some(dominance) = &self.recorded {
            self.engine.clause(&dominance.clause(&self.best));
        }
        let Some(model) = self.engine.solve(&[], stop)? else { return Ok(Progress::Optimal) };
        self.best = model.clone();
        Ok(Progress::Better(model))
    }

    fn shortcuts(&self) -> Shortcuts {
        self.engine.meter().shortcuts.clone()
    }
}
