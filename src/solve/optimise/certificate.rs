//! The proof of an optimum, put together from what the two searches did.
//!
//! To the CNF it adds clauses that every better model meets, each justified here by arithmetic:
//!
//! - the reasons that the bound gave, whose weights are added up again;
//! - the counters over cores, which only define new variables;
//! - what the lower bound implies. That depends on the cores, so such a clause has a guard, a variable that is
//!   defined to hold once all cores so far do.
//!
//! All else that the engines held is a lemma of a DRAT proof that this formula has no model.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use super::reformulation::ReformulatedObjective;
use crate::check;
use crate::cnf::Formula;
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::sat::cdcl::Logged;
use crate::solve::objective::Objective;

const FILE: &str = "a temporary file for the proof";

#[derive(Clone)]
pub(super) enum ProofStep {
    Clause(Logged, Vec<Lit>),
    /// The next three change the [`ReformulatedObjective`].
    Core(Vec<Lit>),
    AtMostOne(Vec<Lit>),
    Relax,
    /// No better model has this penalty.
    Harden(Lit),
    /// The lower bound has met the best cost.
    NextLevel,
    /// The lower bound leaves no room for a better model.
    Close,
}

pub(in crate::solve) struct Certificate {
    objective: Arc<Objective>,
    /// For each penalty, its priorities and weights.
    weights: FxHashMap<Lit, Vec<(usize, i64)>>,
    /// Its new variables are those of core-guided search. Guards are numbered down from the highest.
    added: ClauseBuffer,
    excesses: FxHashSet<Vec<Lit>>,
    guard: Lit,
    guard_count: u32,
    /// The lowest penalties that any step was checked against.
    best: Vec<i64>,
    level: usize,
    reformulated: ReformulatedObjective,
    proof: BufWriter<File>,
}

impl Certificate {
    pub fn new(var_count: u32, objective: &Arc<Objective>) -> Result<Certificate> {
        let mut weights: FxHashMap<Lit, Vec<(usize, i64)>> = FxHashMap::default();
        for (level, terms) in objective.levels.iter().enumerate() {
            for term in terms {
                weights.entry(term.lit).or_default().push((level, term.weight as i64));
            }
        }
        Ok(Certificate {
            objective: Arc::clone(objective),
            weights,
            added: ClauseBuffer::after(var_count),
            excesses: FxHashSet::default(),
            guard: Lit::TRUE,
            guard_count: 0,
            best: vec![i64::MAX],
            level: 0,
            reformulated: ReformulatedObjective::new(&objective.levels[0]),
            proof: BufWriter::new(tempfile::tempfile().map_err(Error::write(FILE))?),
        })
    }

    /// `best` are the penalties of the best model so far.
    pub(super) fn take(&mut self, step: ProofStep, best: &[i64]) -> Result<()> {
        if *best < *self.best {
            self.best = best.to_vec();
        }
        let lower_bound = self.reformulated.lower_bound as i64;
        // The most that a better model can cost at this priority, since it cannot cost less at those above.
        let most = best.get(self.level).map_or(-1, |cost| cost - i64::from(self.level + 1 == best.len()));
        match step {
            ProofStep::Clause(Logged::Lemma, clause) => self.write(b'a', &clause)?,
            ProofStep::Clause(Logged::Deletion, clause) => self.write(b'd', &clause)?,
            ProofStep::Clause(Logged::Explanation, mut clause) => {
                clause.sort_unstable();
                clause.dedup();
                demand(self.least_penalties(&clause)[..] >= *best, "a reason is within the bound")?;
                self.excesses.insert(clause);
            }
            ProofStep::Core(core) => {
                self.prove(&core)?;
                self.reformulated.take_core(core);
            }
            ProofStep::AtMostOne(lits) => {
                for (place, &first) in lits.iter().enumerate() {
                    for &second in &lits[..place] {
                        self.prove(&[first, second])?;
                    }
                }
                self.reformulated.take_at_most_one(&mut self.added, &lits);
            }
            ProofStep::Relax => drop(self.reformulated.relax(&mut self.added)),
            ProofStep::Harden(lit) => {
                demand(
                    lower_bound + self.reformulated.weight(lit) as i64 > most,
                    "an affordable penalty was ruled out",
                )?;
                self.added.clause(&[!self.guard, !lit]);
            }
            ProofStep::NextLevel => {
                demand(
                    best.get(self.level).is_some_and(|&cost| lower_bound >= cost),
                    "a priority was left too soon",
                )?;
                self.level += 1;
                self.reformulated = ReformulatedObjective::new(
                    self.objective.levels.get(self.level).map_or(&[], Vec::as_slice),
                );
            }
            ProofStep::Close => {
                demand(lower_bound > most, "the lower bound is below the best cost")?;
                self.added.clause(&[!self.guard]);
            }
        }
        Ok(())
    }

