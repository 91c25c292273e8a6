//! `--verify`: each answer set by the definition, and the claim that no other follows by a proof.
//!
//! The formula for that claim is made here from the answers alone, so it does not rely on how they were
//! searched for. Only an optimum of the engine comes with a [`Certificate`] instead.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, gates};

use super::consequences::Consequences;
use super::dominance::Dominance;
use super::instance::Instance;
use super::minimality::MinimalityChecker;
use super::objective::Objective;
use super::optimise::Certificate;
use super::prover::{self, Outcome};
use super::solver::Solver;
use super::solving::Solving;
use crate::cnf::{Formula, MinimalityCheck, Original};
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::program::Atom;
use crate::sat::{self, Cdcl, Model, Solve};

/// A list of more answer sets than this is not proved complete, since each takes a clause.
const MOST_EXCLUDED: u64 = 10_000;

/// What a search says when it ends. Each is about the answer sets within some bounds.
pub(super) enum Claim<'a> {
    NoAnswer,
    NoBetter,
    /// The answers since the last claim are all.
    NoOther,
    Consequences(Consequences, FxHashSet<&'a str>),
}

pub(super) struct Verifier<'a> {
    cnf: &'a Formula,
    checks: &'a [MinimalityCheck],
    original: &'a Original,
    solver: Solver,
    dominance: Option<Dominance>,
    /// Whether an optimisation leaves out dominated answer sets too.
    is_recording: bool,
    objective: Arc<Objective>,
    stop: Stop,
    checked: u64,
    /// Since the last claim: how many answers there were, a clause against each, and how many had each symbol.
    listed: u64,
    excluded: ClauseBuffer,
    occurrences: FxHashMap<String, u64>,
    /// Whether the search for the first model has given a proof that there is none.
    is_refuted: bool,
    conclusions: Vec<String>,
}

