//! All that makes a search prefer some answer sets to others, in the literals of its encoding.

use super::dominance::{Dominance, Preference};
use super::heuristic;
use super::solving::Solving;
use crate::analysis::Analysis;
use crate::monitor::Monitor;
use crate::program::Heuristics;
use crate::sat::cdcl::Guidance;

#[derive(Clone, Default)]
pub(crate) struct Steering {
    pub guidance: Guidance,
    pub dominance: Option<Dominance>,
}

impl Steering {
    /// `own_atoms` is the number of atoms before the analysis added any.
    pub(super) fn new(
        analysis: &Analysis,
        (heuristics, own_atoms): (&Heuristics, usize),
        solving: &Solving,
        monitor: &Monitor,
    ) -> Steering {
        if analysis.refuted {
            return Steering::default();
        }
        let follow = |default| heuristic::guidance(analysis, heuristics, default, own_atoms);
        let guidance = solving.domain.map(follow).unwrap_or_default();
        let mut guidance =
            Guidance { sign: solving.sign, random_frequency: solving.random_frequency, ..guidance };
        if !guidance.is_empty() && !solving.solver.takes_propagators() {
            monitor.note("warning: only the engine follows a heuristic, so this solver does not");
            guidance = Guidance::default();
        }
        let projected = analysis.projection.iter().flatten().map(|&literal| analysis.lit(literal));
        let dominance = solving.preference.and_then(|preference| match preference {
            Preference::Minimal => Some(Dominance::Wanted(projected.map(|lit| !lit).collect())),
            Preference::Maximal => Some(Dominance::Wanted(projected.collect())),
            Preference::Heuristic => Dominance::by_heuristic(&guidance.modifications),
        });
        if solving.preference.is_some() && dominance.is_none() {
            monitor.note(
                "warning: as in clingo, `Preference::Heuristic` has no effect unless `Solving::domain` gives some atom a \
                 positive level",
            );
        }
        Steering { guidance, dominance }
    }

    /// The dominance of `domRec`, if that goes on during an optimisation.
    pub(super) fn recorded(&self, solving: &Solving) -> Option<&Dominance> {
        self.dominance.as_ref().filter(|_| solving.records_while_optimising())
    }
}
