//! What the tests of this workspace need beyond the public API. It may change in any release.

use num_rational::BigRational;
pub use tocsat_encodings::threshold::set_lowered as set_thresholds_lowered;

use crate::input::{Source, weights};
pub use crate::shortcut::Shortcuts;
use crate::solve::count;
use crate::{Cnf, Options, Program, Result};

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

/// A way to count in-process.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    Sweep,
    Enumeration,
}

/// Counts by one method alone. `None` if that takes more than 256 kB.
pub fn count_by(
    method: Method,
    mut program: Program,
    options: &Options,
    shortcuts: &mut Shortcuts,
) -> Result<Option<BigRational>> {
    count::hide_outputs(&mut program, options.project);
    let options = |unique| Options { unique, levels: false, ..options.clone() };
    match method {
        Method::Sweep => Ok(count::by_sweep(program, &options(true), 1 << 18, shortcuts)),
        Method::Enumeration => {
            count::enumeration::count(&crate::compile(program, &options(false))?, shortcuts).map(Some)
        }
    }
}
