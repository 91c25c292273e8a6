//! Probabilistic rules, in both languages: what they become for the grounder, and the weights of its result.
//!
//! Each head of each ground instance gets a *choice*: an atom that is free, whatever the body says.
//!
//! ```text
//! 0.3::a(X) :- b(X,Y).     a(X) :- CHOICE(7,v(X,Y),a(X)), b(X,Y).
//! ```
//!
//! The arguments are the number of the head among all, the values that tell the instance, and the head. Of an
//! annotated disjunction, the first choice that is true decides. So its probability is that of the head, given
//! that no earlier one was taken.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::problog::{Term, exact};
use super::text::split_term;
use crate::error::{Location, Result};
use crate::program::{Chance, HeadPattern, Program};
use crate::support::flat::Span;

/// The start of each name that a translation makes up.
pub(super) const GENERATED: &str = "__tocsat_";
pub(super) const CHOICE: &str = "__tocsat_choice";
/// The body holds, and no head before this one is taken.
const REST: &str = "__tocsat_rest";
/// A ground probabilistic fact, by its number and its atom.
const FACT: &str = "__tocsat_fact";
/// Up to so many heads, each rule lists the earlier choices. That needs no further atom, but is quadratic.
const MOST_LISTED: usize = 8;
/// The probabilities of a head may pass 1 by one part in so many, as rounded ones do. The last are then cut.
const ROUNDING: u32 = 1_000_000;

/// The way back from the grounder's symbols to the language of the source.
pub(super) trait Respelling {
    fn value(&self, symbol: &str) -> Result<Term>;

    fn text<'a>(&self, symbol: &'a str) -> Result<Cow<'a, str>>;

    /// Whether a symbol that starts with [`GENERATED`] stands for nothing of the user's.
    fn is_auxiliary(&self, symbol: &str) -> bool;
}

/// When true and when false.
type Weights = [BigRational; 2];

enum Probabilities {
    /// Those of the choices.
    Fixed(Arc<[Weights]>),
    /// Those of the heads. Variable `i` is the `i`-th value of the instance.
    OfInstance(Vec<Term>, Location),
}

/// The probabilistic rules of a program.
#[derive(Default)]
pub(super) struct Annotations {
    /// Each with the number of its first head.
    rules: Vec<(usize, Probabilities)>,
    head_count: usize,
    /// Most programs have few distinct probabilities.
    fixed: FxHashMap<Vec<Term>, Arc<[Weights]>>,
    /// The heads that may be left with no instance.
    pub patterns: Vec<HeadPattern>,
    /// Whether the grounder divides anywhere. It makes 0 of a fraction such as `1/2`.
    pub has_division: bool,
}

impl Annotations {
    /// Adds a rule by the probabilities of its heads, and returns the number of the first.
    pub fn add(&mut self, terms: Vec<Term>, location: impl Fn() -> Location) -> Result<usize> {
        let first = self.head_count;
        self.head_count += terms.len();
        let probabilities = match self.fixed.get(&terms) {
            Some(known) => Probabilities::Fixed(Arc::clone(known)),
            None if terms.iter().all(Term::is_ground) => {
                let weights = of_choices(&terms, location)?;
                self.fixed.insert(terms, Arc::clone(&weights));
                Probabilities::Fixed(weights)
            }
            None => Probabilities::OfInstance(terms, location()),
        };
        self.rules.push((first, probabilities));
        Ok(first)
    }

