//! Random programs with every size threshold lowered, so that small ones take the paths of large ones.
//!
//! The thresholds are those of the whole process, so this is a test program of its own.

use rayon::prelude::*;
use tocsat::testing::{self, Shortcuts, Way};
use tocsat::{BoundEncoding, Method, Options, Ranking, Reader};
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

/// With binary ranks, the search on this loop goes round in circles unless a missed implication gets its full jump.
#[test]
fn short_jumps_do_not_learn_the_same_clauses_again_and_again() {
    testing::set_thresholds_lowered(true);
    let list =
        |first: u32, after: &str| String::from_iter((first..=21).map(|atom| format!(" {atom}{after}")));
    // Any three of 21 atoms allow a choice of the last 18, and each of those needs the one before it.
    let mut text = format!("asp 1 0 0\n1 1 3 1 2 3 0 0\n1 1 18{} 1 3 21{}\n", list(4, ""), list(1, " 1"));
    text += "1 0 1 4 0 1 1\n";
    text.extend((4..21).map(|atom| format!("1 0 0 0 2 {} -{atom}\n", atom + 1)));
    text += "1 0 1 16 0 1 1\n0\n";
    let program = Reader::new().read_bytes("loop", text.as_bytes()).unwrap();
    let mut options = Options::default();
    (options.ranking, options.bounds, options.simplify) = (Ranking::Binary, BoundEncoding::Adder, false);
    let mut shortcuts = Shortcuts::default();
    let count = Way(Method::Enumeration, None).count(program, &options, false, &mut shortcuts).unwrap();
    assert_eq!(count.unwrap().to_string(), "28");
    let short_jumps = check::times_taken(&shortcuts, "chronological_backtracks");
    assert!((1..2000).contains(&short_jumps), "{short_jumps}");
}
