//! One probabilistic rule in clingo's language, on the lines where it stood.
//!
//! Its [choices](crate::input::annotations) are externals, since the condition of one only selects the instances:
//!
//! ```text
//! 0.3::a(X) :- b(X,Y).     a(X) :- CHOICE(7,v(X,Y),a(X)), b(X,Y).
//!                          #external CHOICE(7,v(X,Y),a(X)) : b(X,Y). [free]
//! ```

use std::collections::BTreeSet;
use std::ops::Range;

use super::Fault;
use crate::input::annotations::{self, Rule};
use crate::input::problog::{Term, parse_term};
use crate::input::text::lexer::Token;
use crate::input::text::words::{Statement, Word};
use crate::input::text::{Signature, normal_term};
use crate::program::HeadPattern;
use crate::support::number;

pub(super) struct Annotated {
    /// The words of each head, after its `::`, with the place of its name.
    atoms: Vec<(Range<usize>, usize)>,
    body: Range<usize>,
    /// Variable `i` is the `i`-th of the instance.
    pub probabilities: Vec<Term>,
    /// The variables and constants whose values tell an instance.
    instance: Vec<String>,
    /// Whether the head has an interval or a pool.
    is_pooled: bool,
}

impl Annotated {
    /// `parameters` are those of the rule's part.
    pub fn of(statement: &mut Statement<'_>, parameters: &[String]) -> Result<Annotated, Fault> {
        let (head, body) = statement.head_and_body();
        let mut instance = instance(statement, parameters, head.clone(), body.clone());
        let (mut atoms, mut probabilities) = (Vec::new(), Vec::new());
        for words in statement.split(head.clone(), &[";", "|"]) {
            let word = &statement.words[words.start.min(statement.words.len() - 1)];
            let malformed = |cause: &str| Fault::malformed(word.line, cause.into());
            let text = word
                .probability
                .ok_or_else(|| malformed("each atom of this head needs a probability, as in `0.3::a`"))?;
            let first = words.start + 1;
            let name = first + usize::from(statement.words.get(first).is_some_and(|word| word.is("-")));
            if statement.atom_at(name).is_none_or(|(_, end)| end != words.end) {
                return Err(malformed("one atom must follow `::`"));
            }
            atoms.push((first..words.end, name));
            probabilities.push(probability(text.trim(), word.line, &mut instance)?);
        }
        let line = statement.words[0].line;
        if body.end == statement.words.len() {
            return Err(Fault::malformed(line, "this rule has no full stop".into()));
        }
        let is_pooled = |word: &Word<'_>| word.depth > 0 && (word.is("..") || word.is(";"));
        let is_pooled = statement.words[head].iter().any(is_pooled);
        if is_pooled && atoms.len() > 1 {
            let what = "an interval or a pool in an annotated disjunction; use a variable";
            return Err(Fault::unsupported(line, what.into()));
        }
        Ok(Annotated { atoms, body, probabilities, instance, is_pooled })
    }

    /// Those of its heads, unless it is a fact, which keeps all its instances. `constants` may stand for any term.
    pub fn patterns(&self, statement: &Statement<'_>, constants: &BTreeSet<String>) -> Vec<HeadPattern> {
        let exact = |words: Range<usize>| {
            let is_constant =
                |word: &Word<'_>| matches!(word.token, Token::Name(name) if constants.contains(name));
            normal_term(&statement.flat(words.clone()))
                .filter(|_| !statement.words[words].iter().any(is_constant))
        };
        let mut patterns = Vec::new();
        for (words, place) in self.atoms.iter().filter(|_| !self.body.is_empty()) {
            let signatures = statement.atom_at(*place).map(|(signatures, _)| signatures).unwrap_or_default();
            let alternatives = statement.split((place + 2).min(words.end - 1)..words.end - 1, &[";"]);
            for (Signature { name, arity }, words) in signatures.into_iter().zip(alternatives) {
                let arguments = statement.split(words, &[","]).into_iter().take(arity).map(exact).collect();
                patterns.push(HeadPattern { name, arguments });
            }
        }
        patterns
    }

    /// Its predicate, if it is one ground fact with arguments.
    pub fn table(&self, statement: &Statement<'_>) -> Option<Signature> {
        let [(_, name)] = self.atoms[..] else { return None };
        let is_row = self.body.is_empty() && self.instance.is_empty() && !self.is_pooled;
        statement.atom_at(name).filter(|_| is_row)?.0.pop().filter(|signature| signature.arity > 0)
    }

    /// Writes such a fact, which has this number, with the rules of a table that is `new`.
    pub fn write_row(&self, statement: &mut Statement<'_>, number: usize, new: Option<&Signature>) {
        let mut text = annotations::table_row(number, &statement.flat(self.atoms[0].0.clone()));
        text.extend(new.map(general_atom).map(|atom| format!(" {}", annotations::table_rules(&atom, &atom))));
        for place in 1..statement.words.len() {
            statement.spell(place, "");
        }
        statement.spell(0, text);
    }

