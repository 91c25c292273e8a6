//! `\+`, and queries with variables.

use super::rules::{name_anonymous, variables};
use super::{Fault, NEGATION};
use crate::input::text::lexer::Token;
use crate::input::text::words::Statement;

/// Spells `\+` as `not` in a body, and as a term in a query or evidence. Takes away the parentheses that Prolog
/// allows after either.
pub(super) fn negations(statement: &mut Statement<'_>) -> Result<(), Fault> {
    let (head, _) = statement.head_and_body();
    let is_question = matches!(statement.words[0].token, Token::Name("query" | "evidence"));
    for place in 0..statement.words.len() {
        let (word, is_prologs) = (&statement.words[place], statement.has_glued(place, &["\\", "+"]));
        let (line, depth, next) = (word.line, word.depth, place + if is_prologs { 2 } else { 1 });
        if !is_prologs && !word.is("not") {
            continue;
        }
        let is_mark = |place: usize, marks: &[&str]| {
            statement.words.get(place).is_some_and(|word| marks.iter().any(|mark| word.is(mark)))
        };
        let mut spelling = "not ".to_owned();
        if is_question && head.contains(&place) && depth == 1 && is_mark(place - 1, &["(", ";"]) {
            let ends = |&end: &usize| {
                statement.words[end].depth < 1 || statement.words[end].depth == 1 && is_mark(end, &[",", ";"])
            };
            let end = (next..head.end).find(ends).unwrap_or(head.end - 1);
            if end <= next {
                return Err(Fault::malformed(line, "a negation needs an atom".into()));
            }
            statement.spell(end, format!("){}", statement.flat(end..end + 1)));
            spelling = format!("{NEGATION}(");
        } else if is_prologs && head.contains(&place) {
            return Err(Fault::unsupported(
                line,
                "ProbLog's `\\+` in a head; write a rule for the exception".into(),
            ));
        } else if is_mark(next, &["("])
            && let Some(close) = statement.closing(next).filter(|close| is_mark(close + 1, &[",", ";", "."]))
        {
            if statement.split(next + 1..close, &[",", ";"]).len() > 1 {
                let what = "Prolog's `\\+` on several literals; give them a rule of their own";
                return Err(Fault::unsupported(line, what.into()));
            }
            statement.spell(next, " ");
            statement.spell(close, " ");
        }
        if is_prologs {
            statement.spell(place + 1, "");
        }
        if is_prologs || spelling != "not " {
            statement.spell(place, spelling);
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
    let literal = statement.flat(2..head.end - 1);
    let atom = literal.strip_prefix(NEGATION).map_or(&*literal, |negated| &negated[1..]);
    match statement.words[head.end].is(":-") {
        true => statement.spell(head.end, format!(":- {atom}{}", if body.is_empty() { "" } else { "," })),
        false => statement.spell(head.end, format!(" :- {atom}.")),
    }
    true
}
