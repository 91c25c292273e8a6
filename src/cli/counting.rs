//! The commands that count: `count`, `query` and `sample`. Each returns its exit status.

use serde_json::json;

use super::answers::{self, SharedPrinter};
use super::arguments::{AnswerForm, Asking, Count, Query, Sample};
use super::destination::print;
use super::summary::Ending;
use super::{pipeline, status, stop};
use crate::{Monitor, Options, Precision, Program, Reader, Result, Share};

fn read(reader: Reader, Asking { weighing, shared, .. }: &Asking, monitor: &Monitor) -> Result<Program> {
    let mut program = pipeline::read(reader, shared, weighing, monitor)?;
    pipeline::leave_out_objective(&mut program, "all answer sets are counted");
    Ok(program)
}

pub(super) fn count(Count { project, asking }: &Count) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    stop::fail_when_stopped(asking.time_limit, "the count was known");
    let program = read(Reader::new(), asking, &monitor)?;
    let options = Options { project: *project, ..asking.shared.options() };
    let count = crate::count(program, &options, &asking.counting(), &monitor)?;
    let label = if count.precision == Precision::Approximate { "approximate count:\n" } else { "" };
    finish(&format!("{label}{count}\n"))
}

pub(super) fn query(Query { outf, asking }: &Query) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    stop::fail_when_stopped(asking.time_limit, "the probabilities were known");
    let program = read(Reader::new().with_queries(), asking, &monitor)?;
    let shares = crate::query(program, &asking.shared.options(), &asking.counting(), &monitor)?;
    if shares.is_empty() {
        monitor.note("warning: no atom matches a query/1, or without one the program shows no symbol");
    }
    finish(&match outf {
        AnswerForm::Text => shares.iter().map(|share| format!("{}\t{share}\n", share.symbol)).collect(),
        AnswerForm::Json => shares_as_json(&shares, &pipeline::input_names(&asking.shared)),
    })
}

/// The numbers are written as they are, since a double cannot hold the smallest.
fn shares_as_json(shares: &[Share], inputs: &[String]) -> String {
    let entries: Vec<String> =
        shares.iter().map(|share| format!("\n    {}: {share}", json!(share.symbol))).collect();
    format!("{},\n  \"Probabilities\": {{{}\n  }}\n}}\n", answers::json_opening(inputs), entries.join(","))
}

fn finish(result: &str) -> Result<u8> {
    stop::claim_ending();
    pipeline::print_statistics();
    print(result).map(|()| status::DONE)
}

pub(super) fn sample(Sample { models, seed, outf, asking }: &Sample) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    let printer = SharedPrinter::until(
        asking.time_limit,
        answers::Printer::new(*outf, pipeline::input_names(&asking.shared)),
    );
    let program = read(Reader::new().with_queries(), asking, &monitor)?;
    let seed = seed.unwrap_or_else(|| fastrand::u64(..));
    let samples = crate::sample(program, &asking.shared.options(), &asking.counting(), seed, &monitor)?;
    let draw = || {
        for answer in samples {
            let answer = answer?;
            if printer.lock().answer(&(&answer).into())? == *models {
                return Ok(Ending::Enough);
            }
        }
        Ok(Ending::Exhausted)
    };
    printer.finish(draw())
}
