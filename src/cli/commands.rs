//! The commands. Each returns its exit status.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::json;

use super::answers::{Ending, Printer};
use super::arguments::{AnswerForm, Compile, Count, Decode, Explain, Format, Solve};
use super::destination::{Destination, print};
use super::stats::Stats;
use super::{pipeline, status, stop, terminal};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::options::Options;
use crate::output::decode::{Verdict, decode_sources};
use crate::output::{dot, explain};
use crate::solve::count::{self, Counter, Notice, Precision};
use crate::solve::{Search, Solver};
use crate::support::number::{decimal, significant};

fn fail_when_stopped(limit: Option<std::time::Duration>, lost: &'static str) {
    stop::watch(limit, move |reason| {
        terminal::say(format_args!("error: {reason} before {lost}"));
        status::STOPPED
    });
}

pub(super) fn compile(arguments: &Compile) -> Result<u8> {
    let Compile { output, format, unique, counting, shared } = arguments;
    if counting.weights.is_some() && *format != Format::Dimacs {
        return Err(Error::Usage("--weights needs --format dimacs".into()));
    }
    if counting.project && *format == Format::Wcnf {
        return Err(Error::Usage("--project does not go with --format wcnf".into()));
    }
    fail_when_stopped(None, "the output was complete");
    let mut stats = Stats::new(shared.stats);
    let destination = Destination::open(output.as_deref(), shared.files.iter().chain(&counting.weights))?;
    let mut program = pipeline::read(shared, counting.weights.as_deref(), &mut stats)?;
    if *format == Format::Dimacs {
        pipeline::leave_out_objective(&mut program, "--format wcnf keeps it");
    }
    let options = Options { unique: *unique, project: counting.project, ..shared.options() };
    let cnf = pipeline::compile(program, &options, *format == Format::Aspif, &mut stats)?;
    terminal::progress("writing");
    destination.write(|out| match format {
        Format::Dimacs => cnf.write_dimacs(out).map_err(Error::write("")),
        Format::Wcnf => cnf.write_wcnf(out),
        Format::Aspif => cnf.write_aspif(out).map_err(Error::write("")),
    })?;
    stats.print("write");
    // The process is about to end, which frees memory faster.
    std::mem::forget(cnf);
    Ok(status::DONE)
}

pub(super) fn solve(arguments: &Solve) -> Result<u8> {
    let Solve { models, quiet, project, unique, ranks, verify, solver, time_limit, outf, shared } = arguments;
    let inputs = pipeline::input_files(shared).into_iter();
    let inputs =
        inputs.map(|path| if path == Path::new("-") { "stdin".into() } else { path.display().to_string() });
    let printer = Arc::new(Mutex::new(Printer::new(*outf, *quiet, *ranks, inputs.collect())));
    let watched = Arc::clone(&printer);
    stop::watch(*time_limit, move |reason| {
        let printer = lock(&watched);
        let status = printer.summary(Ending::Stopped(reason)).unwrap_or(status::STOPPED);
        // No answer may follow the result.
        std::mem::forget(printer);
        status
    });

    let (solver, mut stats) = (Solver::named(solver)?, Stats::new(shared.stats));
    let program = pipeline::read(shared, None, &mut stats)?;
    let optimise = !program.objective.is_empty();
    let options =
        Options { unique: *unique, project: *project, levels: *ranks, verify: *verify, ..shared.options() };
    let cnf = pipeline::compile(program, &options, false, &mut stats)?;
    terminal::progress("solving");
    stats.keep_for_a_stop("solve");
    let (mut search, wanted) = (Search::new(&cnf, &solver, optimise), models.unwrap_or(u64::from(!optimise)));
    let ending = loop {
        let Some(answer) = search.next().transpose()? else { break Ending::Exhausted };
        let mut printer = lock(&printer);
        printer.answer(answer)?;
        terminal::progress(format_args!("solving, {} found", printer.count()));
        if printer.count() == wanted && !search.is_exhausted() {
            break Ending::Enough;
        }
    };
    stop::claim_ending();
    search.verified().iter().for_each(terminal::say);
    let status = lock(&printer).summary(ending)?;
    stats.shortcuts(&search.shortcuts());
    stats.print("solve");
    Ok(status)
}

