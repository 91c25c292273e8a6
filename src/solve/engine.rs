//! The engine: the CDCL solver, with a propagator for all that an encoding leaves out of its clauses.

use tocsat_encodings::bounds::BoundEncoding;

use super::minimality::MinimalityChecker;
use super::unfounded::{Dependencies, UnfoundedSets};
use crate::cnf::{Check, Cnf};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Cdcl;
use crate::sat::pseudo_boolean::PseudoBoolean;

pub(super) fn start(cnf: &Cnf, seed: u64, stop: &Stop) -> Result<Cdcl> {
    let mut solver = Cdcl::with(cnf.var_count, cnf.clauses(), seed, stop)?;
    if let Some(rest) = &cnf.rest {
        if !rest.deferred.constraints.is_empty() {
            solver.add_propagator(PseudoBoolean::new(&rest.deferred.constraints));
        }
        if !rest.deferred.bodies.is_empty() {
            solver.add_propagator(UnfoundedSets::new(Dependencies::new(
                rest,
                2 * (cnf.var_count as usize + 1),
            )));
        }
    }
    add_checks(&mut solver, &cnf.checks, cnf.bounds, stop)?;
    Ok(solver)
}

/// From now on, only candidates that pass these minimality checks are models.
pub(crate) fn add_checks(
    solver: &mut Cdcl,
    checks: &[Check],
    bounds: BoundEncoding,
    stop: &Stop,
) -> Result<()> {
    if !checks.is_empty() {
        solver.add_propagator(<MinimalityChecker>::new(checks, bounds, stop)?);
    }
    Ok(())
}
