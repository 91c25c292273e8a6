//! The atoms of a text, by name, and which of them are shown.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Atom, Output, Program};
use crate::support::flat::Span;

/// The number of a source, and a line.
type Place = (u32, u32);

/// A grounder stops its messages after so many.
const MOST_NOTES: usize = 20;

#[derive(Default)]
pub(super) struct Atoms {
    /// With the place among the names.
    by_text: FxHashMap<Box<str>, (Atom, u32)>,
    /// For each of the program's names: the length of its sign and predicate, and its arity.
    signatures: Vec<(usize, usize)>,
    /// For each of those: the source and the line where it first occurs, unless it is in some head.
    underived: Vec<Option<Place>>,
    /// Where each `#show p/n.` stands.
    pub shows: Vec<((String, usize), Place)>,
    /// The signatures to show, once there is a `#show p/n.` or `#show.`
    pub shown: Option<FxHashSet<(String, usize)>>,
}

impl Atoms {
    /// `read_at` is `None` for an atom in a head.
    pub fn intern(
        &mut self,
        program: &mut Program,
        text: &str,
        signature: (usize, usize),
        read_at: Option<Place>,
    ) -> Atom {
        if let Some(&(atom, index)) = self.by_text.get(text) {
            if read_at.is_none() {
                self.underived[index as usize] = None;
            }
            return atom;
        }
        let atom = program.hidden_atom();
        let name = Span::append_text(&mut program.text, text);
        program.provenance.names.push((atom, name));
        self.by_text.insert(text.into(), (atom, self.signatures.len() as u32));
        self.signatures.push(signature);
        self.underived.push(read_at);
        atom
    }

    /// Notes what looks like a slip of the pen, in gringo's words.
    pub fn note_undefined(&self, program: &mut Program) {
        let name = |index: usize| program.symbol(program.provenance.names[index].1);
        let underived =
            self.underived.iter().enumerate().filter_map(|(index, place)| Some((index, (*place)?)));
        let mut found =
            Vec::from_iter(underived.take(MOST_NOTES).map(|(index, place)| {
                (place, "atom does not occur in any rule head", name(index).to_owned())
            }));
        if !self.shows.is_empty() {
            let signatures = self.signatures.iter().enumerate();
            let known: FxHashSet<_> =
                signatures.map(|(index, &(length, arity))| (&name(index)[..length], arity)).collect();
            for ((name, arity), place) in
                self.shows.iter().filter(|((name, arity), _)| !known.contains(&(name, *arity)))
            {
                found.push((*place, "no atoms over signature occur in program", format!("{name}/{arity}")));
            }
        }
        for ((source, line), what, name) in found.into_iter().take(MOST_NOTES) {
            let source = &program.provenance.sources[source as usize];
            program.note(&format!("{source}:{line}: info: {what}:\n  {name}"));
        }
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
            if let Some(&(opposite, _)) = opposite {
                program.constraint(&[atom.into(), opposite.into()]);
            }
        }
    }
}
