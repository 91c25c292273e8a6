//! Checking a DRAT proof with dratify, behind two guards that a proof from outside needs.
//!
//! - dratify sizes its tables by the highest variable, so variables are numbered densely first.
//! - It keeps a literal true after the clause that forced it is deleted, and would then take the opposite
//!   literal as RAT, since no clause is left to resolve with. Such a step is refused here.

use std::io::{self, Read};

use dratify::Checker;
use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::drat::{ProofLine, Steps};
use crate::error::{Error, Result};
use crate::monitor::Stop;

/// A literal of dratify's that a unit clause makes false. No step that starts with it is RAT without being
/// RUP, so such a step asks for RUP alone.
const FALSE: dratify::Lit = 0;

/// Checks that `proof`, which errors call `name`, refutes the clauses. Returns its number of lemmas.
pub(crate) fn refutes<'a>(
    clauses: impl Iterator<Item = &'a [Lit]>,
    name: &str,
    proof: impl Read,
) -> Result<u64> {
    let mut steps = Steps::new(name, Box::new(proof))?;
    let mut numbering = Numbering::default();
    let mut formula = vec![vec![dratify::neg(FALSE)]];
    formula.extend(clauses.map(|clause| clause.iter().map(|lit| numbering.lit(lit.to_dimacs())).collect()));
    let mut checker = Checker::new(numbering.0.len() as u32 + 1, &formula, true, true);
    drop(formula);

    // With no steps, `check` reports on those so far, and is content once propagation finds a conflict.
    let (mut step, mut clause, mut report) = (ProofLine::default(), Vec::new(), checker.check(&[]));
    let (mut was_deleted, mut lemmas) = (Vec::new(), 0);
    while !report.ok {
        if !steps.read(&mut step)? {
            return Err(
                steps.fault("the proof ends without a contradiction: it is cut short or for another CNF")
            );
        }
        clause.clear();
        clause.extend(step.literals.iter().map(|&literal| numbering.lit(literal)));
        was_deleted.resize(2 * (numbering.0.len() + 1), false);
        if !checker.check_step(step.is_deletion, &clause) {
            return Err(steps.fault("this clause does not follow: the proof is damaged or for another CNF"));
        }
        if step.is_deletion {
            for &lit in &clause {
                was_deleted[lit as usize] = true;
            }
            continue;
        }
        lemmas += 1;
        let rat_steps = std::mem::replace(&mut report, checker.check(&[])).rat_steps;
        if report.rat_steps > rat_steps {
            let opposite = dratify::neg(clause[0]);
            if was_deleted[opposite as usize] && checker.check_step(false, &[FALSE, opposite]) {
                return Err(
                    steps.fault("this clause contradicts a literal whose reason the proof has deleted")
                );
            }
        }
    }
    Ok(lemmas)
}

/// The same for a proof of our own solver, so that a fault is a failed check. `stop` ends it.
pub(crate) fn refutes_or_fails<'a>(
    clauses: impl Iterator<Item = &'a [Lit]>,
    name: &str,
    proof: impl Read,
    stop: &Stop,
) -> Result<u64> {
    let result = refutes(clauses, name, Until(stop, proof));
    stop.check()?;
    result.map_err(|error| Error::Verification(error.to_string()))
}

/// Fails once it is to stop. It reads little at a time, since checking is slow.
struct Until<'a, R>(&'a Stop, R);

impl<R: Read> Read for Until<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.check().map_err(io::Error::other)?;
        let length = buffer.len().min(1 << 12);
        self.1.read(&mut buffer[..length])
    }
}

/// dratify's variable for each variable that has occurred. Its variable 0 is that of [`FALSE`].
#[derive(Default)]
struct Numbering(FxHashMap<u32, u32>);

impl Numbering {
    fn lit(&mut self, literal: i32) -> dratify::Lit {
        let next = self.0.len() as u32 + 1;
        2 * *self.0.entry(literal.unsigned_abs()).or_insert(next) + u32::from(literal < 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL_FOUR: [&[i32]; 4] = [&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]];

    fn check(clauses: &[&[i32]], proof: &[u8]) -> std::result::Result<u64, String> {
        let lits = |clause: &&[i32]| clause.iter().filter_map(|&number| Lit::from_dimacs(number)).collect();
        let clauses: Vec<Vec<Lit>> = clauses.iter().map(lits).collect();
        refutes(clauses.iter().map(Vec::as_slice), "proof", proof).map_err(|error| error.to_string())
    }

    #[test]
    fn text_and_binary_proofs_pass() {
        assert_eq!(check(&ALL_FOUR, b"c a comment\r\n1\n0 0"), Ok(1));
        assert_eq!(check(&ALL_FOUR, b"d 7 8 0\n2000000000 -1 0\n1 0\n"), Ok(2));
        assert_eq!(check(&ALL_FOUR, b"d\x0e\x20\0a\x80\x01\x03\0a\x02\0a\0"), Ok(2));
        assert_eq!(check(&ALL_FOUR, b"\xff\xfe1\0 \x000\0"), Ok(1));
    }

    #[test]
    fn damaged_proofs_fail_at_their_place() {
        let cases: [(&[u8], &str); 8] = [
            (b"", "proof:1: the proof ends without a contradiction"),
            (b"\n0\n", "proof:2: this clause does not follow"),
            (b"d 1 2 0\n1 0\n0\n", "proof:2: this clause does not follow"),
            (b"1", "proof:1: the proof is cut short"),
            (b"1 x 0", "proof:1: expected a literal"),
            (b"a\x02", "proof: step 1: this is no step"),
            (b"a\x06\0a\x01\0", "proof: step 2: a literal is out of range"),
            (b"a\xff\xff\xff\xff\x7f\0", "proof: step 1: a literal is out of range"),
        ];
        for (proof, message) in cases {
            let error = check(&ALL_FOUR, proof).unwrap_err();
            assert!(error.starts_with(message), "{error}");
        }
    }

    #[test]
    fn deleting_a_reason_cannot_refute_a_satisfiable_formula() {
        let error = check(&[&[1], &[-1, 2]], b"d -1 2 0\n-2 0\n0\n").unwrap_err();
        assert!(error.starts_with("proof:2: this clause contradicts"), "{error}");
    }

    #[test]
    fn no_random_proof_refutes_a_satisfiable_formula() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut clause = |longest| -> Vec<i32> {
                let mut vars = vec![1, 2, 3, 4];
                rng.shuffle(&mut vars);
                vars[..rng.usize(1..=longest)]
                    .iter()
                    .map(|&var| if rng.bool() { var } else { -var })
                    .collect()
            };
            // All variables true is a model.
            let mut clauses: Vec<Vec<i32>> = (0..5).map(|_| clause(2)).collect();
            clauses.retain(|clause| clause.iter().any(|&literal| literal > 0));
            let line = |clause: &[i32]| {
                clause.iter().map(|literal| format!("{literal} ")).collect::<String>() + "0\n"
            };
            let mut proof: String =
                clauses.iter().step_by(2).map(|clause| format!("d {}", line(clause))).collect();
            proof.extend((0..3).map(|_| line(&clause(2))));
            let clauses: Vec<&[i32]> = clauses.iter().map(Vec::as_slice).collect();
            assert!(check(&clauses, (proof.clone() + "0\n").as_bytes()).is_err(), "{clauses:?}\n{proof}");
        }
    }
}
