//! The commands that count: `count`, `query` and `sample`. Each returns its exit status.

use serde_json::json;

use super::arguments::{AnswerForm, Asking, Count, Printing, Query, QueryForm, Sample};
use super::destination::print;
use super::printer::{self, Ending, Printer, SharedPrinter};
use super::{pipeline, status, stop};
use tocsat::{AnswerSet, Counting, Interval, Marginal, Monitor, Precision, Program, Reader, Result};

fn read(reader: Reader, Asking { weighing, shared, .. }: &Asking, monitor: &Monitor) -> Result<Program> {
    pipeline::read(reader, shared, weighing, monitor)
}

/// Arranges for a signal or the time limit to end an exact count with an error, and an estimate with its interval.
fn watch(asking: &Asking, counting: &Counting, monitor: &Monitor, lost: &str) {
    match counting.approximation {
        Some(_) => stop::wind_down(monitor.stop(), asking.time_limit, lost),
        None => {
            stop::fail_when_stopped(asking.time_limit, &format!("{lost}; --approximate gives an estimate"))
        }
    }
}

pub(super) fn count(Count { part, estimating, projecting, asking }: &Count) -> Result<u8> {
    let (monitor, counting) = (pipeline::start(&asking.shared)?, estimating.added_to(asking.counting()));
    watch(asking, &counting, &monitor, "the count was known");
    let options = projecting.added_to(asking.shared.options());
    let mut program =
        read(if options.project { Reader::new() } else { Reader::new().only_relevant() }, asking, &monitor)?;
    if let Some(part) = *part {
        program = tocsat::part(program, part, &options, &counting, &monitor)?.program;
    }
    let count = tocsat::count(program, &options, &counting, &monitor)?;
    let interval = count.interval.as_ref().map_or(String::new(), |interval| format!("{interval}\n"));
    let label = if count.precision == Precision::Approximate { "approximate count:\n" } else { "" };
    finish(&format!("{interval}{label}{count}\n"))
}

pub(super) fn query(Query { outf, most_probable, models, estimating, asking }: &Query) -> Result<u8> {
    if *most_probable {
        return rank(*outf, models.unwrap_or(1), asking);
    }
    let (monitor, counting) = (pipeline::start(&asking.shared)?, estimating.added_to(asking.counting()));
    watch(asking, &counting, &monitor, "the probabilities were known");
    let program = read(Reader::new().with_queries().only_relevant(), asking, &monitor)?;
    let marginals = tocsat::query(program, &asking.shared.options(), &counting, &monitor)?;
    finish(&match outf {
        QueryForm::Text => marginals.iter().map(marginal_as_line).collect(),
        QueryForm::Json => marginals_as_json(&marginals, &pipeline::input_names(&asking.shared)),
    })
}

fn marginal_as_line(marginal: &Marginal) -> String {
    let ends = marginal.interval.iter().flat_map(Interval::ends);
    Vec::from_iter([in_one_cell(&marginal.symbol), marginal.to_string()].into_iter().chain(ends)).join("\t")
        + "\n"
}

fn rank(outf: QueryForm, models: u64, asking: &Asking) -> Result<u8> {
    let outf = if outf == QueryForm::Json { AnswerForm::Json } else { AnswerForm::Text };
    print_answers(&Printing { outf, ..Printing::default() }, models, asking, |program, monitor| {
        let ranked = tocsat::most_probable(program, &asking.shared.options(), &asking.counting(), monitor)?;
        Ok(ranked.map(|next| next.map(|probable| (Some(probable.to_string()), probable.answer))))
    })
}

/// A string or a quoted atom can hold what would end the column or the line.
fn in_one_cell(symbol: &str) -> String {
    symbol.replace('\t', "\\t").replace('\r', "\\r").replace('\n', "\\n")
}

/// The numbers are written as they are, since a double cannot hold the smallest.
fn marginals_as_json(marginals: &[Marginal], inputs: &[String]) -> String {
    let object = |value: &dyn Fn(&Marginal) -> String| {
        let entries =
            marginals.iter().map(|marginal| format!("\n    {}: {}", json!(marginal.symbol), value(marginal)));
        format!("{{{}\n  }}", Vec::from_iter(entries).join(","))
    };
    let mut text =
        format!("{},\n  \"Probabilities\": {}", printer::json::opening(inputs), object(&Marginal::to_string));
    if let Some(Interval { confidence, .. }) =
        marginals.first().and_then(|marginal| marginal.interval.as_ref())
    {
        let ends = |marginal: &Marginal| {
            format!("[{}]", Vec::from_iter(marginal.interval.iter().flat_map(Interval::ends)).join(", "))
        };
        text += &format!(",\n  \"Intervals\": {},\n  \"Confidence\": {confidence}", object(&ends));
    }
    text + "\n}\n"
}

fn finish(result: &str) -> Result<u8> {
    stop::claim_ending();
    pipeline::print_statistics();
    print(result).map(|()| status::DONE)
}

pub(super) fn sample(Sample { models, seed, asking, printing }: &Sample) -> Result<u8> {
    print_answers(printing, *models, asking, |program, monitor| {
        let seed = seed.unwrap_or_else(|| fastrand::u64(..));
        let samples = tocsat::sample(program, &asking.shared.options(), &asking.counting(), seed, monitor)?;
        Ok(samples.map(|next| next.map(|answer| (None, answer))))
    })
}

/// Prints up to so many answer sets as `solve` does, each perhaps with its probability.
fn print_answers<I: Iterator<Item = Result<(Option<String>, AnswerSet)>>>(
    printing: &Printing,
    models: u64,
    asking: &Asking,
    answers: impl FnOnce(Program, &Monitor) -> Result<I>,
) -> Result<u8> {
    let monitor = pipeline::start(&asking.shared)?;
    let printer = Printer::new(printing, &pipeline::input_names(&asking.shared));
    let printer = SharedPrinter::until(asking.time_limit, printer);
    let print_all = || {
        let program = read(Reader::new().with_queries(), asking, &monitor)?;
        printer.lock().begin_call();
        printer.lock().begin_search();
        for next in answers(program, &monitor)? {
            let (probability, answer) = next?;
            if printer.lock().weighed_answer(&(&answer).into(), probability.as_deref())? == models {
                return Ok(Ending::Enough);
            }
        }
        Ok(Ending::Exhausted)
    };
    printer.finish(print_all())
}
