//! Printing answers as they come, as clingo does. A run has one call of the solver, or one for each step.

mod clock;
pub(super) mod json;
mod shared;
mod summary;
mod text;

use clock::Clock;
use json::Json;
pub(super) use shared::SharedPrinter;
pub(super) use summary::Ending;
use summary::Summary;
use text::Text;

use super::arguments::{AnswerForm, Printing, Quiet, Which};
use super::destination::print;
use tocsat::Answer;
use tocsat::Result;

/// Answers after the first are written in pieces of this size.
const PIECE: usize = 1 << 16;

/// An answer, and what is printed of it.
struct Witness<'a> {
    answer: &'a Answer<'a>,
    /// As a decimal.
    probability: Option<&'a str>,
    number: u64,
    /// When it was found.
    seconds: f64,
    with_symbols: bool,
    /// The range of the consequences too.
    with_costs: bool,
    with_ranks: bool,
}

/// A form of output. Each function adds to `out`.
trait Form: Send {
    fn open(&mut self, out: &mut String, inputs: &[String]);

    fn begin_call(&mut self, out: &mut String, seconds: f64, summary: &Summary);

    /// What stands before each witness.
    fn separate(&mut self, _out: &mut String) {}

    fn witness(&self, out: &mut String, witness: &Witness<'_>);

    fn end_call(&mut self, _out: &mut String, _seconds: f64) {}

    fn close(&self, out: &mut String, summary: &Summary, ending: Ending, clock: &Clock);
}

pub(super) struct Printer {
    form: Option<Box<dyn Form>>,
    quiet: Quiet,
    pub with_ranks: bool,
    pub summary: Summary,
    clock: Clock,
    is_in_call: bool,
    /// The latest answer, to be printed if it stays the last of its call.
    held: String,
    unwritten: String,
}

impl Printer {
    pub fn new(printing: &Printing, inputs: &[String]) -> Printer {
        let mut form: Option<Box<dyn Form>> = match printing.outf {
            AnswerForm::Text | AnswerForm::Competition => Some(Box::new(Text::new(printing))),
            AnswerForm::Json => Some(Box::new(Json::default())),
            AnswerForm::Nothing => None,
        };
        let usual = if printing.outf == AnswerForm::Competition { Which::Last } else { Which::All };
        let mut unwritten = String::new();
        if let Some(form) = &mut form {
            form.open(&mut unwritten, inputs);
        }
        Printer {
            quiet: printing.quiet.unwrap_or(Quiet { answers: usual, costs: usual, calls: Which::None }),
            form,
            with_ranks: false,
            summary: Summary::default(),
            clock: Clock::new(printing.outf != AnswerForm::Text || printing.verbose.is_some()),
            is_in_call: false,
            held: String::new(),
            unwritten,
        }
    }

    pub fn needs_symbols(&self) -> bool {
        self.form.is_some() && self.quiet.answers != Which::None
    }

    /// Starts a call, whose time counts from the end of the one before.
    pub fn begin_call(&mut self) {
        self.summary.begin_call();
        self.is_in_call = true;
        if let Some(form) = &mut self.form {
            form.begin_call(&mut self.unwritten, self.clock.call_start, &self.summary);
        }
    }

    pub fn begin_search(&mut self) {
        self.clock.begin_search();
    }

    /// Prints an answer, and returns its number.
    pub fn answer(&mut self, answer: &Answer<'_>) -> Result<u64> {
        self.weighed_answer(answer, None)
    }

    pub fn weighed_answer(&mut self, answer: &Answer<'_>, probability: Option<&str>) -> Result<u64> {
        let (number, seconds) = (self.summary.add(answer), self.clock.answer());
        let Some(form) = &mut self.form else { return Ok(number) };
        let has_costs = !answer.costs.is_empty() || answer.consequences.is_some();
        let (quiet, with_ranks) = (self.quiet, self.with_ranks);
        let costs = if has_costs { quiet.costs } else { Which::None };
        let witness = |level: Which| {
            let (with_symbols, with_costs) = (quiet.answers <= level, costs <= level);
            Witness { answer, probability, number, seconds, with_symbols, with_costs, with_ranks }
        };
        let is_optimal = self.summary.optimal.is_some() && answer.consequences.is_none();
        let level = if is_optimal { Which::Last } else { Which::All };
        if quiet.answers.min(costs) <= level {
            form.separate(&mut self.unwritten);
            form.witness(&mut self.unwritten, &witness(level));
        }
        self.held.clear();
        if !is_optimal && [quiet.answers, costs].contains(&Which::Last) {
            form.witness(&mut self.held, &witness(Which::Last));
        }
        if self.summary.count == 1 || self.unwritten.len() >= PIECE {
            self.flush()?;
        }
        Ok(number)
    }

    pub fn end_call(&mut self, ending: Ending) {
        let seconds = self.clock.end_call(ending == Ending::Exhausted);
        self.is_in_call = false;
        let Some(form) = &mut self.form else { return };
        if !self.held.is_empty() {
            form.separate(&mut self.unwritten);
            self.unwritten += &std::mem::take(&mut self.held);
        }
        form.end_call(&mut self.unwritten, seconds);
    }

    fn flush(&mut self) -> Result<()> {
        let printed = if self.unwritten.is_empty() { Ok(()) } else { print(&self.unwritten) };
        self.unwritten.clear();
        printed
    }

    /// Prints the result, and returns the exit status.
    pub fn end(&mut self, ending: Ending) -> Result<u8> {
        // A run that ends between two calls was grounding for the next.
        if !self.is_in_call && (self.summary.calls == 0 || ending.is_early()) {
            self.summary.is_unground = true;
            self.begin_call();
        }
        if self.is_in_call {
            self.end_call(ending);
        }
        if let Some(form) = &self.form {
            form.close(&mut self.unwritten, &self.summary, ending, &self.clock);
        }
        self.flush().map(|()| self.summary.status(ending))
    }
}
