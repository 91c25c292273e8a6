//! `tocsat._native`. The package around it checks arguments, and gives results their Python types.
//!
//! All work is done by a `job::Job`, so the calling thread holds no lock and sees signals.

mod answers;
mod errors;
mod job;
mod program;
mod settings;
mod why;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// It is for the command, and does nothing of its own in the module.
#[global_allocator]
static ALLOCATOR: tocsat::Allocator = tocsat::Allocator;

#[pyfunction]
fn set_python(interpreter: PathBuf) {
    tocsat::set_python(&interpreter);
}

#[pyfunction]
fn command_line(words: Vec<OsString>) {
    tocsat::command_line_with(words)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(set_python, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(why::why, module)?)?;
    module.add_class::<job::Watch>()?;
    module.add_class::<answers::Answers>()?;
    module.add_class::<program::Clauses>()?;
    module.add_class::<program::Program>()
}
