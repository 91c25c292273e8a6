//! The engine: the CDCL solver, with a propagator for all that an encoding leaves out of its clauses.

use super::minimality::MinimalityChecker;
use super::unfounded::{Dependencies, UnfoundedSets};
use crate::cnf::Encoding;
use crate::error::{Failure, Result};
use crate::monitor::Stop;
use crate::sat::Cdcl;
use crate::sat::pseudo_boolean::PseudoBoolean;

pub(crate) fn start(encoding: &dyn Encoding, seed: u64, stop: &Stop) -> Result<Cdcl> {
    let formula = encoding.formula();
    formula.expect_room_for_solver().map_err(Failure::into_error)?;
    let mut solver = Cdcl::with(formula.var_count, formula.clauses(), seed, stop)?;
    if let Some(lazy) = encoding.as_lazy() {
        if !lazy.deferred.constraints.is_empty() {
            solver.add_propagator(PseudoBoolean::new(&lazy.deferred.constraints));
        }
        if !lazy.deferred.bodies.is_empty() {
            solver.add_propagator(UnfoundedSets::new(Dependencies::new(lazy)));
        }
    }
    if !encoding.checks().is_empty() {
        solver.add_propagator(<MinimalityChecker>::new(encoding.checks(), formula.bounds, stop)?);
    }
    Ok(solver)
}
