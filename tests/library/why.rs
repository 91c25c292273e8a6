//! Explanations of seeded random programs, against their definitions.

use std::ops::Range;

use tocsat_testkit::Dice;
use tocsat_testkit::why::{self, Explained};

fn check_seeds(seeds: Range<u64>, has_variables: bool) {
    let all = Vec::from_iter(seeds.map(|seed| why::check(&mut Dice::seeded(seed), has_variables)));
    let kinds: [fn(&&Explained) -> bool; 4] = [
        |explained| matches!(explained, Explained::Conflict(2..)),
        |explained| matches!(explained, Explained::Conflict(0)),
        |explained| matches!(explained, Explained::AnswerSet { depth: 2.., .. }),
        |explained| matches!(explained, Explained::AnswerSet { is_absent: true, .. }),
    ];
    let counts = kinds.map(|is_of_kind| all.iter().filter(is_of_kind).count());
    assert!(
        counts.iter().all(|count| count * 50 > all.len()),
        "some kind is rare: {counts:?} of {}",
        all.len()
    );
}

#[test]
fn explanations_of_ground_text_meet_their_definitions() {
    check_seeds(0..1500, false);
}

#[test]
#[ignore = "needs gringo"]
fn explanations_with_variables_meet_their_definitions() {
    check_seeds(5000..5400, true);
}
