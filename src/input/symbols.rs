//! Finding what a user means by the text of a symbol.

use rustc_hash::FxHashMap;

use super::text;
use crate::program::{Literal, Program};

/// A program's shown symbols and named atoms. Where one text is both, it means the shown symbol.
pub(crate) struct Symbols<'a>(FxHashMap<&'a str, Vec<Literal>>);

/// A shown symbol or a named atom.
pub(crate) struct Symbol<'a> {
    /// As the program spells it.
    pub name: &'a str,
    /// The symbol holds if any of these does.
    pub conditions: Vec<Literal>,
}

impl<'a> Symbols<'a> {
    pub fn new(program: &'a Program) -> Symbols<'a> {
        let mut conditions: FxHashMap<&str, Vec<Literal>> = FxHashMap::default();
        for output in &program.outputs {
            conditions.entry(program.symbol(output.symbol)).or_default().push(output.condition);
        }
        for &(atom, name) in &program.names {
            conditions.entry(program.symbol(name)).or_insert_with(|| vec![atom.into()]);
        }
        Symbols(conditions)
    }

    /// The symbol with exactly this text, or else the same term with other spacing.
    pub fn find(&self, text: &str) -> Option<Symbol<'a>> {
        let (&name, conditions) =
            self.0.get_key_value(text).or_else(|| self.0.get_key_value(&*text::normal_term(text)?))?;
        Some(Symbol { name, conditions: conditions.clone() })
    }
}
