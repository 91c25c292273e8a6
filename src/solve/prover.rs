//! Solving a formula once, with a DRAT proof that is checked before "unsatisfiable" is believed.

use std::fs::File;

use tocsat_encodings::ClauseBuffer;

use super::solver::Solver;
use crate::check;
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::sat::{External, Model, Restarting, Varisat};
use crate::sat::{Solve, load};
use crate::support::process;

pub(super) enum Outcome {
    Model(Model),
    /// A few words on the proof that was checked.
    Refuted(String),
}

/// Solves on `solver` if it is known how to make that write a proof, and else on varisat.
pub(super) fn solve(solver: &Solver, formula: &ClauseBuffer, stop: &Stop) -> Result<Outcome> {
    let cannot_write = Error::write("a temporary file for the proof");
    let folder = process::temporary_folder().map_err(&cannot_write)?;
    let path = folder.path().join("proof");
    let file = File::create(&path).map_err(cannot_write)?;
    let outside = match solver {
        Solver::Command(command) => command.with_proof(&path),
        _ => None,
    };
    let (name, mut backend): (String, Box<dyn Solve>) = match outside {
        Some(command) => (command.to_string(), Box::new(Restarting::new(External::new(command)))),
        None => ("varisat".to_owned(), Box::new(Varisat::with_proof(file))),
    };
    load(&mut backend, formula.var_count(), formula.clauses(), stop)?;
    if let Some(model) = backend.solve(&[], stop)? {
        return Ok(Outcome::Model(model));
    }
    drop(backend);
    let name = format!("the proof of {name}");
    let proof =
        File::open(&path).map_err(|cause| Error::Verification(Error::read(&name)(cause).to_string()))?;
    let lemmas = check::refutes_or_fails(formula.clauses(), &name, proof, stop)?;
    Ok(Outcome::Refuted(format!("{name}, of {lemmas} lemmas")))
}
