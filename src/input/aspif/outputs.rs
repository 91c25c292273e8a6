//! The output statements of aspif version 2, which name a term once and then give it conditions.
//!
//! Under the tag `symbols`, a name is the number of a symbol that an earlier statement has built.

use rustc_hash::FxHashMap;

/// The second number of an output statement.
pub(super) mod form {
    pub const ATOM: i32 = 0;
    pub const TERM: i32 = 1;
    pub const CONDITION: i32 = 2;
    pub const EXTREME: i32 = 3;
    pub const NUMBER: i32 = 4;
    pub const STRING: i32 = 5;
    pub const TUPLE: i32 = 6;
    pub const FUNCTION: i32 = 7;
}

/// Symbols share their parts, so a short input could spell out very much. This is the most for all together.
const MOST_BYTES: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Table {
    /// As they are printed.
    symbols: FxHashMap<i32, String>,
    terms: FxHashMap<i32, String>,
    bytes: usize,
}

impl Table {
    pub fn symbol(&mut self, number: i32) -> Result<String, String> {
        let symbol =
            self.symbols.get(&number).ok_or_else(|| format!("symbol {number} is not defined"))?.clone();
        self.spend(symbol)
    }

    pub fn term(&mut self, number: i32) -> Result<String, String> {
        let term = self.terms.get(&number).ok_or_else(|| format!("term {number} has no name"))?.clone();
        self.spend(term)
    }

    fn spend(&mut self, text: String) -> Result<String, String> {
        self.bytes += text.len();
        if self.bytes > MOST_BYTES { Err("the symbols have over 1 GiB of text".into()) } else { Ok(text) }
    }

    pub fn define_term(&mut self, number: i32, name: String) -> Result<(), String> {
        match self.terms.get(&number) {
            Some(old) if *old != name => Err(format!("term {number} already has another name")),
            _ => {
                self.terms.insert(number, name);
                Ok(())
            }
        }
    }

    pub fn define_symbol(&mut self, number: i32, text: String) {
        self.symbols.insert(number, text);
    }

    /// A function with a `name`, or else a tuple.
    pub fn compound(&mut self, name: Option<i32>, arguments: &[i32]) -> Result<String, String> {
        let list =
            arguments.iter().map(|&argument| self.symbol(argument)).collect::<Result<Vec<_>, _>>()?.join(",");
        Ok(match (name.map(|name| self.symbol(name)).transpose()?, arguments.len()) {
            (Some(name), 0) => name.trim_matches('"').to_owned(),
            (Some(name), _) => format!("{}({list})", name.trim_matches('"')),
            (None, 1) => format!("({list},)"),
            (None, _) => format!("({list})"),
        })
    }
}

pub(in crate::input) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
