//! One run of a grounder, whose output is read step by step.

use std::process::ExitStatus;

use super::files::Files;
use super::job::{MARK, Pace};
use super::link::Link;
use crate::error::{Error, Location, Result};
use crate::input::aspif::{Decoder, REVIVAL};
use crate::input::wanted;
use crate::monitor::Stop;
use crate::program::Program;

/// The last line of a step, as grounders write it on Unix and on Windows.
const LAST_LINES: [&[u8]; 2] = [b"0\n", b"0\r\n"];
const NO_OUTPUT: &str = "A script may print, but a program that it starts must not write to standard output.";

pub(in crate::input) struct Session {
    /// The grounder.
    pub name: String,
    /// The names of the sources. Lines of the grounder's output mean nothing to the user.
    inputs: String,
    link: Link,
    files: Files,
    pace: Pace,
    decoder: Option<Decoder>,
    /// Those since the last program was taken.
    messages: Vec<String>,
    stop: Stop,
}

impl Session {
    pub(super) fn new(
        name: String,
        inputs: String,
        link: Link,
        files: Files,
        pace: Pace,
        stop: &Stop,
    ) -> Session {
        Session { name, inputs, link, files, pace, decoder: None, messages: Vec::new(), stop: stop.clone() }
    }

    /// Has the next step ground, and reads it. Returns `false` if the grounder has ended well with no other.
    pub fn read_step(&mut self) -> Result<bool> {
        if let Some(running) =
            self.link.process().filter(|_| self.decoder.is_some() && self.pace == Pace::Driven)
        {
            running.nudge();
        }
        let Some(end) = self.await_step()? else {
            let status = self.link.finish(&self.stop)?.map_err(|cause| Error::tool(&self.name, cause))?;
            let is_whole = self.decoder.is_some() && self.link.texts()[0].trim_ascii().is_empty();
            self.check(Some(status), is_whole)?;
            return Ok(false);
        };
        self.check(None, true)?;
        let output = &mut self.link.texts()[0];
        let rest = output.split_off(end);
        let step = std::mem::replace(output, rest);
        self.decode(&step)?;
        Ok(true)
    }

    /// Reads a step that an incremental program must have.
    pub(super) fn read_due_step(&mut self) -> Result<()> {
        if self.read_step()? {
            return Ok(());
        }
        // Its own loop takes the result of every step to be unknown, which is where `istop` can end it.
        let messages = "it passes over the later steps of `#include <incmode>.`".to_owned();
        Err(Error::Grounder { command: self.name.clone(), messages })
    }

    /// Whether the program has the empty constraint.
    pub(super) fn is_refuted(&self) -> bool {
        let rules = self.so_far().map_or(&[][..], |program| &program.rules);
        rules.iter().any(|rule| rule.head().is_none() && rule.body.len() == 0)
    }

    pub(super) fn close_input(&mut self) {
        if let Some(running) = self.link.process() {
            running.close_input();
        }
    }

    /// The length of the next step, or `None` if the output ends first.
    fn await_step(&mut self) -> Result<Option<usize>> {
        let (mut searched, mut is_open) = (0, true);
        loop {
            let output = &self.link.texts()[0];
            let end = end_of_step(output, searched);
            if end.is_some() || !is_open {
                return Ok(end.or(output.trim_ascii_end().ends_with(b"\n0").then_some(output.len())));
            }
            searched = output.len().saturating_sub(LAST_LINES[1].len());
            self.stop.check()?;
            is_open = self.link.read().map_err(|cause| Error::tool(&self.name, cause))?;
        }
    }

    /// The exit status is not enough: clingo's Python module exits with 0 after any error, and gringo does after
    /// a file that it cannot open.
    fn check(&mut self, status: Option<ExitStatus>, is_whole: bool) -> Result<()> {
        let mut messages = self.files.translate(&std::mem::take(&mut self.link.texts()[1]));
        // After a script's call, clingo 6 exits as a solver does.
        let is_good = |status: ExitStatus| matches!(status.code(), Some(0 | 10 | 20 | 30));
        if is_whole && status.is_none_or(is_good) && !messages.lines().any(is_error) {
            if !messages.is_empty() {
                self.messages.push(messages);
            }
            return Ok(());
        }
        if let Some(status) = status.filter(|_| messages.is_empty()) {
            messages = format!("it ended with {status} and no complete program");
        }
        if messages.contains("lexer error") && messages.contains(['\u{fffd}', '\0']) {
            messages +=
                "\nThe grounder reads #include files itself, and takes only UTF-8 with no byte-order mark.";
        }
        Err(Error::Grounder { command: self.name.clone(), messages: without_own_traceback(&messages) })
    }

