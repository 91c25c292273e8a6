//! A bound on a sum as clauses, by schoolbook addition. It is kept apart from the compiler's encoders, so that a fault
//! in those cannot hide itself.

use std::collections::VecDeque;

use tocsat_encodings::{ClauseSink, Lit};

/// A literal that holds exactly if the weights of the true terms add up to `bound` or more.
pub(super) fn at_least(sink: &mut impl ClauseSink, terms: &[(Lit, u32)], bound: u64) -> Lit {
    // With `2^width - bound` added, the bound is met exactly if the sum has the digit of `2^width`.
    let total: u64 = terms.iter().map(|&(_, weight)| u64::from(weight)).sum();
    let width = u64::BITS - total.max(bound).leading_zeros();
    let addends = terms
        .iter()
        .map(|&(lit, weight)| (lit, weight.into()))
        .chain([(Lit::TRUE, (1u128 << width) - u128::from(bound))]);
    let (mut carries, mut digit) = (VecDeque::new(), Lit::FALSE);
    for place in 0..=width {
        let mut column = std::mem::take(&mut carries);
        column.extend(addends.clone().filter(|&(_, weight)| weight >> place & 1 == 1).map(|(lit, _)| lit));
        while column.len() > 1 {
            let [sum, carry] = full_adder(sink, [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE)));
            column.push_back(sum);
            carries.push_back(carry);
        }
        digit = column.pop_front().unwrap_or(Lit::FALSE);
    }
    // Adders propagate little, and many sums are mere disjunctions. These clauses only help the solver.
    for &(lit, _) in terms.iter().filter(|term| u64::from(term.1) >= bound) {
        sink.clause(&[!lit, digit]);
    }
    digit
}

/// The two digits of the number of true inputs, by their truth table.
fn full_adder(sink: &mut impl ClauseSink, inputs: [Lit; 3]) -> [Lit; 2] {
    let digits = [sink.new_lit(), sink.new_lit()];
    for row in 0..8u32 {
        let [a, b, c] = [0, 1, 2].map(|place| inputs[place].negated_if(row >> place & 1 == 1));
        for (place, digit) in digits.iter().enumerate() {
            sink.clause(&[a, b, c, digit.negated_if(row.count_ones() >> place & 1 == 0)]);
        }
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::monitor::Stop;
    use crate::sat::{Solve, Varisat};

    #[test]
    fn the_literal_follows_the_sum_at_and_around_each_bound() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..300 {
            let mut solver = Varisat::new();
            let lits = [Lit::TRUE, solver.new_lit(), solver.new_lit(), solver.new_lit()];
            let scale = [1, u32::MAX / 5][rng.usize(..2)];
            let terms = Vec::from_iter(
                (0..rng.usize(..7))
                    .map(|_| (lits[rng.usize(..4)].negated_if(rng.bool()), rng.u32(..=5) * scale)),
            );
            let given = [1, 2, 3].map(|place| lits[place].negated_if(rng.bool()));
            let held = terms.iter().filter(|term| term.0 == Lit::TRUE || given.contains(&term.0));
            let sum: u64 = held.map(|term| u64::from(term.1)).sum();
            for bound in [0, sum.saturating_sub(1), sum, sum + 1, 4 * sum + 9, u64::MAX] {
                let expected = at_least(&mut solver, &terms, bound).negated_if(sum < bound);
                let denial = solver.new_lit();
                solver.clause(&[!denial, !expected]);
                let mut has_model = |last: Lit| {
                    solver.solve(&[&given[..], &[last]].concat(), &Stop::new()).unwrap().is_some()
                };
                assert!(has_model(!denial) && !has_model(denial), "{terms:?} {given:?} {bound}");
            }
        }
    }
}
