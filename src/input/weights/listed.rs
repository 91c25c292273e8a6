//! Weights that a caller of the library lists. One for a probabilistic head takes the place of its probability.

use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::unknown;
use crate::error::{Error, Result};
use crate::input::symbols::{Symbol, Symbols};
use crate::program::{Atom, Literal, Program};

pub(super) fn resolve<'a>(
    text: &str,
    weights: &[BigRational; 2],
    symbols: &Symbols<'a>,
) -> Result<Symbol<'a>> {
    let symbol = symbols.find(text).ok_or_else(|| Error::Usage(unknown(text)))?;
    if weights.iter().any(Signed::is_negative) {
        return Err(Error::Usage(format!("`{text}`: a weight cannot be negative, or a probability above 1")));
    }
    Ok(symbol)
}

/// For each head of a probabilistic rule, the place of its probability among the program's weights. `None` if it
/// has no such one of its own.
///
/// The rest of a body plays no part, so this does not depend on how much of it the grounder has taken out.
pub(super) struct Chances(FxHashMap<Atom, Option<usize>>);

impl Chances {
    pub fn of(program: &Program) -> Chances {
        let weights = program.weights.iter().flatten().take(program.chance_count);
        let places: FxHashMap<Atom, usize> =
            weights.enumerate().map(|(place, &(choice, _))| (choice.atom(), place)).collect();
        if places.is_empty() {
            return Chances(FxHashMap::default());
        }
        let is_choice = |literal: &&Literal| places.contains_key(&literal.atom());
        // A later head of an annotated disjunction needs the earlier choices to fail.
        let negated: FxHashSet<Atom> = (program.rules.iter().flat_map(|rule| program.literals(rule.body)))
            .filter(|literal| literal.is_negative() && is_choice(literal))
            .map(|literal| literal.atom())
            .collect();
        let mut heads = FxHashMap::default();
        for rule in &program.rules {
            let mut choices = program.literals(rule.body).iter().filter(is_choice);
            let (Some(head), Some(choice)) = (rule.head(), choices.next()) else { continue };
            let is_alone = choices.next().is_none() && !negated.contains(&choice.atom());
            let place = is_alone.then(|| places[&choice.atom()]);
            if *heads.entry(head).or_insert(place) != place {
                heads.insert(head, None);
            }
        }
        Chances(heads)
    }

    /// The place of the weights that those of a symbol replace, if it is a probabilistic head.
    pub fn place(&self, symbol: &Symbol<'_>) -> Result<Option<usize>> {
        let (&first, others) = symbol.conditions.split_first().expect("a symbol has a condition");
        let atom = first.positive_atom().filter(|_| others.iter().all(|&other| other == first));
        match atom.and_then(|atom| self.0.get(&atom)) {
            Some(None) => Err(Error::Usage(format!(
                "`{}` has no one probability to replace: it is in an annotated disjunction, or in the head of several \
                 probabilistic rules or instances; put a probabilistic fact in the body, and give that the weight",
                symbol.name
            ))),
            found => Ok(found.copied().flatten()),
        }
    }
}
