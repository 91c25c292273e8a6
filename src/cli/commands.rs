//! The commands that compile and solve. Each returns its exit status.

use std::io::{BufWriter, Write};

use super::answers::{Ending, Printer, SharedPrinter};
use super::arguments::{AnswerForm, Compile, Decode, Explain, Format, Solve, Weighing};
use super::destination::Destination;
use super::{pipeline, status, stop, terminal};
use crate::cnf::{self, report};
use crate::completion::Gates;
use crate::error::{Error, Result};
use crate::input::{Reader, Source};
use crate::options::Options;
use crate::output::decode::{Verdict, decode_sources};
use crate::output::{dot, explain};
use crate::solve::{Search, Solver};

pub(super) fn compile(arguments: &Compile) -> Result<u8> {
    let Compile { output, format, unique, project, weighing, shared } = arguments;
    if weighing.weights.is_some() && *format != Format::Dimacs {
        return Err(Error::Usage("--weights needs --format dimacs".into()));
    }
    if *project && *format == Format::Wcnf {
        return Err(Error::Usage("--project does not go with --format wcnf".into()));
    }
    let monitor = pipeline::start(shared)?;
    stop::fail_when_stopped(None, "the output was complete");
    let destination = Destination::open(output.as_deref(), shared.files.iter().chain(&weighing.weights))?;
    let mut program = pipeline::read(Reader::new(), shared, weighing, &monitor)?;
    match format {
        Format::Dimacs => pipeline::leave_out_objective(&mut program, "--format wcnf keeps it"),
        _ => pipeline::leave_out_probabilities(&mut program, "--format dimacs keeps their weights"),
    }
    let options = Options { unique: *unique, project: *project, ..shared.options() };
    let gates = if *format == Format::Aspif { Gates::AsDefinitions } else { Gates::AsClauses };
    let cnf = cnf::compile_with(program, &options, gates, &monitor)?;
    monitor.stage("write", "writing")?;
    destination.write(|out| match format {
        Format::Dimacs => cnf.write_dimacs(out).map_err(Error::write("")),
        Format::Wcnf => cnf.write_wcnf(out),
        Format::Aspif => cnf.write_aspif(out).map_err(Error::write("")),
    })?;
    pipeline::print_statistics();
    // The process is about to end, which frees memory faster.
    std::mem::forget(cnf);
    Ok(status::DONE)
}

pub(super) fn solve(arguments: &Solve) -> Result<u8> {
    let Solve { models, quiet, project, unique, ranks, verify, solver, time_limit, outf, shared } = arguments;
    let monitor = pipeline::start(shared)?;
    let mut printer = Printer::new(*outf, pipeline::input_names(shared));
    (printer.quiet, printer.with_ranks) = (*quiet, *ranks);
    let (printer, solver) = (SharedPrinter::until(*time_limit, printer), Solver::named(solver)?);
    let mut program = pipeline::read(Reader::new(), shared, &Weighing::default(), &monitor)?;
    pipeline::leave_out_probabilities(&mut program, "`tocsat sample` draws by their weights");
    let optimise = !program.objective.is_empty();
    let options =
        Options { unique: *unique, project: *project, levels: *ranks, verify: *verify, ..shared.options() };
    let cnf = cnf::compile_with(program, &options, Gates::AsClauses, &monitor)?;
    monitor.stage("solve", "solving")?;
    let (mut search, wanted) = (Search::new(&cnf, &solver, optimise), models.unwrap_or(u64::from(!optimise)));
    let ending = loop {
        let Some(answer) = search.next().transpose()? else { break Ending::Exhausted };
        let found = printer.answer(answer)?;
        terminal::progress(format_args!("solving, {found} found"));
        if found == wanted && !search.is_exhausted() {
            break Ending::Enough;
        }
    };
    for line in search.verified() {
        terminal::say(line);
    }
    report::shortcuts(&monitor, &search.shortcuts());
    printer.finish(ending)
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
    let mut printer = Printer::new(AnswerForm::Text, Vec::new());
    let has_costs = decoded.answer_sets.iter().any(|answer| !answer.costs.is_empty());
    decoded.answer_sets.into_iter().try_for_each(|answer| printer.answer(answer))?;
    printer.summary(match decoded.verdict {
        Verdict::Unsatisfiable => Ending::Exhausted,
        Verdict::Optimal if has_costs => Ending::Exhausted,
        _ => Ending::Enough,
    })
}

pub(super) fn explain(Explain { dot, unique, shared }: &Explain) -> Result<u8> {
    let monitor = pipeline::start(shared)?;
    stop::fail_when_stopped(None, "the output was complete");
    let mut program = pipeline::read(Reader::new(), shared, &Weighing::default(), &monitor)?;
    pipeline::leave_out_objective(&mut program, "it is no part of the completion");
    cnf::complete(program, &Options { unique: *unique, ..shared.options() }, &monitor, |completion| {
        monitor.stage("write", "writing")?;
        Destination::open(None, [].iter())?.write(|out| {
            let mut out = BufWriter::new(out);
            let written = match dot {
                true => dot::write(completion, &mut out),
                false => explain::write(completion, *unique, &mut out),
            };
            written.and_then(|()| out.flush()).map_err(Error::write(""))
        })
    })?;
    pipeline::print_statistics();
    Ok(status::DONE)
}
