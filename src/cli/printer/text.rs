//! clingo's text, and that of the ASP competitions.

use std::fmt::{self, Write};

use super::summary::joined;
use super::{Clock, Ending, Form, Summary, Witness};
use crate::cli::arguments::{AnswerForm, Printing};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verbosity {
    Bare,
    /// clingo's lines, but for those that differ from run to run, and for those on calls if there is only one.
    Usual,
    Full,
}

pub(super) struct Text {
    is_competition: bool,
    verbosity: Verbosity,
    /// What stands before the first symbol, between two, and after the last.
    around: [String; 3],
}

impl Text {
    pub fn new(printing: &Printing) -> Text {
        let is_competition = printing.outf == AnswerForm::Competition;
        let verbosity = match printing.verbose {
            Some(0) => Verbosity::Bare,
            None if !is_competition => Verbosity::Usual,
            _ => Verbosity::Full,
        };
        let usual = ["", if is_competition { "." } else { "" }].map(str::to_owned);
        let [before, after] = printing.out_atomf.clone().unwrap_or(usual);
        let between = [&after, printing.out_ifs.as_deref().unwrap_or(" "), &before].concat();
        Text { is_competition, verbosity, around: [before, between, after] }
    }

    fn comment_mark(&self) -> &'static str {
        if self.is_competition { "% " } else { "" }
    }

    fn comment(&self, out: &mut String, line: fmt::Arguments<'_>) {
        if self.verbosity != Verbosity::Bare {
            out.push_str(self.comment_mark());
            let _ = out.write_fmt(line);
            out.push('\n');
        }
    }

    fn shows_calls(&self, summary: &Summary) -> bool {
        self.verbosity == Verbosity::Full || summary.is_incremental
    }

    fn symbols(&self, out: &mut String, symbols: &[&str]) {
        let [before, between, after] = &self.around;
        if let Some((first, others)) = symbols.split_first() {
            out.push_str(before);
            out.push_str(first);
            // To copy a text of unknown length is the larger part of a long listing.
            let is_space = between == " ";
            for symbol in others {
                if is_space {
                    out.push(' ');
                } else {
                    out.push_str(between);
                }
                out.push_str(symbol);
            }
            out.push_str(after);
        }
        out.push('\n');
    }
}

impl Form for Text {
    fn open(&mut self, out: &mut String, inputs: &[String]) {
        if let Some((first, others)) = inputs.split_first().filter(|_| self.verbosity == Verbosity::Full) {
            self.comment(out, format_args!("tocsat version {}", env!("CARGO_PKG_VERSION")));
            self.comment(
                out,
                format_args!("Reading from {first}{}", if others.is_empty() { "" } else { " ..." }),
            );
        }
    }

    fn begin_call(&mut self, out: &mut String, _: f64, summary: &Summary) {
        if self.shows_calls(summary) && !summary.is_unground {
            self.comment(out, format_args!("Solving..."));
        }
    }

    fn witness(&self, out: &mut String, witness: &Witness<'_>) {
        let answer = witness.answer;
        self.comment(out, format_args!("Answer: {}", witness.number));
        if witness.with_symbols {
            if self.is_competition {
                *out += "ANSWER\n";
            }
            self.symbols(out, &answer.symbols);
        }
        if witness.with_symbols && witness.with_ranks {
            out.extend([self.comment_mark(), "Ranks:"]);
            out.extend(answer.levels.iter().map(|(atom, level)| format!(" {atom}={level}")));
            out.push('\n');
        }
        if let Some(probability) = witness.probability {
            let _ = writeln!(out, "Probability: {probability}");
        }
        if let Some([least, most]) = answer.consequences.filter(|_| witness.with_costs) {
            let _ = writeln!(out, "{}Consequences: [{least};{most}]", self.comment_mark());
        }
        if witness.with_costs && !answer.costs.is_empty() {
            let label = if self.is_competition { "COST" } else { "Optimization:" };
            let _ = writeln!(out, "{label} {}", joined(&answer.costs));
        }
    }

    fn close(&self, out: &mut String, summary: &Summary, ending: Ending, clock: &Clock) {
        if ending == Ending::Failed {
            return;
        }
        match (self.is_competition, summary.result(ending)) {
            (true, "SATISFIABLE") => {}
            (true, "UNSATISFIABLE") => *out += "INCONSISTENT\n",
            (true, "OPTIMUM FOUND") => *out += "OPTIMUM\n",
            (_, result) => out.extend([result, "\n"]),
        }
        let mut rows = summary.rows(ending);
        if self.shows_calls(summary) {
            rows.push(("Calls".into(), summary.calls.to_string()));
        }
        if self.verbosity == Verbosity::Full {
            let Clock { solving, until_first_answer, refuting, .. } = clock;
            let parts =
                format!("Solving: {solving:.2}s 1st Model: {until_first_answer:.2}s Unsat: {refuting:.2}s");
            rows.push(("Time".into(), format!("{:.3}s ({parts})", clock.now())));
            rows.push(("CPU Time".into(), format!("{:.3}s", Clock::processor())));
        }
        self.comment(out, format_args!(""));
        let width = if self.is_competition { 15 } else { 13 };
        for (label, value) in rows {
            self.comment(out, format_args!("{label:<width$}: {value}"));
        }
    }
}
