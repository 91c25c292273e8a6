//! What the variables of a CNF mean: shown symbols and costs.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use crate::analysis::Analysis;
use crate::support::flat::Span;

/// An answer set, as it is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct AnswerSet {
    /// The shown symbols that hold, each once.
    pub symbols: Vec<String>,
    /// The cost at each priority, highest priority first. Empty if there is no objective.
    pub costs: Vec<i64>,
    /// With [`Options::levels`](crate::Options::levels): the true recursive atoms and their levels in
    /// their components, from 1, lowest first.
    pub levels: Vec<(String, u32)>,
}

/// One priority of the objective.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub priority: i32,
    pub terms: Vec<(Lit, i64)>,
}

impl Level {
    /// The highest priority first.
    pub fn all_of(analysis: &Analysis) -> Vec<Level> {
        let levels = analysis.program.objective.iter().rev().map(|(&priority, terms)| Level {
            priority,
            terms: terms.iter().map(|&(literal, weight)| (analysis.lit(literal), weight)).collect(),
        });
        levels.collect()
    }

    pub fn cost(&self, holds: impl Fn(Lit) -> bool) -> i64 {
        self.terms.iter().filter(|&&(lit, _)| holds(lit)).map(|&(_, weight)| weight).sum()
    }

    /// The same costs, less a constant, with positive weights.
    pub fn penalties(&self) -> impl Iterator<Item = (Lit, u64)> {
        let terms = self.terms.iter().filter(|&&(lit, weight)| weight != 0 && !lit.is_constant());
        terms.map(|&(lit, weight)| (lit.negated_if(weight < 0), weight.unsigned_abs()))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Legend {
    pub text: String,
    /// Each symbol, in `text`, with a literal that shows it. None is negative.
    pub symbols: Vec<(Lit, Span)>,
    /// The highest priority first.
    pub objective: Vec<Level>,
    /// For each of the symbols, the last one before it with the same text. It is worked out at the first reading.
    pub earlier: OnceLock<Vec<Option<u32>>>,
}

impl Legend {
    #[inline]
    pub fn symbol(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn costs(&self, holds: impl Fn(Lit) -> bool) -> Vec<i64> {
        self.objective.iter().map(|level| level.cost(&holds)).collect()
    }

    /// The symbols that hold, each once.
    pub fn shown(&self, holds: impl Fn(Lit) -> bool + Copy) -> impl Iterator<Item = &str> {
        let earlier = self.earlier.get_or_init(|| {
            let mut last = FxHashMap::with_capacity_and_hasher(self.symbols.len(), Default::default());
            (0..)
                .zip(&self.symbols)
                .map(|(place, &(_, span))| last.insert(self.symbol(span), place))
                .collect()
        });
        let is_shown = move |&(&(lit, _), &before): &(&(Lit, Span), &Option<u32>)| {
            let mut others = std::iter::successors(before, |&other| earlier[other as usize]);
            holds(lit) && !others.any(|other| holds(self.symbols[other as usize].0))
        };
        self.symbols.iter().zip(earlier).filter(is_shown).map(|(&(_, span), _)| self.symbol(span))
    }

    pub fn read(&self, holds: impl Fn(Lit) -> bool) -> AnswerSet {
        AnswerSet {
            symbols: self.shown(&holds).map(str::to_owned).collect(),
            costs: self.costs(&holds),
            levels: Vec::new(),
        }
    }
}
