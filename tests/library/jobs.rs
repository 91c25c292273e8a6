//! What the commands do, through the library: searches, conditions, and many questions to one program.

use std::ops::ControlFlow;

use tocsat::{
    AnswerSet, BigRational, Conditions, Counting, Error, Input, Monitor, OptMode, Options, Prepared, Report,
    Solving, Stop, reference,
};
use tocsat_testkit::{Dice, generate};

use crate::read;

fn reports(source: &str, solving: &Solving, most: usize) -> Vec<String> {
    let mut said = Vec::new();
    let listen = |report: Report<'_>| {
        match report {
            Report::Answer(answer) => said.push(format!("{:?}", answer.costs)),
            Report::Optimal | Report::Ended { .. } => said.push(format!("{report:?}")),
            _ => {}
        }
        if said.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    tocsat::solve(read(source).unwrap(), &Options::default(), solving, &Monitor::new(), listen).unwrap();
    said
}

#[test]
fn a_search_reports_its_answers_and_can_be_broken_off() {
    let mut solving = Solving::default();
    assert_eq!(reports("{a; b}.", &solving, 9), ["[]", "Ended { is_exhausted: false }"]);
    (solving.models, solving.opt_mode) = (Some(0), OptMode::AllOptimal);
    assert_eq!(reports("{a; b}.", &solving, 2), ["[]", "[]"]);
    let optima = reports("asp 1 0 0\n1 0 2 1 2 0 0\n2 0 2 1 4 2 4\n0\n", &solving, 9);
    assert_eq!(optima, ["[4]", "Optimal", "[4]", "[4]", "Ended { is_exhausted: true }"]);
    assert!(matches!(solving.set_solver("no such solver"), Err(Error::Usage(_))));
}

#[test]
fn each_job_obeys_its_stop_token() {
    let (stop, options) = (Stop::new(), Options::default());
    stop.request();
    let (monitor, program) = (Monitor::new().with_stop(stop), || read("{a}.").unwrap());
    let results = [
        tocsat::solve(program(), &options, &Solving::default(), &monitor, |_| ControlFlow::Continue(())),
        tocsat::compile_with(program(), &options, &monitor).map(drop),
        tocsat::explain(program(), &options, &monitor, Vec::new()),
        Prepared::new(program(), &options, &Counting::default())
            .count(&Conditions::new(), &monitor)
            .map(drop),
        tocsat::Reader::new().with_monitor(&monitor).read_bytes("input", b"a.").map(drop),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Stopped))), "{results:?}");
}

fn number(whole: i64) -> BigRational {
    BigRational::from_integer(whole.into())
}

#[test]
fn a_weight_replaces_the_probability_of_a_head_that_has_one() {
    let count = |source: &str| {
        let mut program = read(source).unwrap();
        let first = Conditions::new().weights_file(Input::Bytes("weights", b"a 7 7")).unwrap();
        first.weight("a", number(3), number(1)).apply(&mut program)?;
        tocsat::count(program, &Options::default(), &Counting::default(), &Monitor::new())
    };
    let sources = ["{a}.", "0.5::a.", "0.5::a :- b. b.", "0.5::a. #show a : a.", "0.5::a. a :- b. b."];
    assert_eq!(sources.map(|source| count(source).unwrap().to_string()), ["4"; 5]);
    for source in ["0.5::a. 0.5::a.", "0.5::a; 0.2::b.", "0.5::b; 0.2::a."] {
        assert!(count(source).unwrap_err().to_string().contains("no one probability to replace"), "{source}");
    }
}

/// Random conditions on the `symbols`, and the weight that they give each answer set.
fn conditions(
    dice: &mut Dice<'_>,
    symbols: &[&String],
    answers: &[AnswerSet],
) -> (Conditions, Vec<BigRational>) {
    let (mut conditions, mut weights) = (Conditions::new(), vec![number(1); answers.len()]);
    for &symbol in symbols {
        let pair = match dice.below(8) {
            0 => {
                let value = dice.one_in(2);
                conditions = conditions.given(&format!("{}{symbol}", if value { "" } else { "not " }));
                [value, !value].map(|holds| number(holds.into()))
            }
            1 | 2 => {
                let [when_true, when_false] =
                    [(); 2].map(|()| number(dice.within(0..=5)) / number(dice.within(1..=3)));
                conditions = conditions.weight(symbol, when_true.clone(), when_false.clone());
                [when_true, when_false]
            }
            _ => continue,
        };
        for (weight, answer) in weights.iter_mut().zip(answers) {
            *weight *= &pair[usize::from(!answer.symbols.contains(symbol))];
        }
    }
    (conditions, weights)
}

