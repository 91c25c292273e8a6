//! Between costs and clauses: a bound at the optimum, and weights as an objective.

use num_traits::Zero;
use tocsat_encodings::bounds::{self, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit};

use super::formula::Formula;
use super::legend::Level;
use crate::support::wide::Wide;

/// The cost of halving a weight, unless all costs together would then pass [`MOST_COSTS`]. A double holds a logarithm
/// to about this unit.
const COST_OF_HALVING: f64 = (1u64 << 44) as f64;
const MOST_COSTS: f64 = (1u64 << 59) as f64;

impl Formula {
    /// Clauses that keep the models that cost at most so much at each priority, with one model for each of those. If these are the
    /// costs of an optimal model, then those are the optimal ones.
    pub fn bound_each_cost(&self, costs: &[i64]) -> ClauseBuffer {
        let mut clauses = ClauseBuffer::after(self.var_count);
        for (level, cost) in self.legend.objective.iter().zip(costs) {
            let terms: Vec<Term> = level.penalties().map(|(lit, weight)| Term { lit, weight }).collect();
            // What the costs would be if no penalty held.
            let least = |&(lit, weight): &(Lit, i64)| if lit.is_constant() { 0 } else { weight.min(0) };
            let offset = level.cost(|lit| lit == Lit::TRUE) + level.terms.iter().map(least).sum::<i64>();
            let passed = bounds::at_least(
                &mut clauses,
                &terms,
                cost.abs_diff(offset) + 1,
                self.bounds,
                Direction::Both,
            );
            clauses.clause(&[!passed]);
        }
        clauses
    }

    /// Replaces the weights and the objective by costs that are least where the weight is greatest: the lighter literal
    /// of each variable costs the logarithm of the ratio, rounded. A literal of weight zero is ruled out.
    pub fn weights_to_costs(&mut self) {
        let mut logarithms = Vec::new();
        for (lit, [when_true, when_false]) in self.weights.take().unwrap_or_default() {
            for (lit, _) in
                [(lit, &when_true), (!lit, &when_false)].into_iter().filter(|side| side.1.is_zero())
            {
                self.add_clause(&[!lit]);
            }
            if !lit.is_constant() && !when_true.is_zero() && !when_false.is_zero() && when_true != when_false
            {
                let logarithm = Wide::from(&when_true).over(Wide::from(&when_false)).log2();
                logarithms.push((lit.negated_if(logarithm > 0.0), logarithm.abs()));
            }
        }
        let unit = COST_OF_HALVING.min(MOST_COSTS / logarithms.iter().map(|term| term.1).sum::<f64>());
        let terms = logarithms.into_iter().map(|(lit, logarithm)| (lit, (unit * logarithm).round() as i64));
        self.legend.objective = vec![Level { priority: 0, terms: terms.collect() }];
    }
}
