//! A small or shaped program under any options and thresholds, compiled and counted, against the definition.
#![no_main]

use tocsat::testing::{self, Shortcuts};
use tocsat_testkit::check::Case;
use tocsat_testkit::{Dice, generate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice::Bytes(bytes);
    testing::set_thresholds_lowered(dice.one_in(2));
    // The program can use up the bytes, so the options have a seed that comes first.
    let mut choices = Dice::seeded((dice.below(256) << 8 | dice.below(256)) as u64);
    let case = match dice.one_in(3) {
        true => Case::shaped(&mut dice),
        false => generate::program(&mut dice).map(|(program, source)| Case::small(program, &source)),
    };
    if let Some(case) = case {
        case.check(&mut choices, &mut Shortcuts::default());
    }
});
