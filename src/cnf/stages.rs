//! Running the stages of a compilation, with their progress, notes and statistics.

use super::report;
use crate::analysis::{Analysis, Purpose};
use crate::completion::Completion;
use crate::error::{Error, HEAD_CYCLE_ADVICE, Result};
use crate::monitor::Monitor;
use crate::options::{Options, Ranking};
use crate::program::Program;

/// Analyses the program, picks the encodings, and hands the result to `then`.
pub(crate) fn complete<T>(
    program: Program,
    options: &Options,
    purpose: Purpose,
    monitor: &Monitor,
    then: impl FnOnce(&Completion<'_>, &Monitor) -> Result<T>,
) -> Result<T> {
    let options = effective_options(options)?;
    let analysis = analyse(program, &options, purpose, monitor)?;
    then(&plan(&analysis, &options, monitor)?, monitor)
}

pub(crate) fn plan<'a>(
    analysis: &'a Analysis,
    options: &'a Options,
    monitor: &Monitor,
) -> Result<Completion<'a>> {
    monitor.stage("plan", "choosing encodings")?;
    let expanded = analysis.head_cycles.iter().max_by_key(|cycle| cycle.expanded);
    let explain = |why| match expanded.filter(|cycle| cycle.expanded.is_some()) {
        Some(cycle) => format!("{why}\nThat includes the check of {}. {HEAD_CYCLE_ADVICE}", cycle.title()),
        None => why,
    };
    let completion =
        Completion::new(analysis, options).map_err(|failure| failure.map_reason(explain).into_error())?;
    report::completion(monitor, &completion);
    Ok(completion)
}

pub(crate) fn analyse(
    mut program: Program,
    options: &Options,
    purpose: Purpose,
    monitor: &Monitor,
) -> Result<Analysis> {
    program.choose_projection(options.projection);
    if program.projection.is_some() && !options.project {
        monitor.note("note: as in clingo, #project takes effect only with `Options::project`");
    }
    if !program.heuristics.is_empty() {
        monitor.note("note: as in clingo, #heuristic takes effect only in a search with `Solving::domain`");
    }
    if options.levels && program.provenance.is_from_grounder {
        monitor
            .note("note: these are the ranks of the grounder's output, which has no recursion among facts");
    }
    report::program(monitor, &program);
    monitor.stage("analyse", "analysing")?;
    let analysis = Analysis::new(program, options, purpose, &monitor.stop)?;
    if let Some((first, others)) = analysis.head_cycles.split_first().filter(|_| options.levels) {
        let more = if others.is_empty() { String::new() } else { format!(", and of {} more,", others.len()) };
        monitor.note(format_args!("note: the atoms of {}{more} have no levels", first.title()));
    }
    report::analysis(monitor, &analysis);
    Ok(analysis)
}

/// The options with what they imply.
pub(crate) fn effective_options(options: &Options) -> Result<Options> {
    match (options.levels, options.ranking) {
        (false, _) => Ok(options.clone()),
        (true, Ranking::Elimination) => Err(Error::Usage(
            "`Options::levels` reads rank variables, and `Ranking::Elimination` makes none".into(),
        )),
        (true, _) => Ok(Options { unique: true, simplify: false, ..options.clone() }),
    }
}
