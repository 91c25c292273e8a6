//! Numbers with a point, as data: `rate(a,0.9).`
//!
//! The grounder has only integers, so it gets each as a term. That can be passed on, matched, and used as a
//! probability. To compare it or compute with it would silently give something else, and is refused.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Fault, NEGATION};
use crate::error::Result;
use crate::input::annotations::Respelling;
use crate::input::problog::Term;
use crate::input::text::lexer::{DECIMAL, Token, string_length};
use crate::input::text::words::Statement;
use crate::support::number;

/// The name of that term. Its argument is a string.
const WRAPPER: &str = "__tocsat_decimal";
const COMPUTING: [&str; 18] =
    ["+", "*", "/", "\\", "^", "&", "?", "~", "..", "@", "<", ">", "<=", ">=", "=", "==", "!=", "<>"];

/// The arguments that can hold a decimal, by the name of the predicate and their place.
#[derive(Default)]
pub(super) struct Decimals {
    arguments: FxHashSet<(String, usize)>,
    /// The variables that can, in the last statement. The tuple of a weak constraint is a statement of its own.
    variables: FxHashSet<String>,
}

impl Decimals {
    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    /// Follows the decimals through a statement into its head. Returns the place of one that is used otherwise.
    pub fn follow(&mut self, statement: &Statement<'_>) -> Option<usize> {
        let (words, head) = (&statement.words, statement.head_and_body().0);
        if !words[0].is("[") {
            self.variables.clear();
        }
        let may_hold = |token| {
            token == DECIMAL
                || !self.arguments.is_empty() && matches!(token, Token::Variable(name) if name != "_")
        };
        if !words.iter().any(|word| may_hold(word.token)) {
            return None;
        }
        let arguments = plain_arguments(statement);
        // All atoms bind variables, but those before the first condition of a head.
        let first_binding = head.clone().find(|&place| words[place].is(":")).unwrap_or(head.end);
        for (word, argument) in words.iter().zip(&arguments).skip(first_binding) {
            if let (Token::Variable(name), Some((predicate, index, _))) = (word.token, argument)
                && name != "_"
                && self.arguments.contains(&(predicate.to_string(), *index))
            {
                self.variables.insert(name.to_owned());
            }
        }
        let mut misused = None;
        for (place, (word, argument)) in words.iter().zip(arguments).enumerate() {
            if word.token == DECIMAL
                || matches!(word.token, Token::Variable(name) if self.variables.contains(name))
            {
                let is_shown =
                    words[0].is("#show") && place == 1 && words.get(2).is_some_and(|next| next.is(":"));
                match argument {
                    Some((predicate, index, true)) if head.contains(&place) => {
                        self.arguments.insert((predicate.into(), index));
                    }
                    Some((_, _, true)) => {}
                    _ if is_shown => {}
                    _ => misused = misused.or(Some(place)),
                }
            }
        }
        misused
    }

    /// Spells the decimals of a statement as terms, once all have been followed to their end.
    pub fn wrap(&mut self, statement: &mut Statement<'_>) -> std::result::Result<(), Fault> {
        if let Some(place) = self.follow(statement) {
            let what = format!(
                "a number with a point, as `{}` is or can be, in arithmetic, a comparison or a directive; the grounder \
                 has only integers, and `Language::ProbLog` has both",
                statement.flat(place..place + 1)
            );
            return Err(Fault::unsupported(statement.words[place].line, what));
        }
        for place in 0..statement.words.len() {
            if statement.words[place].token == DECIMAL {
                let text = statement.flat(place..place + 1);
                let fault =
                    || Fault::malformed(statement.words[place].line, format!("{text} is out of range"));
                let digits = number::decimal(&number::parse(&text).ok_or_else(fault)?);
                statement.spell(
                    place,
                    format!("{WRAPPER}(\"{digits}{}\")", if digits.contains('.') { "" } else { ".0" }),
                );
            }
        }
        Ok(())
    }
}

/// For each word within the arguments of an atom: the predicate, the place of the argument, and whether that is
/// only matched, with nothing computed or compared.
fn plain_arguments<'a>(statement: &Statement<'a>) -> Vec<Option<(&'a str, usize, bool)>> {
    let words = &statement.words;
    let mut arguments = vec![None; words.len()];
    let computes = |place: usize| {
        let Some(word) = words.get(place) else { return false };
        let is_sign = place > 0 && ["(", ",", ";"].iter().any(|mark| words[place - 1].is(mark));
        let is_sign = is_sign
            && words
                .get(place + 1)
                .is_some_and(|next| !matches!(next.token, Token::Variable(_) | Token::Mark(_)));
        let is_negation = statement.has_glued(place, &["\\", "+"])
            || place > 0 && statement.has_glued(place - 1, &["\\", "+"]);
        !is_negation && COMPUTING.iter().any(|mark| word.is(mark))
            || word.depth > 0 && (word.is("|") || word.is("-") && !is_sign)
    };
    for (start, _) in statement.atoms() {
        let (Token::Name(name), Some((_, end))) = (words[start].token, statement.atom_at(start)) else {
            continue;
        };
        let is_atom = !computes(end) && !computes(start.wrapping_sub(1));
        for alternative in statement.split((start + 2).min(end - 1)..end - 1, &[";"]) {
            for (index, places) in statement.split(alternative, &[","]).into_iter().enumerate() {
                let is_plain = is_atom && !places.clone().any(computes);
                arguments[places].fill(Some((name, index, is_plain)));
            }
        }
    }
    arguments
}

/// The way back from the symbols of clingo's language with `::`.
pub(in crate::input) struct Unwrapping;

impl Respelling for Unwrapping {
    /// A string that holds a number is that number.
    fn value(&self, symbol: &str) -> Result<Term> {
        let text = self.text(symbol)?;
        Ok(match text.trim_matches('"') {
            digits if number::parse(digits).is_some() => {
                digits.parse().map_or_else(|_| Term::Real(digits.into()), Term::Integer)
            }
            _ => Term::atom(text),
        })
    }

    fn text<'a>(&self, symbol: &'a str) -> Result<Cow<'a, str>> {
        if !symbol.contains(WRAPPER) && !symbol.contains(NEGATION) {
            return Ok(symbol.into());
        }
        // For each open parenthesis, whether it is kept.
        let (mut text, mut rest, mut open) = (String::new(), symbol, Vec::new());
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            if let Some((digits, _)) =
                rest.strip_prefix(WRAPPER).and_then(|rest| rest.strip_prefix("(\"")?.split_once("\")"))
            {
                text += digits;
                length = WRAPPER.len() + digits.len() + "(\"\")".len();
            } else if rest.strip_prefix(NEGATION).is_some_and(|rest| rest.starts_with('(')) {
                text += "\\+";
                open.push(false);
                length = NEGATION.len() + 1;
            } else if first != ')' || open.pop() != Some(false) {
                open.extend((first == '(').then_some(true));
                length = if first == '"' { string_length(rest.as_bytes()).unwrap_or(1) } else { length };
                text += &rest[..length];
            }
            rest = &rest[length..];
        }
        Ok(text.into())
    }

    fn is_auxiliary(&self, symbol: &str) -> bool {
        !symbol.starts_with(WRAPPER)
    }
}
