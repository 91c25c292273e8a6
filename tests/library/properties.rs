//! Seeded random programs under every ranking, bound encoding and kind of CNF, against the reference.

use std::ops::Range;

use tocsat::{Options, Ranking};
use tocsat_testkit::generate::{self, BOUND_ENCODINGS, RANKINGS};
use tocsat_testkit::{Dice, check};

/// Checks each seed's program under the options that `choose` gives, and that the programs were worth it.
fn check_seeds(seeds: Range<u64>, choose: impl Fn(&mut Dice<'_>) -> Vec<Options>) {
    let (total, mut with_depth) = (seeds.end - seeds.start, 0);
    for seed in seeds {
        let mut dice = Dice::seeded(seed);
        let Some((program, source)) = generate::program(&mut dice) else { continue };
        let mut answers = Vec::new();
        for options in choose(&mut dice) {
            answers = check::against_reference(&program, &options, &format!("seed {seed}\n{source}"));
        }
        with_depth +=
            u64::from(answers.iter().flat_map(|answer| &answer.levels).any(|&(_, level)| level > 1));
    }
    assert!(with_depth * 4 > total, "only {with_depth} of {total} programs derive an atom through a loop");
}

fn every_encoding(change: impl Fn(&mut Options)) -> Vec<Options> {
    let pairs = RANKINGS.into_iter().flat_map(|ranking| BOUND_ENCODINGS.map(|bounds| (ranking, bounds)));
    let options = pairs.map(|pair| {
        let mut options = Options::default();
        (options.ranking, options.bounds) = pair;
        change(&mut options);
        options
    });
    options.filter(|options| !options.levels || options.ranking != Ranking::Elimination).collect()
}

#[test]
fn the_default_cnf_has_the_answer_sets() {
    check_seeds(0..300, |_| every_encoding(|_| {}));
}

#[test]
fn the_unique_cnf_has_one_model_for_each() {
    check_seeds(1000..1300, |_| every_encoding(|options| options.unique = true));
}

#[test]
fn ranks_are_the_levels() {
    check_seeds(2000..2300, |_| every_encoding(|options| options.levels = true));
}

#[test]
fn any_mix_of_options_is_right() {
    check_seeds(10_000..16_000, |dice| vec![generate::options(dice), generate::options(dice)]);
}

#[test]
fn elimination_is_right_wherever_it_stops() {
    check_seeds(20_000..22_000, |dice| {
        dice.list(3..=3, |dice| {
            let mut options = generate::options(dice);
            (options.ranking, options.levels) = (Ranking::Elimination, false);
            options
        })
    });
}
