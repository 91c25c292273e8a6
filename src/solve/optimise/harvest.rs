//! Many disjoint cores from one pass over the assumptions. To assume all anew for each would take quadratic time.

use rustc_hash::FxHashSet;
use tocsat_encodings::Lit;

use super::parameters::*;
use super::worker::Worker;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Outcome;
use crate::shortcut::Shortcut;

/// After a refutation: its core, and others if there are many small ones that take next to no search.
pub(super) fn harvest(worker: &mut Worker, stop: &Stop) -> Result<Vec<Vec<Lit>>> {
    let engine = &mut worker.engine;
    let mut cores = vec![engine.core()];
    if engine.trail().level() < FEWEST_LEVELS_TO_HARVEST.get() || cores[0].len() > LARGEST_HARVESTED {
        return Ok(cores);
    }
    let (mut taken, mut passed_over) = (FxHashSet::from_iter(cores[0].iter().copied()), 0);
    while !engine.is_refuted() && passed_over <= cores.len() {
        engine.skip_failed_assumption();
        if engine.search_for(LEAST_TRIAL, stop)? != Outcome::Refuted || engine.is_refuted() {
            break;
        }
        let core = engine.core();
        if core.len() > LARGEST_HARVESTED || core.iter().any(|lit| taken.contains(lit)) {
            passed_over += 1;
        } else {
            taken.extend(&core);
            cores.push(core);
        }
    }
    // A few are better found one by one, since each is then made as small as can be.
    cores.truncate(if cores.len() < FEWEST_HARVESTED.get() { 1 } else { usize::MAX });
    engine.count(Shortcut::HarvestedCore, cores.len() - 1);
    Ok(cores)
}