    /// Of a model that breaks the clause.
    fn least_penalties(&self, clause: &[Lit]) -> Vec<i64> {
        let mut sums = vec![0; self.objective.levels.len()];
        for &(level, weight) in clause.iter().filter_map(|&lit| self.weights.get(&!lit)).flatten() {
            sums[level] += weight;
        }
        sums
    }

    /// Makes a new guard, which holds if the old one and this clause do, and a lemma that it does.
    fn prove(&mut self, clause: &[Lit]) -> Result<()> {
        let guard = Var::new(Var::MAX - self.guard_count).positive();
        for &lit in clause {
            self.added.clause(&[!self.guard, !lit, guard]);
        }
        (self.guard, self.guard_count) = (guard, self.guard_count + 1);
        self.write(b'a', &[guard])
    }

    /// Writes a step of binary DRAT.
    fn write(&mut self, kind: u8, clause: &[Lit]) -> Result<()> {
        let mut bytes = vec![kind];
        for mut number in clause.iter().map(|lit| lit.index()) {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
        bytes.push(0);
        self.proof.write_all(&bytes).map_err(Error::write(FILE))
    }

    /// Checks that no model has lower penalties than these, and says in a few words by what.
    pub fn check(mut self, formula: &Formula, best: &[i64], stop: &Stop) -> Result<String> {
        demand(*best <= *self.best, "the last answer is not the best one")?;
        self.write(b'a', &[])?;
        self.proof.rewind().map_err(Error::write(FILE))?;
        let clauses =
            formula.clauses().chain(self.added.clauses()).chain(self.excesses.iter().map(Vec::as_slice));
        let name = "the proof of the engine";
        let lemmas = check::refutes_or_fails(clauses, name, self.proof.get_ref(), stop)?;
        Ok(format!("{name}, of {lemmas} lemmas"))
    }
}

fn demand(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Verification(format!("in the proof of the optimum, {fault}"))) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Encoding;
    use crate::{Options, Reader};

    /// `a` costs 3 and `b` costs 5, and one of them holds.
    fn check(steps: impl Fn(Lit, Lit) -> Vec<ProofStep>, best: i64) -> Result<String> {
        let aspif = b"asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 2 -1 -2\n2 0 2 1 3 2 5\n0\n";
        let cnf = crate::compile(Reader::new().read_bytes("p", aspif)?, &Options::default())?;
        let objective = Arc::new(Objective::of(cnf.formula()));
        let mut certificate = Certificate::new(cnf.var_count(), &objective)?;
        for step in steps(objective.levels[0][0].lit, objective.levels[0][1].lit) {
            certificate.take(step, &[best])?;
        }
        certificate.check(cnf.formula(), &[best], &Stop::new())
    }

    #[test]
    fn an_optimum_is_proved_by_cores_or_by_the_limit() {
        assert!(check(|a, b| vec![ProofStep::Core(vec![a, b]), ProofStep::Close], 3).is_ok());
        assert!(
            check(|a, b| [!a, !b].map(|lit| ProofStep::Clause(Logged::Explanation, vec![lit])).to_vec(), 3)
                .is_ok()
        );
    }

    #[test]
    fn no_false_step_proves_a_cost_that_is_not_optimal() {
        let cheats: [fn(Lit, Lit) -> Vec<ProofStep>; 7] = [
            |_, _| Vec::new(),
            |_, b| vec![ProofStep::Core(vec![b]), ProofStep::Close],
            |a, b| vec![ProofStep::Core(vec![a, b]), ProofStep::Close],
            |a, b| vec![ProofStep::Harden(b), ProofStep::Harden(a)],
            |a, b| vec![ProofStep::Core(vec![a, b]), ProofStep::NextLevel, ProofStep::Close],
            |a, b| [!a, !b].map(|lit| ProofStep::Clause(Logged::Explanation, vec![lit])).to_vec(),
            |a, b| vec![ProofStep::Harden(b), ProofStep::Clause(Logged::Lemma, vec![!a])],
        ];
        for cheat in cheats {
            assert!(matches!(check(cheat, 5), Err(Error::Verification(_))));
        }
    }
}
