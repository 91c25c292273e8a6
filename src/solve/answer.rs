//! An answer as it is shown, read from a model without copying its symbols.

use crate::cnf::AnswerSet;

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
