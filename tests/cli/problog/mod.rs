//! ProbLog as a language: against the `problog` package, through each grounder, and where it is taken by default.

mod grammar;

use std::collections::BTreeMap;

use tocsat::{BigRational, Counting, Error, Language, Monitor, Options, Program, Reader, testing};
use tocsat_testkit::{Dice, why};

use crate::probabilities::probabilities;
use crate::run::{Folder, Outcome, which};

type Table = BTreeMap<String, f64>;

/// Reads programs as JSON, and prints for each a table, or `null` for an error. ProbLog can take minutes on one,
/// inside a C library where no handler of Python's runs. So each gets a process, which the alarm kills.
const PROBLOG: &str = "
import json, os, signal, sys
from problog import get_evaluatable
from problog.logic import Constant
from problog.program import PrologString
# Its tables number the variables of a call from -1 down, and take `d(X,-2)` for `d(X,Y)`.
Constant.__hash__ = lambda constant: hash(str(constant))
for text in json.load(sys.stdin):
    if os.fork() == 0:
        signal.alarm(2)
        found = get_evaluatable().create_from(PrologString(text)).evaluate()
        signal.alarm(0)
        print(json.dumps({str(query): value for query, value in found.items() if value > 1e-12}), flush=True)
        os._exit(0)
    if os.wait()[1] != 0:
        print('null', flush=True)
";

/// The probabilities above zero, and whether there was a warning.
fn query(reader: Reader, name: &str, text: &str) -> tocsat::Result<(Table, bool)> {
    let program = reader.with_queries().read_bytes(name, text.as_bytes())?;
    let is_warned = program.notes().iter().any(|note| note.contains("`Language::ProbLog`"));
    let marginals = tocsat::query(program, &Options::default(), &Counting::default(), &Monitor::new())?;
    let rows = marginals
        .iter()
        .map(|marginal| (marginal.symbol.replace(' ', ""), marginal.to_string().parse().unwrap()));
    Ok((rows.filter(|row| row.1 > 1e-12).collect(), is_warned))
}

fn agree(ours: &Table, theirs: &Table) -> bool {
    ours.keys().eq(theirs.keys()) && ours.values().zip(theirs.values()).all(|(a, b)| (a - b).abs() < 1e-9)
}

/// Estimates, parts and `why` must fit ProbLog's probabilities too.
fn check_other_commands(text: &str, theirs: &Table) {
    let reader = Reader::new().language(Language::ProbLog).only_relevant();
    let Ok(program) = reader.clone().with_queries().read_bytes("p", text.as_bytes()) else { return };
    let (options, counting, monitor) = (Options::default(), Counting::default(), Monitor::new());
    let exact = |value: f64| BigRational::from_float(value).unwrap();
    let is_within = |symbol: &str, low: &BigRational, high: &BigRational| {
        let known = theirs.get(&symbol.replace(' ', "")).copied().unwrap_or(0.0);
        *low <= exact(known + 1e-9) && exact(known - 1e-9) <= *high
    };
    let intervals = testing::intervals(program.clone(), &options, (false, true), 0, &mut Default::default());
    for (symbol, interval) in intervals.unwrap() {
        assert!(is_within(&symbol, &interval.low, &interval.high), "{text}{symbol}: {interval}\n{theirs:?}");
    }
    let count = |program: Program| tocsat::count(program, &options, &counting, &monitor).unwrap().value;
    let (total, mut sums) = (count(program.clone()), BTreeMap::<String, BigRational>::new());
    for number in 1..=3 {
        let part = tocsat::part(program.clone(), (number, 3), &options, &counting, &monitor).unwrap().program;
        let weight = count(part.clone());
        if weight > BigRational::default() {
            for marginal in tocsat::query(part, &options, &counting, &monitor).unwrap() {
                *sums.entry(marginal.symbol).or_default() += marginal.value * &weight / &total;
            }
        }
    }
    assert!(sums.iter().all(|(symbol, sum)| is_within(symbol, sum, sum)), "{text}{sums:?}\n{theirs:?}");
    if let Some((symbol, _)) = sums.iter().find(|(_, sum)| **sum > BigRational::default()) {
        match why::verdict(&reader, "p", text.as_bytes(), Some(&symbol.replace("\\+", "not "))) {
            Err(Error::Unsupported { location, .. }) if location.line.is_some() => {}
            verdict => assert!(matches!(verdict, Ok(Some(_))), "{text}{symbol}: {verdict:?}"),
        }
    }
}

