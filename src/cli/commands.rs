//! The commands `compile`, `decode` and `explain`. Each returns its exit status.

use tocsat::{Error, Format, Reader, Result, Verdict};

use super::arguments::{Compile, Decode, Explain, Printing, Weighing};
use super::destination::Destination;
use super::printer::{Ending, Printer};
use super::{pipeline, status, stop, terminal};

pub(super) fn compile(arguments: &Compile) -> Result<u8> {
    let Compile { output, format, unique, time_limit, projecting, weighing, shared } = arguments;
    if weighing.weights.is_some() && !matches!(format, Format::Dimacs | Format::Wcnf) {
        return Err(Error::Usage("--weights needs --format dimacs or --format wcnf".into()));
    }
    let monitor = pipeline::start(shared)?;
    stop::fail_when_stopped(*time_limit, "the output was complete");
    let destination = Destination::open(output.as_deref(), shared.files.iter().chain(&weighing.weights))?;
    let program = pipeline::read(Reader::new(), shared, weighing, &monitor)?;
    let mut options = projecting.added_to(shared.options());
    options.unique = *unique;
    let translation = tocsat::translate(program, *format, &options, &monitor)?;
    destination.write(|out| translation.write(out))?;
    pipeline::print_statistics();
    // The process is about to end, which frees memory faster.
    std::mem::forget(translation);
    Ok(status::DONE)
}

pub(super) fn decode(Decode { cnf, solver_output, proof }: &Decode) -> Result<u8> {
    let decoded = tocsat::decode_files(cnf, solver_output, proof.as_deref())?;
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
    let program = pipeline::read(Reader::new(), shared, &Weighing::default(), &monitor)?;
    let mut options = shared.options();
    options.unique = *unique;
    Destination::open(None, [].iter())?.write(|out| match dot {
        true => tocsat::draw(program, &options, &monitor, out),
        false => tocsat::explain(program, &options, &monitor, out),
    })?;
    pipeline::print_statistics();
    Ok(status::DONE)
}
