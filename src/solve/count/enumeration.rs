//! Counting by enumeration on varisat, one independent part at a time.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use tocsat_encodings::ClauseSink;

use super::parts::{self, Part};
use crate::cnf::Cnf;
use crate::error::Result;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::solve::varisat::Varisat;
use crate::solve::{Backend, Enumerator, Model};
use crate::support::number::over_common_denominator;

pub(crate) fn count(cnf: &Cnf, shortcuts: &mut Shortcuts) -> Result<BigRational> {
    let Some((fixed_weight, parts)) = parts::split(cnf) else { return Ok(BigRational::zero()) };
    *shortcuts += &cnf.shortcuts;
    shortcuts.add(Shortcut::IndependentPart, parts.len().saturating_sub(1));
    // One part with no model spares counting the others.
    for part in parts.iter().filter(|part| parts.len() > 1 && part.clauses.clause_count() > 0) {
        if solver_for(part).solve(&[])?.is_none() {
            return Ok(BigRational::zero());
        }
    }
    let mut factors = vec![fixed_weight];
    for part in &parts {
        factors.push(count_part(part, shortcuts)?);
    }
    Ok(product(&factors))
}

fn solver_for(part: &Part<'_>) -> Varisat {
    let mut solver = Varisat::default();
    for _ in 0..part.clauses.var_count() {
        solver.new_var();
    }
    part.clauses.clauses().for_each(|clause| solver.add_clause(clause));
    solver
}

fn count_part(part: &Part<'_>, shortcuts: &mut Shortcuts) -> Result<BigRational> {
    if part.clauses.clause_count() == 0 {
        let unweighted = || BigRational::from(BigInt::from(1 + part.deciding.len()));
        return Ok(part
            .weights
            .first()
            .map_or_else(unweighted, |(_, [when_true, when_false])| when_true + when_false));
    }
    // Over a common denominator, the sum needs no reduction on the way.
    let (mut numerators, mut denominator) = (Vec::new(), BigInt::one());
    for &(var, weights) in &part.weights {
        let (scaled, common) = over_common_denominator(weights);
        numerators.push((var.positive(), scaled));
        denominator *= common;
    }
    let weight = |model: &Model| -> BigInt {
        numerators.iter().map(|(lit, weights)| &weights[usize::from(!model.holds(*lit))]).product()
    };
    let (mut solver, mut enumerator) = (solver_for(part), Enumerator::new(part.deciding.clone()));
    let mut total = BigInt::zero();
    while let Some(model) = enumerator.next(&mut solver)? {
        total += weight(&model);
    }
    *shortcuts += &enumerator.shortcuts;
    Ok(BigRational::new(total, denominator))
}

/// Multiplies in a balanced tree and reduces once, which keeps a product of many factors quick.
fn product(factors: &[BigRational]) -> BigRational {
    fn multiply(numbers: &[&BigInt]) -> BigInt {
        match numbers {
            [] => BigInt::one(),
            [only] => (*only).clone(),
            _ => multiply(&numbers[..numbers.len() / 2]) * multiply(&numbers[numbers.len() / 2..]),
        }
    }
    let (numerators, denominators): (Vec<_>, Vec<_>) = factors.iter().map(|f| (f.numer(), f.denom())).unzip();
    match multiply(&denominators) {
        denominator if denominator.is_one() => BigRational::from(multiply(&numerators)),
        denominator => BigRational::new(multiply(&numerators), denominator),
    }
}
