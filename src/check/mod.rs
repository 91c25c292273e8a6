//! Checks of results. They share no encoder with the translation, and no code with the engine.

mod answer;
mod drat;
mod proof;
mod smaller;
mod sum;

pub(crate) use answer::Semantics;
pub(crate) use proof::{refutes, refutes_or_fails};
