//! Solving a formula once, with a DRAT proof that is checked before "unsatisfiable" is believed.

use std::fs::File;

use tocsat_encodings::{ClauseBuffer, ClauseSink};

use super::external::External;
use super::varisat::Varisat;
use super::{Backend, Model, Solver};
use crate::check;
use crate::error::{Error, Result};
use crate::support::process;

pub(super) enum Outcome {
    Model(Model),
    /// A few words on the proof that was checked.
    Refuted(String),
}

/// Solves on `solver` if it is known how to make that write a proof, and else on varisat.
pub(super) fn solve(solver: &Solver, formula: &ClauseBuffer) -> Result<Outcome> {
    let cannot_write = Error::write("a temporary file for the proof");
    let folder = process::temporary_folder().map_err(&cannot_write)?;
    let path = folder.inner.path().join("proof");
    let file = File::create(&path).map_err(cannot_write)?;
    let outside = match solver {
        Solver::External(command) => command.with_proof(&path),
        _ => None,
    };
    let (name, mut backend): (String, Box<dyn Backend>) = match outside {
        Some(command) => (command.to_string(), Box::new(External::new(command))),
        None => ("varisat".to_owned(), Box::new(Varisat::with_proof(file))),
    };
    for _ in 0..formula.var_count() {
        backend.new_var();
    }
    for clause in formula.clauses() {
        backend.add_clause(clause);
    }
    if let Some(model) = backend.solve(&[])? {
        return Ok(Outcome::Model(model));
    }
    drop(backend);
    let name = format!("the proof of {name}");
    let lemmas = File::open(&path)
        .map_err(Error::read(&name))
        .and_then(|proof| check::refutes(formula.clauses(), &name, proof))
        .map_err(|error| Error::Verification(error.to_string()))?;
    Ok(Outcome::Refuted(format!("{name}, of {lemmas} lemmas")))
}
