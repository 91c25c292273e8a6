//! The atoms of a text, by name, and which of them are shown.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Atom, Output, Program};
use crate::support::flat::Span;

#[derive(Default)]
pub(super) struct Atoms {
    by_text: FxHashMap<Box<str>, Atom>,
    /// For each of the program's names: the length of its sign and predicate, and its arity.
    signatures: Vec<(usize, usize)>,
    /// The signatures to show, once there is a `#show p/n.` or `#show.`
    pub shown: Option<FxHashSet<(String, usize)>>,
}

impl Atoms {
    pub fn intern(&mut self, program: &mut Program, text: &str, signature: (usize, usize)) -> Atom {
        if let Some(&atom) = self.by_text.get(text) {
            return atom;
        }
        let atom = program.hidden_atom();
        let name = Span::append_text(&mut program.text, text);
        program.provenance.names.push((atom, name));
        self.signatures.push(signature);
        self.by_text.insert(text.into(), atom);
        atom
    }

    /// Shows the atoms, and forbids each to hold together with its classical negation.
    pub fn finish(self, program: &mut Program) {
        for (index, &(length, arity)) in self.signatures.iter().enumerate() {
            let (atom, symbol) = program.provenance.names[index];
            let text = program.symbol(symbol);
            let opposite = text.strip_prefix('-').and_then(|positive| self.by_text.get(positive));
            if self.shown.as_ref().is_none_or(|shown| shown.contains(&(text[..length].to_owned(), arity))) {
                program.outputs.push(Output { symbol, condition: atom.into() });
            }
            if let Some(&opposite) = opposite {
                program.constraint(&[atom.into(), opposite.into()]);
            }
        }
    }
}