    fn decode(&mut self, step: &[u8]) -> Result<()> {
        let mut read = || {
            let (mut decoder, position) = match self.decoder.take() {
                Some(decoder) => (decoder, 0),
                None => Decoder::start(&self.inputs, step, step.len())?,
            };
            decoder.expect_grounder();
            decoder.step(step, position)?;
            self.decoder = Some(decoder);
            Ok(())
        };
        read().map_err(|error| match error {
            Error::Unsupported { what, .. } => Location::whole(&self.inputs).unsupported(what),
            Error::Malformed { cause, .. } if cause == REVIVAL => {
                Error::Grounder { command: self.name.clone(), messages: cause }
            }
            Error::Malformed { cause, .. } if cause.starts_with("redefinition") => {
                Location::whole(&self.inputs).malformed(cause)
            }
            Error::Malformed { cause, .. } => {
                Error::tool(&self.name, format!("its output is not aspif: {cause}\n{NO_OUTPUT}"))
            }
            other => other,
        })
    }

    /// The value that the added statements show under a number, if they were ground.
    pub fn mark(&self, number: u8) -> Option<&str> {
        let (program, start) = (self.so_far()?, format!("{MARK}{number},"));
        program
            .outputs
            .iter()
            .find_map(|output| program.symbol(output.symbol).strip_prefix(&start)?.strip_suffix(')'))
    }

    pub fn so_far(&self) -> Option<&Program> {
        self.decoder.as_ref().map(Decoder::program)
    }

    /// The program of the steps so far, with no trace of the added statements.
    pub fn program(&mut self) -> Program {
        let program = self.so_far().cloned();
        self.tidy(program.unwrap_or_default())
    }

    pub fn into_program(mut self) -> Program {
        let program = self.decoder.take().map(Decoder::into_program);
        self.tidy(program.unwrap_or_default())
    }

    fn tidy(&mut self, mut program: Program) -> Program {
        for origin in program.disjunctions.iter_mut().flat_map(|rule| &mut rule.origin) {
            origin.line = None;
        }
        program.hide(|symbol| symbol.starts_with(MARK));
        wanted::collect(&mut program);
        for messages in self.messages.drain(..) {
            program.note(&messages);
        }
        program
    }
}

/// The end of the first step whose last line starts after `searched`, or at the very start.
fn end_of_step(output: &[u8], searched: usize) -> Option<usize> {
    // A grounder escapes the line breaks in symbols.
    let starts = memchr::memmem::find_iter(&output[searched..], b"\n0").map(|place| searched + place + 1);
    std::iter::once(0).chain(starts).find_map(|start| {
        LAST_LINES.iter().find(|line| output[start..].starts_with(line)).map(|line| start + line.len())
    })
}

/// Whether a line starts an error of the grounder. What a script prints comes the same way, and can have any words.
fn is_error(line: &str) -> bool {
    let is_place = |text: &str| {
        let has_line_and_column =
            text.matches(':').count() >= 2 && text.ends_with(|last: char| last.is_ascii_digit());
        !text.starts_with(' ') && (has_line_and_column || text.starts_with('<') && text.ends_with('>'))
    };
    line.starts_with("*** ERROR: (")
        || line.split_once(": error: ").is_some_and(|(text, _)| is_place(text) && !text.contains(": "))
}

/// `python3 -m clingo` follows an error with the lines of its own that led to it.
fn without_own_traceback(messages: &str) -> String {
    match messages.split_once("\nTraceback (most recent call last):") {
        Some((before, _)) if before.contains("error") && !before.contains("python") => {
            before.trim().to_owned()
        }
        _ => messages.to_owned(),
    }
}
