//! Making a core smaller, with a bounded effort.

use tocsat_encodings::Lit;

use super::residue::Residue;
use super::worker::Worker;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Outcome;
use crate::shortcut::Shortcut;

/// The ticks that a trial may always take, and those of all trials on one core.
const LEAST_TRIAL: u64 = 20_000;
const LEAST_EFFORT: u64 = 200_000;
/// Some tens of milliseconds, so that a stop is prompt.
const MOST_EFFORT: u64 = 4_000_000;

/// `core` are assumptions that cannot all hold, and took `effort` ticks to find. The lightest go first, since
/// they decide how much the core is worth.
pub(super) fn shrink(
    worker: &mut Worker,
    residue: &Residue,
    mut core: Vec<Lit>,
    effort: u64,
    stop: &Stop,
) -> Result<Vec<Lit>> {
    let end = worker.engine.ticks() + (LEAST_EFFORT + 4 * effort).min(MOST_EFFORT);
    core.sort_by_key(|&lit| std::cmp::Reverse(residue.weight(!lit)));
    // Those before this place have been tried.
    let mut tried = 0;
    while core.len() > 1 && tried < core.len() && worker.engine.ticks() < end {
        let last = core.len() - 1;
        worker.engine.assume(&core[..last]);
        let outcome =
            worker.engine.search(end.min(worker.engine.ticks() + LEAST_TRIAL + effort / 2), stop)?;
        if outcome == Outcome::Refuted {
            worker.shortcuts.add(Shortcut::ShrunkCore, 1);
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
        core[tried..].rotate_right(1);
        tried += 1;
    }
    Ok(core)
}
