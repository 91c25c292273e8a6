//! Clauses without the minimality checks of some head cycles. Their models are only candidates for answer sets.

use std::sync::Arc;

use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit};

use super::assemble::assemble;
use super::formula::Formula;
use super::{Eager, Encoding};
use crate::analysis::{Analysis, Memo, Reduct};
use crate::completion::{Completion, Gates};
use crate::error::Result;
use crate::monitor::Monitor;

#[derive(Debug)]
pub(crate) struct Candidates {
    pub formula: Formula,
    pub checks: Vec<MinimalityCheck>,
}

impl Candidates {
    pub fn new(completion: &Completion<'_>, monitor: &Monitor) -> Result<Candidates> {
        let formula = assemble(completion, Gates::AsClauses, monitor)?.formula;
        Ok(Candidates { formula, checks: MinimalityCheck::all_of(completion.analysis) })
    }

    /// More clauses, on further variables too, that can be met exactly where a candidate has a smaller model.
    pub fn unstable(&self) -> ClauseBuffer {
        let mut clauses = ClauseBuffer::after(self.formula.var_count);
        let failing: Vec<Lit> = self.checks.iter().map(|_| clauses.new_lit()).collect();
        clauses.clause(&failing);
        let mut memo = Memo::new(Direction::Backward, self.formula.bounds);
        for (check, fails) in self.checks.iter().zip(failing) {
            let (removed, mut logic) = (check.any_removal(&mut clauses), memo.on(&mut clauses));
            for objection in check.reduct.objections(&mut logic, &check.reads(), &removed) {
                logic.forbid(&[&objection[..], &[fails]].concat());
            }
        }
        clauses
    }
}

impl Encoding for Candidates {
    fn formula(&self) -> &Formula {
        &self.formula
    }

    fn checks(&self) -> &[MinimalityCheck] {
        &self.checks
    }
}

impl Eager for Candidates {}

/// The check of one component with a head cycle.
#[derive(Clone, Debug)]
pub(crate) struct MinimalityCheck {
    pub reduct: Arc<Reduct>,
    /// The literal of each atom and sum that the reduct reads.
    pub lits: Vec<Lit>,
}

impl MinimalityCheck {
    pub(super) fn all_of(analysis: &Analysis) -> Vec<MinimalityCheck> {
        let check = |reduct: &Arc<Reduct>| MinimalityCheck {
            reduct: Arc::clone(reduct),
            lits: reduct.reads().iter().map(|&atom| analysis.lit(atom)).collect(),
        };
        analysis.unchecked().map(|cycle| check(&cycle.reduct)).collect()
    }

    /// A new variable for each pivot that can be true, to say whether it is removed.
    pub fn any_removal(&self, sink: &mut impl ClauseSink) -> Vec<Lit> {
        let pivots = &self.lits[..self.reduct.pivot_count()];
        pivots.iter().map(|&truth| if truth == Lit::FALSE { truth } else { sink.new_lit() }).collect()
    }

    /// A clause against the candidates that have a smaller model without the `removed` pivots. The sink gets its
    /// gates, which must at least imply their conditions.
    pub fn clause(&self, sink: &mut impl ClauseSink, memo: &mut Memo, removed: &[Lit]) -> Vec<Lit> {
        self.reduct.clause(&mut memo.on(sink), &self.reads(), removed)
    }

    fn reads(&self) -> Vec<[Lit; 2]> {
        self.lits.iter().map(|&lit| [lit, !lit]).collect()
    }
}
