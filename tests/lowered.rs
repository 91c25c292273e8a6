//! Random programs with every size threshold lowered, so that small ones take the paths of large ones.
//!
//! The thresholds are those of the whole process, so this is a test program of its own.

use rayon::prelude::*;
use tocsat::testing::{self, Shortcuts};
use tocsat_testkit::check::{self, Case};
use tocsat_testkit::{Dice, generate, searches};

#[test]
fn no_result_depends_on_a_threshold() {
    testing::set_thresholds_lowered(true);
    let run = |seed: u64| {
        let (mut dice, mut shortcuts) = (Dice::seeded(seed), Shortcuts::default());
        if seed >= 13_000 {
            return searches::check_weighted(&mut dice);
        }
        let case = match seed % 8 {
            0 => Case::shaped(&mut dice),
            _ => generate::program(&mut dice).map(|(program, source)| Case::small(program, &source)),
        };
        if let Some(case) = case {
            case.check(&mut dice, &mut shortcuts);
        }
        shortcuts
    };
    let shortcuts = (10_000..14_000).into_par_iter().map(run).reduce(Shortcuts::default, |mut all, more| {
        all += &more;
        all
    });
    assert_eq!(check::missed(&shortcuts), [""; 0]);
    let nearby = check::times_taken(&shortcuts, "nearby_improvements");
    assert!(nearby >= 20, "only {nearby} improvements came from a neighbourhood");
}
