//! Printing answer sets and the result as clingo does, as text or JSON.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::arguments::AnswerForm;
use super::destination::print;
use super::stop::{self, Reason};
use super::{pipeline, status};
use crate::cnf::AnswerSet;
use crate::error::Result;

/// Why no more answers come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// There are no more, or no better ones.
    Exhausted,
    /// No more were asked for, or an outside solver gave no more.
    Enough,
    Stopped(Reason),
}

pub(super) struct Printer {
    form: AnswerForm,
    pub quiet: bool,
    pub with_ranks: bool,
    inputs: Vec<String>,
    start: Instant,
    count: u64,
    /// The costs of the last answer.
    costs: Vec<i64>,
}

/// A printer that also prints the result so far when the run is stopped.
pub(super) struct SharedPrinter(Arc<Mutex<Printer>>);

impl SharedPrinter {
    pub fn until(limit: Option<Duration>, printer: Printer) -> SharedPrinter {
        let shared = Arc::new(Mutex::new(printer));
        let watched = SharedPrinter(Arc::clone(&shared));
        stop::watch(limit, move |reason| {
            let printer = watched.lock();
            let status = printer.summary(Ending::Stopped(reason)).unwrap_or(status::STOPPED);
            // No answer may follow the result.
            std::mem::forget(printer);
            status
        });
        SharedPrinter(shared)
    }

    fn lock(&self) -> MutexGuard<'_, Printer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints an answer, and returns how many there have been.
    pub fn answer(&self, answer: AnswerSet) -> Result<u64> {
        let mut printer = self.lock();
        printer.answer(answer).map(|()| printer.count)
    }

    /// Prints the result and the statistics, and returns the exit status.
    pub fn finish(&self, ending: Ending) -> Result<u8> {
        stop::claim_ending();
        let status = self.lock().summary(ending)?;
        pipeline::print_statistics();
        Ok(status)
    }
}

/// The start of a JSON document, up to the end of its first two fields.
pub(super) fn json_opening(inputs: &[String]) -> String {
    let solver = json!(concat!("tocsat version ", env!("CARGO_PKG_VERSION")));
    format!("{{\n  \"Solver\": {solver},\n  \"Input\": {}", json!(inputs))
}

impl Printer {
    pub fn new(form: AnswerForm, inputs: Vec<String>) -> Printer {
        Printer {
            form,
            quiet: false,
            with_ranks: false,
            inputs,
            start: Instant::now(),
            count: 0,
            costs: Vec::new(),
        }
    }

    pub fn answer(&mut self, answer: AnswerSet) -> Result<()> {
        self.count += 1;
        self.costs.clone_from(&answer.costs);
        match self.form {
            _ if self.quiet => Ok(()),
            AnswerForm::Text => print(&self.answer_text(&answer)),
            AnswerForm::Json => print(&self.answer_json(answer)),
        }
    }

    fn answer_text(&self, answer: &AnswerSet) -> String {
        let mut text = format!("Answer: {}\n{}\n", self.count, answer.symbols.join(" "));
        if self.with_ranks {
            let ranks: String =
                answer.levels.iter().map(|(atom, level)| format!(" {atom}={level}")).collect();
            text += &format!("Ranks:{ranks}\n");
        }
        if !answer.costs.is_empty() {
            text += &format!("Optimization: {}\n", self.costs_text());
        }
        text
    }

    fn costs_text(&self) -> String {
        self.costs.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
    }

    /// The JSON document is printed in pieces, so that answers appear as they are found.
    fn json_opening(&self) -> String {
        json_opening(&self.inputs) + ",\n  \"Call\": [\n    {"
    }

    fn answer_json(&self, answer: AnswerSet) -> String {
        let mut witness = json!({ "Time": self.seconds(), "Value": answer.symbols });
        if !answer.costs.is_empty() {
            witness["Costs"] = json!(answer.costs);
        }
        if self.with_ranks {
            witness["Ranks"] = answer.levels.into_iter().collect();
        }
        let before =
            if self.count == 1 { self.json_opening() + "\n      \"Witnesses\": [" } else { ",".to_owned() };
        format!("{before}\n        {witness}")
    }

    fn seconds(&self) -> f64 {
        self.start.elapsed().as_millis() as f64 / 1000.0
    }

    /// Prints the result, and returns the exit status.
    pub fn summary(&self, ending: Ending) -> Result<u8> {
        let (found, exhausted) = (self.count > 0, ending == Ending::Exhausted);
        let result = match (found, exhausted) {
            (true, true) if !self.costs.is_empty() => "OPTIMUM FOUND",
            (true, _) => "SATISFIABLE",
            (false, true) => "UNSATISFIABLE",
            (false, false) => "UNKNOWN",
        };
        let stopped = match ending {
            Ending::Stopped(Reason::TimeLimit) => Some("TIME LIMIT"),
            Ending::Stopped(Reason::Signal) => Some("INTERRUPTED"),
            _ => None,
        };
        print(&match self.form {
            AnswerForm::Text => self.summary_text(result, exhausted, stopped),
            AnswerForm::Json => self.summary_json(result, exhausted, stopped),
        })?;
        let flags = [
            (found, status::SATISFIABLE),
            (exhausted, status::EXHAUSTED),
            (stopped.is_some(), status::STOPPED),
        ];
        Ok(flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum())
    }

    fn summary_text(&self, result: &str, exhausted: bool, stopped: Option<&str>) -> String {
        let mut rows: Vec<(&str, String)> =
            stopped.map(|label| (label, "1".to_owned())).into_iter().collect();
        rows.push(("Models", format!("{}{}", self.count, if exhausted { "" } else { "+" })));
        if !self.costs.is_empty() {
            rows.push(("  Optimum", if exhausted { "yes" } else { "unknown" }.to_owned()));
            rows.push(("Optimization", self.costs_text()));
        }
        rows.iter()
            .fold(format!("{result}\n\n"), |text, (label, value)| text + &format!("{label:<13}: {value}\n"))
    }

    fn summary_json(&self, result: &str, exhausted: bool, stopped: Option<&str>) -> String {
        let mut models = json!({ "Number": self.count, "More": if exhausted { "no" } else { "yes" } });
        if !self.costs.is_empty() {
            models["Optimum"] = json!(if exhausted { "yes" } else { "unknown" });
            models["Optimal"] = json!(u8::from(exhausted));
            models["Costs"] = json!(self.costs);
        }
        let mut fields: Vec<(&str, Value)> = vec![("Result", json!(result))];
        fields.extend(stopped.map(|label| (label, json!(1))));
        fields.extend([
            ("Models", models),
            ("Calls", json!(1)),
            ("Time", json!({ "Total": self.seconds() })),
        ]);
        let before = if self.count > 0 && !self.quiet { "\n      ]".to_owned() } else { self.json_opening() };
        let fields: String = fields.iter().map(|(name, value)| format!(",\n  \"{name}\": {value}")).collect();
        format!("{before}\n    }}\n  ]{fields}\n}}\n")
    }
}
