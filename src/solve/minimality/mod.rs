//! The minimality check for components with a head cycle, by counterexample-guided abstraction refinement (CEGAR).
//!
//! The main solver proposes a *candidate*. For each component, a solver of its own looks for a *counterexample*: a
//! smaller model of the reduct. That gives a refinement, a clause against every candidate to which the same
//! counterexample applies, as for 2QBF (Janota and Marques-Silva 2011). A candidate with none is an answer set.
//!
//! For each literal that it reads, a component's solver has a variable that means "this may hold". It must allow the
//! literals of the candidate, and tries to allow more. Each one more stays out of the refinement, which is then
//! stronger. It also tries to remove as many true atoms as it can. In a large component those fall into parts that have
//! nothing to do with each other, and each part gives a refinement of its own.

mod subset_solver;

use rustc_hash::FxHashMap;
use subset_solver::{Generalising, SubsetProblem, SubsetSolver};
use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var};

use super::parameters::{MOST_HEADS_SPLIT, MOST_PARTS};
use crate::analysis::Memo;
use crate::cnf::MinimalityCheck;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Meter, Propagator, Refinement, Stage};
use crate::sat::{Model, Solve};
use crate::shortcut::Shortcut;

#[derive(Clone)]
pub(super) struct MinimalityChecker<S = Generalising> {
    components: Vec<Component<S>>,
    /// The gates that refinements have added to the main solver.
    memo: Memo,
}

#[derive(Clone)]
struct Component<S> {
    check: MinimalityCheck,
    solver: S,
    /// A literal of the candidates, and this solver's literal that says that it may hold.
    mays: Vec<(Lit, Lit)>,
    /// For each pivot, this solver's literal that says that the smaller model lacks it.
    removed: Vec<Lit>,
    /// The assumptions of the last candidate that passed.
    passed: Option<Vec<Lit>>,
    /// Whether the last search found no counterexample.
    is_passing: bool,
}

impl<S: SubsetSolver> MinimalityChecker<S> {
    pub fn new(
        checks: &[MinimalityCheck],
        bounds: BoundEncoding,
        stop: &Stop,
    ) -> Result<MinimalityChecker<S>> {
        let components = checks.iter().map(|check| Component::new(check, bounds, stop));
        Ok(MinimalityChecker {
            components: components.collect::<Result<_>>()?,
            memo: Memo::new(Direction::Forward, bounds),
        })
    }

    /// A refinement for each counterexample that is found. The candidate has values for all variables of the
    /// main solver, and that must take all of them, in order.
    pub fn refinements(&mut self, candidate: &Model, stop: &Stop) -> Result<Vec<Refinement>> {
        let (mut counterexamples, mut var_count) = (Vec::new(), candidate.var_count());
        // A stop must not leave gates in the memo that no solver has.
        for component in &mut self.components {
            let found = component.counterexamples(candidate, stop)?;
            counterexamples.extend(found.into_iter().map(|pivots| (&component.check, pivots)));
        }
        let refinement = |(check, pivots): (&MinimalityCheck, Vec<usize>)| {
            let mut removed = vec![Lit::FALSE; check.reduct.pivot_count()];
            for pivot in pivots {
                removed[pivot] = Lit::TRUE;
            }
            let mut gates = ClauseBuffer::after(var_count);
            let clause = check.clause(&mut gates, &mut self.memo, &removed);
            let new_vars = gates.var_count() - var_count;
            var_count += new_vars;
            Refinement { new_vars, gates, clause }
        };
        Ok(counterexamples.into_iter().map(refinement).collect())
    }
}

impl Propagator for MinimalityChecker {
    fn stage(&self) -> Stage {
        Stage::Last
    }

    fn check_model(&mut self, model: &Model, meter: &mut Meter, stop: &Stop) -> Result<Vec<Refinement>> {
        let refinements = self.refinements(model, stop)?;
        meter.ticks += self.components.iter_mut().map(|component| component.solver.take_ticks()).sum::<u64>();
        meter.shortcuts.add(Shortcut::Refinement, refinements.len());
        Ok(refinements)
    }
}

