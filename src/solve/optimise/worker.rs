//! What model-improving and core-guided search have in common: an engine, and the best model that it knows.

use std::sync::Arc;

use super::certificate::ProofStep;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::{Cdcl, Model};
use crate::solve::objective::Objective;

#[derive(Clone)]
pub(super) struct Best {
    /// On the variables of the CNF alone.
    pub model: Model,
    pub penalties: Vec<i64>,
}

#[derive(Clone)]
pub(super) struct Worker {
    /// It may rule out any model that is no better than the best one.
    pub engine: Cdcl,
    pub objective: Arc<Objective>,
    pub best: Arc<Best>,
    /// That of the CNF.
    pub var_count: u32,
    /// What it has done since the last round, if the optimum is to be verified.
    pub steps: Option<Vec<ProofStep>>,
}

impl Worker {
    pub fn record(&mut self, step: impl FnOnce() -> ProofStep) {
        if self.steps.is_some() {
            let mut steps = self.take_steps();
            steps.push(step());
            self.steps = Some(steps);
        }
    }

    pub fn take_steps(&mut self) -> Vec<ProofStep> {
        let mut steps = self.steps.as_mut().map(std::mem::take).unwrap_or_default();
        steps
            .extend(self.engine.take_log().into_iter().map(|(kind, clause)| ProofStep::Clause(kind, clause)));
        steps
    }

    /// Takes the engine's model as the best one, if it is better.
    pub fn offer(&mut self) -> bool {
        let penalties = self.objective.penalties(self.engine.trail().values());
        let is_better = penalties < self.best.penalties;
        if is_better {
            self.best =
                Arc::new(Best { model: self.engine.trail().values().first(self.var_count), penalties });
        }
        is_better
    }
}

/// A search that can be run a little at a time.
pub(super) trait Side: Send {
    fn worker(&mut self) -> &mut Worker;

    /// To be called when the worker has a new best model.
    fn on_better(&mut self);

    /// Searches until the engine's ticks reach `until`, or less. The engine is refuted once no model is better.
    fn step(&mut self, until: u64, stop: &Stop) -> Result<()>;
}
