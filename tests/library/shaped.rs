//! Programs of 15 to 200 atoms, shaped as people write them, against an oracle of their own.

use rayon::prelude::*;
use tocsat::testing::Shortcuts;
use tocsat_testkit::check::{self, Case};
use tocsat_testkit::{Dice, generate};

/// These need thousands of answer sets, clauses, conflicts or rows. tests/lowered.rs reaches them, and tests
/// of larger programs do at their real sizes.
const ONLY_WHEN_LARGE: [&str; 15] = [
    "chronological_backtracks",
    "harvested_cores",
    "decided_sources",
    "cover_expansions_in_full",
    "listings_without_expansion",
    "nearby_improvements",
    "deferred_sums",
    "counts_by_residues",
    "module_slices",
    "enumeration_splits",
    "blocks",
    "counts_by_subtraction",
    "search_turns",
    "parallel_joins",
    "new_plans",
];

#[test]
fn shaped_programs_are_right_and_reach_every_shortcut() {
    let run = |seed: u64| {
        let (mut dice, mut shortcuts) = (Dice::seeded(seed), Shortcuts::default());
        let case = Case::shaped(&mut dice)?;
        case.check(&mut dice, &mut shortcuts);
        Some((shortcuts, case.all.len()))
    };
    // A pool of its own leaves the global one to the tests beside this one.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let results: Vec<(Shortcuts, usize)> =
        pool.install(|| (0..1000).into_par_iter().filter_map(run).collect());
    let mut shortcuts = Shortcuts::default();
    for (taken, _) in &results {
        shortcuts += taken;
    }
    let mut missed = check::missed(&shortcuts);
    missed.retain(|name| !ONLY_WHEN_LARGE.contains(name));
    assert_eq!(missed, [""; 0]);
    let with_several = results.iter().filter(|&&(_, answers)| answers > 1).count();
    assert!(with_several > 500, "only {with_several} programs have several answer sets");
}

#[test]
fn shaped_programs_have_15_to_200_atoms() {
    let sizes: Vec<i64> =
        (0..6000).map(|seed| generate::shaped(&mut Dice::seeded(seed)).atom_count).collect();
    let (least, most) = (sizes.iter().min().unwrap(), sizes.iter().max().unwrap());
    assert!(*least >= 15 && (101..=200).contains(most), "{least} to {most}");
}

#[test]
fn small_programs_are_counted_right_by_each_method() {
    (30_000..32_000).into_par_iter().for_each(|seed| {
        let mut dice = Dice::seeded(seed);
        if let Some((program, source)) = generate::program(&mut dice) {
            Case::small(program, &source).check(&mut dice, &mut Shortcuts::default());
        }
    });
}