impl<S: SubsetSolver> Component<S> {
    fn new(check: &MinimalityCheck, bounds: BoundEncoding, stop: &Stop) -> Result<Component<S>> {
        let mut formula = ClauseBuffer::default();
        let removed = check.any_removal(&mut formula);
        let (mut known, mut mays) = (FxHashMap::default(), Vec::new());
        let mut may = |lit: Lit| match lit.is_constant() {
            true => lit,
            false => *known.entry(lit).or_insert_with(|| {
                mays.push((lit, formula.new_lit()));
                mays[mays.len() - 1].1
            }),
        };
        let reads: Vec<[Lit; 2]> = check.lits.iter().map(|&lit| [may(lit), may(!lit)]).collect();
        // A smaller model is a removal to which the reduct has no objection.
        let mut memo = Memo::new(Direction::Backward, bounds);
        memo.whole_sums = Some(Vec::new());
        let mut logic = memo.on(&mut formula);
        for objection in check.reduct.objections_split(MOST_HEADS_SPLIT, &mut logic, &reads, &removed) {
            logic.forbid(&objection);
        }
        let (sums, mut occurs) =
            (memo.whole_sums.unwrap_or_default(), vec![false; formula.var_count() as usize + 1]);
        for lit in formula.flat().iter().chain(sums.iter().flat_map(|(terms, _)| terms).map(|term| &term.lit))
        {
            occurs[lit.var_number() as usize] = true;
        }
        mays.retain(|(_, may)| occurs[may.var_number() as usize]);
        let solver = S::start(&SubsetProblem { clauses: formula, sums, encoding: bounds }, stop)?;
        Ok(Component { check: check.clone(), solver, mays, removed, passed: None, is_passing: false })
    }

    /// Each as the pivots that a smaller model lacks.
    fn counterexamples(&mut self, candidate: &Model, stop: &Stop) -> Result<Vec<Vec<usize>>> {
        let (mut assumptions, mut optional) = (Vec::new(), Vec::new());
        for &(lit, may) in &self.mays {
            if candidate.holds(lit) { assumptions.push(may) } else { optional.push(may) }
        }
        if self.passed.as_ref() == Some(&assumptions) {
            return Ok(Vec::new());
        }
        let truths = &self.check.lits;
        let wishes = self
            .removed
            .iter()
            .zip(truths)
            .map(|(removed, &truth)| removed.negated_if(!candidate.holds(truth)));
        // Wishes undo the assumptions that this candidate shares with the last, and gain nothing where it passes.
        if !self.is_passing {
            self.solver.wish_for(wishes.filter(|wish| !wish.is_constant()));
        }
        let found = self.solver.find(&assumptions, &optional, stop)?;
        self.is_passing = found.is_none();
        let Some(model) = found else {
            self.passed = Some(assumptions);
            return Ok(Vec::new());
        };
        let is_removed = Vec::from_iter(self.removed.iter().map(|&removed| model.holds(removed)));
        // A part is a counterexample if the candidate loses a shared head by it. Some part does.
        let is_loss =
            |&pivot: &usize| pivot < self.check.reduct.shared_heads().len() && candidate.holds(truths[pivot]);
        let mut parts = self.check.reduct.independent_parts(&is_removed);
        parts.retain(|part| part.iter().any(is_loss));
        assert!(!parts.is_empty(), "a smaller model lacks a shared head");
        parts.truncate(MOST_PARTS);
        Ok(parts)
    }
}

/// The same loop around a solver that takes no propagator: it is asked again until a candidate passes.
pub(super) struct Cegar<S> {
    pub candidates: Box<dyn Solve>,
    pub checker: MinimalityChecker<S>,
}

impl<S> ClauseSink for Cegar<S> {
    fn new_var(&mut self) -> Var {
        self.candidates.new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.candidates.add_clause(clause);
    }
}

impl<S: SubsetSolver> Solve for Cegar<S> {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        while let Some(candidate) = self.candidates.solve(assumptions, stop)? {
            let refinements = self.checker.refinements(&candidate, stop)?;
            if refinements.is_empty() {
                return Ok(Some(candidate));
            }
            for refinement in refinements {
                refinement.add_to(&mut self.candidates);
            }
        }
        Ok(None)
    }
}
