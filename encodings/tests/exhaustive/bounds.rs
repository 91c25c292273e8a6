//! Bounds on sums, against plain arithmetic.

use tocsat_encodings::bounds::{self, Bound, BoundEncoding, IncrementalTotalizer, SplitSum, Tally, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var};

use crate::models::{DIRECTIONS, assignments, check, count, holds};

const ENCODINGS: [BoundEncoding; 4] =
    [BoundEncoding::Auto, BoundEncoding::Sequential, BoundEncoding::Totalizer, BoundEncoding::Adder];

fn inputs(count: usize) -> Vec<Lit> {
    (1..=count as u32).map(|number| Var::new(number).positive()).collect()
}

fn weigh(lits: &[Lit], weights: &[u64]) -> Vec<Term> {
    lits.iter().zip(weights).map(|(&lit, &weight)| Term { lit, weight }).collect()
}

fn sum(terms: &[Term], input: &[Lit]) -> u64 {
    terms.iter().filter(|term| holds(input, term.lit)).map(|term| term.weight).sum()
}

fn settings() -> impl Iterator<Item = (BoundEncoding, Direction)> {
    ENCODINGS.into_iter().flat_map(|encoding| DIRECTIONS.map(|direction| (encoding, direction)))
}

/// Terms with constants, repeated and opposite literals, zero weights and weights near 2^31.
fn untidy_terms(rng: &mut fastrand::Rng, vars: &[Lit]) -> Vec<Term> {
    let scale = [1, 1, 3, 1 << 29][rng.usize(..4)];
    let term = |rng: &mut fastrand::Rng| Term {
        lit: vars.get(rng.usize(..=vars.len())).unwrap_or(&Lit::TRUE).negated_if(rng.u8(..4) == 0),
        weight: rng.u64(..5) * scale + rng.u64(..4) / 3,
    };
    (0..rng.usize(..7)).map(|_| term(rng)).collect()
}

fn some_bound(rng: &mut fastrand::Rng, terms: &[Term]) -> u64 {
    terms.iter().filter(|_| rng.bool()).map(|term| term.weight).sum::<u64>() + rng.u64(..2)
}

#[test]
fn every_bound_on_every_small_sum() {
    let weighted = (0..81u64).map(|code| [1, 3, 9, 27].map(|place| code / place % 3 + 1).to_vec());
    for weights in (0..=7).map(|length| vec![1; length]).chain(weighted) {
        let vars = inputs(weights.len());
        let terms = weigh(&vars, &weights);
        for bound in 0..=weights.iter().sum::<u64>() + 1 {
            for (encoding, direction) in settings() {
                let mut cnf = ClauseBuffer::after(vars.len() as u32);
                let output = bounds::at_least(&mut cnf, &terms, bound, encoding, direction);
                let what = format!("{encoding:?} {weights:?} >= {bound}");
                for input in assignments(&vars) {
                    check(&cnf, &input, &[(output, sum(&terms, &input) >= bound)], direction, &what);
                }
                let estimate = bounds::estimate_clauses(&terms, bound..=bound, encoding);
                assert!(cnf.clause_count() as u64 <= 2 * estimate, "{what}: far above its estimate");
            }
        }
    }
}

#[test]
fn two_bounds_on_one_untidy_sum() {
    let (mut rng, vars) = (fastrand::Rng::with_seed(1), inputs(5));
    for _ in 0..400 {
        let terms = untidy_terms(&mut rng, &vars);
        let limits = [some_bound(&mut rng, &terms), some_bound(&mut rng, &terms)];
        for (encoding, direction) in settings() {
            let mut cnf = ClauseBuffer::after(5);
            let asked = limits.map(|at_least| Bound { at_least, output: cnf.new_lit(), direction });
            bounds::define(&mut cnf, &terms, &asked, encoding);
            let what = format!("{encoding:?} {terms:?} {limits:?}");
            for input in assignments(&vars) {
                let outputs = asked.map(|bound| (bound.output, sum(&terms, &input) >= bound.at_least));
                check(&cnf, &input, &outputs, direction, &what);
            }
        }
    }
}

