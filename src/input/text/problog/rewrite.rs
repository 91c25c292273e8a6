//! One statement of ProbLog's forms in clingo's language, on the lines where it stood.
//!
//! Each ground instance of a probabilistic rule gets an atom that is chosen freely, whatever the body says:
//!
//! ```text
//! 0.3::a(X) :- b(X,Y).     a(X) :- CHOICE(7,v(X,Y),0), b(X,Y).
//!                          #external CHOICE(7,v(X,Y),0) : b(X,Y). [free]
//! ```
//!
//! Of an annotated disjunction, each head has such an atom, and the first that is true decides. Its
//! probability is that of the head, given that no earlier one was taken.

use std::ops::Range;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{CHOICE, Fault};
use crate::input::text::Signature;
use crate::input::text::lexer::Token;
use crate::input::text::words::{Statement, Word};
use crate::support::number;

/// The probabilities of a head may pass 1 by one part in so many, as rounded ones do. The last are then cut.
const ROUNDING: u32 = 1_000_000;

/// Spells `\+` as `not`, and takes away the parentheses that Prolog allows after either.
pub(super) fn negations(statement: &mut Statement<'_>) -> Result<(), Fault> {
    let (head, _) = statement.head_and_body();
    for place in 0..statement.words.len() {
        let (line, is_prologs) = (statement.words[place].line, statement.has_glued(place, &["\\", "+"]));
        if is_prologs {
            statement.spell(place, "not ");
            statement.spell(place + 1, "");
        }
        if is_prologs && head.contains(&place) {
            let close = (place == 2 && statement.words[0].token == Token::Name("evidence"))
                .then(|| statement.closing(1));
            let close = close.flatten().ok_or_else(|| Fault::unsupported(line, "`\\+` in a head".into()))?;
            statement.spell(place, "");
            match (statement.split(2..close, &[","]).len(), statement.words[close - 1].token) {
                (1, _) => statement.spell(close, ",false)"),
                (2, Token::Name("true")) => statement.spell(close - 1, "false"),
                (2, Token::Name("false")) => statement.spell(close - 1, "true"),
                _ => return Err(Fault::malformed(line, "evidence with `\\+` is `true` or `false`".into())),
            }
        }
        let open = place + if is_prologs { 2 } else { 1 };
        let is_open = statement.words.get(open).is_some_and(|word| word.is("("));
        let Some(close) = statement.closing(open.min(statement.words.len() - 1)).filter(|_| is_open) else {
            continue;
        };
        let ends_literal =
            statement.words.get(close + 1).is_some_and(|next| next.is(",") || next.is(";") || next.is("."));
        if ends_literal && (is_prologs || statement.words[place].is("not")) {
            if statement.split(open + 1..close, &[",", ";"]).len() > 1 {
                return Err(Fault::unsupported(
                    line,
                    "the negation of several literals; give them a rule of their own".into(),
                ));
            }
            statement.spell(open, " ");
            statement.spell(close, " ");
        }
    }
    Ok(())
}

/// Makes `query(a(X)).` ask for each atom that matches. Returns whether it did.
pub(super) fn open_query(statement: &mut Statement<'_>) -> bool {
    let (head, body) = statement.head_and_body();
    let is_query = statement.words[0].token == Token::Name("query")
        && statement.atom_at(0).is_some_and(|(signatures, end)| end == head.end && signatures[0].arity == 1);
    let bound = variables(statement, body.clone());
    if !is_query
        || body.end == statement.words.len()
        || variables(statement, head.clone()).iter().all(|name| name != "_" && bound.contains(name))
    {
        return false;
    }
    name_anonymous(statement, head.clone());
    let atom = statement.flat(2..head.end - 1);
    match statement.words[head.end].is(":-") {
        true => statement.spell(head.end, format!(":- {atom}{}", if body.is_empty() { "" } else { "," })),
        false => statement.spell(head.end, format!(" :- {atom}.")),
    }
    true
}

/// Rewrites a rule whose head has probabilities, and adds those of its choices to `chances`.
pub(super) fn probabilistic_rule(
    statement: &mut Statement<'_>,
    parameters: &[String],
    chances: &mut Vec<BigRational>,
) -> Result<(), Fault> {
    let (head, body) = statement.head_and_body();
    let (line, heads) = (statement.words[0].line, statement.split(head.clone(), &[";", "|"]));
    let first = chances.len();
    add_chances(statement, &heads, chances)?;
    if body.end == statement.words.len() {
        return Err(Fault::malformed(line, "this rule has no full stop".into()));
    }
    let instance = instance(statement, parameters, head.clone(), body.clone());
    let is_pooled = |word: &Word<'_>| word.depth > 0 && (word.is("..") || word.is(";"));
    let is_pooled = statement.words[head.clone()].iter().any(is_pooled);
    if is_pooled && heads.len() > 1 {
        return Err(Fault::unsupported(
            line,
            "an interval or a pool in an annotated disjunction; use a variable".into(),
        ));
    }
    let choice = |place: usize, term: &str| {
        format!("{CHOICE}({},{},{term})", first + place, instance.as_deref().unwrap_or("0"))
    };
    let mut pieces = Pieces { is_ground: instance.is_none() && !is_pooled, ..Pieces::default() };
    for (place, atom) in heads.iter().map(|words| words.start + 1..words.end).enumerate() {
        if is_pooled {
            pieces.add_pooled_head(statement, atom, |term| choice(place, term));
        } else {
            pieces.add_head(&statement.flat(atom), choice(place, "0"));
        }
    }
    pieces.write(statement, body);
    Ok(())
}

