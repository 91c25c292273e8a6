//! The check of a head cycle that a CNF leaves out. Until it is made, the CNF's models are only candidates.

use std::sync::Arc;

use tocsat_encodings::{ClauseSink, Lit};

use crate::analysis::{Analysis, Memo, Reduct};

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub reduct: Arc<Reduct>,
    /// The literal of each atom and sum that the reduct reads.
    pub lits: Vec<Lit>,
}

impl Check {
    pub(super) fn all_of(analysis: &Analysis) -> Vec<Check> {
        let check = |reduct: &Arc<Reduct>| Check {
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
        let reads: Vec<[Lit; 2]> = self.lits.iter().map(|&lit| [lit, !lit]).collect();
        self.reduct.clause(&mut memo.on(sink), &reads, removed)
    }
}