fn lock(printer: &Mutex<Printer>) -> MutexGuard<'_, Printer> {
    printer.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn count(arguments: &Count) -> Result<u8> {
    let Count { counting, counter, time_limit, shared } = arguments;
    fail_when_stopped(*time_limit, "the count was known");
    let mut stats = Stats::new(shared.stats);
    let counter = counter.as_deref().map(Counter::named).transpose()?;
    let mut program = pipeline::read(shared, counting.weights.as_deref(), &mut stats)?;
    pipeline::leave_out_objective(&mut program, "all answer sets are counted");
    count::hide_outputs(&mut program, counting.project);
    let options = Options { unique: true, project: counting.project, ..shared.options() };
    let cnf = pipeline::compile(program.clone(), &options, false, &mut stats)?;
    terminal::progress("counting");
    stats.keep_for_a_stop("count");
    let named = counter.as_ref().map(Counter::to_string);
    let count = count::count(program, options, cnf, counter, |notice| match notice {
        Notice::CounterFailed(error) => terminal::say(format_args!("note: going on without {error}")),
        Notice::NoCounter => terminal::say(
            "note: no working model counter for this count is installed, and counting without one can take very long; `pip install pyganak` gets one",
        ),
    })?;
    stop::claim_ending();
    if let Some(named) = named.filter(|named| *named != count.method) {
        terminal::say(format_args!(
            "note: {named} was stopped, since counting by {} finished first",
            count.method
        ));
    }
    stats.shortcuts(&count.shortcuts);
    stats.record("count", || json!({ "by": count.method }));
    stats.print("count");
    let text = match count.precision {
        Precision::Exact => decimal(&count.value),
        Precision::Rounded { digits } => {
            if digits < count::FLOAT_DIGITS {
                terminal::say(format_args!(
                    "warning: the count from {} is known only up to significant digit {digits}",
                    count.method
                ));
            }
            significant(&count.value, digits)
        }
        Precision::Approximate => {
            terminal::say(format_args!("warning: {} gave an approximate count", count.method));
            format!("approximate count:\n{}", decimal(&count.value))
        }
    };
    print(&(text + "\n")).map(|()| status::DONE)
}

pub(super) fn decode(Decode { cnf, solver_output, proof }: &Decode) -> Result<u8> {
    if cnf == solver_output {
        return Err(Error::Usage("the CNF and the solver's output must come from different places".into()));
    }
    let decoded =
        decode_sources(&Source::open_large(cnf)?, &Source::open_large(solver_output)?, proof.as_deref())?;
    if let Some(proof) = proof.as_ref().filter(|_| decoded.verdict == Verdict::Unsatisfiable) {
        terminal::say(format_args!(
            "verified: {} has no model, by the proof {}",
            cnf.display(),
            proof.display()
        ));
    }
    let mut printer = Printer::new(AnswerForm::Text, false, false, Vec::new());
    let has_costs = decoded.answer_sets.iter().any(|answer| !answer.costs.is_empty());
    decoded.answer_sets.into_iter().try_for_each(|answer| printer.answer(answer))?;
    printer.summary(match decoded.verdict {
        Verdict::Unsatisfiable => Ending::Exhausted,
        Verdict::Optimal if has_costs => Ending::Exhausted,
        _ => Ending::Enough,
    })
}

pub(super) fn explain(Explain { dot, unique, shared }: &Explain) -> Result<u8> {
    fail_when_stopped(None, "the output was complete");
    let mut stats = Stats::new(shared.stats);
    let mut program = pipeline::read(shared, None, &mut stats)?;
    pipeline::leave_out_objective(&mut program, "it is no part of the completion");
    pipeline::complete(
        program,
        &Options { unique: *unique, ..shared.options() },
        &mut stats,
        |completion, _| {
            Destination::open(None, [].iter())?.write(|out| {
                let mut out = BufWriter::new(out);
                let written = if *dot {
                    dot::write(completion, &mut out)
                } else {
                    explain::write(completion, *unique, &mut out)
                };
                written.and_then(|()| out.flush()).map_err(Error::write(""))
            })
        },
    )?;
    stats.print("write");
    Ok(status::DONE)
}
