//! The stages that all commands share, with their progress, warnings and statistics.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::arguments::Shared;
use super::stats::Stats;
use super::terminal;
use crate::analysis::Analysis;
use crate::cnf::{self, Cnf};
use crate::completion::Completion;
use crate::error::{Error, Result};
use crate::input::{Reader, Source, weights};
use crate::options::Options;
use crate::program::Program;

pub(super) fn input_files(shared: &Shared) -> Vec<PathBuf> {
    if shared.files.is_empty() { vec![PathBuf::from("-")] } else { shared.files.clone() }
}

/// Reads the program and its weights.
pub(super) fn read(shared: &Shared, weights_file: Option<&Path>, stats: &mut Stats) -> Result<Program> {
    let files = input_files(shared);
    if files.contains(&PathBuf::from("-")) && io::stdin().is_terminal() {
        terminal::say("note: reading the program from standard input; end it with Ctrl-D");
    } else {
        terminal::progress("reading and grounding");
    }
    if let Some(number) =
        files.iter().find(|file| file.to_string_lossy().parse::<u64>().is_ok() && !file.exists())
    {
        let number = number.display();
        return Err(Error::Usage(format!(
            "{number}: no such file; for a number of answer sets, give `solve -n {number}`"
        )));
    }
    let weights_source = weights_file.map(Source::open).transpose()?;
    let reader =
        shared.constants.iter().fold(Reader::new(), |reader, (name, value)| reader.constant(name, value));
    let mut program =
        reader.naming(weights_source.iter().flat_map(weights::signatures)).read_files(&files)?;
    let weighed = weights_source.map_or(Ok(()), |source| weights::read(&source, &mut program));
    program.notes().iter().for_each(terminal::say);
    weighed?;
    stats.program(&program);
    stats.lap("read");
    Ok(program)
}

/// Warns that the objective is left out, if there is one, and removes it.
pub(super) fn leave_out_objective(program: &mut Program, advice: &str) {
    if !std::mem::take(&mut program.objective).is_empty() {
        terminal::say(format_args!(
            "warning: the objective (#minimize, #maximize, weak constraints) is left out; {advice}"
        ));
    }
}

/// Analyses the program, picks the encodings, and hands the result to `then`.
pub(super) fn complete<T>(
    program: Program,
    options: &Options,
    stats: &mut Stats,
    then: impl FnOnce(&Completion<'_>, &mut Stats) -> Result<T>,
) -> Result<T> {
    terminal::progress("analysing");
    let options = cnf::effective_options(options)?;
    let analysis = Analysis::new(program, &options)?;
    stats.lap("analyse");
    let completion = Completion::new(&analysis, &options)?;
    stats.completion(&completion);
    stats.lap("plan");
    then(&completion, stats)
}

pub(super) fn compile(
    program: Program,
    options: &Options,
    keep_definitions: bool,
    stats: &mut Stats,
) -> Result<Cnf> {
    if options.levels && program.is_from_grounder {
        terminal::say(
            "note: these are the ranks of the grounder's output, which has no recursion among facts",
        );
    }
    if program.projection.is_some() && !options.project {
        terminal::say("note: as in clingo, #project takes effect only with --project");
    }
    complete(program, options, stats, |completion, stats| {
        terminal::progress("making clauses");
        let cnf = cnf::assemble(completion, keep_definitions)?;
        stats.cnf(&cnf);
        stats.lap("booleanize");
        Ok(cnf)
    })
}
