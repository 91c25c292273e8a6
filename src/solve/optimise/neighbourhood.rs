//! Large neighbourhood search (Shaw 1998): some literals of the best model stay, and the rest is searched again.
//!
//! Each kind of neighbourhood adapts its size. It grows when it had no better model, and shrinks when it was too hard.

use tocsat_encodings::{Lit, Var};

use super::parameters::*;
use super::worker::Worker;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its true choices stay, but for some at random.
    Scattered,
    /// Its true choices stay, but for a few runs. Grounders give related atoms nearby numbers.
    Runs,
    /// Its true choices stay, but for those that clauses link to one of its penalties.
    Linked,
    /// The penalties that it avoids stay false, but for a few runs.
    Penalties,
}

pub(super) struct Neighbourhood {
    kind: Kind,
    /// The part of the literals that is set free.
    freed: f64,
    /// How often that has changed.
    changes: f64,
}

impl Neighbourhood {
    pub fn new(kind: Kind) -> Neighbourhood {
        Neighbourhood {
            kind,
            freed: if kind == Kind::Linked { FIRST_FREED_LINKED } else { FIRST_FREED },
            changes: 0.0,
        }
    }

    /// The literals that stay.
    pub fn draw(&self, worker: &Worker, deciding: &[Var], rng: &mut fastrand::Rng) -> Vec<Lit> {
        let mut lits: Vec<Lit> = match self.kind {
            Kind::Scattered | Kind::Runs | Kind::Linked => {
                deciding.iter().map(|var| var.positive()).collect()
            }
            Kind::Penalties => worker.objective.levels.iter().flatten().map(|term| !term.lit).collect(),
        };
        lits.retain(|&lit| worker.best.model.holds(lit) && !worker.engine.trail().is_fact(!lit));
        let mut left = ((lits.len() as f64 * self.freed).ceil() as usize).min(lits.len());
        if self.kind == Kind::Linked {
            return without_linked(worker, lits, left, rng);
        }
        let run = if self.kind == Kind::Scattered { 1 } else { left.div_ceil(rng.usize(1..=MOST_RUNS)) };
        if run == 1 {
            rng.shuffle(&mut lits);
            lits.truncate(lits.len() - left);
            return lits;
        }
        while left > 0 {
            let (start, length) = (rng.usize(..lits.len()), run.min(left));
            lits.rotate_left(start);
            lits.truncate(lits.len() - length);
            left -= length;
        }
        lits
    }

    /// To be called when one had no better model.
    pub fn grow(&mut self) {
        self.freed = (self.freed * self.next_factor().powf(GROWTH_POWER)).min(1.0);
    }

    /// To be called when one was too hard.
    pub fn shrink(&mut self) {
        self.freed = (self.freed / self.next_factor()).max(LEAST_FREED);
    }

    fn next_factor(&mut self) -> f64 {
        self.changes += 1.0;
        (1.0 + FIRST_CHANGE / self.changes.sqrt()).max(LEAST_FACTOR)
    }
}

/// Takes so many from some sorted literals, as a walk from a penalty meets them. It goes through true variables
/// where it can.
fn without_linked(worker: &Worker, mut lits: Vec<Lit>, mut left: usize, rng: &mut fastrand::Rng) -> Vec<Lit> {
    let model = &worker.best.model;
    let penalties = worker.objective.levels.iter().flatten().map(|term| term.lit);
    let mut starts: Vec<Lit> =
        penalties.filter(|&lit| model.holds(lit) && !worker.engine.trail().is_fact(lit)).collect();
    let mut is_met = vec![false; worker.var_count as usize + 1];
    let mut is_taken = is_met.clone();
    // The variables next to those that were taken: the true ones, and the false ones.
    let mut frontiers: [Vec<Var>; 2] = Default::default();
    let mut take_any = |items: usize| rng.usize(..items);
    while left > 0 {
        let var = match frontiers.iter_mut().find(|frontier| !frontier.is_empty()) {
            Some(frontier) => frontier.swap_remove(take_any(frontier.len())),
            None if starts.is_empty() => break,
            None => Var::new(starts.swap_remove(take_any(starts.len())).var_number()),
        };
        if std::mem::replace(&mut is_taken[var.number() as usize], true) {
            continue;
        }
        left -= usize::from(lits.binary_search(&var.positive()).is_ok());
        // The best model has no values for the gates of refinements.
        for other in worker.engine.neighbours(var).filter(|other| other.number() <= worker.var_count) {
            let is_fixed = worker.engine.trail().is_fact(model.lit(other));
            if !is_fixed && !std::mem::replace(&mut is_met[other.number() as usize], true) {
                frontiers[usize::from(!model.holds(other.positive()))].push(other);
            }
        }
    }
    lits.retain(|lit| !is_taken[lit.var_number() as usize]);
    lits
}
