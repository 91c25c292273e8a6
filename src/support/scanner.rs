//! Numbers and strings on lines, for the numeric formats.

use std::ops::RangeInclusive;

use crate::error::{Error, Location};

/// What is wrong, and on which line. It is boxed to keep the results of the hot loops small.
pub(crate) struct Fault(Box<Details>);

struct Details {
    line: usize,
    message: String,
    /// Whether the input is well formed, but not taken.
    is_unsupported: bool,
}

impl Fault {
    pub fn into_message(self) -> String {
        self.0.message
    }

    /// The error for a scanner that started after `lines_before` lines of the input `name`.
    pub fn into_error(self, name: &str, lines_before: usize) -> Error {
        let Details { line, message, is_unsupported } = *self.0;
        let location = Location::line(name, lines_before + line);
        if is_unsupported { location.unsupported(message) } else { location.malformed(message) }
    }
}

pub(crate) type Scan<T> = Result<T, Fault>;

pub(crate) struct Scanner<'a> {
    bytes: &'a [u8],
    pub position: usize,
    /// The current line, from 1 at the place where scanning started.
    pub line: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], position: usize) -> Scanner<'a> {
        Scanner { bytes, position, line: 1 }
    }

    #[cold]
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault(Box::new(Details { line: self.line, message: message.into(), is_unsupported: false }))
    }

    #[cold]
    pub fn unsupported(&self, what: impl Into<String>) -> Fault {
        Fault(Box::new(Details { line: self.line, message: what.into(), is_unsupported: true }))
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.position).copied()
    }

    #[inline]
    fn skip_spaces(&mut self) {
        while let Some(b' ' | b'\t' | b'\r') = self.peek() {
            self.position += 1;
        }
    }

    /// Moves to the next word, on whatever line. Returns whether there is one.
    #[inline]
    pub fn next_line_with_content(&mut self) -> bool {
        loop {
            match self.peek() {
                Some(b'\n') => self.line += 1,
                Some(b' ' | b'\t' | b'\r') => {}
                other => return other.is_some(),
            }
            self.position += 1;
        }
    }

    #[inline]
    pub fn at_line_end(&mut self) -> bool {
        self.skip_spaces();
        matches!(self.peek(), None | Some(b'\n'))
    }

    #[inline]
    pub fn expect_line_end(&mut self) -> Scan<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Reads an integer in `range` from this line. `what` describes it for the error.
    #[inline]
    pub fn number(&mut self, range: RangeInclusive<i64>, what: &str) -> Scan<i64> {
        self.skip_spaces();
        let negative = self.peek() == Some(b'-');
        let first = self.position + usize::from(negative);
        let (mut end, mut value) = (first, 0i64);
        let after = loop {
            match self.bytes.get(end) {
                Some(&digit @ b'0'..=b'9') => {
                    value = value.wrapping_mul(10).wrapping_add((digit - b'0').into())
                }
                other => break other,
            }
            end += 1;
        };
        let value = if negative { value.wrapping_neg() } else { value };
        let whole_word = matches!(after, None | Some(b' ' | b'\n' | b'\r' | b'\t'));
        if !whole_word || !(1..=18).contains(&(end - first)) || !range.contains(&value) {
            return Err(self.expected(what));
        }
        self.position = end;
        Ok(value)
    }

    /// Reads the next word of this line, which is empty at its end.
    pub fn word(&mut self) -> &'a [u8] {
        self.skip_spaces();
        self.take_until(|byte| byte.is_ascii_whitespace())
    }

    /// Reads the rest of this line, without white space at its ends.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_until(|byte| byte == b'\n').trim_ascii()
    }

    fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|&byte| stop(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Reads one separator and then a symbol of exactly `length` bytes, which one of the `ends` must follow.
    #[inline]
    pub fn counted_symbol(&mut self, length: usize, ends: &[u8]) -> Scan<&'a str> {
        let (start, end) = (self.position + 1, self.position + 1 + length);
        if !self.bytes.get(end).is_some_and(|byte| ends.contains(byte)) {
            return Err(self.fault(format!(
                "the symbol does not have the stated {length} bytes; the input is cut short or was re-encoded"
            )));
        }
        let symbol = self.symbol(&self.bytes[start..end])?;
        self.line += self.bytes[start - 1..end].iter().filter(|&&byte| byte == b'\n').count();
        self.position = end;
        Ok(symbol)
    }

    #[inline]
    pub fn symbol(&self, bytes: &'a [u8]) -> Scan<&'a str> {
        std::str::from_utf8(bytes).map_err(|_| self.fault("this symbol is not UTF-8; save the file as UTF-8"))
    }

    /// The fault of finding the next word where `what` should be.
    #[cold]
    pub fn expected(&mut self, what: &str) -> Fault {
        let word = self.word();
        let found = match (word, self.peek()) {
            ([], None) => "the end of the input, which seems to be cut short".to_owned(),
            ([], Some(_)) => "the end of the line".to_owned(),
            _ => format!("`{}`", String::from_utf8_lossy(&word[..word.len().min(40)]).escape_debug()),
        };
        self.fault(format!("expected {what}, found {found}"))
    }
}
