//! Printing answers as they come, as clingo does, as text or JSON.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use super::arguments::AnswerForm;
use super::destination::print;
use super::summary::{Ending, Summary, joined};
use super::{pipeline, status, stop, terminal};
use crate::error::Result;
use crate::solve::Answer;

/// Answers after the first are written in pieces of this size, or after this time.
const PIECE: usize = 1 << 16;
const FLUSH_EVERY: Duration = Duration::from_millis(25);

pub(super) struct Printer {
    form: AnswerForm,
    pub quiet: bool,
    pub with_ranks: bool,
    pub summary: Summary,
    inputs: Vec<String>,
    start: Instant,
    unwritten: String,
}

/// A printer that also prints the result so far when the run is stopped.
#[derive(Clone)]
pub(super) struct SharedPrinter(Arc<Mutex<Printer>>);

impl SharedPrinter {
    pub fn until(limit: Option<Duration>, printer: Printer) -> SharedPrinter {
        let shared = SharedPrinter(Arc::new(Mutex::new(printer)));
        let (watched, flushed) = (shared.clone(), shared.clone());
        stop::watch(limit, move |reason| {
            let mut printer = watched.lock();
            let status = printer.end(Ending::Stopped(reason)).unwrap_or(status::STOPPED);
            // No answer may follow the result.
            std::mem::forget(printer);
            status
        });
        thread::spawn(move || {
            loop {
                thread::sleep(FLUSH_EVERY);
                if let Err(error) = flushed.show_progress() {
                    super::finish(Err(error));
                }
            }
        });
        shared
    }

    fn show_progress(&self) -> Result<()> {
        let mut printer = self.lock();
        if printer.summary.count > 0 {
            terminal::progress(format_args!("{} found", printer.summary.count));
        }
        printer.flush()
    }

    pub fn lock(&self) -> MutexGuard<'_, Printer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints the result and the statistics, and returns the exit status. After an error it prints only the
    /// answers so far.
    pub fn finish(&self, ending: Result<Ending>) -> Result<u8> {
        stop::claim_ending();
        self.lock().flush()?;
        let status = self.lock().end(ending?)?;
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
            summary: Summary::default(),
            inputs,
            start: Instant::now(),
            unwritten: String::new(),
        }
    }

    /// Prints an answer, and returns its number.
    pub fn answer(&mut self, answer: &Answer<'_>) -> Result<u64> {
        let number = self.summary.add(answer);
        match self.form {
            _ if self.quiet => return Ok(number),
            AnswerForm::Text => self.add_text(answer, number),
            AnswerForm::Json => self.add_json(answer),
        }
        if self.summary.count == 1 || self.unwritten.len() >= PIECE {
            self.flush()?;
        }
        Ok(number)
    }

    fn flush(&mut self) -> Result<()> {
        let printed = if self.unwritten.is_empty() { Ok(()) } else { print(&self.unwritten) };
        self.unwritten.clear();
        printed
    }

    fn add_text(&mut self, answer: &Answer<'_>, number: u64) {
        let text = &mut self.unwritten;
        let _ = writeln!(text, "Answer: {number}");
        for symbol in &answer.symbols {
            text.push_str(symbol);
            text.push(' ');
        }
        if !answer.symbols.is_empty() {
            text.pop();
        }
        text.push('\n');
        if self.with_ranks {
            *text += "Ranks:";
            text.extend(answer.levels.iter().map(|(atom, level)| format!(" {atom}={level}")));
            text.push('\n');
        }
        if let Some([least, most]) = answer.consequences {
            *text += &format!("Consequences: [{least};{most}]\n");
        }
        if !answer.costs.is_empty() {
            *text += &format!("Optimization: {}\n", joined(&answer.costs));
        }
    }

    /// The JSON document is printed in pieces, so that answers appear as they are found.
    fn json_opening(&self) -> String {
        json_opening(&self.inputs) + ",\n  \"Call\": [\n    {"
    }

    fn add_json(&mut self, answer: &Answer<'_>) {
        let mut witness = json!({ "Time": self.seconds(), "Value": answer.symbols });
        if let Some([least, most]) = answer.consequences {
            witness["Consequences"] = json!({ "True": least, "Open": most - least });
        }
        if !answer.costs.is_empty() {
            witness["Costs"] = json!(answer.costs);
        }
        if self.with_ranks {
            witness["Ranks"] = answer.levels.iter().cloned().collect();
        }
        let before = match self.summary.count {
            1 => self.json_opening() + "\n      \"Witnesses\": [",
            _ => ",".to_owned(),
        };
        self.unwritten += &format!("{before}\n        {witness}");
    }

    fn seconds(&self) -> f64 {
        self.start.elapsed().as_millis() as f64 / 1000.0
    }

    /// Prints the result, and returns the exit status.
    pub fn end(&mut self, ending: Ending) -> Result<u8> {
        let text = match self.form {
            AnswerForm::Text => self.summary.text(ending),
            AnswerForm::Json => self.json_closing(ending),
        };
        self.unwritten += &text;
        self.flush().map(|()| self.summary.status(ending))
    }

    fn json_closing(&self, ending: Ending) -> String {
        let mut fields = self.summary.json(ending);
        fields.extend([("Calls", json!(1)), ("Time", json!({ "Total": self.seconds() }))]);
        let has_witnesses = self.summary.count > 0 && !self.quiet;
        let before = if has_witnesses { "\n      ]".to_owned() } else { self.json_opening() };
        let fields: String = fields.iter().map(|(name, value)| format!(",\n  \"{name}\": {value}")).collect();
        format!("{before}\n    }}\n  ]{fields}\n}}\n")
    }
}
