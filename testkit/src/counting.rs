//! Comparing each way to count, on its own, with the known answer sets.

use std::collections::BTreeSet;

use num_rational::BigRational;
use tocsat::testing::{self, Method, Shortcuts};
use tocsat::{AnswerSet, Error, Options};

use crate::Dice;
use crate::check::Case;

/// A symbol, and its weights when true and when false as fractions.
type Weight<'a> = (&'a str, [(i64, i64); 2]);

/// Counts with random weights on symbols that some answer set shows.
///
/// # Panics
/// If a method is wrong.
pub fn check(case: &Case, dice: &mut Dice<'_>, options: &Options, shortcuts: &mut Shortcuts) {
    let weights = random_weights(case, dice);
    let line = |(name, [(a, b), (c, d)]): &Weight<'_>| format!("{name} {a}/{b} {c}/{d}\n");
    let file: String = weights.iter().map(line).collect();
    let context = format!("{options:?}\n{file}{}", case.description);
    let mut program = case.program.clone();
    if !weights.is_empty() {
        testing::weigh(&mut program, file.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{context}"));
    }
    if options.project && testing::has_projection(&program) && !weights.is_empty() {
        return;
    }
    let answers = if options.project { &case.projected } else { &case.all };
    let expected: BigRational = answers.iter().map(|answer| weight(answer, &weights)).sum();
    for method in [Method::Sweep, Method::Enumeration] {
        let count: Result<_, Error> = testing::count_by(method, program.clone(), options, shortcuts);
        let count = count.unwrap_or_else(|error| panic!("{method:?}: {error}\n{context}"));
        match count {
            Some(count) => assert_eq!(count, expected, "{method:?}\n{context}"),
            // The sweep is hopeless on ranks and adders. Its shortcuts show that it counts other programs.
            None => assert!(matches!(method, Method::Sweep), "{method:?} gave up\n{context}"),
        }
    }
}

fn random_weights<'a>(case: &'a Case, dice: &mut Dice<'_>) -> Vec<Weight<'a>> {
    let symbols = case.all.iter().flat_map(|answer| &answer.symbols).map(String::as_str);
    let symbols: BTreeSet<&str> = symbols.filter(|symbol| !symbol.starts_with('_')).collect();
    let rarity = dice.pick(&[256, 256, 8, 2, 1]);
    let number = |dice: &mut Dice<'_>| dice.pick(&[(3, 7), (2, 1), (1, 10), (9, 10), (1, 1), (5, 3), (0, 1)]);
    let mut weights = Vec::new();
    for symbol in symbols {
        if dice.one_in(rarity) {
            weights.push((symbol, [number(dice), dice.pick(&[(2, 1), (1, 10), (4, 7)])]));
        }
    }
    weights
}

fn weight(answer: &AnswerSet, weights: &[Weight<'_>]) -> BigRational {
    let factor = |(name, pair): &Weight<'_>| {
        let (numerator, denominator) = pair[usize::from(!answer.symbols.iter().any(|symbol| symbol == name))];
        BigRational::new(numerator.into(), denominator.into())
    };
    weights.iter().map(factor).product()
}
