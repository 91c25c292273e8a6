//! Counting by branching along a sweep, and remembering the count of each formula that remains.
//!
//! This is the top-down construction of a decision diagram (Huang and Darwiche 2004). Where the sweep is
//! narrow, many branches leave the same formula, and the time is linear in the program's length.
//!
//! What remains is known by which variables have a value and which clauses are satisfied. It is looked up
//! by a 128-bit hash of both, with random keys. Two of `n` formulas collide with a chance below
//! `n^2 / 2^129`, which for all that fit in memory is less than 10^-23.

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use tocsat_encodings::{Lit, Var};

use super::formula::Formula;
use crate::cnf::Formula as Cnf;
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::fraction::{over_common_denominator, reduced};
use crate::support::natural::Natural;
use crate::support::number::megabytes;

const BYTES_PER_ENTRY: u64 = 112;

/// The count of a CNF that is unique or projected, where the `given` literals hold.
///
/// It branches on the variables in `order`. Any others must be satisfiable whenever propagation says so. It
/// gives up if its table takes more than `memory` bytes.
pub(super) fn count(
    cnf: &Cnf,
    given: &[Lit],
    mut order: Vec<Var>,
    (memory, stop): (u64, &Stop),
    shortcuts: &mut Shortcuts,
) -> Result<BigRational> {
    *shortcuts += &cnf.shortcuts;
    let slots = cnf.var_count as usize + 1;
    let is_counted =
        |var: &Var| cnf.counted.as_ref().is_none_or(|counted| counted.binary_search(var).is_ok());
    order.sort_by_key(|var| !is_counted(var));
    let counted = order.partition_point(is_counted);

    // Over a common denominator, all weights are integers.
    let (mut weights, mut denominators) = (vec![None; 2 * slots], Vec::new());
    for (lit, [when_true, when_false]) in cnf.weights.iter().flatten() {
        let ([when_true, when_false], common) = over_common_denominator([when_true, when_false]);
        weights[crate::cnf::without_constants(*lit).index()] = Some(when_true);
        weights[crate::cnf::without_constants(!*lit).index()] = Some(when_false);
        denominators.push(common);
    }
    let mut search =
        Search { formula: Formula::new(cnf), order, counted, weights, known: FxHashMap::default(), bytes: 0 };
    let units = cnf.clauses().filter(|clause| clause.len() == 1).flatten();
    if !units.chain(given).all(|&unit| search.formula.assume(unit)) {
        return Ok(BigRational::zero());
    }
    let rest = search.count(memory, stop, shortcuts)?;
    stop.check()?;
    Ok(reduced(&search.weigh(rest, 0), &Natural::product(&denominators).big()))
}

struct Search<'a> {
    formula: Formula<'a>,
    /// The variables to branch on. The first `counted` are counted, and for the rest one model is enough.
    order: Vec<Var>,
    counted: usize,
    weights: Vec<Option<Natural>>,
    known: FxHashMap<u128, BigUint>,
    bytes: u64,
}

/// A formula whose count is being worked out.
struct Branch {
    hash: u128,
    /// The place in the order of the variable that is branched on.
    place: usize,
    trail_length: usize,
    /// The count with that variable false, once it is known.
    when_false: Option<BigUint>,
}

impl Search<'_> {
    fn count(&mut self, memory: u64, stop: &Stop, shortcuts: &mut Shortcuts) -> Result<BigUint> {
        let mut branches: Vec<Branch> = Vec::new();
        // The count of the current formula, once it is known.
        let mut result: Option<BigUint> = None;
        loop {
            stop.check()?;
            let Some(count) = result.take() else {
                let (hash, from) = (self.formula.hash, branches.last().map_or(0, |branch| branch.place));
                let open = (from..self.order.len())
                    .find(|&place| self.formula.is_open(self.order[place].positive()));
                result = match (open, self.known.get(&hash)) {
                    (None, _) => Some(BigUint::one()),
                    (_, Some(count)) => {
                        shortcuts.add(Shortcut::RememberedFormula, 1);
                        Some(count.clone())
                    }
                    (Some(place), None) => {
                        branches.push(Branch {
                            hash,
                            place,
                            trail_length: self.formula.trail.len(),
                            when_false: None,
                        });
                        (!self.formula.assume(!self.order[place].positive())).then(BigUint::zero)
                    }
                };
                continue;
            };
            let Some(mut branch) = branches.pop() else { return Ok(count) };
            let count = self.weigh(count, branch.trail_length);
            self.formula.undo(branch.trail_length, branch.hash);
            if branch.when_false.is_none() && (branch.place < self.counted || count.is_zero()) {
                result = (!self.formula.assume(self.order[branch.place].positive())).then(BigUint::zero);
                branch.when_false = Some(count);
                branches.push(branch);
                continue;
            }
            let total = count + branch.when_false.unwrap_or_default();
            self.bytes += BYTES_PER_ENTRY + total.bits() / 8;
            if self.bytes > memory {
                return Err(Error::Limit(format!("it needs more than {}", megabytes(memory))));
            }
            self.known.insert(branch.hash, total.clone());
            result = Some(total);
        }
    }

    /// Multiplies by the weights of the literals from this place of the trail on.
    fn weigh(&self, count: BigUint, from: usize) -> BigUint {
        if count.is_zero() {
            return count;
        }
        let weights = self.formula.trail[from..].iter().filter_map(|lit| self.weights[lit.index()].clone());
        match Natural::product(&Vec::from_iter(weights)) {
            Natural::Small(1) => count,
            Natural::Small(weight) => count * weight,
            Natural::Large(weight) => count * weight,
        }
    }
}