#[test]
#[ignore = "needs problog and gringo"]
fn generated_programs_agree_with_problog() {
    let first: u64 = std::env::var("TOCSAT_FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let texts: Vec<String> =
        (first..first + 200).map(|seed| grammar::program(&mut Dice::seeded(seed))).collect();
    let theirs =
        Folder::with_tools().run_program("python3", &["-c", PROBLOG], serde_json::json!(texts).to_string());
    let (mut with_numbers, mut answered, mut as_clingo) = (0, 0, 0);
    for (text, line) in texts.iter().zip(theirs.ends_with(0).lines()) {
        let Some(theirs) = serde_json::from_str::<Option<Table>>(line).unwrap() else { continue };
        let theirs: Table =
            theirs.into_iter().map(|(symbol, value)| (symbol.replace(' ', ""), value)).collect();
        with_numbers += 1;
        let flagged = Reader::new().language(Language::ProbLog);
        for reader in [flagged.clone(), flagged.only_relevant()] {
            match query(reader, "p", text) {
                Err(Error::Unsupported { location, .. }) if location.line.is_some() => {}
                ours => {
                    assert!(
                        ours.as_ref().is_ok_and(|ours| agree(&ours.0, &theirs)),
                        "{text}{ours:?}\n{theirs:?}"
                    );
                    answered += 1;
                }
            }
        }
        check_other_commands(text, &theirs);
        for name in ["p.pl", "p.lp"] {
            if let Ok((ours, is_warned)) = query(Reader::new(), name, text) {
                assert!(is_warned || agree(&ours, &theirs), "{name}\n{text}{ours:?}\n{theirs:?}");
                as_clingo += usize::from(name == "p.lp" && !is_warned);
            }
        }
    }
    assert!(
        with_numbers > 150 && answered > 2 * with_numbers * 9 / 10 && as_clingo > 0,
        "{with_numbers} {answered} {as_clingo}"
    );
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn each_grounder_takes_the_rewriting() {
    let text = "0.5::e(1,2). 0.5::e(2,1). 0.5::e(2,3). cost(1, 2.5).
        walk(X,X,Path,Path).
        walk(X,Z,Seen,Path) :- e(X,Y), \\+ member(Y,Seen), walk(Y,Z,[Y|Seen],Path).
        P::dear(D) :- cost(X,C), between(1,X,N), D is C*2 + (-7 // 2) + -7 mod 2 + N, P is 1/D, D > 2.5.
        query(walk(1,3,[1],_)). query(dear(_)).";
    for name in ["gringo", "clingo", "python3"] {
        let folder = Folder::new();
        folder.tool(name, &format!("exec '{}' \"$@\"", which(name).display()));
        let outcome = folder.write("p.pl", text).run(&["query", "p.pl"]);
        let expected = [("walk(1,3,[1],[3, 2, 1])".into(), 0.25), ("dear(3.0)".into(), 0.3333333333333)];
        assert!(
            probabilities(outcome.ends_with(0)) == expected.into() && outcome.err.is_empty(),
            "{name}: {outcome:?}"
        );
    }
}

fn run(command: &[&str], text: &str) -> Outcome {
    Folder::with_tools().write("p.pl", text).run(&[command, &["p.pl"]].concat())
}

#[test]
#[ignore = "needs gringo"]
fn what_was_read_in_clingos_language_keeps_its_result() {
    for (text, expected, message) in [
        ("0.5::a(1..2). b :- 2 { a(X) }. query(b).", "b\t0.25\n", ""),
        ("0.5::a. 0.5::b. :- a, b. query(a).", "a\t0.3333333333333\n", "is a constraint"),
        ("0.5::n(1;2). b :- n(1), n(2). query(b).", "b\t0.25\n", "is a pool"),
        ("0.5::n(1). m(Y) :- n(X), Y = X+1. query(m(2)).", "m(2)\t0.5\n", "for which ProbLog has `is`"),
        ("0.5::n(2). b :- X > 1, n(X). query(b).", "b\t0.5\n", "`X` is unbound in `X>1`"),
        ("0.5::n(a). b :- n(X), X < b. query(b).", "b\t0.5\n", "`a` is not a number"),
        ("0.5::a. b :- a, \\+ c. c :- \\+ b. query(b).", "b\t0.3333333333333\n", "cycle through negation"),
        ("0.5::a. b :- a, \\+ c. query(b).", "b\t0.5\n", "no rule has `c/0`"),
        ("0.5::a. 0.5::x. not x :- a. query(x).", "x\t0.3333333333333\n", "a negated head is a constraint"),
        ("0.5::a. p :- a, \\+ p. query(a).", "a\t0.5\n", "is left out"),
        ("0.5::n(a). m(Y) :- n(X), Y = X-1. query(m(_)).", "m(a-1)\t0.5\n", "read as ProbLog"),
    ] {
        let outcome = run(&["query"], text);
        assert!(outcome.ends_with(0) == expected && outcome.err.contains(message), "{text}: {outcome:?}");
    }
    let flagged = run(&["query", "--language", "problog"], "0.5::n(1). m(Y) :- n(X), Y = X+1. query(m(_)).");
    assert!(flagged.ends_with(0) == "m(1+1)\t0.5\n" && flagged.err.is_empty(), "{flagged:?}");
    assert_eq!(
        run(&["query", "-c", "n=m+1", "-c", "m=1"], "0.5::a(X) :- between(1,n,X). b :- a(_). query(b).").out,
        "b\t0.75\n"
    );
}

#[test]
#[ignore = "needs gringo"]
fn corners_are_as_in_problog() {
    for (text, expected) in [
        ("n(2). P::q :- n(N), P = 1/N.", "0.5"),
        ("0.5::a. append(log,entry,done). q :- a, reverse([1,2],[2,1]).", "0.5"),
        ("0.5::a. tiny(1.0e-16). q :- a, tiny(X), X > 0.", "0"),
        ("0.5::a. q :- a, 0.3 = 0.30000000000000004.", "0.5"),
        ("0.5::q. 0.5::b. query(b) :- 1 > 2.", "0.5"),
        ("0.5::z(1). z(0). q :- between(0,1,X), \\+ z(X), 4 is 4 // X.", "0.5"),
        (
            "0.5::stop(N) :- N < 5. stop(5). go(N,N) :- stop(N). go(N,K) :- \\+ stop(N), M is N+1, go(M,K). q :- go(0,5).",
            "0.03125",
        ),
    ] {
        assert_eq!(
            run(&["query"], &format!("{text} query(q).")).ends_with(0),
            format!("q\t{expected}\n"),
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs gringo"]
fn a_fault_counts_only_where_it_is_reached() {
    let rules = "0.5::n(1). 0.5::n(0).\ninverse(X,Y) :- n(X), Y is 1 // X.\nidle(W) :- \\+ n(W), n(W).\nbig(Y) :- n(X), Y is 3000000 * 1000 + X.\n";
    let query = |goal: &str| run(&["query", "--language", "problog"], &format!("{rules}query({goal})."));
    assert_eq!(query("inverse(1,_)").ends_with(0), "inverse(1,1)\t0.5\n");
    query("inverse(_,_)").fails(65, "p.pl:2: division by zero, in `Y is 1//X`");
    assert_eq!(query("idle(1)").ends_with(0), "idle(1)\t0\n");
    query("idle(_)").fails(65, "p.pl:3: not supported: `W` is unbound under `\\+`");
    query("big(_)").fails(65, "p.pl:4: not supported: the integer 300000000");
}

#[test]
#[ignore = "needs gringo"]
fn all_commands_take_atoms_that_only_a_call_can_ground() {
    let text = "0.2::fails(X). both :- fails(pump), fails(valve). query(both).";
    assert_eq!(run(&["count", "--given", "fails(fan)", "--given", "both"], text).ends_with(0), "0.008\n");
    let solved = run(&["solve", "0"], text);
    assert_eq!(
        solved.answers(),
        ["", "both fails(pump) fails(valve)", "fails(pump)", "fails(valve)"],
        "{solved:?}"
    );
    let reader = Reader::new().language(Language::ProbLog).naming_all_atoms();
    let mut program = reader.read_bytes("input", text.as_bytes()).unwrap();
    let late = tocsat::Conditions::new().given("not fails(fan)").apply(&mut program);
    assert!(late.unwrap_err().to_string().contains("`fails(fan)` was not ground"));
}

#[test]
#[ignore = "needs gringo"]
fn a_grounding_with_no_end_is_named_and_can_be_stopped() {
    let text = "0.5::a.\nnat(0).\nnat(Y) :- nat(X), Y is X + 1.\nb :- a, nat(_).\nquery(b).";
    let outcome = run(&["query", "--time-limit", "3"], text);
    assert!(
        outcome.status != 0 && outcome.err.contains("`nat/1` (p.pl:3) can make ever new terms"),
        "{outcome:?}"
    );
}
