//! Checks of results that share no code with the translation or a solver.

mod answer;
mod drat;
mod proof;
mod smaller;

pub(crate) use answer::Definition;
pub(crate) use proof::{refutes, refutes_or_fails};
