//! The plain reading: any text as the atom, white space, and one or two numbers.
//!
//! This is a stored format. What it accepts must keep its meaning.

use num_rational::BigRational;

use super::{Contents, Fault, NOT_UTF8, Remark, Row, cells};
use crate::input::text::string_length;
use crate::support::number;

pub(super) fn read(bytes: &[u8]) -> Result<Contents, Fault> {
    let mut reading = Contents::default();
    for (line, bytes) in super::lines(bytes) {
        let (atom, weights) = row(bytes).map_err(|cause| Fault { line, cause })?;
        reading.rows.push(Row { line, names: vec![atom.to_owned()], weights });
        let comment = String::from_utf8_lossy(&bytes[before_comment(bytes).len()..]);
        if reading.remarks.is_empty() && cells::may_be_percent_sign(&comment, None) {
            let text = "a `%` after a space starts a comment; for a percentage, leave out the space".into();
            reading.remarks.push(Remark { kind: "warning", line, text });
        }
    }
    Ok(reading)
}

/// Splits a line into its atom and that atom's weights when true and when false.
pub(super) fn row(line: &[u8]) -> Result<(&str, [BigRational; 2]), String> {
    let content = std::str::from_utf8(before_comment(line)).map_err(|_| NOT_UTF8)?;
    let (before, last) = split_number(content).ok_or("expected a number at the end")?;
    Ok(match split_number(before) {
        Some((atom, first)) => (atom, super::weights(first, Some(last))?),
        None => (before, super::weights(last, None)?),
    })
}

fn split_number(text: &str) -> Option<(&str, BigRational)> {
    let (before, last) = text.trim().rsplit_once(char::is_whitespace)?;
    Some((before.trim(), number::parse(last)?))
}

/// A line up to its first `%` that is outside a string and after white space.
fn before_comment(line: &[u8]) -> &[u8] {
    let mut end = 0;
    while let Some(&byte) = line.get(end) {
        match byte {
            b'%' if end == 0 || line[end - 1].is_ascii_whitespace() => break,
            b'"' => end += string_length(&line[end..]).unwrap_or(1),
            _ => end += 1,
        }
    }
    &line[..end]
}
