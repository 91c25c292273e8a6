//! The checks for head cycles, which the engine makes whenever all variables have values.

use tocsat_encodings::bounds::BoundEncoding;

use super::{Engine, Inspector, Outcome};
use crate::cnf::Check;
use crate::error::Result;
use crate::sat::Solve;
use crate::shortcut::Shortcut;
use crate::solve::minimality::{Checkers, Removal};
use crate::solve::{Backend, Model};

/// How fast the variables of older refinements lose their activity.
const DECAY: f64 = 0.92;

#[derive(Clone)]
pub(super) struct Checks {
    checkers: Checkers<Inspector>,
    /// All that were found, if they are wanted.
    removals: Option<Vec<Removal>>,
}

impl Engine {
    /// From now on, only candidates that pass these checks are models.
    pub fn check(&mut self, checks: &[Check], bounds: BoundEncoding) -> Result<()> {
        if !checks.is_empty() {
            let checkers = Checkers::new(checks, bounds, &self.stop)?;
            self.checks = Some(Box::new(Checks { checkers, removals: None }));
        }
        Ok(())
    }

    pub(super) fn checking_engines(&mut self) -> impl Iterator<Item = &mut Engine> {
        self.checks
            .iter_mut()
            .flat_map(|checks| checks.checkers.solvers())
            .map(|inspector| &mut inspector.engine)
    }

    /// A model, or else the removals that have ruled out all candidates.
    pub(in crate::solve) fn model_or_removals(mut self) -> Result<std::result::Result<Model, Vec<Removal>>> {
        if let Some(checks) = &mut self.checks {
            checks.removals = Some(Vec::new());
        }
        let model = self.solve(&[], &self.stop.clone())?;
        Ok(model.ok_or_else(|| self.checks.and_then(|checks| checks.removals).unwrap_or_default()))
    }

    /// How the search ends at a candidate. `None` if that has been ruled out.
    pub(super) fn judge(&mut self) -> Option<Outcome> {
        let Some(mut checks) = self.checks.take() else { return Some(Outcome::Model) };
        let outcome = match checks.checkers.removals(&self.values, &self.stop) {
            // The only error is a stop, which the caller sees in the pause.
            Err(_) => Some(Outcome::Paused),
            Ok(removals) if removals.is_empty() => Some(Outcome::Model),
            Ok(removals) => {
                for removal in removals {
                    self.refine(&mut checks, removal);
                }
                None
            }
        };
        self.ticks += checks.checkers.solvers().map(Inspector::take_ticks).sum::<u64>();
        self.checks = Some(checks);
        outcome
    }

    /// The next candidate is to meet the new clause in many ways. One that barely does fails much as the last one.
    fn refine(&mut self, checks: &mut Checks, removal: Removal) {
        self.shortcuts.add(Shortcut::Refinement, 1);
        let mut clause = checks.checkers.refine(self, &removal);
        clause.sort_unstable();
        clause.dedup();
        for lit in clause.into_iter().filter(|lit| !lit.is_constant()) {
            self.prefer(lit);
            self.order.bump(lit.var_number());
        }
        self.order.decay(DECAY);
        if let Some(all) = &mut checks.removals {
            all.push(removal);
        }
    }
}
