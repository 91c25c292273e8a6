//! Comparing tocsat with clingo 5.8, and shrinking a program on which they disagree.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, Stdio};

use tocsat::{AnswerSet, Error, Options, Program, Reader, reference, testing};

use crate::check::Case;
use crate::generate::Script;
use crate::{Dice, counting, generate, why};

/// Each answer set's sorted symbols and its costs, sorted.
pub type Answers = Vec<(Vec<String>, Vec<i64>)>;

/// Runs clingo within a minute and 2 GiB, since its preprocessing can go on without end.
const LIMITED_CLINGO: &str = "\
import resource, runpy
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
runpy.run_module('clingo', run_name='__main__')";

/// Runs clingo's Python module on `input`, and returns its standard output.
///
/// # Panics
/// If it is not installed.
pub fn run(arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut command = Command::new("python3");
    command.args(["-c", LIMITED_CLINGO, "-Wnone"]).args(arguments);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("python3 is installed");
    child.stdin.take().expect("it is piped").write_all(input).expect("`pip install clingo` has been run");
    child.wait_with_output().expect("clingo ends").stdout
}

/// The answer sets in the JSON that clingo or `tocsat solve --outf=2` prints.
pub fn answers_in_json(json: &[u8]) -> Answers {
    calls_in_json(json).swap_remove(0)
}

/// Those of each call.
pub fn calls_in_json(json: &[u8]) -> Vec<Answers> {
    let json: serde_json::Value = serde_json::from_slice(json).expect("the output is JSON");
    assert_ne!(json["Result"], "UNKNOWN", "{json}");
    let list = |value: &serde_json::Value| value.as_array().cloned().unwrap_or_default();
    let answer = |witness: &serde_json::Value| {
        let symbols = list(&witness["Value"]).iter().filter_map(|s| s.as_str().map(str::to_owned)).collect();
        (symbols, list(&witness["Costs"]).iter().filter_map(serde_json::Value::as_i64).collect())
    };
    list(&json["Call"])
        .iter()
        .map(|call| normal(list(&call["Witnesses"]).iter().map(answer).collect()))
        .collect()
}

/// The answer sets by the definition.
pub fn by_definition(program: &Program) -> tocsat::Result<Answers> {
    let all = reference::answer_sets(program, false)?;
    Ok(normal(all.into_iter().map(|answer| (answer.symbols, answer.costs)).collect()))
}

fn normal(mut answers: Answers) -> Answers {
    for (symbols, _) in &mut answers {
        symbols.sort();
        symbols.dedup();
    }
    answers.sort();
    answers
}

/// clasp's preprocessing has given wrong answers on disjunctions.
const UNPROCESSED: &[&str] = &["--eq=0", "--trans-ext=no"];

/// All answer sets by clingo, with its preprocessing off.
pub fn answers(source: &str) -> Answers {
    answers_with(source, UNPROCESSED).expect("clingo gives a result")
}

/// clasp can lose an answer set of a choice rule whose weight body has a head atom with both signs.
/// With the rule normalised first, it does not.
pub fn second_opinion(source: &str) -> Option<Answers> {
    answers_with(source, &["--eq=0", "--trans-ext=all"])
}

/// `None` if clingo fails.
fn answers_with(source: &str, options: &[&str]) -> Option<Answers> {
    let mode = if source.starts_with("asp 1") { "--mode=clasp" } else { "--mode=clingo" };
    let arguments = [&[mode, "0", "--opt-mode=enum", "--outf=2"], options].concat();
    let output = run(&arguments, source.as_bytes());
    let json: serde_json::Value = serde_json::from_slice(&output).ok()?;
    (json["Result"] != "UNKNOWN").then(|| answers_in_json(&output))
}

/// How a comparison came out.
#[derive(Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Both give the same answer sets and costs.
    Agree,
    /// They differ on a program with a head cycle, and the definition is with tocsat.
    ClaspErrs,
    /// What each gave.
    Disagree(String),
}

