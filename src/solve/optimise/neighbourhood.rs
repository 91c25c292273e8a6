//! Neighbourhoods of a model: some of its literals stay, and the rest is searched again.

use tocsat_encodings::{Lit, Var};

use super::worker::Worker;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its true choices stay, but for some at random.
    Scattered,
    /// Its true choices stay, but for a few runs. Grounders give related atoms nearby numbers.
    Runs,
    /// The penalties that it avoids stay false, but for a few runs.
    Penalties,
}

pub(super) struct Neighbourhood {
    kind: Kind,
    /// The share of the literals that is set free.
    freed: f64,
}

impl Neighbourhood {
    pub fn new(kind: Kind) -> Neighbourhood {
        Neighbourhood { kind, freed: 0.2 }
    }

    /// The literals that stay.
    pub fn draw(&self, worker: &Worker, deciding: &[Var], rng: &mut fastrand::Rng) -> Vec<Lit> {
        let mut lits: Vec<Lit> = match self.kind {
            Kind::Scattered | Kind::Runs => deciding.iter().map(|var| var.positive()).collect(),
            Kind::Penalties => worker.objective.levels.iter().flatten().map(|term| !term.lit).collect(),
        };
        lits.retain(|&lit| worker.best.model.holds(lit) && !worker.engine.is_fact(!lit));
        let mut left = ((lits.len() as f64 * self.freed).ceil() as usize).min(lits.len());
        let run = if self.kind == Kind::Scattered { 1 } else { left.div_ceil(rng.usize(1..=4)) };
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
        self.freed = (self.freed * 1.03).min(1.0);
    }

    /// To be called when one was too hard.
    pub fn shrink(&mut self) {
        self.freed = (self.freed / 1.12).max(1e-4);
    }
}
