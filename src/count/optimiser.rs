//! The most probable answer sets by optimisation, with the logarithms of the weights as costs.

use bitvec::vec::BitVec;
use tocsat_encodings::Lit;

use super::method::Ranker;
use super::weights::Scaled;
use crate::cnf::Candidates;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::solve;
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

pub(super) struct Optimiser {
    /// A clause rules out each answer set that has been found.
    candidates: Candidates,
    asked: Vec<Lit>,
    weights: Scaled,
    /// The best answer set, until it is given.
    first: Option<Option<(Wide, BitVec)>>,
}

impl Optimiser {
    /// It finds the best one at once, so that a race is decided by that.
    pub fn start(mut candidates: Candidates, asked: Vec<Lit>, monitor: &Monitor) -> Result<Optimiser> {
        let weights = Scaled::new(candidates.formula.weights.as_ref());
        candidates.formula.weights_to_costs();
        let mut optimiser = Optimiser { candidates, asked, weights, first: None };
        optimiser.first = Some(optimiser.next(monitor)?);
        Ok(optimiser)
    }
}

impl Ranker for Optimiser {
    fn next(&mut self, monitor: &Monitor) -> Result<Option<(Wide, BitVec)>> {
        if let Some(first) = self.first.take() {
            return Ok(first);
        }
        let Some(model) = solve::optimal_model(&self.candidates, monitor)? else { return Ok(None) };
        let formula = &mut self.candidates.formula;
        formula.add_clause(&Vec::from_iter(formula.deciding.iter().map(|&var| !model.lit(var))));
        let factors = self.weights.vars().into_iter().map(|var| var.positive());
        let factors = factors.map(|lit| self.weights.floating(lit)[usize::from(model.holds(lit))]);
        let weight = factors.fold(self.weights.floating_fixed(), |product, factor| product.times(&factor));
        Ok(Some((weight, self.asked.iter().map(|&lit| model.holds(lit)).collect())))
    }
}
