//! What the searches ask of a solver. Each ability is a small trait, with two implementations: the engine has its own
//! way, and a solver that takes only clauses does it with clauses.

use super::enumerate::Enumerate;
use super::objective::BoundCosts;
use super::optimise::Optimise;
use crate::sat::{Cdcl, Phases, Solve};
use crate::shortcut::Shortcuts;

pub(super) trait Backend: Solve + Phases + BoundCosts + Enumerate + Optimise {
    fn shortcuts(&self) -> Shortcuts;
}

impl Backend for Cdcl {
    fn shortcuts(&self) -> Shortcuts {
        self.meter().shortcuts.clone()
    }
}

impl Backend for Box<dyn Solve> {
    fn shortcuts(&self) -> Shortcuts {
        Shortcuts::default()
    }
}
