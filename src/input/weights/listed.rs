//! Weights that a caller of the library lists. One for a probabilistic head takes the place of its probability.

use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::resolve::unknown;
use crate::error::{Error, Result};
use crate::input::questions::not_ground;
use crate::input::symbols::{Meaning, Symbols};
use crate::program::{Literal, Program};

/// What the weights of a symbol go to.
pub(super) enum Target {
    /// Whether any of these holds.
    Conditions(Vec<Literal>),
    /// The choices at these places of the program's weights, whose own weights they replace.
    Choices(Vec<usize>),
}

pub(super) struct Heads<'a> {
    program: &'a Program,
    /// For each ground head of a probabilistic rule, the places of its choices.
    choices: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Heads<'a> {
    pub fn of(program: &'a Program) -> Heads<'a> {
        let mut choices: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (place, chance) in program.reading.chances.iter().enumerate() {
            choices.entry(program.symbol(chance.head)).or_default().push(place);
        }
        Heads { program, choices }
    }

    /// The symbol as the program spells it, and what it stands for.
    ///
    /// A head is known from the source, so this does not depend on what the grounder has left of its rule.
    pub fn resolve(
        &self,
        text: &str,
        weights: &[BigRational; 2],
        symbols: &Symbols<'a>,
    ) -> Result<(String, Target)> {
        if weights.iter().any(Signed::is_negative) {
            return Err(Error::Usage(format!(
                "`{text}`: a weight cannot be negative, or a probability above 1"
            )));
        }
        let meaning = symbols.meaning(text);
        let name = match &meaning {
            Meaning::Symbol(symbol) => symbol.name.to_owned(),
            Meaning::NotGround => return Err(not_ground(text)),
            _ => symbols.normal(text).unwrap_or_else(|| text.to_owned()),
        };
        if let Some(places) = self.choices.get(name.as_str()) {
            let first = self.program.reading.chances[places[0]];
            if first.instance.is_some()
                || places.iter().any(|&place| self.program.reading.chances[place].rule != first.rule)
            {
                return Err(Error::Usage(format!(
                    "`{name}` has no one probability to replace: it is in an annotated disjunction, or in the head of \
                     several probabilistic rules; put a probabilistic fact in the body, and give that the weight"
                )));
            }
            return Ok((name, Target::Choices(places.clone())));
        }
        let fits_a_head = !self.program.reading.head_patterns.is_empty()
            && symbols.parts(&name).is_some_and(|(predicate, arguments)| {
                self.program
                    .reading
                    .head_patterns
                    .iter()
                    .any(|pattern| pattern.matches(&predicate, &arguments))
            });
        match meaning {
            Meaning::Symbol(_) | Meaning::False if fits_a_head => Ok((name, Target::Choices(Vec::new()))),
            Meaning::Symbol(symbol) => Ok((name, Target::Conditions(symbol.conditions))),
            _ => Err(Error::Usage(unknown(text))),
        }
    }
}
