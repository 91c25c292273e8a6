//! Any DIMACS solver, run anew on a file for each call. Its models are checked.

use std::fs::{self, File};
use std::path::Path;

use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use super::{Backend, Model};
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::output::decode::Verdict;
use crate::output::decode::reply::{NO_MODEL, Reply};
use crate::output::dimacs;
use crate::support::command::{self, CommandLine};
use crate::support::process;

pub(super) struct External {
    command: CommandLine,
    /// The clauses so far, and the assumptions of the current call as unit clauses.
    formula: [ClauseBuffer; 2],
    /// Whether the solver, like MiniSat and Glucose, writes its model to a file named by a second argument.
    uses_result_file: bool,
    stop: Stop,
}

impl External {
    pub fn new(command: CommandLine, stop: &Stop) -> External {
        let uses_result_file = command.name().starts_with("minisat") || command.name() == "glucose";
        External { command, formula: Default::default(), uses_result_file, stop: stop.clone() }
    }

    fn ask(&mut self, folder: &Path) -> Result<Reply> {
        let (mut command, result_file) = (self.command.on(&folder.join("p.cnf")), folder.join("result"));
        if self.uses_result_file {
            command.arg(&result_file);
        }
        let output = command::run(&self.command, &mut command, &self.stop)?;
        // Glucose leaves the file empty when it gives up.
        let result = fs::read(&result_file).ok().filter(|result| !result.is_empty());
        let reply =
            Reply::read(result.as_ref().unwrap_or(&output.stdout), self.formula[0].var_count(), false);
        match reply.map_err(|fault| fault.into_message()) {
            Ok(reply) => Ok(reply),
            Err(cause) if cause == NO_MODEL && !std::mem::replace(&mut self.uses_result_file, true) => {
                self.ask(folder).map_err(|_| Error::tool(&self.command, cause))
            }
            Err(cause) => Err(Error::tool(&self.command, cause + &command::last_words(&output))),
        }
    }
}

impl ClauseSink for External {
    fn new_var(&mut self) -> Var {
        self.formula[0].new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.formula[0].add_clause(clause);
    }
}

impl Backend for External {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>> {
        if self.formula[0].has_empty_clause() {
            return Ok(None);
        }
        self.formula[1] = ClauseBuffer::default();
        for &lit in assumptions {
            self.formula[1].add_clause(&[lit]);
        }
        let cannot_write = Error::write("a temporary file for the solver");
        let folder = process::temporary_folder().map_err(&cannot_write)?;
        let file = File::create(folder.path().join("p.cnf"));
        file.and_then(|file| dimacs::write_bare(&self.formula, file)).map_err(cannot_write)?;
        let reply = self.ask(folder.path())?;
        let Some(model) = reply.models.first() else {
            return if reply.verdict == Verdict::Unsatisfiable {
                Ok(None)
            } else {
                Err(Error::tool(&self.command, "it gave up"))
            };
        };
        match model.check(self.formula.iter().flat_map(ClauseBuffer::clauses)) {
            Ok(()) => {}
            // To a MaxSAT solver each clause of a CNF is soft, so a least cost above zero means no model.
            Err(_) if model.must_cost => return Ok(None),
            Err(cause) => return Err(Error::tool(&self.command, cause)),
        }
        let var_count = self.formula[0].var_count();
        Ok(Some(Model::new(
            var_count,
            (1..=var_count).map(Var::new).filter(|var| model.holds(var.positive())),
        )))
    }
}
