//! The commands `compile`, `decode` and `explain`. Each returns its exit status.

use std::io::{BufWriter, Write};

use super::arguments::{Compile, Decode, Explain, Format, Printing, Weighing};
use super::destination::Destination;
use super::printer::{Ending, Printer};
use super::{pipeline, status, stop, terminal};
use crate::analysis::Purpose;
use crate::cnf;
use crate::completion::Gates;
use crate::error::{Error, Result};
use crate::input::{Reader, Source};
use crate::options::Options;
use crate::output::decode::{Verdict, decode_sources};
use crate::output::{dot, explain};

pub(super) fn compile(arguments: &Compile) -> Result<u8> {
    let Compile { output, format, unique, projecting, weighing, shared } = arguments;
    if weighing.weights.is_some() && *format != Format::Dimacs {
        return Err(Error::Usage("--weights needs --format dimacs".into()));
    }
    if projecting.is_on() && matches!(format, Format::Wcnf | Format::Qdimacs) {
        return Err(Error::Usage("--project does not go with --format wcnf or qdimacs".into()));
    }
    let monitor = pipeline::start(shared)?;
    stop::fail_when_stopped(None, "the output was complete");
    let destination = Destination::open(output.as_deref(), shared.files.iter().chain(&weighing.weights))?;
    let mut program = pipeline::read(Reader::new(), shared, weighing, &monitor)?;
    if matches!(format, Format::Dimacs | Format::Qdimacs) {
        pipeline::leave_out_objective(&mut program, "--format wcnf keeps it");
    }
    if *format != Format::Dimacs {
        pipeline::leave_out_probabilities(&mut program, "--format dimacs keeps their weights");
    }
    pipeline::project(&mut program, projecting);
    let options = Options { unique: *unique, project: projecting.is_on(), ..shared.options() };
    let cnf = match format {
        Format::Dimacs | Format::Wcnf => cnf::compile_with(program, &options, Gates::AsClauses, &monitor)?,
        Format::Qdimacs => cnf::candidates(program, &options, &monitor)?,
        Format::Aspif => cnf::compile_with(program, &options, Gates::AsDefinitions, &monitor)?,
    };
    monitor.stage("write", "writing")?;
    destination.write(|out| match format {
        Format::Dimacs => cnf.write_dimacs(out).map_err(Error::write("")),
        Format::Wcnf => cnf.write_wcnf(out),
        Format::Qdimacs => cnf.write_qdimacs(out).map_err(Error::write("")),
        Format::Aspif => cnf.write_aspif(out).map_err(Error::write("")),
    })?;
    pipeline::print_statistics();
    // The process is about to end, which frees memory faster.
    std::mem::forget(cnf);
    Ok(status::DONE)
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
    let mut printer = Printer::new(&Printing::default(), &[]);
    printer.begin_call();
    let has_costs = decoded.answer_sets.iter().any(|answer| !answer.costs.is_empty());
    for answer in &decoded.answer_sets {
        printer.answer(&answer.into())?;
    }
    printer.end(match decoded.verdict {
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
    let options = Options { unique: *unique, ..shared.options() };
    let edges = dot.then(|| dot::of_head_cycles(&program));
    cnf::complete(program, &options, Purpose::Candidates, &monitor, |completion| {
        monitor.stage("write", "writing")?;
        Destination::open(None, [].iter())?.write(|out| {
            let mut out = BufWriter::new(out);
            let written = match edges {
                Some(edges) => dot::write(completion, edges, &mut out),
                None => explain::write(completion, *unique, &mut out),
            };
            written.and_then(|()| out.flush()).map_err(Error::write(""))
        })
    })?;
    pipeline::print_statistics();
    Ok(status::DONE)
}
