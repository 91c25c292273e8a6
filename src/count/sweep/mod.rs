//! Counting by a search along one sweep over the program, on a CNF whose eliminations follow that sweep.
//!
//! It is kept beside the tables for wide programs on which unit propagation is strong, such as a transitive
//! closure with two recursive atoms in a body.

mod formula;
mod frontier;

use tocsat_encodings::{Lit, Var};

use super::Method;
use super::problem::Problem;
use super::total::Count;
use crate::analysis::Sweep;
use crate::cnf::{Cnf, Encoding};
use crate::completion::{Completion, Module};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;

/// The sweep is not tried on a CNF with more clauses than this.
const MOST_CLAUSES: u64 = 5_000_000;

pub(super) struct Sweeper<'a> {
    cnf: Cnf,
    /// The variables to branch on.
    order: Vec<Var>,
    /// In bytes.
    memory: u64,
    stop: &'a Stop,
}

impl<'a> Sweeper<'a> {
    pub fn new(problem: &Problem, memory: u64, stop: &'a Stop) -> Result<Sweeper<'a>> {
        let (analysis, max_clauses) = (problem.expanded()?, problem.options.max_clauses.min(MOST_CLAUSES));
        let options = Options { unique: true, max_clauses, ..problem.options.clone() };
        let sweep = Sweep::new(analysis);
        stop.check()?;
        let completion =
            Completion::along(analysis, &options, Some(&sweep)).map_err(|error| match error {
                Error::Limit(_) => Error::Limit(format!("its CNF would have over {max_clauses} clauses")),
                other => other,
            })?;
        let cnf = Cnf::new(&completion, &Monitor::new().with_stop(stop.clone()))?;
        // A guess at an atom that is not eliminated is not checked until all else is known.
        let mut order = sweep.variables;
        if completion.modules.iter().any(Module::has_core) {
            order.sort_by_key(|var| cnf.formula().deciding.binary_search(var).is_err());
        }
        order.extend((analysis.var_count + 1..=cnf.var_count()).map(Var::new));
        let closed = analysis.variables_of(completion.only_closed());
        assert!(
            can_stay_open(&cnf, &closed, analysis.var_count),
            "only rules and constraints read closed atoms"
        );
        order.retain(|var| closed.binary_search(var).is_err());
        Ok(Sweeper { cnf, order, memory, stop })
    }

    /// The count where the `given` literals hold, which must be of shown symbols.
    pub fn count(&self, given: &[Lit]) -> Result<Count> {
        Count::exact(Method::Sweep, |shortcuts| {
            frontier::count(
                self.cnf.formula(),
                given,
                self.order.clone(),
                (self.memory, self.stop),
                shortcuts,
            )
        })
    }
}

/// The condition for not branching on the `closed` variables, which are sorted: no gate reads them, so they
/// decide nothing that is counted, and their clauses are Horn, so these have a model whenever propagation
/// finds no conflict. Gates come after `last_atom`.
fn can_stay_open(cnf: &Cnf, closed: &[Var], last_atom: u32) -> bool {
    let is_closed = |lit: &&Lit| lit.var().is_some_and(|var| closed.binary_search(&var).is_ok());
    cnf.clauses().filter(|clause| clause.iter().any(|lit| is_closed(&lit))).all(|clause| {
        let heads = clause.iter().filter(is_closed).filter(|lit| !lit.is_negative());
        heads.count() <= 1 && clause.iter().all(|lit| lit.var_number() <= last_atom)
    })
}