impl<'a> Verifier<'a> {
    /// `None` unless the CNF was compiled to be verified.
    pub fn new(
        instance: &Instance<'a>,
        solving: &Solving,
        objective: &Arc<Objective>,
        stop: &Stop,
    ) -> Option<Verifier<'a>> {
        let encoding = instance.encoding;
        Some(Verifier {
            cnf: encoding.formula(),
            checks: encoding.checks(),
            original: encoding.formula().original.as_ref()?,
            solver: instance.solver().clone(),
            dominance: instance.steering.dominance.clone(),
            is_recording: instance.steering.recorded(solving).is_some(),
            objective: Arc::clone(objective),
            stop: stop.clone(),
            checked: 0,
            listed: 0,
            excluded: ClauseBuffer::default(),
            occurrences: FxHashMap::default(),
            is_refuted: false,
            conclusions: Vec::new(),
        })
    }

    /// Looks for the first model with a proof running, so that a refutation need not be found twice.
    pub fn first_model(&mut self, bounds: &[i64]) -> Result<Option<Model>> {
        match self.prove(self.formula(bounds)?)? {
            Outcome::Model(model) => return Ok(Some(model)),
            Outcome::Refuted(proof) => self.conclude(&Claim::NoAnswer, bounds, &proof),
        }
        self.is_refuted = true;
        Ok(None)
    }

    pub fn check_answer(&mut self, model: &Model, bounds: &[i64]) -> Result<()> {
        let (Original { definition, lits, .. }, answer) =
            (self.original, self.cnf.legend.read(|lit| model.holds(lit)));
        (self.checked, self.listed) = (self.checked + 1, self.listed + 1);
        let fault = |cause: String| Error::Verification(format!("answer {} {cause}", self.checked));
        let is_true = |atom: Atom| model.holds(lits[atom.index()]);
        if let Some(cause) = definition.fault(is_true, &answer.symbols, &answer.costs, &self.stop)? {
            return Err(fault(format!("is no answer set: {cause}")));
        }
        if !self.objective.meets(model, bounds) {
            return Err(fault("costs more than it may".to_owned()));
        }
        if self.listed <= MOST_EXCLUDED {
            self.excluded.clause(&match &self.dominance {
                Some(dominance) => dominance.clause(model),
                None => self.cnf.deciding.iter().map(|&var| !model.lit(var)).collect(),
            });
        }
        for symbol in answer.symbols {
            *self.occurrences.entry(symbol).or_default() += 1;
        }
        Ok(())
    }

    pub fn check_optimum(&mut self, best: &Model, certificate: Option<Certificate>) -> Result<()> {
        let Some(certificate) = certificate else {
            return self.check(Claim::NoBetter, &self.objective.bounds_below(best));
        };
        let proof = certificate.check(self.cnf, &self.objective.penalties(best), &self.stop)?;
        self.conclude(&Claim::NoBetter, &[], &proof);
        Ok(())
    }

    pub fn check(&mut self, claim: Claim<'_>, bounds: &[i64]) -> Result<()> {
        let mut formula = self.formula(bounds)?;
        match &claim {
            _ if self.is_refuted => return Ok(()),
            Claim::NoAnswer => {}
            Claim::NoBetter if !self.is_recording => {}
            Claim::NoOther | Claim::NoBetter if self.listed > MOST_EXCLUDED => {
                let line =
                    format!("not verified: that a list of over {MOST_EXCLUDED} answer sets is complete");
                self.conclusions.push(line);
                return Ok(());
            }
            Claim::NoOther | Claim::NoBetter => {
                for clause in self.excluded.clauses() {
                    formula.add_clause(clause);
                }
            }
            Claim::Consequences(kind, symbols) => self.demand_change(&mut formula, *kind, symbols)?,
        }
        let Outcome::Refuted(proof) = self.prove(formula)? else {
            let kind = if matches!(claim, Claim::NoBetter) { "better" } else { "other" };
            return Err(Error::Verification(format!("the search ended, but the CNF has {kind} models")));
        };
        self.conclude(&claim, bounds, &proof);
        Ok(())
    }

    /// With head cycles, the engine first finds the refinements that the formula needs.
    fn prove(&self, mut formula: ClauseBuffer) -> Result<Outcome> {
        if !self.checks.is_empty() {
            let mut engine = Cdcl::with(formula.var_count(), formula.clauses(), 0, &self.stop)?;
            let mut checker = <MinimalityChecker>::new(self.checks, self.cnf.bounds, &self.stop)?;
            while let Some(candidate) = engine.solve(&[], &self.stop)? {
                let refinements = checker.refinements(&candidate, &self.stop)?;
                if refinements.is_empty() {
                    return Ok(Outcome::Model(candidate));
                }
                for refinement in refinements {
                    engine.refine(&refinement);
                    refinement.add_to(&mut formula);
                }
            }
        }
        prover::solve(&self.solver, &formula, &self.stop)
    }

    fn formula(&self, bounds: &[i64]) -> Result<ClauseBuffer> {
        let mut formula = ClauseBuffer::default();
        sat::load(&mut formula, self.cnf.var_count, self.cnf.clauses(), &self.stop)?;
        self.objective.encode_bounds(&mut formula, bounds);
        Ok(formula)
    }

    /// Checks that the answers so far give these consequences, and asks for a model that would change them.
    fn demand_change(
        &self,
        formula: &mut ClauseBuffer,
        kind: Consequences,
        symbols: &FxHashSet<&str>,
    ) -> Result<()> {
        let is_brave = kind == Consequences::Brave;
        let witnessed = self.occurrences.iter().filter(|&(_, &count)| is_brave || count == self.listed);
        if witnessed.map(|(symbol, _)| symbol.as_str()).collect::<FxHashSet<_>>() != *symbols {
            return Err(Error::Verification("the consequences are not those of the answers".into()));
        }
        let mut conditions: FxHashMap<&str, Vec<Lit>> = FxHashMap::default();
        for &(lit, span) in &self.cnf.legend.symbols {
            conditions.entry(self.cnf.legend.symbol(span)).or_default().push(lit);
        }
        let open = conditions.iter().filter(|(symbol, _)| symbols.contains(**symbol) != is_brave);
        let changes: Vec<Lit> =
            open.map(|(_, lits)| gates::or(formula, lits, Direction::Both).negated_if(!is_brave)).collect();
        formula.clause(&changes);
        Ok(())
    }

    fn conclude(&mut self, claim: &Claim<'_>, bounds: &[i64], proof: &str) {
        (self.listed, self.excluded, self.occurrences) = Default::default();
        let within = if bounds.is_empty() { "" } else { " within the bound" };
        self.conclusions.push(match claim {
            Claim::NoAnswer if self.original.is_refuted => {
                "not verified: simplification found that there is no answer set, which leaves no proof; \
                 `Options::simplify = false` gives one"
                    .to_owned()
            }
            Claim::NoAnswer => format!("verified: the CNF has no model{within}, by {proof}"),
            Claim::NoBetter if self.is_recording => {
                format!("verified: an answer dominates each better answer set, by {proof}")
            }
            Claim::NoOther if self.dominance.is_some() => {
                format!("verified: an answer dominates each other answer set{within}, by {proof}")
            }
            Claim::NoBetter => format!("verified: the CNF has no better answer set, by {proof}"),
            Claim::NoOther => format!("verified: the CNF has no other answer set{within}, by {proof}"),
            Claim::Consequences(..) => {
                format!("verified: no model{within} changes the consequences, by {proof}")
            }
        });
    }

    /// What was checked, one line for each thing.
    pub fn report(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.checked > 0 {
            let plural = if self.checked == 1 { "" } else { "s" };
            lines.push(format!("verified: {} answer set{plural}, against the program as read", self.checked));
        }
        lines.extend(self.conclusions.iter().cloned());
        lines
    }
}
