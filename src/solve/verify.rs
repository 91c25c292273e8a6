//! `--verify`: each answer set by the definition, and the claim that no other follows by a proof.
//!
//! The formula for that claim is made here from the answers alone, so it does not rely on how they were
//! searched for.

use tocsat_encodings::bounds::{self, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit};

use super::prover::{self, Outcome};
use super::{Model, Solver};
use crate::cnf::{AnswerSet, Cnf, Original};
use crate::error::{Error, Result};

/// A list of more answer sets than this is not proved complete, since each takes a clause.
const MOST_EXCLUDED: u64 = 10_000;

pub(super) struct Verifier<'a> {
    cnf: &'a Cnf,
    original: &'a Original,
    solver: Solver,
    /// The CNF, and for an enumeration one clause against each answer so far.
    formula: ClauseBuffer,
    optimises: bool,
    last: Option<Model>,
    checked: u64,
    /// What is known of the claim that nothing follows, once it has been made.
    conclusion: Option<String>,
}

impl<'a> Verifier<'a> {
    /// `None` unless the CNF was compiled to be verified.
    pub fn new(cnf: &'a Cnf, solver: &Solver, optimises: bool) -> Option<Verifier<'a>> {
        let (original, mut formula) = (cnf.original.as_ref()?, ClauseBuffer::default());
        cnf.add_to(&mut formula);
        let solver = solver.clone();
        Some(Verifier { cnf, original, solver, formula, optimises, last: None, checked: 0, conclusion: None })
    }

    /// Looks for the first model with a proof running, so that a refutation need not be found twice.
    pub fn first_model(&mut self) -> Result<Option<Model>> {
        let proof = match prover::solve(&self.solver, &self.formula)? {
            Outcome::Model(model) => return Ok(Some(model)),
            Outcome::Refuted(proof) => proof,
        };
        self.conclusion = Some(match self.original.is_refuted {
            true => "not verified: simplification found that there is no answer set, which leaves no proof; \
                     --no-simplify gives one"
                .to_owned(),
            false => format!("verified: the CNF has no model, by {proof}"),
        });
        Ok(None)
    }

    pub fn check_answer(&mut self, model: &Model, answer: &AnswerSet) -> Result<()> {
        let Original { definition, lits, .. } = self.original;
        self.checked += 1;
        definition.check(|atom| model.holds(lits[atom.index()]), &answer.symbols, &answer.costs).map_err(
            |cause| Error::Verification(format!("answer {} is no answer set: {cause}", self.checked)),
        )?;
        if self.optimises {
            self.last = Some(model.clone());
        } else if self.checked <= MOST_EXCLUDED {
            let differs =
                self.cnf.deciding.iter().map(|var| var.positive().negated_if(model.holds(var.positive())));
            self.formula.add_clause(&differs.collect::<Vec<_>>());
        }
        Ok(())
    }

    /// Checks the claim that there is no further answer, or no better one.
    pub fn check_end(&mut self) -> Result<()> {
        if self.conclusion.is_some() {
            return Ok(());
        }
        let kind = if self.optimises { "better" } else { "other" };
        if let Some(best) = self.last.take() {
            self.demand_better(&best);
        } else if self.checked > MOST_EXCLUDED {
            self.conclusion =
                Some(format!("not verified: that a list of over {MOST_EXCLUDED} answer sets is complete"));
            return Ok(());
        }
        match prover::solve(&self.solver, &self.formula)? {
            Outcome::Model(_) => {
                Err(Error::Verification(format!("the search ended, but the CNF has {kind} models")))
            }
            Outcome::Refuted(proof) => {
                self.conclusion = Some(format!("verified: the CNF has no {kind} answer set, by {proof}"));
                Ok(())
            }
        }
    }

    /// Asks for a lower cost at some priority, and for no higher one at those above it.
    fn demand_better(&mut self, best: &Model) {
        let (mut improvements, mut no_worse) = (Vec::new(), Lit::TRUE);
        for level in &self.cnf.legend.objective {
            let terms: Vec<Term> = level.penalties().map(|(lit, weight)| Term { lit, weight }).collect();
            let cost: u64 = terms.iter().filter(|term| best.holds(term.lit)).map(|term| term.weight).sum();
            let [as_high, higher] = [cost, cost + 1].map(|bound| {
                bounds::at_least(&mut self.formula, &terms, bound, self.cnf.bounds, Direction::Backward)
            });
            let [improves, keeps] = [(); 2].map(|()| self.formula.new_lit());
            for clause in
                [[!improves, no_worse], [!improves, !as_high], [!keeps, no_worse], [!keeps, !higher]]
            {
                self.formula.clause(&clause);
            }
            improvements.push(improves);
            no_worse = keeps;
        }
        self.formula.clause(&improvements);
    }

    /// What was checked, one line for each thing.
    pub fn report(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.checked > 0 {
            let plural = if self.checked == 1 { "" } else { "s" };
            lines.push(format!("verified: {} answer set{plural}, against the program as read", self.checked));
        }
        lines.extend(self.conclusion.clone());
        lines
    }
}
