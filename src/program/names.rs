//! Names for atoms, for messages and explanations.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Atom, Program};
use crate::support::flat::Span;

/// Looks up what the input calls an atom.
pub(crate) struct Names<'a> {
    program: &'a Program,
    spans: Vec<Option<Span>>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let mut spans = vec![None; program.atom_count()];
        let shown = program.outputs.iter().filter_map(|o| Some((o.condition.positive_atom()?, o.symbol)));
        for (atom, span) in program.provenance.names.iter().copied().chain(shown) {
            if program.sum(atom).is_none() {
                spans[atom.index()].get_or_insert(span);
            }
        }
        Names { program, spans }
    }

    pub fn has_name(&self, atom: Atom) -> bool {
        self.spans[atom.index()].is_some()
    }

    /// The atom's name or shown symbol, else `#` and its number in the input. `None` for an added atom.
    pub fn in_input(&self, atom: Atom) -> Option<Cow<'a, str>> {
        match (self.spans[atom.index()], self.program.provenance.numbers[atom.index()]) {
            (Some(span), _) => Some(self.program.symbol(span).into()),
            (None, 0) => None,
            (None, number) => Some(format!("#{number}").into()),
        }
    }

    /// A name for any atom or sum.
    pub fn of(&self, atom: Atom) -> Cow<'a, str> {
        self.in_input(atom).unwrap_or_else(|| match self.program.sum_place(atom) {
            Some(place) => format!("#sum{place}").into(),
            None => match self.program.provenance.node_atoms.binary_search_by_key(&atom, |pair| pair.0) {
                Ok(place) => format!("#acyclic_from({})", self.program.provenance.node_atoms[place].1).into(),
                Err(_) => format!("#aux{}", atom.0).into(),
            },
        })
    }
}

impl Program {
    /// Names atoms by their numbers in the input. One that the input never mentions is false.
    pub(crate) fn name_by_numbers(&mut self, names: &[(u32, String)]) {
        if names.is_empty() {
            return;
        }
        let numbered = self.atoms().map(|atom| (self.provenance.numbers[atom.index()], atom));
        let atoms: FxHashMap<u32, Atom> = numbered.filter(|&(number, _)| number > 0).collect();
        for (number, name) in names {
            let atom = atoms.get(number).copied().unwrap_or_else(|| self.hidden_atom());
            self.provenance.names.push((atom, Span::append_text(&mut self.text, name)));
        }
    }
}
