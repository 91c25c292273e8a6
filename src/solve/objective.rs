//! The objective as sums of penalties with positive weights, and bounds on those.
//!
//! Bounds are compared in lexicographic order, and may be given for the highest priorities alone.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::bounds::{self, BoundEncoding, Term};
use tocsat_encodings::{ClauseSink, Direction, Lit, Var};

use crate::cnf::{Formula, Level};
use crate::sat::pseudo_boolean::PseudoBoolean;
use crate::sat::{Cdcl, Model, Solve};

pub(crate) struct Objective {
    /// The highest priority first. In each, a variable occurs once.
    pub levels: Vec<Vec<Term>>,
    /// The costs when no penalty holds.
    offsets: Vec<i64>,
    encoding: BoundEncoding,
}

/// A solver that can keep to the models whose penalties are at most `bounds`.
pub(super) trait BoundCosts {
    fn bound_costs(&mut self, objective: &Objective, bounds: &[i64]);
}

impl BoundCosts for Cdcl {
    fn bound_costs(&mut self, objective: &Objective, bounds: &[i64]) {
        self.add_propagator(PseudoBoolean::lexicographic(&objective.levels, bounds));
    }
}

impl BoundCosts for Box<dyn Solve> {
    fn bound_costs(&mut self, objective: &Objective, bounds: &[i64]) {
        objective.encode_bounds(self, bounds);
    }
}

impl Objective {
    pub fn of(formula: &Formula) -> Objective {
        let (levels, offsets) = formula.legend.objective.iter().map(normal_form).unzip();
        Objective { levels, offsets, encoding: formula.bounds }
    }

    /// The sum at each priority.
    pub fn penalties(&self, model: &Model) -> Vec<i64> {
        let sum = |terms: &Vec<Term>| {
            terms.iter().filter(|term| model.holds(term.lit)).map(|term| term.weight as i64).sum()
        };
        self.levels.iter().map(sum).collect()
    }

    pub fn meets(&self, model: &Model, bounds: &[i64]) -> bool {
        bounds.is_empty() || self.penalties(model)[..bounds.len()] <= *bounds
    }

    /// The bounds that keep the costs at most at `costs`.
    pub fn bounds_for(&self, costs: &[i64]) -> Vec<i64> {
        costs.iter().zip(&self.offsets).map(|(cost, &offset)| cost.saturating_sub(offset).max(-1)).collect()
    }

    pub fn costs_of(&self, penalties: &[i64]) -> Vec<i64> {
        penalties.iter().zip(&self.offsets).map(|(penalty, offset)| penalty + offset).collect()
    }

    /// The bounds that only better models meet.
    pub fn bounds_below(&self, model: &Model) -> Vec<i64> {
        let mut bounds = self.penalties(model);
        while bounds.pop_if(|last| *last == 0).is_some() {}
        match bounds.last_mut() {
            Some(last) => *last -= 1,
            None => bounds.push(-1),
        }
        bounds
    }

    /// How a sum is counted up to `most`. A unary counter that was asked for gives way to adders where it
    /// could not fit in memory.
    pub fn encoding_for(&self, terms: &[Term], most: u64) -> BoundEncoding {
        let size = bounds::estimate_clauses(terms, 1..=most, self.encoding);
        if size > crate::Options::DEFAULT_MAX_CLAUSES / 8 { BoundEncoding::Adder } else { self.encoding }
    }

    /// Adds clauses for the bounds.
    pub fn encode_bounds(&self, sink: &mut impl ClauseSink, bounds: &[i64]) {
        // Whether each sum so far has reached its bound.
        let mut is_tight = Lit::TRUE;
        for (index, &bound) in bounds.iter().enumerate() {
            let (Some(terms), Ok(bound)) = (self.levels.get(index), u64::try_from(bound)) else {
                return sink.clause(&[!is_tight]);
            };
            let encoding = self.encoding_for(terms, bound + 1);
            let passed = bounds::at_least(sink, terms, bound + 1, encoding, Direction::Backward);
            sink.clause(&[!is_tight, !passed]);
            if index + 1 < bounds.len() {
                let reached = bounds::at_least(sink, terms, bound, encoding, Direction::Backward);
                let stays_tight = sink.new_lit();
                sink.clause(&[!is_tight, !reached, stays_tight]);
                is_tight = stays_tight;
            }
        }
    }
}

fn normal_form(level: &Level) -> (Vec<Term>, i64) {
    let mut weights: IndexMap<Var, i64, FxBuildHasher> = IndexMap::default();
    for (lit, weight) in level.penalties() {
        if let Some(var) = lit.var() {
            *weights.entry(var).or_default() += weight as i64 * if lit.is_negative() { -1 } else { 1 };
        }
    }
    let term = |(var, &weight): (&Var, &i64)| Term {
        lit: var.positive().negated_if(weight < 0),
        weight: weight.unsigned_abs(),
    };
    // Where no penalty holds, the true variables are those of negative weight.
    let is_true = |var: Var| weights.get(&var).is_some_and(|&weight| weight < 0);
    let offset = level.cost(|lit| lit.var().is_none_or(is_true) != lit.is_negative());
    (weights.iter().map(term).filter(|term| term.weight > 0).collect(), offset)
}
