//! An answer as it is shown, read from a model without copying its symbols.

use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use crate::cnf::{AnswerSet, Legend};
use crate::sat::Model;

/// An [`AnswerSet`] that borrows its symbols, or the consequences so far.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Answer<'a> {
    /// See [`AnswerSet::symbols`].
    pub symbols: Vec<&'a str>,
    /// See [`AnswerSet::costs`].
    pub costs: Vec<i64>,
    /// See [`AnswerSet::levels`].
    pub levels: Vec<(String, u32)>,
    /// The least and the most consequences that there can be in the end.
    pub consequences: Option<[usize; 2]>,
}

impl<'a> From<&'a AnswerSet> for Answer<'a> {
    fn from(AnswerSet { symbols, costs, levels }: &'a AnswerSet) -> Answer<'a> {
        let symbols = symbols.iter().map(String::as_str).collect();
        Answer { symbols, costs: costs.clone(), levels: levels.clone(), consequences: None }
    }
}

impl From<&Answer<'_>> for AnswerSet {
    fn from(Answer { symbols, costs, levels, .. }: &Answer<'_>) -> AnswerSet {
        let symbols = symbols.iter().map(|&symbol| symbol.to_owned()).collect();
        AnswerSet { symbols, costs: costs.clone(), levels: levels.clone() }
    }
}

/// The symbols of a legend, ready to be read from many models.
pub(super) struct Shown<'a>(Vec<Entry<'a>>);

struct Entry<'a> {
    lit: Lit,
    symbol: &'a str,
    /// The last entry before this one that has the same symbol.
    earlier: Option<u32>,
}

impl<'a> Shown<'a> {
    pub fn new(legend: &'a Legend) -> Shown<'a> {
        let mut last: FxHashMap<&str, u32> = FxHashMap::default();
        last.reserve(legend.symbols.len());
        let entries = (0..).zip(&legend.symbols).map(|(place, &(lit, span))| {
            let symbol = legend.symbol(span);
            Entry { lit, symbol, earlier: last.insert(symbol, place) }
        });
        Shown(entries.collect())
    }

    /// The symbols that hold, each once.
    pub fn read(&self, model: &Model) -> impl Iterator<Item = &'a str> {
        let earlier = |entry: &&Entry<'a>| entry.earlier.map(|place| &self.0[place as usize]);
        let is_first = move |entry: &&Entry<'a>| {
            !std::iter::successors(earlier(entry), earlier).any(|other| model.holds(other.lit))
        };
        self.0.iter().filter(|entry| model.holds(entry.lit)).filter(is_first).map(|entry| entry.symbol)
    }
}
