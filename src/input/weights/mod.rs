//! The weights file: rows of an atom and its probability, or an atom and its two weights.
//!
//! A file has two readings, and neither needs the program. The [`plain`] one holds if it names only known
//! atoms, so that no stored file changes its meaning. Any other file is read as a spreadsheet's [`table`].

mod cells;
mod headings;
mod listed;
mod numbers;
mod plain;
mod resolve;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::{One, Signed};

pub(crate) use listed::assign;

use super::{Signature, Source, Symbols};
use crate::error::{Location, Result};
use crate::program::Program;

/// One reading of a file.
#[derive(Default)]
struct Reading {
    headings: Vec<Heading>,
    rows: Vec<Row>,
    remarks: Vec<Remark>,
}

/// A title or header.
struct Heading {
    line: usize,
    /// What its atom would be, were it a row.
    names: Vec<String>,
}

struct Row {
    line: usize,
    /// What the atom's cell can mean: quotes can be the spreadsheet's or a string's.
    names: Vec<String>,
    /// When true and when false.
    weights: [BigRational; 2],
}

/// A note or a warning about a line.
struct Remark {
    kind: &'static str,
    line: usize,
    text: String,
}

/// Why a reading does not hold.
struct Fault {
    line: usize,
    cause: String,
}

/// The signatures of all atoms that `source` may name. Its faults are left for [`read`] to report.
pub(crate) fn signatures(source: &Source) -> BTreeSet<Signature> {
    let mut names = Vec::new();
    for reading in [plain::read(&source.bytes), table::read(&source.bytes)].into_iter().flatten() {
        names.extend(reading.headings.into_iter().flat_map(|heading| heading.names));
        names.extend(reading.rows.into_iter().flat_map(|row| row.names));
    }
    names.iter().filter_map(|name| Signature::of(name)).collect()
}

/// Reads the weights in `source` into `program`.
pub(crate) fn read(source: &Source, program: &mut Program) -> Result<()> {
    let resolved = resolve_either(&source.bytes, &Symbols::new(program))
        .map_err(|Fault { line, cause }| Location::line(&source.name, line).malformed(cause))?;
    for Remark { kind, line, text } in resolved.remarks {
        program.note(&format!("{kind}: {}: {text}", Location::line(&source.name, line)));
    }
    if resolved.weighted.is_empty() {
        program.note(&format!("warning: {} gives no weights", source.name));
    }
    let weighted = resolved.weighted.into_iter();
    let weights: Vec<_> = weighted.map(|(conditions, weights)| (program.any(&conditions), weights)).collect();
    program.weights.get_or_insert_default().extend(weights);
    Ok(())
}

/// If both readings fail, the fault is that of the one that got further.
fn resolve_either(bytes: &[u8], symbols: &Symbols<'_>) -> std::result::Result<resolve::Resolved, Fault> {
    let as_plain = match plain::read(bytes).map(|reading| resolve::resolve(reading, symbols)) {
        Ok(Ok(resolved)) => return Ok(resolved),
        Ok(Err(fault)) => Some(fault),
        Err(_) => None,
    };
    let as_table = table::read(bytes).and_then(|reading| resolve::resolve(reading, symbols));
    as_table.map_err(|fault| as_plain.filter(|other| other.line > fault.line).unwrap_or(fault))
}

/// The trimmed lines that are neither empty nor comments, with their numbers.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let trimmed = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    (1..).zip(trimmed).filter(|(_, line)| !is_comment(line))
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'%', ..] | [b'#'] | [b'#', b' ', ..])
}

const NOT_UTF8: &str = "this line is not UTF-8; save the file as UTF-8";

/// The weights when true and when false, from a probability or from those two.
fn weights(first: BigRational, second: Option<BigRational>) -> std::result::Result<[BigRational; 2], String> {
    let weights = match second {
        Some(second) => [first, second],
        None if first > BigRational::one() => {
            return Err(
                "a probability cannot be above 1; end a percentage with `%`, or give two weights".into()
            );
        }
        None => [first.clone(), BigRational::one() - first],
    };
    if weights.iter().any(Signed::is_negative) {
        return Err("a weight cannot be negative".into());
    }
    Ok(weights)
}