#[test]
fn a_prepared_program_answers_each_question_as_the_definition_does() {
    let mut by_circuit = [0, 0];
    for seed in 0..1200 {
        let mut dice = Dice::seeded(seed);
        let Some((program, source)) = generate::program(&mut dice) else { continue };
        let answers = reference::answer_sets(&program, false).unwrap();
        let mut symbols: Vec<&String> = answers.iter().flat_map(|answer| &answer.symbols).collect();
        symbols.sort();
        symbols.dedup();
        let mut prepared = Prepared::new(program, &Options::default(), &Counting::default());
        for turn in 0..4 {
            let (conditions, weights) = conditions(&mut dice, &symbols, &answers);
            let (total, monitor) = (weights.iter().sum::<BigRational>(), Monitor::new().with_statistics());
            let context = format!("{source}\n{conditions:?}");
            assert_eq!(prepared.count(&conditions, &monitor).unwrap().value, total, "{context}");
            for (count, kind) in by_circuit.iter_mut().zip(["kept", "new"]) {
                *count += usize::from(turn > 0 && monitor.statistics().unwrap().to_json().contains(kind));
            }
            let weighed = || answers.iter().zip(&weights).filter(|(_, weight)| **weight > number(0));
            for sample in prepared.sample(&conditions, seed, &monitor).unwrap().take(3) {
                let drawn = sample.unwrap().symbols;
                let is_same =
                    |other: &[String]| other.len() == drawn.len() && other.iter().all(|s| drawn.contains(s));
                assert!(weighed().any(|(answer, _)| is_same(&answer.symbols)), "{context}");
            }
            let marginals = prepared.query(&conditions, &monitor);
            assert_eq!(matches!(marginals, Err(Error::NoAnswerSet(_))), total == number(0), "{context}");
            for marginal in marginals.unwrap_or_default() {
                let with = weighed().filter(|(answer, _)| answer.symbols.contains(&marginal.symbol));
                let error = with.map(|(_, weight)| weight).sum::<BigRational>() / &total - marginal.value;
                assert!(&error * &error * number(1 << 60) < number(1), "{context}");
            }
        }
    }
    assert!(by_circuit.iter().all(|&count| count > 200), "{by_circuit:?}");
}

#[test]
fn released_names_and_typed_forms_mean_the_same() {
    let program = || tocsat::Reader::new().read_bytes("input", b"{a; b}. :- not a, not b.").unwrap();
    let mut counting = Counting::default();
    counting.method = Some(tocsat::Method::Sweep);
    let count = tocsat::count(program(), &Options::default(), &counting, &Monitor::new()).unwrap();
    assert_eq!((count.by, count.method.as_str()), (tocsat::Method::DPLL, "sweep"));
    let shares: Vec<tocsat::Share> =
        tocsat::query(program(), &Options::default(), &counting, &Monitor::new()).unwrap();
    assert!(matches!(&shares[0], tocsat::Share { symbol, .. } if symbol == "a"));

    assert!(matches!("varisat".parse(), Ok(tocsat::Solver::Varisat)));
    assert!(tocsat::CommandLine::new("no such solver", &[]).is_err());
    // Each argument stays one word, whatever it holds.
    let script = "echo 's UNSATISFIABLE'";
    let command = tocsat::CommandLine::new("sh", &["-c", script]).unwrap();
    let (mut solving, mut answers) = (tocsat::Solving::default(), 0);
    solving.solver = tocsat::Solver::Command(command);
    let listener = |report: tocsat::Report<'_>| {
        answers += usize::from(matches!(report, tocsat::Report::Answer(_)));
        std::ops::ControlFlow::Continue(())
    };
    tocsat::solve(program(), &Options::default(), &solving, &Monitor::new(), listener).unwrap();
    assert_eq!(answers, 0);
    counting.method = Some(tocsat::Method::Counter);
    counting.set_counter(&tocsat::CommandLine::new("sh", &["-c", "echo 's mc 7'"]).unwrap());
    let count = tocsat::count(program(), &Options::default(), &counting, &Monitor::new()).unwrap();
    assert_eq!((count.by, count.to_string()), (tocsat::Method::Counter, "7".to_owned()));
}
