//! Counting by branching in a fixed order, with a cache for the count of each formula that remains.
//!
//! This is the top-down construction of a decision diagram (Huang and Darwiche 2004). Where the order is
//! narrow, many branches leave the same formula, and the time is linear in the program's length.
//!
//! What remains is known by which variables have a value and which clauses are satisfied. It is looked up
//! by a 128-bit hash of both, with random keys. Two of `n` formulas collide with a chance below
//! `n^2 / 2^129`, which for all that fit in memory is less than 10^-23.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use tocsat_encodings::{Lit, Var};

use super::residual::Residual;
use crate::cnf::Formula;
use crate::count::method::Job;
use crate::error::{Attempt, Failure};
use crate::shortcut::Shortcut;
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};
use crate::support::number::megabytes;

const BYTES_PER_ENTRY: u64 = 112;

/// The count of a CNF that is unique or projected, where the `given` literals hold.
///
/// It branches on the variables in `order`. Any others must be satisfiable whenever propagation says so.
pub(super) fn count(
    formula: &Formula,
    given: &[Lit],
    mut order: Vec<Var>,
    job: &mut Job<'_>,
) -> Attempt<BigRational> {
    let Some(residual) = Residual::new(formula, given, &job.monitor.stop)? else {
        return Ok(BigRational::zero());
    };
    let is_counted =
        |var: &Var| formula.counted.as_ref().is_none_or(|counted| counted.binary_search(var).is_ok());
    order.sort_by_key(|var| !is_counted(var));
    let counted = order.partition_point(is_counted);
    let (mut weights, mut product) = (vec![None; 2 * (formula.var_count as usize + 1)], Product::default());
    for &(lit, _) in formula.weights.iter().flatten() {
        let ([when_false, when_true], denominator) = job.problem.weights.of(lit);
        (weights[(!lit).index()], weights[lit.index()]) = (Some(when_false), Some(when_true));
        product.times(UBig::ONE, denominator);
    }
    let mut search = Search { residual, order, counted, weights, cache: FxHashMap::default(), bytes: 0 };
    let rest = search.count(job)?;
    product.times(search.weigh(rest, search.residual.trail().facts()), UBig::ONE);
    job.monitor.stop.check()?;
    Ok(product.value())
}

struct Search {
    residual: Residual,
    /// The variables to branch on. The first `counted` are counted, and for the rest one model is enough.
    order: Vec<Var>,
    counted: usize,
    /// By literal.
    weights: Vec<Option<UBig>>,
    cache: FxHashMap<u128, UBig>,
    bytes: u64,
}

/// A formula whose count is being worked out.
struct Branch {
    hash: u128,
    /// The place in the order of the variable that is branched on.
    place: usize,
    /// The count with that variable false, once it is known.
    when_false: Option<UBig>,
}

impl Search {
    /// A recursion with its own stack, which has one branch for each decision level.
    fn count(&mut self, job: &mut Job<'_>) -> Attempt<UBig> {
        let mut branches: Vec<Branch> = Vec::new();
        // The count of the current formula, once it is known.
        let mut result: Option<UBig> = None;
        loop {
            job.monitor.stop.check()?;
            let Some(count) = result.take() else {
                // Going down: the formula is empty, is in the cache, or gets its first branch.
                let (hash, from) = (self.residual.hash, branches.last().map_or(0, |branch| branch.place));
                let open = (from..self.order.len())
                    .find(|&place| self.residual.trail().is_open(self.order[place].positive()));
                result = match (open, self.cache.get(&hash)) {
                    (None, _) => Some(UBig::ONE),
                    (_, Some(count)) => {
                        job.shortcuts.add(Shortcut::CachedFormula, 1);
                        Some(count.clone())
                    }
                    (Some(place), None) => {
                        branches.push(Branch { hash, place, when_false: None });
                        (!self.residual.decide(!self.order[place].positive())).then(UBig::default)
                    }
                };
                continue;
            };
            // Going up: the formula above gets its second branch, or is done.
            let Some(mut branch) = branches.pop() else { return Ok(count) };
            let mut count = self.weigh(count, self.residual.trail().above(branches.len() as u32));
            self.residual.undo(branch.hash);
            if branch.when_false.is_none() && (branch.place < self.counted || count.is_zero()) {
                result = (!self.residual.decide(self.order[branch.place].positive())).then(UBig::default);
                branch.when_false = Some(count);
                branches.push(branch);
                continue;
            }
            count.add(&branch.when_false.unwrap_or_default());
            self.bytes += BYTES_PER_ENTRY + count.bit_len() as u64 / 8;
            if self.bytes > job.memory {
                return Err(Failure::GaveUp(format!("it needs more than {}", megabytes(job.memory))));
            }
            self.cache.insert(branch.hash, count.clone());
            result = Some(count);
        }
    }

    /// Multiplies by the weights of some literals.
    fn weigh(&self, count: UBig, lits: &[Lit]) -> UBig {
        if count.is_zero() {
            return count;
        }
        let weights: Vec<UBig> = lits.iter().filter_map(|lit| self.weights[lit.index()].clone()).collect();
        if weights.is_empty() { count } else { count.times(&natural::product(&weights)) }
    }
}
