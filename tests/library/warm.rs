//! A warm solver through many questions, against the known answer sets.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rayon::prelude::*;
use tocsat::{
    AnswerSet, Consequences, DomMod, Monitor, OptMode, Options, Preference, Report, Solving, WarmSolver,
};
use tocsat_testkit::Dice;
use tocsat_testkit::check::Case;

use crate::read;

fn meets(answer: &AnswerSet, literals: &[String]) -> bool {
    let has = |symbol: &str| answer.symbols.iter().any(|own| own == symbol);
    literals
        .iter()
        .all(|literal| literal.strip_prefix("not ").map_or_else(|| has(literal), |symbol| !has(symbol)))
}

fn ask(solver: &WarmSolver, evidence: &[String], solving: &Solving) -> (Vec<AnswerSet>, Option<Vec<usize>>) {
    let mut found = Vec::new();
    let core = solver.solve(evidence, solving, &Monitor::new(), |report| {
        if let Report::Answer(answer) = report {
            found.push(AnswerSet::from(answer));
            found.last_mut().unwrap().symbols.sort();
        }
        ControlFlow::Continue(())
    });
    (found, core.unwrap())
}

/// Returns how many of its questions had a core that left some evidence out.
fn session(case: &Case, dice: &mut Dice<'_>) -> usize {
    let symbols = Vec::from_iter(BTreeSet::from_iter(case.all.iter().flat_map(|answer| &answer.symbols)));
    let literal = |dice: &mut Dice<'_>| format!("{}{}", dice.pick(&["", "not "]), dice.pick(&symbols));
    let (solver, mut all, mut shrunk) =
        (WarmSolver::new(case.program.clone(), &Options::default()), case.all.clone(), 0);
    for _ in 0..12 {
        if dice.one_in(4) {
            let body = dice.list(2..=3, literal);
            solver.add_constraint(&body, &Monitor::new()).unwrap();
            all.retain(|answer| !meets(answer, &body));
        }
        let (evidence, mut solving) = (dice.list(0..=4, literal), Solving::default());
        (solving.models, solving.opt_mode) = (Some(0), dice.pick(&[OptMode::Enumerate, OptMode::Optimise]));
        solving.consequences = dice.one_in(4).then_some(Consequences::Brave);
        solving.set_solver(dice.pick(&["auto", "auto", "varisat"])).unwrap();
        let context = format!("{evidence:?}\n{solving:?}\n{}", case.description);
        let (mut found, core) = ask(&solver, &evidence, &solving);
        let mut expected = Vec::from_iter(all.iter().filter(|answer| meets(answer, &evidence)).cloned());
        expected.iter_mut().for_each(|answer| answer.symbols.sort());
        assert_eq!(core.is_some(), expected.is_empty(), "{context}");
        let optimum = expected.iter().map(|answer| answer.costs.clone()).min().unwrap_or_default();
        let is_optimising = solving.opt_mode == OptMode::Optimise && !optimum.is_empty();
        expected.retain(|answer| !is_optimising || answer.costs == optimum);
        if let Some(core) = core {
            let without = |left_out: usize| {
                let rest =
                    Vec::from_iter(core.iter().filter(|&&at| at != left_out).map(|&at| evidence[at].clone()));
                all.iter().any(|answer| meets(answer, &rest))
            };
            assert!(
                found.is_empty() && !without(usize::MAX) && core.iter().all(|&at| without(at)),
                "{context}"
            );
            shrunk += usize::from(core.len() < evidence.len());
        } else if solving.consequences.is_some() {
            let brave = BTreeSet::from_iter(expected.iter().flat_map(|answer| &answer.symbols));
            assert_eq!(BTreeSet::from_iter(&found.last().unwrap().symbols), brave, "{context}");
        } else if is_optimising {
            assert!(expected.contains(found.last().unwrap()), "{context}");
        } else {
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{context}");
        }
    }
    shrunk
}

#[test]
fn each_question_has_its_own_answer_sets_and_a_minimal_core() {
    let run = |seed: u64| {
        let mut dice = Dice::seeded(seed);
        let case =
            Case::shaped(&mut dice).filter(|case| case.all.iter().any(|answer| !answer.symbols.is_empty()));
        case.map_or(0, |case| session(&case, &mut dice))
    };
    assert!((0..300).into_par_iter().map(run).sum::<usize>() > 100);
}

#[test]
fn a_later_question_compiles_nothing() {
    let solver = WarmSolver::new(
        read("{ a; b }. #show c : a, not b. #show c : b, not a.").unwrap(),
        &Options::default(),
    );
    let compiles = |evidence: &str| {
        let monitor = Monitor::new().with_statistics();
        let core =
            solver.solve(&[evidence, "a"], &Solving::default(), &monitor, |_| ControlFlow::Continue(()));
        assert_eq!(core.unwrap(), None);
        monitor.statistics().unwrap().to_json().contains("\"analyse\"")
    };
    assert_eq!([compiles("b"), compiles("not  c"), compiles("c")], [true, false, false]);
}

#[test]
fn a_kept_engine_follows_the_opt_mode_of_each_question() {
    // The heuristic wants `a`, which costs 1. Only `Optimise` lets that answer rule out the optimum.
    let program = read("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n7 4 1 1 0 0\n2 0 1 1 1\n0\n").unwrap();
    let solver = WarmSolver::new(program, &Options::default());
    let mut solving = Solving::default();
    (solving.domain, solving.preference) = (Some(DomMod::default()), Some(Preference::Heuristic));
    for (mode, cost) in [(OptMode::Optimise, 1), (OptMode::AllOptimal, 0), (OptMode::Optimise, 1)] {
        solving.opt_mode = mode;
        assert_eq!(ask(&solver, &[], &solving).0.last().unwrap().costs, [cost], "{mode:?}");
    }
}
