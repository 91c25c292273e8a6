//! The solvers that look for a smaller model in one component.

use tocsat_encodings::bounds::{self, Bound, BoundEncoding, Term};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit};

use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::Outcome;
use crate::sat::pseudo_boolean::{PseudoBoolean, constraints_for};
use crate::sat::{Cdcl, Model, Phases, Solve, Varisat, load};
use crate::solve::parameters::{CREDIT_PER_LITERAL, FIRST_CREDIT, TICKS_PER_CREDIT};

pub(in crate::solve) trait SubsetSolver: Sized {
    fn start(problem: &SubsetProblem, stop: &Stop) -> Result<Self>;

    /// Gives phases for the next search, to a solver that takes any.
    fn wish_for(&mut self, _lits: impl Iterator<Item = Lit>) {}

    /// A model in which the assumptions hold, with as many `optional` literals as come cheaply. To make one of those
    /// false never rules out a model.
    fn find(&mut self, assumptions: &[Lit], optional: &[Lit], stop: &Stop) -> Result<Option<Model>>;
}

pub(in crate::solve) struct SubsetProblem {
    pub clauses: ClauseBuffer,
    /// Bounds on sums, which the clauses do not define.
    pub sums: Vec<(Vec<Term>, Bound)>,
    pub encoding: BoundEncoding,
}

impl SubsetProblem {
    /// Gives all of it to a new solver, as clauses.
    fn encode<S: ClauseSink>(&self, mut solver: S, stop: &Stop) -> Result<S> {
        load(&mut solver, self.clauses.var_count(), self.clauses.clauses(), stop)?;
        for (terms, bound) in &self.sums {
            bounds::define(&mut solver, terms, &[*bound], self.encoding);
        }
        Ok(solver)
    }
}

impl SubsetSolver for Varisat {
    fn start(problem: &SubsetProblem, stop: &Stop) -> Result<Varisat> {
        problem.encode(Varisat::new(), stop)
    }

    fn find(&mut self, assumptions: &[Lit], _: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        self.solve(assumptions, stop)
    }
}

/// The CDCL solver, with phases for the optional literals.
///
/// That gives far stronger refinements on some programs, and only takes longer on others. So it runs on credit, which
/// it keeps by making such literals true. Without credit they are assumed false, and that plain search earns some.
#[derive(Clone)]
pub(in crate::solve) struct Generalising {
    solver: Cdcl,
    /// In ticks.
    credit: u64,
    /// With less credit, the plain search runs at once.
    least_credit: u64,
    /// The ticks that have been passed on.
    reported: u64,
}

impl Generalising {
    /// The ticks since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        self.solver.ticks() - std::mem::replace(&mut self.reported, self.solver.ticks())
    }
}

impl SubsetSolver for Generalising {
    fn start(problem: &SubsetProblem, stop: &Stop) -> Result<Generalising> {
        let SubsetProblem { clauses, sums, encoding } = problem;
        let solver = if *encoding == BoundEncoding::Auto {
            let mut solver = Cdcl::with(clauses.var_count(), clauses.clauses(), 0, stop)?;
            let constraints = Vec::from_iter(
                sums.iter().flat_map(|(terms, bound)| constraints_for(&mut solver, terms, *bound)),
            );
            if !constraints.is_empty() {
                solver.add_propagator(PseudoBoolean::new(&constraints));
            }
            solver
        } else {
            problem.encode(Cdcl::new(0), stop)?
        };
        let credit = FIRST_CREDIT.get() + CREDIT_PER_LITERAL.get() * clauses.flat().len() as u64;
        Ok(Generalising { solver, credit, least_credit: credit / 2, reported: 0 })
    }

    fn wish_for(&mut self, lits: impl Iterator<Item = Lit>) {
        // To backtrack later would save the old phases over these.
        self.solver.assume(&[]);
        for lit in lits {
            self.solver.prefer(lit);
        }
    }

    fn find(&mut self, assumptions: &[Lit], optional: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        let solver = &mut self.solver;
        if self.credit >= self.least_credit {
            let start = solver.ticks();
            solver.assume(assumptions);
            for &lit in optional {
                solver.prefer(lit);
            }
            let outcome = solver.search_for(self.credit, stop)?;
            if outcome != Outcome::Paused {
                let model = (outcome == Outcome::Model).then(|| solver.trail().values().clone());
                let was_useful =
                    model.as_ref().is_none_or(|model| optional.iter().any(|&lit| model.holds(lit)));
                let spent = solver.ticks() - start;
                self.credit =
                    if was_useful { self.credit + spent } else { self.credit.saturating_sub(spent) };
                return Ok(model);
            }
            (self.credit, self.least_credit) = (0, 2 * self.least_credit);
        }
        let start = solver.ticks();
        let exact: Vec<Lit> = assumptions.iter().copied().chain(optional.iter().map(|&lit| !lit)).collect();
        let model = solver.solve(&exact, stop)?;
        self.credit += (solver.ticks() - start).div_ceil(TICKS_PER_CREDIT);
        Ok(model)
    }
}
