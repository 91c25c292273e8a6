//! Bounds on weighted sums that the CDCL solver takes as they are, with no clauses.

mod constraint;
mod propagator;

pub(crate) use constraint::{Constraint, constraints_for};
pub(crate) use propagator::PseudoBoolean;
