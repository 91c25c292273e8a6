//! When one answer set is preferred to another, under `--minimal`, `--maximal` or clasp's `domRec`.
//!
//! Some literals are *wanted*. A model dominates another if it has all the wanted literals of that one. After each
//! answer, one clause rules out all that it dominates: some wanted literal that it lacks must hold.

use tocsat_encodings::Lit;

use crate::sat::Model;
use crate::sat::cdcl::{Modifications, Setting};

/// Which answer sets are preferred to others, and so are the only ones to be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// One answer set for each subset-minimal set of the projected atoms, or else of the shown symbols.
    Minimal,
    /// The same for each subset-maximal set.
    Maximal,
    /// As under clingo's `--enum-mode=domRec`: each answer set must follow the heuristic's sign in some atom of a
    /// positive level where an earlier one did not. It needs [`Solving::domain`](crate::Solving::domain).
    Heuristic,
}

#[derive(Clone)]
pub(crate) enum Dominance {
    /// These literals are wanted.
    Wanted(Vec<Lit>),
    /// The targets at these places are wanted with their signs, and both ways if they have none.
    Signs(Vec<u32>, Modifications),
}

impl Dominance {
    /// On the targets that have a positive level under no condition. `None` if there are none.
    pub fn by_heuristic(modifications: &Modifications) -> Option<Dominance> {
        let levels = values(modifications, Setting::Level, <[Lit]>::is_empty);
        let places =
            Vec::from_iter((0..).zip(levels).filter(|&(_, level)| level > 0).map(|(place, _)| place));
        (!places.is_empty()).then(|| Dominance::Signs(places, modifications.clone()))
    }

    /// It holds in just the models that this one does not dominate.
    pub fn clause(&self, model: &Model) -> Vec<Lit> {
        let mut wanted = match self {
            Dominance::Wanted(lits) => lits.clone(),
            Dominance::Signs(places, modifications) => {
                let signs =
                    values(modifications, Setting::Sign, |lits| lits.iter().all(|&lit| model.holds(lit)));
                let wanted = |&place: &u32| {
                    let (lit, sign) = (modifications.targets[place as usize], signs[place as usize]);
                    lit.negated_if(if sign == 0 { model.holds(lit) } else { sign < 0 })
                };
                places.iter().map(wanted).collect()
            }
        };
        wanted.retain(|&lit| !model.holds(lit) && !lit.is_constant());
        wanted
    }
}

/// By target, the value of a setting under the modifications whose conditions `hold`.
fn values(modifications: &Modifications, setting: Setting, hold: impl Fn(&[Lit]) -> bool) -> Vec<i16> {
    let mut best = vec![(0, 0); modifications.targets.len()];
    for (change, condition) in modifications.iter().filter(|(change, _)| change.setting == setting) {
        if change.priority >= best[change.target as usize].0 && hold(condition) {
            best[change.target as usize] = (change.priority, change.value);
        }
    }
    best.into_iter().map(|(_, value)| value).collect()
}
