//! The commands that count: `count`, `query` and `sample`. Each returns its exit status.

use serde_json::json;

use super::arguments::{Asking, Count, Query, QueryForm, Sample};
use super::destination::print;
use super::printer::{self, Ending, Printer, SharedPrinter};
use super::{pipeline, status, stop};
use tocsat::{Marginal, Monitor, Precision, Program, Reader, Result};

fn read(reader: Reader, Asking { weighing, shared, .. }: &Asking, monitor: &Monitor) -> Result<Program> {
    pipeline::read(reader, shared, weighing, monitor)
}

pub(super) fn count(Count { projecting, asking }: &Count) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    stop::fail_when_stopped(asking.time_limit, "the count was known");
    let options = projecting.added_to(asking.shared.options());
    let program =
        read(if options.project { Reader::new() } else { Reader::new().only_relevant() }, asking, &monitor)?;
    let count = tocsat::count(program, &options, &asking.counting(), &monitor)?;
    let label = if count.precision == Precision::Approximate { "approximate count:\n" } else { "" };
    finish(&format!("{label}{count}\n"))
}

pub(super) fn query(Query { outf, asking }: &Query) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    stop::fail_when_stopped(asking.time_limit, "the probabilities were known");
    let program = read(Reader::new().with_queries().only_relevant(), asking, &monitor)?;
    let marginals = tocsat::query(program, &asking.shared.options(), &asking.counting(), &monitor)?;
    finish(&match outf {
        QueryForm::Text => marginals
            .iter()
            .map(|marginal| format!("{}\t{marginal}\n", in_one_cell(&marginal.symbol)))
            .collect(),
        QueryForm::Json => marginals_as_json(&marginals, &pipeline::input_names(&asking.shared)),
    })
}

/// A string or a quoted atom can hold what would end the column or the line.
fn in_one_cell(symbol: &str) -> String {
    symbol.replace('\t', "\\t").replace('\r', "\\r").replace('\n', "\\n")
}

/// The numbers are written as they are, since a double cannot hold the smallest.
fn marginals_as_json(marginals: &[Marginal], inputs: &[String]) -> String {
    let entries: Vec<String> =
        marginals.iter().map(|marginal| format!("\n    {}: {marginal}", json!(marginal.symbol))).collect();
    format!("{},\n  \"Probabilities\": {{{}\n  }}\n}}\n", printer::json::opening(inputs), entries.join(","))
}

fn finish(result: &str) -> Result<u8> {
    stop::claim_ending();
    pipeline::print_statistics();
    print(result).map(|()| status::DONE)
}

pub(super) fn sample(Sample { models, seed, asking, printing }: &Sample) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    let printer = Printer::new(printing, &pipeline::input_names(&asking.shared));
    let printer = SharedPrinter::until(asking.time_limit, printer);
    let draw = || {
        let program = read(Reader::new().with_queries(), asking, &monitor)?;
        printer.lock().begin_call();
        printer.lock().begin_search();
        let seed = seed.unwrap_or_else(|| fastrand::u64(..));
        for answer in tocsat::sample(program, &asking.shared.options(), &asking.counting(), seed, &monitor)? {
            let answer = answer?;
            if printer.lock().answer(&(&answer).into())? == *models {
                return Ok(Ending::Enough);
            }
        }
        Ok(Ending::Exhausted)
    };
    printer.finish(draw())
}
