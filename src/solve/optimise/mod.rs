//! Finding ever better models, and proving the last one optimal.

mod at_most_one;
mod both_ends;
mod branch_and_bound;
mod certificate;
mod core_guided;
mod descent;
mod harvest;
mod model_improving;
mod neighbourhood;
mod parameters;
mod reformulation;
mod shrink;
mod worker;

use std::sync::Arc;

use both_ends::BothEnds;
use branch_and_bound::BranchAndBound;
pub(super) use certificate::Certificate;
use descent::Descent;

use super::dominance::Dominance;
use super::objective::Objective;
use crate::cnf::Encoding;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Guidance;
use crate::sat::{Cdcl, Model, Solve};
use crate::shortcut::Shortcuts;

/// A solver that can look for better models than one that is known.
pub(super) trait Optimise {
    fn optimise(self: Box<Self>, start: Start<'_>) -> Result<Box<dyn Optimiser>>;
}

pub(super) struct Start<'a> {
    pub encoding: &'a dyn Encoding,
    pub objective: Arc<Objective>,
    pub first: &'a Model,
    pub guidance: &'a Guidance,
    /// Under `domRec`, each model rules out those that it dominates, also on the way to the optimum.
    pub recorded: Option<&'a Dominance>,
    pub seed: u64,
}

impl Optimise for Cdcl {
    fn optimise(self: Box<Self>, start: Start<'_>) -> Result<Box<dyn Optimiser>> {
        if start.guidance.has_levels() {
            return Ok(Box::new(BranchAndBound::new(*self, start)));
        }
        Ok(Box::new(BothEnds::new(*self, start)?))
    }
}

impl Optimise for Box<dyn Solve> {
    fn optimise(self: Box<Self>, start: Start<'_>) -> Result<Box<dyn Optimiser>> {
        Ok(Box::new(Descent::new(*self, start.objective, start.first)))
    }
}

pub(super) enum Progress {
    /// A model that is better than all before it.
    Better(Model),
    /// No model has lower penalties, in lexicographic order. It may cover the highest priorities alone.
    LowerBound(Vec<i64>),
    /// The last model is optimal.
    Optimal,
}

pub(super) trait Optimiser {
    fn next(&mut self, stop: &Stop) -> Result<Progress>;

    /// After [`Progress::Optimal`], the proof of that if the search has made one.
    fn take_certificate(&mut self) -> Option<Certificate> {
        None
    }

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts::default()
    }
}
