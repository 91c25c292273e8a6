//! Finding what a user means by the text of a symbol.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::problog::parse_term;
use super::text::{normal_term, split_term};
use crate::program::{Literal, Program, Worlds};

/// A program's shown symbols and named atoms.
pub(crate) struct Symbols<'a> {
    program: &'a Program,
    atoms: FxHashMap<&'a str, Literal>,
    shown: OnceCell<FxHashMap<&'a str, Vec<Literal>>>,
    /// Those for which it has names, and so for all atoms that can be derived.
    predicates: OnceCell<FxHashSet<(&'a str, usize)>>,
}

/// A shown symbol or a named atom.
pub(crate) struct Symbol<'a> {
    /// As the program spells it.
    pub name: &'a str,
    /// The symbol holds if any of these does.
    pub conditions: Vec<Literal>,
}

/// What a text stands for.
pub(super) enum Meaning<'a> {
    Symbol(Symbol<'a>),
    /// An atom that no rule can derive.
    False,
    /// An atom of a predicate that was ground only as far as it was called for.
    NotGround,
    Unknown,
}

impl<'a> Symbols<'a> {
    pub fn new(program: &'a Program) -> Symbols<'a> {
        let atoms = program
            .provenance
            .names
            .iter()
            .rev()
            .map(|&(atom, name)| (program.symbol(name), atom.into()))
            .collect();
        Symbols { program, atoms, shown: OnceCell::new(), predicates: OnceCell::new() }
    }

    /// The shown symbol, or else the atom, with exactly this text or else the same term with other spacing.
    pub fn find(&self, text: &str) -> Option<Symbol<'a>> {
        let exact = |text: &str| self.shown(text).or_else(|| self.atom(text));
        exact(text).or_else(|| exact(&self.normal(text)?))
    }

    /// What a text from outside the program means. With probabilities, that is the atom before the shown symbol.
    pub(super) fn meaning(&self, text: &str) -> Meaning<'a> {
        if self.program.inquiry.worlds == Worlds::None
            && let Some(symbol) = self.find(text)
        {
            return Meaning::Symbol(symbol);
        }
        match self.normal(text) {
            Some(normal) if !self.atoms.contains_key(text) => match self.of_atom(&normal) {
                Meaning::Unknown => self.shown(text).map_or(Meaning::Unknown, Meaning::Symbol),
                meaning => meaning,
            },
            // What cannot be parsed may be another spelling of an atom that is there.
            _ => self.atom(text).or_else(|| self.shown(text)).map_or(Meaning::Unknown, Meaning::Symbol),
        }
    }

    /// The atom that the program spells so. It is a shown symbol only if no atom has its predicate.
    pub(super) fn of_atom(&self, text: &str) -> Meaning<'a> {
        if let Some(symbol) = self.atom(text) {
            return Meaning::Symbol(symbol);
        }
        let Some((name, arguments)) = self.parts(text) else {
            return self.shown(text).map_or(Meaning::Unknown, Meaning::Symbol);
        };
        if self.program.reading.partial_predicates.contains(&(name.clone(), arguments.len())) {
            Meaning::NotGround
        } else if self.predicates().contains(&(name.as_str(), arguments.len())) {
            Meaning::False
        } else {
            self.shown(text).map_or(Meaning::Unknown, Meaning::Symbol)
        }
    }

    /// A ground term as the program would spell it.
    pub(super) fn normal(&self, text: &str) -> Option<String> {
        if self.program.reading.is_problog {
            return parse_term(text).filter(|(term, _)| term.is_ground()).map(|(term, _)| term.to_string());
        }
        normal_term(text)
    }

    /// The name and the arguments of an atom.
    pub(super) fn parts(&self, text: &str) -> Option<(String, Vec<String>)> {
        if self.program.reading.is_problog {
            let (term, _) = parse_term(text)?;
            return Some((term.parts().0.into(), term.arguments().iter().map(ToString::to_string).collect()));
        }
        split_term(text)
            .map(|(name, arguments)| (name.into(), arguments.into_iter().map(Into::into).collect()))
    }

    fn atom(&self, text: &str) -> Option<Symbol<'a>> {
        self.atoms.get_key_value(text).map(|(&name, &atom)| Symbol { name, conditions: vec![atom] })
    }

    fn shown(&self, text: &str) -> Option<Symbol<'a>> {
        let all = self.shown.get_or_init(|| {
            let mut all: FxHashMap<&str, Vec<Literal>> = FxHashMap::default();
            for output in &self.program.outputs {
                all.entry(self.program.symbol(output.symbol)).or_default().push(output.condition);
            }
            all
        });
        all.get_key_value(text).map(|(&name, conditions)| Symbol { name, conditions: conditions.clone() })
    }

    fn predicates(&self) -> &FxHashSet<(&'a str, usize)> {
        self.predicates.get_or_init(|| {
            let with_atoms = self.atoms.keys().filter_map(|text| split_term(text));
            let others =
                self.program.reading.named_predicates.iter().map(|(name, arity)| (name.as_str(), *arity));
            with_atoms.map(|(name, arguments)| (name, arguments.len())).chain(others).collect()
        })
    }
}
