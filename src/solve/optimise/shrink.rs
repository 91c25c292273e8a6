//! Core minimisation by deletion, with a bounded effort: each member in turn is left out, to see if the rest is a core.

use tocsat_encodings::Lit;

use super::parameters::*;
use super::reformulation::ReformulatedObjective;
use super::worker::Worker;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Outcome;
use crate::shortcut::Shortcut;

/// `core` are assumptions that cannot all hold, and took `effort` ticks to find. The lightest go first, since
/// they decide how much the core is worth.
pub(super) fn shrink(
    worker: &mut Worker,
    objective: &ReformulatedObjective,
    mut core: Vec<Lit>,
    effort: u64,
    stop: &Stop,
) -> Result<Vec<Lit>> {
    let end = worker.engine.ticks() + (LEAST_SHRINKING + SHRINKING_MULTIPLE * effort).min(MOST_SHRINKING);
    core.sort_by_key(|&lit| std::cmp::Reverse(objective.weight(!lit)));
    // Those before this place have been tried.
    let mut tried = 0;
    while core.len() > 1 && tried < core.len() && worker.engine.ticks() < end {
        let last = core.len() - 1;
        worker.engine.assume(&core[..last]);
        let outcome = worker.engine.search(
            end.min(worker.engine.ticks() + LEAST_TRIAL + effort / FINDING_TICKS_PER_TRIAL_TICK),
            stop,
        )?;
        if outcome == Outcome::Refuted {
            worker.engine.count(Shortcut::ShrunkCore, 1);
            // The new core may lack others too.
            let mut smaller = worker.engine.core();
            smaller.sort_unstable();
            let is_kept = |lit: &Lit| smaller.binary_search(lit).is_ok();
            tried = core[..tried].iter().filter(|lit| is_kept(lit)).count();
            core.retain(is_kept);
            continue;
        }
        if outcome == Outcome::Model {
            worker.offer();
        }
        // The last one is needed, or too hard to do without. It joins those that have been tried.
        core[tried..].rotate_right(1);
        tried += 1;
    }
    Ok(core)
}