    /// Gives the choices of the ground program their weights, and records what they are choices of.
    pub fn weigh(&self, program: &mut Program, spelling: &impl Respelling) -> Result<()> {
        if self.rules.is_empty() {
            return Ok(());
        }
        let (mut weights, mut found, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut instances = FxHashMap::default();
        for &(atom, name) in &program.provenance.names {
            let choice = Some(program.symbol(name)).filter(|text| text.starts_with(CHOICE));
            let Some((CHOICE, arguments)) = choice.and_then(split_term) else { continue };
            let [number, instance, head] = arguments[..] else { continue };
            let Some(number) = number.parse().ok().filter(|&number| number < self.head_count) else {
                continue;
            };
            let rule = self.rules.partition_point(|&(first, _)| first <= number) - 1;
            let (first, probabilities) = &self.rules[rule];
            let all = match probabilities {
                Probabilities::Fixed(all) => all,
                Probabilities::OfInstance(terms, location) => match known.entry((rule, instance)) {
                    Entry::Occupied(entry) => &*entry.into_mut(),
                    Entry::Vacant(entry) => {
                        let terms = self.instantiated(terms, instance, spelling, location)?;
                        &*entry.insert(of_choices(&terms, || location.clone())?)
                    }
                },
            };
            weights.push((atom.into(), all[number - first].clone()));
            let next = instances.len();
            let instance = (all.len() > 1).then(|| *instances.entry((rule, instance)).or_insert(next));
            found.push((rule, number, instance, spelling.text(head.trim_matches('"'))?.into_owned()));
        }
        program.reading.chances = (found.into_iter())
            .map(|(rule, number, instance, head)| Chance {
                rule,
                number,
                instance,
                head: Span::append_text(&mut program.text, &head),
            })
            .collect();
        program.reading.head_patterns = self.patterns.as_slice().into();
        program.weights = Some(weights);
        program.inquiry.worlds = program.classify_worlds();
        Ok(())
    }

    /// The probabilities of a rule's heads, with the values of an instance.
    fn instantiated(
        &self,
        terms: &[Term],
        instance: &str,
        spelling: &impl Respelling,
        location: &Location,
    ) -> Result<Vec<Term>> {
        let values = split_term(instance).map(|(_, values)| values).unwrap_or_default();
        let values = values.into_iter().map(|value| spelling.value(value)).collect::<Result<Vec<_>>>()?;
        if self.has_division
            && terms.iter().flat_map(Term::variables).any(|place| values[place] == Term::Integer(0))
        {
            return Err(location.clone().unsupported(
                "a probability from the integer 0, which may be what the grounder left of a fraction; write the \
                 fraction before `::` or as a string, \"1/2\", and zero as 0.0",
            ));
        }
        Ok(terms.iter().map(|term| term.substituted(&mut |place| values[place].clone())).collect())
    }
}

/// The weights of a rule's choices, from the probabilities of its heads.
fn of_choices(terms: &[Term], location: impl Fn() -> Location) -> Result<Arc<[Weights]>> {
    let (mut left, mut excess, mut all) = (BigRational::one(), BigRational::zero(), Vec::new());
    for term in terms {
        let probability = exact(term).map_err(|fault| fault.in_probability(term, location()))?;
        if probability.is_negative() || probability > BigRational::one() {
            return Err(location().malformed(format!("`{term}` is not a probability from 0 to 1")));
        }
        excess += (&probability - &left).max(BigRational::zero());
        if excess > BigRational::new(1.into(), ROUNDING.into()) {
            return Err(location().malformed("the probabilities of this head add up to more than 1"));
        }
        let probability = probability.min(left.clone());
        let chance = if left.is_zero() { BigRational::zero() } else { &probability / &left };
        all.push([chance.clone(), BigRational::one() - chance]);
        left -= probability;
    }
    Ok(all.into())
}

/// Spells all names and shown symbols as the source does, and drops those that were made up.
pub(super) fn respell(program: &mut Program, spelling: &impl Respelling) -> Result<()> {
    let mut text = std::mem::take(&mut program.text);
    let mut respelt = |span: &mut Span| -> Result<bool> {
        if text[span.range()].starts_with(GENERATED) && spelling.is_auxiliary(&text[span.range()]) {
            return Ok(false);
        }
        if let Cow::Owned(other) = spelling.text(&text[span.range()])? {
            *span = Span::append_text(&mut text, &other);
        }
        Ok(true)
    };
    for (atom, mut name) in std::mem::take(&mut program.provenance.names) {
        program.provenance.names.extend(respelt(&mut name)?.then_some((atom, name)));
    }
    for mut output in std::mem::take(&mut program.outputs) {
        program.outputs.extend(respelt(&mut output.symbol)?.then_some(output));
    }
    program.text = text;
    Ok(())
}

/// One of the rules that a probabilistic rule becomes.
pub(super) struct Rule {
    pub head: String,
    pub start: Vec<String>,
    /// Whether the body of the source follows the start.
    pub has_body: bool,
}

/// The atom that stands for a head.
pub(super) fn choice(number: usize, instance: &str, head: &str) -> String {
    format!("{CHOICE}({number},{instance},{head})")
}

/// A ground probabilistic fact as data for [`table_rules`]. The grounder reads a fact much faster than two rules.
pub(super) fn table_row(number: usize, term: &str) -> String {
    format!("{FACT}({number},{term}).")
}

/// The rules for all rows of one predicate. The atom and its term have a variable for each argument.
pub(super) fn table_rules(atom: &str, term: &str) -> String {
    let (choice, row) = (format!("{CHOICE}(__Row,0,{term})"), format!("{FACT}(__Row,{term})"));
    format!("{{{choice}}} :- {row}. {atom} :- {choice}, {row}.")
}

/// The choices and the rules for some heads, which are numbered from `first`. Each is given as an atom and a term.
pub(super) fn rules(first: usize, instance: &str, heads: &[(String, String)]) -> (Vec<String>, Vec<Rule>) {
    let choices: Vec<String> =
        (first..).zip(heads).map(|(number, (_, term))| choice(number, instance, term)).collect();
    // What must hold for a head to get its turn, and whether the body must too.
    let (mut turn, mut has_body, mut rules) = (Vec::new(), true, Vec::new());
    for (place, ((atom, _), choice)) in heads.iter().zip(&choices).enumerate() {
        let start = [choice].into_iter().chain(&turn).cloned().collect();
        rules.push(Rule { head: atom.clone(), start, has_body });
        turn.push(format!("not {choice}"));
        if heads.len() > MOST_LISTED && place + 1 < heads.len() {
            let rest = format!("{REST}({},{instance})", first + place + 1);
            rules.push(Rule {
                head: rest.clone(),
                start: std::mem::replace(&mut turn, vec![rest]),
                has_body,
            });
            has_body = false;
        }
    }
    (choices, rules)
}
