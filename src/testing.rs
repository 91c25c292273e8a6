//! What the tests of this workspace need beyond the public API. It may change in any release.

pub use tocsat_encodings::threshold::set_lowered as set_thresholds_lowered;

pub use crate::count::testing::Way;
use crate::input::{Source, weights};
pub use crate::shortcut::Shortcuts;
use crate::{Cnf, Program, Result};

/// The shortcuts that a compilation took.
pub fn shortcuts(cnf: &Cnf) -> &Shortcuts {
    &cnf.shortcuts
}

/// Whether a DRAT proof passes.
pub fn refutes(cnf: &Cnf, proof: &[u8]) -> bool {
    crate::check::refutes(cnf.clauses(), "proof", proof).is_ok()
}

/// Reads a weights file into a program.
pub fn weigh(program: &mut Program, file: &[u8]) -> Result<()> {
    weights::read(&Source::from_bytes("weights", file.to_vec())?, program)
}

/// Whether the program says what to project on.
pub fn has_projection(program: &Program) -> bool {
    program.projection.is_some()
}

/// Keeps only the answer sets in which a literal holds, given as text.
pub fn give(program: &mut Program, literal: &str) -> Result<()> {
    crate::input::questions::give(program, literal)
}
