//! The literal of each symbol that evidence can name, worked out once for many questions.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::input::Symbols;
use crate::input::questions::{conditions_of, parse_literal, underivable_note};
use crate::monitor::Monitor;
use crate::program::{Literal, Program};

pub(super) struct Glossary {
    /// By the text of a symbol as the program spells it, and by its conditions.
    by_text: FxHashMap<Box<str>, Literal>,
    by_conditions: FxHashMap<Vec<Literal>, Literal>,
}

impl Glossary {
    /// Adds a literal to the program for each symbol that has several conditions.
    pub fn new(program: &mut Program) -> Glossary {
        let symbols = Symbols::new(program);
        let names = program.provenance.names.iter().map(|&(_, name)| name);
        let texts =
            names.chain(program.outputs.iter().map(|output| output.symbol)).map(|span| program.symbol(span));
        let found =
            texts.filter_map(|text| Some((Box::<str>::from(text), conditions_of(&symbols, text).ok()?)));
        let (found, mut by_text, mut by_conditions) =
            (Vec::from_iter(found), FxHashMap::default(), FxHashMap::default());
        for (text, conditions) in found {
            let literal = match conditions[..] {
                [only] => only,
                _ => {
                    *by_conditions.entry(conditions).or_insert_with_key(|all: &Vec<Literal>| program.any(all))
                }
            };
            program.assumable.extend(program.sum(literal.atom()).map(|_| literal));
            by_text.insert(text, literal);
        }
        Glossary { by_text, by_conditions }
    }

    /// That of a text such as `not a(1)`.
    pub fn literal(&self, text: &str, program: &Program, monitor: &Monitor) -> Result<Literal> {
        let (symbol, value) = parse_literal(text);
        let literal = match self.by_text.get(symbol) {
            Some(&literal) => literal,
            // It is spelt otherwise, or is no symbol of the program.
            None => match conditions_of(&Symbols::new(program), text)?[..] {
                [] => {
                    monitor.note(underivable_note(symbol));
                    Literal::FALSE
                }
                [only] => only,
                ref several => self.by_conditions[several],
            },
        };
        Ok(literal.complemented_if(!value))
    }
}
