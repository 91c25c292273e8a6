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

use std::sync::Arc;

use indexmap::IndexMap;
use listed::{Heads, Target};
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxBuildHasher;

use super::symbols::Symbol;
use super::{Source, Symbols};
use crate::error::{Location, Result};
use crate::program::Program;

/// Where weights come from.
#[derive(Clone, Debug)]
pub(crate) enum Weighing {
    File(Arc<Source>),
    /// A symbol, and its weights when true and when false.
    Listed(String, [BigRational; 2]),
}

/// One reading of a file.
#[derive(Default)]
struct Contents {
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

impl Weighing {
    /// The texts of all atoms that it may name. Its faults are left for [`assign`] to report.
    pub fn symbols(&self) -> Vec<String> {
        let source = match self {
            Weighing::File(source) => source,
            Weighing::Listed(symbol, _) => return vec![symbol.clone()],
        };
        let mut names = Vec::new();
        for reading in [plain::read(&source.bytes), table::read(&source.bytes)].into_iter().flatten() {
            names.extend(reading.headings.into_iter().flat_map(|heading| heading.names));
            names.extend(reading.rows.into_iter().flat_map(|row| row.names));
        }
        names
    }
}

/// Gives symbols their weights. Of several for one symbol, the last counts.
pub(crate) fn assign(all: &[Weighing], program: &mut Program) -> Result<()> {
    if all.is_empty() {
        return Ok(());
    }
    let (symbols, heads, mut notes) = (Symbols::new(program), Heads::of(program), Vec::new());
    let mut found = IndexMap::<String, _, FxBuildHasher>::default();
    for weighing in all {
        match weighing {
            Weighing::File(source) => {
                for (symbol, weights) in read(source, &symbols, &mut notes)? {
                    found.insert(symbol.name.to_owned(), (Target::Conditions(symbol.conditions), weights));
                }
            }
            Weighing::Listed(text, weights) => {
                let (name, target) = heads.resolve(text, weights, &symbols)?;
                found.insert(name, (target, weights.clone()));
            }
        }
    }
    let (mut weighted, mut idle) = (program.weights.take().unwrap_or_default(), Vec::new());
    for (name, (target, weights)) in found {
        match target {
            Target::Conditions(conditions) => weighted.push((program.any(&conditions), weights)),
            Target::Choices(places) if places.is_empty() => idle.push(name),
            Target::Choices(places) => {
                for place in places {
                    weighted[place].1.clone_from(&weights);
                }
            }
        }
    }
    program.weights = Some(weighted);
    if let [first, others @ ..] = &idle[..] {
        let more = if others.is_empty() {
            String::new()
        } else {
            format!("; the same goes for {} more", others.len())
        };
        notes.push(format!(
            "warning: the weight of `{first}` has no effect, since its probabilistic rule can never fire for it{more}"
        ));
    }
    for note in notes {
        program.note(&note);
    }
    Ok(())
}

/// The rows of a file.
fn read<'a>(
    source: &Source,
    symbols: &Symbols<'a>,
    notes: &mut Vec<String>,
) -> Result<Vec<(Symbol<'a>, [BigRational; 2])>> {
    let resolved = resolve_either(&source.bytes, symbols)
        .map_err(|Fault { line, cause }| Location::line(&source.name, line).malformed(cause))?;
    for Remark { kind, line, text } in resolved.remarks {
        notes.push(format!("{kind}: {}: {text}", Location::line(&source.name, line)));
    }
    if resolved.weighted.is_empty() {
        notes.push(format!("warning: {} gives no weights", source.name));
    }
    Ok(resolved.weighted)
}

/// If both readings fail, the fault is that of the one that got further.
fn resolve_either<'a>(
    bytes: &[u8],
    symbols: &Symbols<'a>,
) -> std::result::Result<resolve::Resolved<'a>, Fault> {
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