/// What a probabilistic rule becomes.
#[derive(Default)]
struct Pieces {
    /// Each rule's head, with the start of its body.
    starts: Vec<String>,
    choices: Vec<String>,
    /// What the instances of the choices must meet.
    conditions: Vec<String>,
    /// Whether the rule has just one instance.
    is_ground: bool,
}

impl Pieces {
    fn add_head(&mut self, atom: &str, choice: String) {
        let earlier: String = self.choices.iter().map(|choice| format!(", not {choice}")).collect();
        self.starts.push(format!("{atom} :- {choice}{earlier}"));
        self.choices.push(choice);
    }

    /// `choice` gives the choice for a term that stands for the head.
    fn add_pooled_head(
        &mut self,
        statement: &Statement<'_>,
        atom: Range<usize>,
        choice: impl Fn(&str) -> String,
    ) {
        // gringo 5.4 fails on a pool in the atom of `#external`, but takes one in its condition.
        self.choices.push(choice("__Head"));
        self.conditions.push(format!("__Head = {}", statement.flat(atom.clone())));
        let name = atom.start + usize::from(statement.words[atom.start].is("-"));
        let mut signatures = statement.atom_at(name).map(|(signatures, _)| signatures).unwrap_or_default();
        signatures.sort();
        signatures.dedup();
        self.starts
            .extend(signatures.iter().map(general_atom).map(|atom| format!("{atom} :- {}", choice(&atom))));
    }

    /// The first rule keeps the `body` in its place. All else follows that on its last line.
    fn write(mut self, statement: &mut Statement<'_>, body: Range<usize>) {
        let mut after_start = String::new();
        if !body.is_empty() {
            let condition = statement.flat(body.clone());
            after_start = format!(", {condition}");
            self.conditions.push(condition);
        }
        let mut rest = ".".to_owned();
        rest.extend(self.starts[1..].iter().map(|start| format!(" {start}{after_start}.")));
        rest.extend(self.choices.iter().map(|choice| match &self.conditions[..] {
            _ if self.is_ground => format!(" {{{choice}}}."),
            [] => format!(" #external {choice}. [free]"),
            conditions => format!(" #external {choice} : {}. [free]", conditions.join(", ")),
        }));
        for place in 0..body.start {
            statement.spell(place, "");
        }
        statement.spell(0, format!("{}{}", self.starts[0], if body.is_empty() { "" } else { "," }));
        statement.spell(body.end, rest);
    }
}

/// Adds for each head its probability, given that no earlier head is taken.
fn add_chances(
    statement: &Statement<'_>,
    heads: &[Range<usize>],
    chances: &mut Vec<BigRational>,
) -> Result<(), Fault> {
    let (mut left, mut excess) = (BigRational::one(), BigRational::zero());
    for words in heads {
        let word = &statement.words[words.start.min(statement.words.len() - 1)];
        let malformed = |cause: &str| Fault::malformed(word.line, cause.into());
        let text = word
            .probability
            .ok_or_else(|| malformed("each atom of this head needs a probability, as in `0.3::a`"))?;
        let name = words.start
            + 1
            + usize::from(statement.words.get(words.start + 1).is_some_and(|word| word.is("-")));
        if statement.atom_at(name).is_none_or(|(_, end)| end != words.end) {
            return Err(malformed("one atom must follow `::`"));
        }
        let probability = number::parse(&text.replace(['(', ')', ' ', '\t'], ""))
            .filter(|number| !number.is_negative() && *number <= BigRational::one())
            .ok_or_else(|| malformed(&format!("`{}` is not a probability from 0 to 1", text.trim())))?;
        excess += (&probability - &left).max(BigRational::zero());
        if excess > BigRational::new(1.into(), ROUNDING.into()) {
            return Err(malformed("the probabilities of this head add up to more than 1"));
        }
        let probability = probability.min(left.clone());
        chances.push(if left.is_zero() { BigRational::zero() } else { &probability / &left });
        left -= probability;
    }
    Ok(())
}

/// A term of the variables that tell the rule's ground instances apart, if there are any. Those are all but
/// the ones of aggregates and conditions, and `_` under `not`. The `parameters` of its part count too.
fn instance(
    statement: &mut Statement<'_>,
    parameters: &[String],
    head: Range<usize>,
    body: Range<usize>,
) -> Option<String> {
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
    (!names.is_empty()).then(|| format!("v({})", names.join(",")))
}

fn variables(statement: &Statement<'_>, places: Range<usize>) -> Vec<String> {
    places
        .filter(|&place| matches!(statement.words[place].token, Token::Variable(_)))
        .map(|place| statement.flat(place..place + 1))
        .collect()
}

fn name_anonymous(statement: &mut Statement<'_>, places: Range<usize>) {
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