/// Compares the answer sets of a program, and what the other commands say of them. Text that needs it is ground by the
/// same clingo.
pub fn compare(script: &Script, options: &Options) -> Outcome {
    let (source, reader) = (script.source(), Reader::new().without_grounder());
    let program = match reader.read_bytes("random", source.as_bytes()) {
        Err(Error::NeedsGrounder { .. }) => {
            reader.read_bytes("ground", &run(&["--mode=gringo"], source.as_bytes()))
        }
        program => program,
    };
    let plain = |answer: AnswerSet| (answer.symbols, answer.costs);
    let solve = |program: Program| -> tocsat::Result<(Program, Answers)> {
        let cnf = tocsat::compile(program.clone(), options)?;
        Ok((program, normal(cnf.answer_sets().map(|answer| answer.map(plain)).collect::<Result<_, _>>()?)))
    };
    let (program, found) = match program.and_then(solve) {
        Ok(solved) => solved,
        Err(error) => return Outcome::Disagree(format!("tocsat: {error}")),
    };
    if catch_unwind(AssertUnwindSafe(|| check_other_commands(&source, &program, &found, options))).is_err() {
        return Outcome::Disagree(
            "another command contradicts the answer sets, as its panic says".to_owned(),
        );
    }
    let is_found = |answers: &Option<Answers>| answers.as_ref() == Some(&found);
    let expected = answers_with(&source, UNPROCESSED);
    if is_found(&expected) || is_found(&second_opinion(&source)) {
        return Outcome::Agree;
    }
    let is_right = by_definition(&program).ok().map(|all| all == found);
    if is_right == Some(true) && testing::has_head_cycle(&program) {
        return Outcome::ClaspErrs;
    }
    // Without its preprocessing, clasp can give each answer set of a head cycle twice. And the second opinion can
    // run without end on an empty choice.
    let others: [&[&str]; 2] = [&[], &["--eq=0", "--trans-ext=weight"]];
    if is_right != Some(false) && others.iter().any(|options| is_found(&answers_with(&source, options))) {
        return Outcome::Agree;
    }
    Outcome::Disagree(format!("tocsat: {found:?}\nclingo: {expected:?}"))
}

/// Checks counts, estimates, parts, marginals, samples, the most probable answer sets and `why` against `answers`.
fn check_other_commands(source: &str, program: &Program, answers: &Answers, options: &Options) {
    let mut all = vec![AnswerSet::default(); answers.len()];
    for (answer, known) in all.iter_mut().zip(answers) {
        (answer.symbols, answer.costs) = known.clone();
    }
    let (program, description) = (program.clone(), source.to_owned());
    let case = Case { program, description, all, projected: Vec::new(), has_levels: false };
    counting::check(&case, &mut Dice::seeded(source.len() as u64), options, &mut Default::default());
    let reader = Reader::new().grounder("python3 -m clingo");
    match why::verdict(&reader, "random", source.as_bytes(), None).expect("`why` takes what `solve` takes") {
        Some(symbols) => assert!(answers.iter().any(|answer| answer.0 == symbols), "`why` gives {symbols:?}"),
        None => assert!(answers.is_empty(), "`why` gives a conflict"),
    }
}

/// The program and options of a seed: text for even seeds, and else aspif or a disjunctive one.
pub fn case(seed: u64) -> (Script, Options) {
    let mut dice = Dice::seeded(seed);
    let script = match seed % 6 {
        0 | 2 | 4 => generate::text(&mut dice, true),
        1 | 3 => generate::aspif(&mut dice),
        _ => generate::disjunctive(&mut dice),
    };
    let mut options = generate::options(&mut dice);
    options.project = false;
    (script, options)
}

/// Leaves out statements, and parts of the bodies of text rules, while `fails` stays true.
pub fn shrink(mut script: Script, fails: impl Fn(&Script) -> bool) -> Script {
    loop {
        let smaller =
            (0..script.statements.len()).rev().flat_map(|index| simpler(&script, index)).find(&fails);
        match smaller {
            Some(smaller) => script = smaller,
            None => return script,
        }
    }
}

/// The script without one statement, and with each single literal or element of it left out.
fn simpler(script: &Script, index: usize) -> Vec<Script> {
    let statement = &script.statements[index];
    let mut replacements = vec![None];
    for (start, _) in
        statement.match_indices([',', ';']).filter(|&(at, _)| statement[at + 1..].starts_with(' '))
    {
        let mut depth = 0;
        let length = statement[start + 1..].find(|character| {
            depth += i32::from("({".contains(character)) - i32::from(")}".contains(character));
            depth < 0 || depth == 0 && ";.".contains(character)
        });
        replacements.extend(
            length.map(|length| Some([&statement[..start], &statement[start + 1 + length..]].concat())),
        );
    }
    let replace = |replacement: Option<String>| {
        let mut smaller = script.clone();
        smaller.statements.splice(index..=index, replacement);
        smaller
    };
    replacements.into_iter().map(replace).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_keeps_only_what_the_failure_needs() {
        let statements =
            ["{a}.", "b :- a; not c; 1 {d; e(1,2); f} 2.", "c :- b."].map(str::to_owned).to_vec();
        let small = shrink(Script { is_aspif: false, statements }, |script| script.source().contains('f'));
        assert_eq!(small.source(), "b :- a; 1 {d; f} 2.\n");
    }
}
