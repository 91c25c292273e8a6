//! Comparing each mode of search, on each solver, with the known answer sets.

use std::collections::BTreeSet;

use tocsat::testing::{self, Aim, Consequences, OptMode, Request, Shortcuts, Transcript};
use tocsat::{AnswerSet, Cnf, Monitor, Options, Reader};

use crate::check::Case;
use crate::{Dice, generate};

/// A solver that starts anew for each answer gets no longer lists.
const MOST_FOR_KISSAT: usize = 8;

const AIMS: [Aim; 3] = [Aim::FewAnswers, Aim::ManyAnswers, Aim::ManyAnswers];

fn request(case: &Case, dice: &mut Dice<'_>) -> Request {
    let mut solvers = testing::solvers();
    solvers.retain(|&name| name != "kissat" || case.all.len() <= MOST_FOR_KISSAT);
    let mut bound = Vec::new();
    if !case.all.is_empty() && dice.one_in(3) {
        let costs = &case.all[dice.below(case.all.len())].costs;
        bound.extend(costs[..dice.below(costs.len() + 1)].iter().map(|cost| cost + dice.within(-1..=1)));
    }
    Request {
        solver: dice.pick(&solvers),
        opt_mode: dice.pick(&[OptMode::Optimise, OptMode::AllOptimal, OptMode::Enumerate]),
        bound,
        consequences: dice.pick(&[None, None, Some(Consequences::Brave), Some(Consequences::Cautious)]),
        seed: dice.below(3) as u64,
    }
}

/// Checks a few random searches: on the CNF if there is one, and on what `solve` would compile.
///
/// # Panics
/// If a result is wrong.
pub fn check(
    case: &Case,
    cnf: Option<&Cnf>,
    options: &Options,
    dice: &mut Dice<'_>,
    shortcuts: &mut Shortcuts,
) {
    let mut open = Options::default();
    (open.simplify, open.project) = (options.simplify, options.project);
    let aim = dice.pick(&AIMS);
    for round in 0..5 {
        let mut request = request(case, dice);
        let (cnf, options) = if round < 3 { (cnf, options) } else { (None, &open) };
        if round >= 3 {
            request.solver = dice.pick(&["auto", "engine"]);
        }
        let context = format!("{request:?}\n{options:?}\n{}", case.description);
        let said = match cnf {
            Some(cnf) => testing::search(cnf, &request, &Monitor::new()),
            None => testing::search_program(case.program.clone(), options, aim, &request),
        };
        let said = said.unwrap_or_else(|error| panic!("{error}\n{context}"));
        *shortcuts += &said.shortcuts;
        assert_eq!(said.verified.is_empty(), !options.verify, "{said:?}\n{context}");
        compare(&case.all, &request, &said, options.project, &format!("{said:?}\n{context}"));
    }
}

/// Optimises a program of [`generate::weighted`], which is too large for an oracle, on the engine and on varisat.
///
/// # Panics
/// If they disagree, or the engine's proof of its optimum fails.
pub fn check_weighted(dice: &mut Dice<'_>) -> Shortcuts {
    let source = generate::weighted(dice).aspif().source();
    let mut options = Options::default();
    options.verify = dice.one_in(2);
    let program = Reader::new().read_bytes("weighted", source.as_bytes());
    let program = program.expect("it is aspif");
    let request = |solver| Request { solver, ..Request::default() };
    let whole = tocsat::compile(program.clone(), &options).expect("it is a normal program");
    let [ours, theirs] = [
        testing::search_program(program, &options, dice.pick(&AIMS), &request("auto")),
        testing::search(&whole, &request("varisat"), &Monitor::new()),
    ]
    .map(|said| said.unwrap_or_else(|error| panic!("{error}\n{source}")));
    let optimum = theirs.improving.last().map(|answer| &answer.costs);
    assert_eq!(ours.improving.last().map(|answer| &answer.costs), optimum, "{source}");
    assert!(ours.lower_bounds.iter().all(|bound| Some(bound) <= optimum), "{source}");
    ours.shortcuts
}

type Plain = (Vec<String>, Vec<i64>);

fn plain(answers: &[AnswerSet]) -> Vec<Plain> {
    let sorted = |symbols: &[String]| symbols.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect();
    let mut answers: Vec<Plain> =
        answers.iter().map(|answer| (sorted(&answer.symbols), answer.costs.clone())).collect();
    answers.sort();
    answers
}

fn compare(all: &[AnswerSet], request: &Request, said: &Transcript, is_projected: bool, context: &str) {
    let mut expected = plain(all);
    expected.retain(|(_, costs)| costs[..request.bound.len()] <= request.bound[..]);
    let optimum = expected.iter().map(|(_, costs)| costs.clone()).min().unwrap_or_default();
    if !optimum.is_empty() && request.opt_mode != OptMode::Enumerate {
        assert!(
            said.improving.windows(2).all(|pair| pair[0].costs > pair[1].costs),
            "improvements\n{context}"
        );
        assert_eq!(
            said.improving.last().map(|answer| &answer.costs),
            Some(&optimum),
            "the optimum\n{context}"
        );
        assert!(said.lower_bounds.iter().all(|bound| *bound <= optimum), "lower bounds\n{context}");
        assert!(plain(&said.improving).iter().all(|answer| expected.contains(answer)), "{context}");
        let goes_on = request.opt_mode == OptMode::AllOptimal || request.consequences.is_some();
        expected.retain(|(_, costs)| goes_on && *costs == optimum);
    } else {
        assert!(said.improving.is_empty(), "{context}");
    }
    let found = plain(&said.others);
    assert_eq!(found.is_empty(), expected.is_empty(), "{context}");
    match (request.consequences, said.others.last()) {
        (Some(kind), Some(last)) => {
            let mut symbols: BTreeSet<&String> = expected.iter().flat_map(|(symbols, _)| symbols).collect();
            if kind == Consequences::Cautious {
                symbols.retain(|symbol| expected.iter().all(|(symbols, _)| symbols.contains(symbol)));
            }
            assert!(
                found.len() <= all.iter().map(|answer| answer.symbols.len()).sum::<usize>() + 1,
                "{context}"
            );
            assert_eq!(last.symbols.iter().collect::<BTreeSet<_>>(), symbols, "consequences\n{context}");
        }
        // Any answer set may stand for its projection.
        _ if is_projected => assert!(found.iter().all(|answer| expected.contains(answer)), "{context}"),
        _ => assert_eq!(found, expected, "{context}"),
    }
}
