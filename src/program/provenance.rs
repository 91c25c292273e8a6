//! Where a program's atoms and statements came from. The translation reads this only for its messages.

use super::{Atom, Program};
use crate::error::Location;
use crate::support::flat::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The atoms that the input names, whether or not it shows them.
    pub names: Vec<(Atom, Span)>,
    /// For each atom, its number in a numeric input, or 0.
    pub numbers: Vec<u32>,
    /// The atoms that stand for the nodes of `#edge`, once the edges are rules, with the nodes' numbers.
    pub node_atoms: Vec<(Atom, u32)>,
    /// The names of the inputs.
    pub sources: Vec<String>,
    pub is_from_grounder: bool,
}

/// Where a statement was read: a place in `Provenance::sources`, and a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub source: u32,
    pub line: Option<u32>,
}

impl Program {
    /// The place of an input in `sources`, where it is added if it is new.
    pub(crate) fn source(&mut self, name: &str) -> u32 {
        self.provenance.sources.iter().position(|source| source == name).unwrap_or_else(|| {
            self.provenance.sources.push(name.to_owned());
            self.provenance.sources.len() - 1
        }) as u32
    }

    pub(crate) fn location(&self, origin: Option<Origin>) -> Location {
        origin.map_or(Location::whole("the program"), |Origin { source, line }| Location {
            source: self.provenance.sources[source as usize].clone(),
            line: line.map(|line| line as usize),
        })
    }
}
