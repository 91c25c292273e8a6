//! The steps of a DRAT proof, in text or binary, read as a stream (Heule, "The DRAT format and DRAT-trim
//! checker", 2016).

use std::io::{self, BufRead, BufReader, Read};

use crate::error::{Error, Location, Result};
use crate::input::Source;

/// The format is told from this many bytes.
const SAMPLE: u64 = 1 << 16;

/// A clause that a proof adds or deletes.
#[derive(Default)]
pub(super) struct ProofLine {
    pub is_deletion: bool,
    /// As in DIMACS. None is 0 or `i32::MIN`.
    pub literals: Vec<i32>,
}

pub(super) struct Steps<'a> {
    name: &'a str,
    input: Box<dyn BufRead + 'a>,
    is_binary: bool,
    /// The current line of text, and how much of it has been read.
    line: Vec<u8>,
    position: usize,
    /// The number of that line, or of the step in a binary proof.
    number: usize,
}

impl<'a> Steps<'a> {
    pub fn new(name: &'a str, mut input: Box<dyn Read + 'a>) -> Result<Steps<'a>> {
        let mut start = Vec::new();
        input.by_ref().take(SAMPLE).read_to_end(&mut start).map_err(Error::read(name))?;
        if start.starts_with(b"\x1f\x8b") {
            let packed = io::Cursor::new(start).chain(input);
            return Steps::new(name, Box::new(flate2::read::MultiGzDecoder::new(packed)));
        }
        // No solver writes a byte-order mark or bare carriage returns, but a shell or an editor may.
        let is_binary = start.starts_with(b"a") || start.starts_with(b"d") && start.contains(&0);
        if !is_binary && (start.contains(&0) || start.first() >= Some(&0x80) || !start.contains(&b'\n')) {
            input.read_to_end(&mut start).map_err(Error::read(name))?;
            start = Source::from_bytes(name, start)?.bytes;
        }
        let input = Box::new(BufReader::with_capacity(SAMPLE as usize, io::Cursor::new(start).chain(input)));
        Ok(Steps { name, input, is_binary, line: Vec::new(), position: 0, number: 0 })
    }

    /// An error at the step that was read last.
    pub fn fault(&self, cause: &str) -> Error {
        match self.is_binary {
            true => Location::whole(self.name).malformed(format!("step {}: {cause}", self.number)),
            false => Location::line(self.name, self.number.max(1)).malformed(cause),
        }
    }

    /// Reads the next step, and returns whether there was one.
    pub fn read(&mut self, step: &mut ProofLine) -> Result<bool> {
        step.literals.clear();
        if self.is_binary { self.read_binary(step) } else { self.read_text(step) }
    }

    /// A step is `a` or `d`, then literals in groups of seven bits with the sign lowest, then a zero byte.
    fn read_binary(&mut self, step: &mut ProofLine) -> Result<bool> {
        if !self.read_through(0)? {
            return Ok(false);
        }
        let [kind @ (b'a' | b'd'), bytes @ .., 0] = &self.line[..] else {
            return Err(self.fault("this is no step of a binary DRAT proof, or it is cut short"));
        };
        step.is_deletion = *kind == b'd';
        for groups in bytes.split_inclusive(|byte| byte & 0x80 == 0) {
            let code = groups.iter().rev().fold(0u64, |code, byte| code << 7 | u64::from(byte & 0x7f));
            let is_whole = groups.len() <= 5 && groups[groups.len() - 1] & 0x80 == 0;
            match i32::try_from(code >> 1) {
                Ok(var @ 1..) if is_whole => step.literals.push(if code & 1 == 1 { -var } else { var }),
                _ => return Err(self.fault("a literal is out of range")),
            }
        }
        Ok(true)
    }

    fn read_text(&mut self, step: &mut ProofLine) -> Result<bool> {
        step.is_deletion = false;
        loop {
            let is_new = step.literals.is_empty() && !step.is_deletion;
            let rest = self.line[self.position..].trim_ascii_start();
            let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
            self.position = self.line.len() - rest.len() + word.len();
            match word {
                b"0" => return Ok(true),
                b"d" if is_new => step.is_deletion = true,
                b"" | b"c" => match (self.read_through(b'\n')?, is_new) {
                    (true, _) => {}
                    (false, true) => return Ok(false),
                    (false, false) => return Err(self.fault("the proof is cut short inside a clause")),
                },
                _ => match std::str::from_utf8(word).ok().and_then(|word| word.parse::<i32>().ok()) {
                    Some(literal) if literal != 0 && literal != i32::MIN => step.literals.push(literal),
                    _ => {
                        let found = word[..word.len().min(40)].escape_ascii();
                        return Err(
                            self.fault(&format!("expected a literal of a DRAT proof, found `{found}`"))
                        );
                    }
                },
            }
        }
    }

    fn read_through(&mut self, end: u8) -> Result<bool> {
        self.line.clear();
        self.position = 0;
        let has_more = self.input.read_until(end, &mut self.line).map_err(Error::read(self.name))? > 0;
        self.number += usize::from(has_more);
        Ok(has_more)
    }
}
