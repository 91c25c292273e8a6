//! Matching the names of a reading with the program's symbols.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::{Contents, Fault, NOT_UTF8, Remark};
use crate::input::symbols::{Symbol, Symbols};

pub(super) struct Resolved<'a> {
    pub weighted: Vec<(Symbol<'a>, [BigRational; 2])>,
    pub remarks: Vec<Remark>,
}

const HOW_TO_TITLE: &str = "if this line is a title or header, start it with `%`";

pub(super) fn resolve<'a>(reading: Contents, symbols: &Symbols<'a>) -> Result<Resolved<'a>, Fault> {
    for heading in &reading.headings {
        if let Some(Symbol { name, .. }) = heading.names.iter().find_map(|name| symbols.find(name)) {
            let cause =
                format!("expected one or two numbers such as 0.25 after the atom `{name}`; {HOW_TO_TITLE}");
            return Err(Fault { line: heading.line, cause });
        }
    }
    let mut first_lines = FxHashMap::default();
    let mut weighted = Vec::new();
    for row in reading.rows {
        let fault = |cause: String| Fault { line: row.line, cause };
        let Some(Symbol { name, conditions }) = find(&row.names, symbols).map_err(fault)? else {
            let mut cause = unknown(&row.names[0]);
            if weighted.is_empty() {
                cause += &format!("; {HOW_TO_TITLE}");
            }
            return Err(fault(cause));
        };
        if let Some(first) = first_lines.insert(name, row.line) {
            return Err(fault(format!("`{name}` already has weights, on line {first}")));
        }
        weighted.push((Symbol { name, conditions }, row.weights));
    }
    Ok(Resolved { weighted, remarks: reading.remarks })
}

/// The one symbol that a cell can name.
fn find<'a>(names: &[String], symbols: &Symbols<'a>) -> Result<Option<Symbol<'a>>, String> {
    let mut found = names.iter().filter_map(|name| symbols.find(name));
    match (found.next(), found.next()) {
        (Some(Symbol { name: inner, .. }), Some(Symbol { name: string, .. })) => Err(format!(
            "`{string}` is ambiguous: the program has both `{inner}` and that string; write `{inner}` or `\"{}\"`",
            string.replace('"', "\"\"")
        )),
        (only, _) => Ok(only),
    }
}

pub(super) fn unknown(name: &str) -> String {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        return NOT_UTF8.into();
    }
    format!(
        "unknown atom `{name}`: it is misspelt, dropped by the grounder as underivable, \
         or has no name in an aspif or smodels file"
    )
}
