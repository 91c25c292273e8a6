//! What Prolog has and clingo has not. Left alone, some of it would pass for atoms that are always false.

use std::collections::BTreeSet;

use super::Fault;
use super::statement::Statement;
use crate::input::text::Signature;
use crate::input::text::lexer::Token;

/// Operators, by their tokens, with what to write in their place.
const OPERATORS: [(&[&str], &str); 10] = [
    (&["\\", "="], "write `!=`"),
    (&["\\", "=="], "write `!=`"),
    (&["=", "\\", "="], "write `!=`"),
    (&["=", ":", "="], "write `=`"),
    (&["=", "<"], "write `<=`"),
    (&["=", ".."], "match the term with `=`"),
    (&["-", ">"], "write a rule for each case"),
    (&["@", "<"], "write `<`"),
    (&["/", "*"], "comments are `%` and `%* ... *%`"),
    (&["!"], "rules have no order, so write conditions that exclude each other"),
];

const PREDICATES: [(&str, &[usize]); 38] = [
    ("append", &[3]),
    ("arg", &[3]),
    ("assert", &[1]),
    ("assertz", &[1]),
    ("atom", &[1]),
    ("atomic", &[1]),
    ("bagof", &[3]),
    ("between", &[3]),
    ("call", &[1, 2, 3, 4]),
    ("compare", &[3]),
    ("compound", &[1]),
    ("consult", &[1]),
    ("fail", &[0]),
    ("false", &[0]),
    ("findall", &[3]),
    ("float", &[1]),
    ("forall", &[2]),
    ("functor", &[3]),
    ("ground", &[1]),
    ("integer", &[1]),
    ("is_list", &[1]),
    ("length", &[2]),
    ("member", &[2]),
    ("nl", &[0]),
    ("nonvar", &[1]),
    ("number", &[1]),
    ("once", &[1]),
    ("plus", &[3]),
    ("retract", &[1]),
    ("setof", &[3]),
    ("sort", &[2]),
    ("subquery", &[2, 3]),
    ("succ", &[2]),
    ("true", &[0]),
    ("use_module", &[1, 2]),
    ("var", &[1]),
    ("write", &[1]),
    ("writeln", &[1]),
];

/// Refuses the first piece of Prolog in a statement. A predicate that the program `defines` is its own.
pub(super) fn refuse(statement: &Statement<'_>, defines: &BTreeSet<Signature>) -> Result<(), Fault> {
    let (words, (_, body)) = (&statement.words, statement.head_and_body());
    for (place, word) in words.iter().enumerate() {
        let fault = |what: String| Err(Fault::unsupported(word.line, what));
        if let Some((marks, advice)) = OPERATORS.iter().find(|(marks, _)| statement.has_glued(place, marks)) {
            return fault(format!("Prolog's `{}`; {advice}", marks.concat()));
        }
        let before = place.checked_sub(1).map(|before| words[before].token);
        let follows_term = matches!(before, Some(Token::Variable(_) | Token::Number(_) | Token::Mark(")")));
        let is_point = word.is(".") && word.depth > 0 && matches!(before, Some(Token::Number(_)));
        match word.token {
            Token::Name("is") if follows_term => return fault("Prolog's `is`; write `=`".into()),
            Token::Mark("[") if place > 0 => {
                return fault("Prolog's lists; write a fact for each element".into());
            }
            _ if is_point => {
                return fault("a number with a point, other than a probability before `::`".into());
            }
            _ => {}
        }
        let Some((signatures, end)) =
            statement.atom_at(place).filter(|_| body.contains(&place) && word.depth == 0)
        else {
            continue;
        };
        let starts_literal = matches!(before, Some(Token::Mark(":-" | "," | ";" | "not" | "+")));
        let is_literal = starts_literal
            && words.get(end).is_none_or(|next| [",", ";", "."].iter().any(|mark| next.is(mark)));
        let is_built_in = |signature: &&Signature| {
            let is_known = |(name, arities): &(&str, &[usize])| {
                *name == signature.name && arities.contains(&signature.arity)
            };
            is_literal && PREDICATES.iter().any(is_known) && !defines.contains(signature)
        };
        if let Some(Signature { name, arity }) = signatures.iter().find(is_built_in) {
            return fault(format!(
                "Prolog's built-in `{name}/{arity}`; say it in clingo's language, or define it"
            ));
        }
    }
    Ok(())
}

/// The line of a `;` in the body that ends no condition. Prolog reads it as "or", and clingo as "and".
pub(super) fn doubtful_semicolon(statement: &Statement<'_>) -> Option<usize> {
    let (_, body) = statement.head_and_body();
    let parts = statement.split(body, &[";"]);
    let has_condition = |part: &std::ops::Range<usize>| statement.split(part.clone(), &[":"]).len() > 1;
    parts[..parts.len() - 1]
        .iter()
        .find(|part| !has_condition(part))
        .map(|part| statement.words[part.end].line)
}
