//! Checking candidates for smaller models, in each component that has a head cycle.
//!
//! A smaller model gives a clause against all candidates that have it, as in 2QBF refinement (Janota and
//! Marques-Silva 2011). The checker has a variable for "this literal may hold" on each side of what it reads.
//! It must allow those of the candidate, and tries to allow more, which keeps their literals out of that clause.

use rustc_hash::FxHashMap;
use tocsat_encodings::bounds::{self, Bound, BoundEncoding, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var};

use super::{Model, Varisat};
use crate::analysis::Memo;
use crate::cnf::Check;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::{Solve, load};

/// The solver of one check.
pub(super) trait Examiner: Sized {
    fn start(formula: &Formula, stop: &Stop) -> Result<Self>;

    /// A model in which the assumptions hold, with as many of the `wishes` as come cheaply. A wish that is false
    /// never rules out a model.
    fn find(&mut self, assumptions: &[Lit], wishes: &[Lit], stop: &Stop) -> Result<Option<Model>>;
}

pub(super) struct Formula {
    pub clauses: ClauseBuffer,
    /// Bounds on sums, which the clauses do not define.
    pub sums: Vec<(Vec<Term>, Bound)>,
    pub encoding: BoundEncoding,
}

impl Formula {
    /// Gives all of it to a new solver, as clauses.
    pub fn encode(&self, sink: &mut impl ClauseSink, stop: &Stop) -> Result<()> {
        load(sink, self.clauses.var_count(), self.clauses.clauses(), stop)?;
        for (terms, bound) in &self.sums {
            bounds::define(sink, terms, &[*bound], self.encoding);
        }
        Ok(())
    }
}

impl Examiner for Varisat {
    fn start(formula: &Formula, stop: &Stop) -> Result<Varisat> {
        let mut solver = Varisat::new();
        formula.encode(&mut solver, stop).map(|()| solver)
    }

    fn find(&mut self, assumptions: &[Lit], _: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        self.solve(assumptions, stop)
    }
}

/// The checks of a CNF, each with a solver of its own.
#[derive(Clone)]
pub(super) struct Checkers<B> {
    each: Vec<Checker<B>>,
    /// The gates that refinements have added to the candidates' solver.
    memo: Memo,
}

/// A smaller model.
#[derive(Clone)]
pub(super) struct Removal {
    /// The place of the check.
    pub check: usize,
    /// For each pivot, a constant that says whether the model lacks it.
    pub removed: Vec<Lit>,
}

#[derive(Clone)]
struct Checker<B> {
    check: Check,
    solver: B,
    /// A literal of the candidates, and the checker's literal that says that it may hold.
    mays: Vec<(Lit, Lit)>,
    removed: Vec<Lit>,
    /// The assumptions of the last candidate that passed.
    passed: Option<Vec<Lit>>,
}

impl<B: Examiner> Checkers<B> {
    pub fn new(checks: &[Check], bounds: BoundEncoding, stop: &Stop) -> Result<Checkers<B>> {
        let each = checks.iter().map(|check| Checker::new(check, bounds, stop));
        Ok(Checkers { each: each.collect::<Result<_>>()?, memo: Memo::new(Direction::Forward, bounds) })
    }

    pub fn solvers(&mut self) -> impl Iterator<Item = &mut B> {
        self.each.iter_mut().map(|checker| &mut checker.solver)
    }

    /// A smaller model for each component that has one. There is none exactly if the candidate is an answer set.
    pub fn removals(&mut self, candidate: &Model, stop: &Stop) -> Result<Vec<Removal>> {
        let mut removals = Vec::new();
        for (place, checker) in self.each.iter_mut().enumerate() {
            if let Some(removed) = checker.smaller_model(candidate, stop)? {
                removals.push(Removal { check: place, removed });
            }
        }
        Ok(removals)
    }

    /// Adds a clause against the removal, and returns that. It must be the same sink each time.
    pub fn refine(&mut self, sink: &mut impl ClauseSink, Removal { check, removed }: &Removal) -> Vec<Lit> {
        let clause = self.each[*check].check.clause(sink, &mut self.memo, removed);
        sink.clause(&clause);
        clause
    }
}

impl<B: Examiner> Checker<B> {
    fn new(check: &Check, bounds: BoundEncoding, stop: &Stop) -> Result<Checker<B>> {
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
        let mut memo = Memo::new(Direction::Backward, bounds);
        memo.whole_sums = Some(Vec::new());
        let mut logic = memo.on(&mut formula);
        for objection in check.reduct.objections(&mut logic, &reads, &removed) {
            logic.forbid(&objection);
        }
        let (sums, mut occurs) =
            (memo.whole_sums.unwrap_or_default(), vec![false; formula.var_count() as usize + 1]);
        for lit in formula.flat().iter().chain(sums.iter().flat_map(|(terms, _)| terms).map(|term| &term.lit))
        {
            occurs[lit.var_number() as usize] = true;
        }
        mays.retain(|(_, may)| occurs[may.var_number() as usize]);
        let solver = B::start(&Formula { clauses: formula, sums, encoding: bounds }, stop)?;
        Ok(Checker { check: check.clone(), solver, mays, removed, passed: None })
    }

    fn smaller_model(&mut self, candidate: &Model, stop: &Stop) -> Result<Option<Vec<Lit>>> {
        let (mut assumptions, mut wishes) = (Vec::new(), Vec::new());
        for &(lit, may) in &self.mays {
            if candidate.holds(lit) { assumptions.push(may) } else { wishes.push(may) }
        }
        if self.passed.as_ref() == Some(&assumptions) {
            return Ok(None);
        }
        let Some(model) = self.solver.find(&assumptions, &wishes, stop)? else {
            self.passed = Some(assumptions);
            return Ok(None);
        };
        Ok(Some(self.removed.iter().map(|&removed| Lit::constant(model.holds(removed))).collect()))
    }
}

/// A solver whose models are answer sets, since it is asked again until a candidate passes the checks.
pub(super) struct Checked<B> {
    pub candidates: Box<dyn Solve>,
    pub checkers: Checkers<B>,
}

impl<B> ClauseSink for Checked<B> {
    fn new_var(&mut self) -> Var {
        self.candidates.new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.candidates.add_clause(clause);
    }
}

impl<B: Examiner> Solve for Checked<B> {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        while let Some(candidate) = self.candidates.solve(assumptions, stop)? {
            let removals = self.checkers.removals(&candidate, stop)?;
            if removals.is_empty() {
                return Ok(Some(candidate));
            }
            for removal in &removals {
                self.checkers.refine(&mut self.candidates, removal);
            }
        }
        Ok(None)
    }
}
