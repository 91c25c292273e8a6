//! Finding and proving the optimum on one incremental solver, priority by priority.
//!
//! A priority's penalties are counted once. Each call assumes a bound below the best cost so far, in steps
//! that double while they succeed, so that large weights take few calls.

use tocsat_encodings::bounds::{BoundEncoding, Tally, Term};
use tocsat_encodings::{ClauseSink, Direction};

use super::{Backend, Model};
use crate::cnf::Level;
use crate::error::Result;

pub(super) struct Optimiser {
    /// The penalties of the priorities that are not yet settled, the highest last.
    levels: Vec<Vec<Term>>,
    encoding: BoundEncoding,
    best: Option<Model>,
    descent: Option<Descent>,
}

/// The search at one priority.
struct Descent {
    tally: Tally,
    /// No model costs less.
    floor: u64,
    step: u64,
}

impl Optimiser {
    pub fn new(objective: &[Level], encoding: BoundEncoding) -> Optimiser {
        let terms = |level: &Level| level.penalties().map(|(lit, weight)| Term { lit, weight }).collect();
        Optimiser { levels: objective.iter().rev().map(terms).collect(), encoding, best: None, descent: None }
    }

    /// Takes a model that was found elsewhere as the first.
    pub fn start_from(&mut self, model: &Model) {
        self.best = Some(model.clone());
    }

    /// A model that is better than all before it, or `None` once the last one is optimal.
    pub fn next(&mut self, backend: &mut Box<dyn Backend>) -> Result<Option<Model>> {
        let found = match self.best.take() {
            None => backend.solve(&[])?,
            Some(best) => self.improve(backend, &best)?,
        };
        if found.is_none() {
            backend.add_clause(&[]);
        }
        self.best.clone_from(&found);
        Ok(found)
    }

    fn improve(&mut self, backend: &mut Box<dyn Backend>, best: &Model) -> Result<Option<Model>> {
        while let Some(terms) = self.levels.last() {
            let cost: u64 = terms.iter().filter(|term| best.holds(term.lit)).map(|term| term.weight).sum();
            let descent = self.descent.get_or_insert_with(|| {
                // A unary counter that was asked for gives way to adders where it could not fit in memory.
                let size = tocsat_encodings::bounds::estimate_clauses(terms, 1..=cost + 1, self.encoding);
                let encoding = if size > crate::Options::DEFAULT_MAX_CLAUSES / 8 {
                    BoundEncoding::Adder
                } else {
                    self.encoding
                };
                Descent {
                    tally: Tally::new(backend, terms, 1..=cost + 1, encoding, Direction::Backward),
                    floor: 0,
                    step: 1,
                }
            });
            let worse = descent.tally.at_least(backend, cost + 1);
            backend.clause(&[!worse]);
            while descent.floor < cost {
                let target = cost - descent.step.min((cost - descent.floor).div_ceil(2));
                let missed = descent.tally.at_least(backend, target + 1);
                let attempt = backend.new_lit();
                backend.clause(&[!attempt, !missed]);
                if let Some(model) = backend.solve(&[attempt])? {
                    descent.step = descent.step.saturating_mul(2);
                    return Ok(Some(model));
                }
                backend.add_clause(&[!attempt]);
                (descent.floor, descent.step) = (target + 1, 1);
            }
            self.levels.pop();
            self.descent = None;
        }
        Ok(None)
    }
}
