//! Minimal and maximal answer sets, and what a domain heuristic promises, against the known answer sets.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rayon::prelude::*;
use tocsat::{AnswerSet, Monitor, OptMode, Options, Preference, Report, Solving};
use tocsat_testkit::Dice;
use tocsat_testkit::check::Case;

type Set = BTreeSet<String>;

/// A projection leaves out the symbols that start with `_`.
fn set(answer: &AnswerSet) -> Set {
    answer.symbols.iter().filter(|symbol| !symbol.starts_with('_')).cloned().collect()
}

/// Those after the proof of an optimum, if any follow it.
fn answers(case: &Case, options: &Options, solving: &Solving) -> Vec<Set> {
    let (mut found, mut is_proved) = (Vec::new(), false);
    let listener = |report: Report<'_>| {
        match report {
            Report::Answer(answer) => {
                found.truncate(if std::mem::take(&mut is_proved) { 0 } else { usize::MAX });
                found.push(set(&answer.into()));
            }
            Report::Optimal => is_proved = true,
            _ => {}
        }
        ControlFlow::Continue(())
    };
    let result = tocsat::solve(case.program.clone(), options, solving, &Monitor::new(), listener);
    result.unwrap_or_else(|error| panic!("{error}\n{solving:?}\n{}", case.description));
    found
}

/// The sets of the answer sets that the mode takes.
fn eligible(case: &Case, mode: OptMode) -> BTreeSet<Set> {
    let optimum = case.all.iter().map(|answer| &answer.costs).min();
    case.all
        .iter()
        .filter(|answer| mode == OptMode::Ignore || Some(&answer.costs) == optimum)
        .map(set)
        .collect()
}

fn beats(a: &Set, b: &Set, wants_less: bool) -> bool {
    a != b && if wants_less { a.is_subset(b) } else { a.is_superset(b) }
}

fn extremal(all: &BTreeSet<Set>, wants_less: bool) -> Vec<Set> {
    all.iter().filter(|own| !all.iter().any(|other| beats(other, own, wants_less))).cloned().collect()
}

/// Runs `check` on shaped programs. Enough of them must have answer sets that are not minimal.
fn on_cases(seeds: std::ops::Range<u64>, check: impl Fn(&Case, &mut Dice<'_>, Options) + Sync) {
    let run = |seed: u64| {
        let mut dice = Dice::seeded(seed);
        let Some(case) = Case::shaped(&mut dice).filter(|case| case.all.len() <= 300) else { return false };
        let mut options = Options::default();
        (options.verify, options.simplify) = (dice.one_in(4), !dice.one_in(4));
        check(&case, &mut dice, options);
        let all = eligible(&case, OptMode::Ignore);
        extremal(&all, true).len() < all.len()
    };
    let least = (seeds.end - seeds.start) as usize / 10;
    assert!(seeds.into_par_iter().filter(|&seed| run(seed)).count() > least);
}

#[test]
fn each_minimal_or_maximal_set_is_given_once_on_each_solver() {
    on_cases(0..500, |case, dice, options| {
        let (mut solving, wants_less) = (Solving::default(), dice.one_in(2));
        solving.preference = Some(if wants_less { Preference::Minimal } else { Preference::Maximal });
        (solving.models, solving.opt_mode) = (Some(0), dice.pick(&[OptMode::Ignore, OptMode::Optimise]));
        solving.domain = dice.one_in(4).then(|| dice.pick(&["true", "false,show"]).parse().unwrap());
        solving.set_solver(dice.pick(&["auto", "engine", "varisat"])).unwrap();
        let mut found = answers(case, &options, &solving);
        found.sort();
        let expected = extremal(&eligible(case, solving.opt_mode), wants_less);
        assert_eq!(found, expected, "{solving:?}\n{}", case.description);
    });
}

#[test]
fn levels_put_each_answer_set_before_those_that_it_beats() {
    on_cases(500..1000, |case, dice, options| {
        // To clasp's heuristic, each condition of any symbol is an atom of its own.
        if tocsat::testing::shows_twice(&case.program) || case.description.contains("_draft") {
            return;
        }
        let (mut solving, wants_less) = (Solving::default(), dice.one_in(2));
        solving.domain = Some(if wants_less { "false,show" } else { "true,show" }.parse().unwrap());
        (solving.models, solving.opt_mode) = (Some(0), dice.pick(&[OptMode::Ignore, OptMode::AllOptimal]));
        (solving.seed, solving.random_frequency) = (dice.below(3) as u64, dice.pick(&[0.0, 0.5]));
        let context = format!("{solving:?}\n{}", case.description);
        let (found, all) = (answers(case, &options, &solving), eligible(case, solving.opt_mode));
        assert_eq!(BTreeSet::from_iter(found.iter().cloned()), all, "{context}");
        for (place, later) in found.iter().enumerate() {
            assert!(!found[..place].iter().any(|earlier| beats(later, earlier, wants_less)), "{context}");
        }
        if solving.opt_mode == OptMode::Ignore {
            assert_eq!(found.len(), case.all.len(), "{context}");
            solving.preference = Some(Preference::Heuristic);
            let recorded = BTreeSet::from_iter(answers(case, &options, &solving));
            assert_eq!(Vec::from_iter(recorded), extremal(&all, wants_less), "{context}");
        } else if case.all.iter().any(|answer| !answer.costs.is_empty()) {
            solving.opt_mode = OptMode::Optimise;
            let best = answers(case, &options, &solving).pop().unwrap();
            assert!(extremal(&all, wants_less).contains(&best), "{context}");
        }
    });
}

#[test]
fn no_other_heuristic_changes_the_answer_sets() {
    on_cases(1000..1300, |case, dice, options| {
        let mut solving = Solving::default();
        let modifier = dice.pick(&["level", "pos", "neg", "init", "factor"]);
        solving.domain = Some(format!("{modifier},{}", dice.below(32)).parse().unwrap());
        solving.sign = dice.pick(&[tocsat::Sign::Positive, tocsat::Sign::Random]);
        (solving.models, solving.opt_mode, solving.random_frequency) = (Some(0), OptMode::Enumerate, 0.3);
        let (mut found, mut all) =
            (answers(case, &options, &solving), Vec::from_iter(case.all.iter().map(set)));
        found.sort();
        all.sort();
        assert_eq!(found, all, "{solving:?}\n{}", case.description);
    });
}
