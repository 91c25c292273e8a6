//! Brave and cautious consequences by narrowing: each model must settle a symbol that is still open.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::{ClauseSink, Direction, Lit, gates};

use super::backend::Backend;
use crate::cnf::Legend;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Model;

/// Which symbols are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consequences {
    /// Those of some answer set.
    Brave,
    /// Those of all answer sets.
    Cautious,
}

pub(super) struct ConsequenceSearch<'a> {
    pub backend: Box<dyn Backend>,
    kind: Consequences,
    symbols: Vec<Symbol<'a>>,
    /// Switches on the clause that asks for the next model.
    switch: Option<Lit>,
}

struct Symbol<'a> {
    name: &'a str,
    /// Any of these shows it.
    conditions: Vec<Lit>,
    /// Holds only in a model that settles it: one with it if brave, and without it if cautious.
    settler: Lit,
    is_open: bool,
}

impl<'a> ConsequenceSearch<'a> {
    /// Starts from a model that is known.
    pub fn new(
        mut backend: Box<dyn Backend>,
        legend: &'a Legend,
        kind: Consequences,
        first: &Model,
    ) -> ConsequenceSearch<'a> {
        let mut conditions: IndexMap<&str, Vec<Lit>, FxBuildHasher> = IndexMap::default();
        for &(lit, span) in &legend.symbols {
            conditions.entry(legend.symbol(span)).or_default().push(lit);
        }
        let mut symbols = Vec::new();
        for (name, conditions) in conditions {
            let settler = match kind {
                Consequences::Brave => gates::or(&mut backend, &conditions, Direction::Forward),
                Consequences::Cautious => !gates::or(&mut backend, &conditions, Direction::Backward),
            };
            symbols.push(Symbol { name, conditions, settler, is_open: true });
        }
        let mut search = ConsequenceSearch { backend, kind, symbols, switch: None };
        search.settle(first);
        search
    }

    pub fn kind(&self) -> Consequences {
        self.kind
    }

    fn settle(&mut self, model: &Model) {
        for symbol in self.symbols.iter_mut().filter(|symbol| symbol.is_open) {
            let is_shown = symbol.conditions.iter().any(|&lit| model.holds(lit));
            symbol.is_open = is_shown != (self.kind == Consequences::Brave);
        }
        let switch = self.backend.new_lit();
        if let Some(old) = self.switch.replace(switch) {
            self.backend.add_clause(&[!old]);
        }
        let open = self.symbols.iter().filter(|symbol| symbol.is_open);
        let mut clause: Vec<Lit> = open.map(|symbol| symbol.settler).collect();
        clause.push(!switch);
        self.backend.clause(&clause);
        // To decide them first settles many symbols with one model.
        self.backend.promote(&clause[..clause.len() - 1]);
    }

    pub fn next(&mut self, stop: &Stop) -> Result<Option<Model>> {
        if self.is_exhausted() {
            return Ok(None);
        }
        let model = self.backend.solve(self.switch.as_slice(), stop)?;
        Ok(model.inspect(|model| self.settle(model)))
    }

    pub fn is_exhausted(&self) -> bool {
        self.open_count() == 0
    }

    /// The consequences if no further model is found.
    pub fn symbols(&self) -> impl Iterator<Item = &'a str> {
        let is_cautious = self.kind == Consequences::Cautious;
        self.symbols.iter().filter(move |symbol| symbol.is_open == is_cautious).map(|symbol| symbol.name)
    }

    /// The least and the most consequences that there can be in the end.
    pub fn range(&self) -> [usize; 2] {
        let (count, open) = (self.symbols().count(), self.open_count());
        match self.kind {
            Consequences::Brave => [count, count + open],
            Consequences::Cautious => [count - open, count],
        }
    }

    fn open_count(&self) -> usize {
        self.symbols.iter().filter(|symbol| symbol.is_open && symbol.settler != Lit::FALSE).count()
    }
}