    /// The first rule keeps the body in its place. All else follows that on its last line. The heads are numbered
    /// from `first`.
    pub fn write(&self, statement: &mut Statement<'_>, first: usize) {
        let instance = format!("v({})", self.instance.join(","));
        let instance = if self.instance.is_empty() { "0" } else { &instance };
        let body = Vec::from_iter((!self.body.is_empty()).then(|| statement.flat(self.body.clone())));
        let mut conditions = body.clone();
        let (choices, rules) = match &self.atoms[..] {
            [(words, name)] if self.is_pooled => {
                // gringo 5.4 fails on a pool in the atom of `#external`, but takes one in its condition.
                conditions.insert(0, format!("__Head = {}", statement.flat(words.clone())));
                let signatures =
                    BTreeSet::from_iter(statement.atom_at(*name).into_iter().flat_map(|found| found.0));
                let rule = |head: String| Rule {
                    start: vec![annotations::choice(first, instance, &head)],
                    head,
                    has_body: true,
                };
                (
                    vec![annotations::choice(first, instance, "__Head")],
                    signatures.iter().map(general_atom).map(rule).collect(),
                )
            }
            atoms => {
                // As a term, a name with no arguments could be taken for a constant.
                let head = |(words, name): &(Range<usize>, usize)| match statement.flat(words.clone()) {
                    atom if name + 1 == words.end => (atom.clone(), format!("\"{}\"", atom.replace(' ', ""))),
                    atom => (atom.clone(), atom),
                };
                annotations::rules(first, instance, &Vec::from_iter(atoms.iter().map(head)))
            }
        };
        let mut rest = ".".to_owned();
        for Rule { head, start, has_body } in &rules[1..] {
            rest += &format!(
                " {head} :- {}.",
                [&start[..], if *has_body { &body[..] } else { &[] }].concat().join(", ")
            );
        }
        rest.extend(choices.iter().map(|choice| match &conditions[..] {
            _ if self.instance.is_empty() && !self.is_pooled => format!(" {{{choice}}}."),
            [] => format!(" #external {choice}. [free]"),
            conditions => format!(" #external {choice} : {}. [free]", conditions.join(", ")),
        }));
        for place in 0..self.body.start {
            statement.spell(place, "");
        }
        let comma = if body.is_empty() { "" } else { "," };
        statement.spell(0, format!("{} :- {}{comma}", rules[0].head, rules[0].start.join(", ")));
        statement.spell(self.body.end, rest);
    }
}

/// Reads what stands before `::`. Its variables and constants become part of the `instance`.
fn probability(text: &str, line: usize, instance: &mut Vec<String>) -> Result<Term, Fault> {
    let plain = text.replace(['(', ')', ' ', '\t'], "");
    if plain.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && plain == text
        || number::parse(&plain).is_some()
    {
        return Ok(Term::Real(plain.into()));
    }
    let Some((term, names)) = parse_term(text) else {
        return Err(Fault::malformed(
            line,
            format!("`{text}` is not a probability; is a full stop missing?"),
        ));
    };
    if term.parts().0 == "t" && !term.arguments().is_empty() || names.iter().any(|name| &**name == "_") {
        return Err(Fault::unsupported(line, format!("`{text}::`, a probability that is to be learnt")));
    }
    Ok(with_places(&term, &names, instance))
}

fn with_places(term: &Term, names: &[std::sync::Arc<str>], instance: &mut Vec<String>) -> Term {
    let name = match (term, term.parts()) {
        (Term::Variable(variable), _) => &names[*variable],
        (Term::Compound(_), (name, [])) if name.starts_with(|first: char| first.is_ascii_lowercase()) => name,
        _ => return term.map_arguments(|argument| with_places(argument, names, instance)),
    };
    Term::Variable(instance.iter().position(|other| other == name).unwrap_or_else(|| {
        instance.push(name.to_owned());
        instance.len() - 1
    }))
}

/// The variables that tell the rule's ground instances apart. Those are all but
/// the ones of aggregates and conditions, and `_` under `not`. The `parameters` of its part count too.
fn instance(
    statement: &mut Statement<'_>,
    parameters: &[String],
    head: Range<usize>,
    body: Range<usize>,
) -> Vec<String> {
    let mut names = [parameters, &variables(statement, head)].concat();
    for part in statement.split(body, &[";"]) {
        let before_condition = statement.split(part.clone(), &[":"]).swap_remove(0);
        let mut literals = statement.split(before_condition.clone(), &[","]);
        literals.truncate(literals.len() - usize::from(before_condition != part));
        for literal in literals.into_iter().filter(|literal| !literal.is_empty()) {
            let first = &statement.words[literal.start];
            let is_negative = first.is("not") || first.is("\\");
            let open = literal.clone().find(|&place| statement.words[place].is("{"));
            let outside = match open.and_then(|open| Some((open, statement.closing(open)?))) {
                Some((open, close)) => [literal.start..open, close.min(literal.end)..literal.end],
                None => [literal, 0..0],
            };
            for places in outside {
                if !is_negative {
                    name_anonymous(statement, places.clone());
                }
                names.extend(variables(statement, places));
            }
        }
    }
    names.retain(|name| name != "_");
    names.sort();
    names.dedup();
    names
}

pub(super) fn variables(statement: &Statement<'_>, places: Range<usize>) -> Vec<String> {
    places
        .filter(|&place| matches!(statement.words[place].token, Token::Variable(_)))
        .map(|place| statement.flat(place..place + 1))
        .collect()
}

pub(super) fn name_anonymous(statement: &mut Statement<'_>, places: Range<usize>) {
    for place in places {
        if statement.words[place].token == Token::Variable("_") {
            statement.spell(place, format!("__Any{place}"));
        }
    }
}

/// An atom of this signature with a variable for each argument.
fn general_atom(Signature { name, arity }: &Signature) -> String {
    format!("{name}({})", (0..*arity).map(|place| format!("__Argument{place}")).collect::<Vec<_>>().join(","))
}
