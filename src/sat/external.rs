//! Any DIMACS solver, run on a file. Its models are checked.

use std::fs::{self, File};
use std::path::Path;

use tocsat_encodings::{ClauseBuffer, Var};

use super::reply::{NO_MODEL, Reply, Verdict};
use super::{Model, SolveOnce, dimacs};
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::support::command::{self, CommandLine};
use crate::support::process;

pub struct External {
    command: CommandLine,
    /// Whether the solver, like MiniSat and Glucose, writes its model to a file named by a second argument.
    uses_result_file: bool,
}

impl External {
    pub fn new(command: CommandLine) -> External {
        let uses_result_file = command.name().starts_with("minisat") || command.name() == "glucose";
        External { command, uses_result_file }
    }

    fn ask(&mut self, folder: &Path, var_count: u32, stop: &Stop) -> Result<Reply> {
        let (mut command, result_file) = (self.command.on(&folder.join("p.cnf")), folder.join("result"));
        if self.uses_result_file {
            command.arg(&result_file);
        }
        let output = command::run(&self.command, &mut command, stop)?;
        // Glucose leaves the file empty when it gives up.
        let result = fs::read(&result_file).ok().filter(|result| !result.is_empty());
        let reply = Reply::read(result.as_ref().unwrap_or(&output.stdout), var_count, false);
        match reply.map_err(|fault| fault.into_message()) {
            Ok(reply) => Ok(reply),
            Err(cause) if cause == NO_MODEL && !std::mem::replace(&mut self.uses_result_file, true) => {
                self.ask(folder, var_count, stop).map_err(|_| Error::tool(&self.command, cause))
            }
            Err(cause) => Err(Error::tool(&self.command, cause + &command::last_words(&output))),
        }
    }
}

impl SolveOnce for External {
    fn solve_once(&mut self, var_count: u32, buffers: &[ClauseBuffer], stop: &Stop) -> Result<Option<Model>> {
        let cannot_write = Error::write("a temporary file for the solver");
        let folder = process::temporary_folder().map_err(&cannot_write)?;
        let file = File::create(folder.path().join("p.cnf"));
        file.and_then(|file| dimacs::write(var_count, buffers, file)).map_err(cannot_write)?;
        let reply = self.ask(folder.path(), var_count, stop)?;
        let Some(model) = reply.models.first() else {
            return if reply.verdict == Verdict::Unsatisfiable {
                Ok(None)
            } else {
                Err(Error::tool(&self.command, "it gave up"))
            };
        };
        match model.check(buffers.iter().flat_map(ClauseBuffer::clauses)) {
            Ok(()) => {}
            // To a MaxSAT solver each clause of a CNF is soft, so a least cost above zero means no model.
            Err(_) if model.must_cost => return Ok(None),
            Err(cause) => return Err(Error::tool(&self.command, cause)),
        }
        Ok(Some(Model::new(
            var_count,
            (1..=var_count).map(Var::new).filter(|var| model.holds(var.positive())),
        )))
    }
}
