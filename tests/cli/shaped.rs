//! Every command on programs of 15 to 200 atoms, against clingo.

use std::collections::BTreeSet;

use tocsat_testkit::clingo::{self, Answers, answers_in_json};
use tocsat_testkit::ground::Ground;
use tocsat_testkit::{Dice, generate, oracle};

use crate::run::Folder;

const ORACLE_STEPS: usize = 3000;

/// In aspif each condition of a symbol counts in a projection, so each gets a name of its own here.
fn projections(program: &Ground, is_text: bool) -> usize {
    let mut marked = program.clone();
    marked.shown.retain(|(symbol, _)| !symbol.starts_with('_'));
    for (place, (symbol, _)) in marked.shown.iter_mut().enumerate().filter(|_| !is_text) {
        *symbol = format!("s{place}");
    }
    let answers = oracle::answers(&marked, ORACLE_STEPS).unwrap();
    BTreeSet::from_iter(answers.into_iter().map(|answer| answer.0)).len()
}

/// The grounder drops a priority whose literals no rule can derive, as it does in clingo.
fn without_idle_priorities(answers: &Answers) -> Answers {
    let is_paid = |&place: &usize| answers.iter().any(|answer| answer.1[place] != 0);
    let paid = |costs: &[i64]| (0..costs.len()).filter(is_paid).map(|place| costs[place]).collect();
    answers.iter().map(|(symbols, costs)| (symbols.clone(), paid(costs))).collect()
}

fn check_commands(folder: &Folder, expected: &Answers, projections: usize) {
    let (source, status) = (folder.read("p.lp"), if expected.is_empty() { 20 } else { 30 });
    let solved = answers_in_json(
        folder.run(&["solve", "p.lp", "-n0", "--outf=2", "--verify"]).ends_with(status).as_bytes(),
    );
    match expected.iter().map(|answer| &answer.1).min() {
        Some(best) if !best.is_empty() => {
            assert_eq!(solved.iter().map(|answer| &answer.1).min(), Some(best), "{source}");
            assert!(solved.iter().all(|answer| expected.contains(answer)), "{source}");
        }
        _ => assert_eq!(solved, *expected, "{source}"),
    }
    assert_eq!(folder.run(&["count", "p.lp"]).ends_with(0), format!("{}\n", expected.len()), "{source}");
    let projected = folder.run(&["count", "p.lp", "--project"]);
    assert_eq!(projected.ends_with(0), format!("{projections}\n"), "{source}");
    check_questions(folder, expected);

    folder.run(&["compile", "p.lp", "--unique", "-o", "p.cnf"]).ends_with(0);
    let by_d4 = folder.run_program("d4", &["-mc", "p.cnf"], "").out;
    assert_eq!(by_d4.split_whitespace().last(), Some(&*expected.len().to_string()), "{source}");
    let decoded = folder.pipe(&["decode", "p.cnf"], folder.run_program("kissat", &["p.cnf"], "").out);
    assert_eq!(decoded.status, if expected.is_empty() { 20 } else { 10 }, "{source}");
    let is_expected = |line: &String| expected.iter().any(|answer| answer.0.join(" ") == *line);
    assert!(decoded.answers().iter().all(is_expected), "{source}");
    folder.run(&["explain", "p.lp"]).ends_with(0);
}

fn check_questions(folder: &Folder, expected: &Answers) {
    let (source, marginals, samples) =
        (folder.read("p.lp"), folder.run(&["query", "p.lp"]), folder.run(&["sample", "p.lp", "-n5"]));
    assert_eq!(
        (marginals.status, samples.status),
        if expected.is_empty() { (65, 20) } else { (0, 10) },
        "{source}"
    );
    for (symbol, marginal) in marginals.out.lines().filter_map(|line| line.split_once('\t')) {
        let with_symbol =
            expected.iter().filter(|answer| answer.0.iter().any(|shown| shown == symbol)).count();
        assert!(
            (marginal.parse::<f64>().unwrap() - with_symbol as f64 / expected.len() as f64).abs() < 1e-12,
            "{source}"
        );
    }
    assert!(
        samples.answers().iter().all(|line| expected.iter().any(|answer| answer.0.join(" ") == *line)),
        "{source}"
    );
}

#[test]
#[ignore = "needs clingo's Python module, gringo, d4 and kissat"]
fn every_command_agrees_with_clingo() {
    let (folder, mut compared) = (Folder::with_tools(), 0);
    for seed in 5000..5070 {
        let program = generate::shaped(&mut Dice::seeded(seed));
        let Some(expected) = oracle::answers(&program, ORACLE_STEPS) else { continue };
        let is_text = seed % 2 == 0;
        let source = if is_text { program.text() } else { program.aspif() }.source();
        let aspif = program.aspif().source();
        assert!(
            clingo::answers(&aspif) == expected || clingo::second_opinion(&aspif).as_ref() == Some(&expected),
            "{source}"
        );
        let idle_dropped = without_idle_priorities(&expected);
        let is_dropped = idle_dropped != expected && clingo::answers(&source) == idle_dropped;
        let expected = if is_dropped { idle_dropped } else { expected };
        check_commands(folder.write("p.lp", source), &expected, projections(&program, is_text));
        compared += 1;
    }
    assert!(compared > 50, "only {compared} programs were compared");
}
