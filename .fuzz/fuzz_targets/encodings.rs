//! Bounds and rank comparisons, against plain arithmetic.
#![no_main]

#[allow(dead_code)]
#[path = "../../encodings/tests/exhaustive/models.rs"]
mod models;

use models::{DIRECTIONS, check_by, holds};
use tocsat_encodings::bounds::{self, Bound, SplitSum, Term};
use tocsat_encodings::ranks::{Notation, Ranks};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit};
use tocsat_testkit::Dice;
use tocsat_testkit::dimacs::Dimacs;
use tocsat_testkit::generate::BOUND_ENCODINGS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice::Bytes(bytes);
    if dice.one_in(8) { comparison(&mut dice) } else { sum(&mut dice) }
});

fn sum(dice: &mut Dice<'_>) {
    let (encoding, direction, scale) =
        (dice.pick(&BOUND_ENCODINGS), dice.pick(&DIRECTIONS), dice.pick(&[1, 3, 1 << 28]));
    let mut cnf = ClauseBuffer::default();
    let input = dice.list(1..=8, |dice| cnf.new_lit().negated_if(dice.one_in(2)));
    let lits = [&input[..], &[Lit::TRUE]].concat();
    let terms = dice.list(0..=9, |dice| Term {
        lit: dice.pick(&lits).negated_if(dice.one_in(2)),
        weight: dice.below(16) as u64 * scale + dice.below(2) as u64,
    });
    let value: u64 = terms.iter().filter(|term| holds(&input, term.lit)).map(|term| term.weight).sum();
    let [low, high, split] =
        [(); 3].map(|()| (value + dice.below(5) as u64 * dice.pick(&[1, scale])).saturating_sub(2));

    let asked = [low, high].map(|at_least| Bound { at_least, output: cnf.new_lit(), direction });
    bounds::define(&mut cnf, &terms, &asked, encoding);
    let (fixed, changing) = terms.split_at(dice.below(terms.len() + 1));
    let weights: Vec<u64> = changing.iter().map(|term| term.weight).collect();
    let reached =
        SplitSum::new(&mut cnf, fixed, &weights, split, encoding, direction).reached(&mut cnf, changing);
    let outputs =
        [(asked[0].output, value >= low), (asked[1].output, value >= high), (reached, value >= split)];
    check_by(
        count,
        &cnf,
        &input,
        &outputs,
        direction,
        &format!("{encoding:?} {terms:?} {low} {high} {split}"),
    );
}

fn comparison(dice: &mut Dice<'_>) {
    let (notation, direction) = (dice.pick(&[Notation::Unary, Notation::Binary]), dice.pick(&DIRECTIONS));
    let highest = 1 + dice.below(255) as u32;
    let (ranks, mut cnf) = (Ranks::new(notation, highest, true), ClauseBuffer::default());
    let values = [dice.below(highest as usize + 1) as u32, dice.below(highest as usize) as u32];
    let pair = values.map(|_| ranks.reserve(&mut cnf));
    let mut input = Vec::new();
    for (rank, value) in pair.into_iter().zip(values) {
        ranks.declare(&mut cnf, rank);
        input.extend(models::spell(notation, highest, rank, value));
    }
    let (above, far_above) = (cnf.new_lit(), cnf.new_lit());
    ranks.define_above(&mut cnf, above, Lit::TRUE, pair, direction);
    ranks.define_far_above(&mut cnf, far_above, Lit::TRUE, pair, direction);
    let outputs = [(above, values[0] > values[1]), (far_above, values[0] > values[1] + 1)];
    check_by(count, &cnf, &input, &outputs, direction, &format!("{notation:?} {values:?}"));
}

/// As `models::count`, which learns no clauses and so can take exponential time on these larger sums.
fn count(cnf: &ClauseBuffer, assumed: &[Lit], most: u64) -> u64 {
    // The numbers move up by one, since DIMACS has none for the constant's variable 0.
    let number = |lit: &Lit| (lit.var_number() as isize + 1) * if lit.is_negative() { -1 } else { 1 };
    let all = cnf.clauses().chain(assumed.chunks(1)).chain([&[Lit::TRUE][..]]);
    let clauses = all.map(|clause| clause.iter().map(number).collect()).collect();
    let file = Dimacs { var_count: cnf.var_count() as usize + 1, clauses, ..Dimacs::default() };
    file.models(most as usize).len() as u64
}
