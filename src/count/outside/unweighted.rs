//! Weights as clauses, for a counter that is exact only without weights (Chakraborty, Fried, Meel and Vardi 2015).
//!
//! Over a common denominator, a variable's weights are two integers. It gets new variables that spell a number, and
//! clauses that keep this below the weight of its value. So each model becomes as many models as it weighs.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use num_rational::BigRational;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit};

use crate::cnf::Cnf;
use crate::support::fraction::{Product, over_common_denominator};

/// A CNF with no weights, and the factor by which its count is the weighted count of this one.
pub(in crate::count) fn without_weights(mut cnf: Cnf) -> (Cnf, BigRational) {
    let formula = cnf.formula_mut();
    let (mut clauses, mut factor) = (ClauseBuffer::after(formula.var_count), Product::default());
    for (lit, [when_true, when_false]) in formula.weights.take().unwrap_or_default() {
        let when_false = if lit.is_constant() { &when_true } else { &when_false };
        let (weights, denominator) = over_common_denominator([&when_true, when_false]);
        let common =
            if weights.iter().all(UBig::is_zero) { UBig::ONE } else { (&weights[0]).gcd(&weights[1]) };
        let weights = weights.map(|weight| weight / &common);
        factor.times(common, denominator);
        let width = ((&weights[0]).max(&weights[1]).max(&UBig::ONE) - 1u8).bit_len();
        let bits: Vec<Lit> = (0..width).map(|_| clauses.new_lit()).collect();
        for (value, weight) in [lit, !lit].into_iter().zip(weights) {
            keep_below(&mut clauses, value, &bits, weight);
        }
        if let Some(counted) = &mut formula.counted {
            counted.extend(bits.iter().filter_map(|bit| bit.var()));
        }
    }
    formula.append(clauses);
    formula.support = None;
    (cnf, factor.value())
}

/// If `condition` holds, the number with these bits, the lowest first, is below the bound.
fn keep_below(clauses: &mut ClauseBuffer, condition: Lit, bits: &[Lit], bound: UBig) {
    if bound.is_zero() {
        return clauses.clause(&[!condition]);
    }
    // A number passes the largest one by a 1 where that has a 0, with a 1 in each higher place where that has one.
    let (largest, mut clause) = (bound - 1u8, vec![!condition]);
    for (place, &bit) in bits.iter().enumerate().rev() {
        clause.push(!bit);
        if !largest.bit(place) {
            clauses.clause(&clause);
            clause.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Encoding;
    use crate::sat::cdcl::{Cdcl, Listing};
    use crate::{Conditions, Counting, Monitor, Options, Reader, Stop, Var};

    #[test]
    fn the_models_are_as_many_as_the_weight() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let mut draw = || BigRational::new(rng.u8(..9).into(), rng.u8(1..4).into());
            let conditions =
                ["a", "b", "c"].iter().fold(Conditions::new(), |all, name| all.weight(name, draw(), draw()));
            let program =
                Reader::new().with_conditions(conditions).read_bytes("input", b"1 {a; b}. c.").unwrap();
            let (options, stop) = (Options { unique: true, ..Options::default() }, Stop::new());
            let (cnf, factor) = without_weights(crate::compile(program.clone(), &options).unwrap());
            let solver = Cdcl::with(cnf.var_count(), cnf.clauses(), 0, &stop).unwrap();
            let mut listing = Listing::new(solver, &Vec::from_iter((1..=cnf.var_count()).map(Var::new)));
            let models = std::iter::from_fn(|| listing.next(&stop).unwrap().map(drop)).count();
            let count = crate::count(program, &options, &Counting::default(), &Monitor::new()).unwrap();
            assert!(cnf.formula().weights.is_none());
            assert_eq!(factor * BigRational::from_integer(models.into()), count.value);
        }
    }
}