#[test]
fn asserted_ranges_keep_exactly_the_inputs_inside() {
    for (length, low, high) in [(3, 0, 1), (9, 1, 1), (13, 0, 1), (7, 2, 4), (6, 6, 6), (5, 3, 2)] {
        let vars = inputs(length);
        let terms = weigh(&vars, &vec![1; length]);
        for encoding in ENCODINGS {
            for directions in [[Direction::Forward, Direction::Backward], [Direction::Both; 2]] {
                let mut cnf = ClauseBuffer::after(length as u32);
                let asked = [
                    Bound { at_least: low, output: Lit::TRUE, direction: directions[0] },
                    Bound { at_least: high + 1, output: Lit::FALSE, direction: directions[1] },
                ];
                bounds::define(&mut cnf, &terms, &asked, encoding);
                let most = if directions[0] == Direction::Both { 2 } else { 1 };
                for input in assignments(&vars) {
                    let inside = (low..=high).contains(&sum(&terms, &input));
                    assert_eq!(count(&cnf, &input, most), u64::from(inside), "{encoding:?} {input:?}");
                }
            }
        }
    }
}

#[test]
fn a_tally_answers_for_its_whole_range() {
    let vars = inputs(5);
    let terms = weigh(&vars, &[5, 1, 8, 3, 3]);
    for (encoding, direction) in settings() {
        let mut cnf = ClauseBuffer::after(5);
        let tally = Tally::new(&mut cnf, &terms, 4..=13, encoding, direction);
        let outputs: Vec<(u64, Lit)> =
            (4..=13).map(|bound| (bound, tally.at_least(&mut cnf, bound))).collect();
        for input in assignments(&vars) {
            let expected: Vec<_> = outputs.iter().map(|&(k, lit)| (lit, sum(&terms, &input) >= k)).collect();
            check(&cnf, &input, &expected, direction, &format!("{encoding:?}"));
        }
    }
}

#[test]
fn split_sums_agree_with_whole_ones() {
    let (mut rng, vars) = (fastrand::Rng::with_seed(2), inputs(5));
    for _ in 0..600 {
        let (fixed, changing) = (untidy_terms(&mut rng, &vars), untidy_terms(&mut rng, &vars));
        let bound = some_bound(&mut rng, &fixed) + some_bound(&mut rng, &changing);
        let weights: Vec<u64> = changing.iter().map(|term| term.weight).collect();
        let absent = weigh(&vec![Lit::FALSE; weights.len()], &weights);
        for (encoding, direction) in settings() {
            let mut cnf = ClauseBuffer::after(5);
            let split = SplitSum::new(&mut cnf, &fixed, &weights, bound, encoding, direction);
            let asked = [&changing, &absent].map(|terms| (split.reached(&mut cnf, terms), terms));
            let what = format!("{encoding:?} {fixed:?} + {changing:?} >= {bound}");
            for input in assignments(&vars) {
                let outputs =
                    asked.map(|(lit, terms)| (lit, sum(&fixed, &input) + sum(terms, &input) >= bound));
                check(&cnf, &input, &outputs, direction, &what);
            }
        }
    }
}

#[test]
fn auto_stays_small_on_long_and_heavy_sums() {
    let vars = inputs(3000);
    let heavy: Vec<u64> = (0..3000).map(|index| (1 << 31) - 7 * index).collect();
    for (weights, most) in [(vec![1; 3000], 60_000), (heavy, 1_500_000)] {
        let mut cnf = ClauseBuffer::after(3000);
        let half = weights.iter().sum::<u64>() / 2;
        bounds::at_least(&mut cnf, &weigh(&vars, &weights), half, BoundEncoding::Auto, Direction::Both);
        assert!(cnf.clause_count() < most, "{} clauses", cnf.clause_count());
    }
}

#[test]
fn an_incremental_totalizer_gives_its_outputs_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(0);
    for length in (0..=7).cycle().take(32) {
        let (vars, mut counts) = (inputs(length), Vec::from_iter(0..=length as u64 + 1));
        let (mut cnf, mut totalizer) = (ClauseBuffer::after(length as u32), IncrementalTotalizer::new(&vars));
        rng.shuffle(&mut counts);
        let outputs: Vec<Lit> = counts.iter().map(|&count| totalizer.at_least(&mut cnf, count)).collect();
        for input in assignments(&vars) {
            let total = sum(&weigh(&vars, &vec![1; length]), &input);
            let expected: Vec<(Lit, bool)> =
                outputs.iter().zip(&counts).map(|(&lit, &count)| (lit, total >= count)).collect();
            check(&cnf, &input, &expected, Direction::Backward, &format!("{counts:?}"));
        }
    }
}
