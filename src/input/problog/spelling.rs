//! Terms in clingo's language, and back.
//!
//! Integers and plain names stay as they are. All that the grounder would refuse or evaluate, such as an operator, a
//! list, a quoted atom or a float, gets a generated name.

use std::borrow::Cow;
use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::term::{DEEPEST, Term};
use crate::error::{Error, Result};
use crate::input::annotations::Respelling;

const GENERATED: &str = "__tocsat_t";

/// The terms with no arguments that have got a name, in the order of their numbers.
#[derive(Default)]
pub(super) struct Spelling(IndexSet<Term, FxBuildHasher>);

impl Spelling {
    /// Variable 3 is `V3`.
    pub fn term(&mut self, term: &Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        text
    }

    /// A name of the grounder's with some arguments.
    pub fn atom(&mut self, name: &str, arguments: &[Term]) -> String {
        let mut text = name.to_owned();
        self.write_arguments(arguments, &mut text);
        text
    }

    fn write(&mut self, term: &Term, text: &mut String) {
        let (name, arguments) = term.parts();
        let is_plain =
            name.starts_with(|first: char| first.is_ascii_lowercase()) && name.is_ascii() && name != "not";
        let _ = match term {
            Term::Variable(variable) => write!(text, "V{variable}"),
            Term::Integer(number) => write!(text, "{number}"),
            _ if is_plain => text.write_str(name),
            _ if arguments.is_empty() => write!(text, "{GENERATED}{}", self.0.insert_full(term.clone()).0),
            _ => write!(text, "{GENERATED}{}", self.0.insert_full(Term::atom(name)).0),
        };
        self.write_arguments(arguments, text);
    }

    fn write_arguments(&mut self, arguments: &[Term], text: &mut String) {
        for (place, argument) in arguments.iter().enumerate() {
            text.push(if place == 0 { '(' } else { ',' });
            self.write(argument, text);
        }
        if !arguments.is_empty() {
            text.push(')');
        }
    }

    /// Reads the term at the start of the text, and moves past it. `None` if it is too deep.
    fn read(&self, text: &mut &str, depth: u32) -> Option<Term> {
        let name;
        (name, *text) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let mut arguments = Vec::new();
        while let Some(rest) = text.strip_prefix(if arguments.is_empty() { '(' } else { ',' }) {
            *text = rest;
            arguments.push(self.read(text, depth.checked_sub(1)?)?);
        }
        let generated =
            name.strip_prefix(GENERATED).and_then(|number| self.0.get_index(number.parse().ok()?));
        if arguments.is_empty() {
            return Some(
                generated
                    .cloned()
                    .unwrap_or_else(|| name.parse().map_or_else(|_| Term::atom(name), Term::Integer)),
            );
        }
        *text = text.strip_prefix(')')?;
        Some(Term::new(generated.map_or(name, |functor| functor.parts().0), arguments))
    }
}

impl Respelling for Spelling {
    fn value(&self, mut symbol: &str) -> Result<Term> {
        // The atom itself, and a query around it, add two levels.
        let limit =
            || Error::Limit(format!("the program makes a list or a term that is nested over {DEEPEST} deep"));
        self.read(&mut symbol, DEEPEST + 2).ok_or_else(limit)
    }

    fn text<'a>(&self, symbol: &'a str) -> Result<Cow<'a, str>> {
        // `mod(a,b)` is printed as `a mod b`, and so on.
        let has_operator =
            || ["mod(", "rem(", "div(", "xor(", "is(", "as("].iter().any(|word| symbol.contains(word));
        Ok(if symbol.contains(GENERATED) || has_operator() {
            self.value(symbol)?.to_string().into()
        } else {
            symbol.into()
        })
    }

    fn is_auxiliary(&self, symbol: &str) -> bool {
        !symbol.starts_with(GENERATED)
    }
}
