//! What Prolog has and clingo has not. Left alone, some of it would pass for atoms that are always false.

use std::collections::BTreeSet;

use super::Fault;
use crate::input::text::Signature;
use crate::input::text::lexer::Token;
use crate::input::text::words::Statement;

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
            _ if statement.text.get(word.span.start) == Some(&b'\'') => {
                return fault("Prolog's quoted atoms; write a string in double quotes".into());
            }
            _ if place < body.start && word.depth == 0 && statement.has_glued(place, &["<", "-"]) => {
                return fault("ProbLog's `<-`; write `:-`".into());
            }
            _ if is_point => {
                return fault("a number with a point, other than a probability before `::`".into());
            }
            _ => {}
        }
    }
    for (line, Signature { name, arity }) in undefined(statement, defines) {
        if PREDICATES.iter().any(|(known, arities)| *known == name && arities.contains(&arity)) {
            let what =
                format!("Prolog's built-in `{name}/{arity}`; say it in clingo's language, or define it");
            return Err(Fault::unsupported(line, what));
        }
    }
    Ok(())
}

/// The predicates of the body's literals that the program does not define, with their lines.
fn undefined(statement: &Statement<'_>, defines: &BTreeSet<Signature>) -> Vec<(usize, Signature)> {
    let (words, mut found) = (&statement.words, Vec::new());
    for place in statement.head_and_body().1.filter(|&place| words[place].depth == 0) {
        let Some((signatures, end)) = statement.atom_at(place) else { continue };
        let follows_negation = place > 1 && statement.has_glued(place - 2, &["\\", "+"]);
        let starts =
            follows_negation || matches!(words[place - 1].token, Token::Mark(":-" | "," | ";" | "not"));
        if starts && words.get(end).is_none_or(|next| [",", ";", "."].iter().any(|mark| next.is(mark))) {
            let unknown = signatures.into_iter().filter(|signature| !defines.contains(signature));
            found.extend(unknown.map(|signature| (words[place].line, signature)));
        }
    }
    found
}

/// What clingo takes, but reads otherwise than Prolog: each with its line.
pub(super) fn doubts(statement: &Statement<'_>, defines: &BTreeSet<Signature>) -> Vec<(usize, String)> {
    let mut doubts = Vec::new();
    if let Some(line) = doubtful_semicolon(statement) {
        doubts.push((
            line,
            "`;` in a body means \"and\", as in clingo; for Prolog's \"or\", write two rules".into(),
        ));
    }
    for (line, Signature { name, arity }) in undefined(statement, defines) {
        doubts.push((line, format!("no rule has `{name}/{arity}` in its head, so it is false")));
    }
    let is_directive = matches!(statement.words[0].token, Token::Mark(mark) if mark.starts_with('#'));
    for (place, word) in statement.words.iter().enumerate().filter(|_| !is_directive) {
        let has_arguments = statement.words.get(place + 1).is_some_and(|next| next.is("("));
        let doubt = match word.token {
            Token::Mark("/") => "`/` drops the remainder, as in clingo".into(),
            Token::Mark("^") => "`^` is exclusive or, as in clingo; for a power, write `**`".into(),
            Token::Name(name) if name.starts_with('_') && word.depth > 0 && !has_arguments => {
                format!("`{name}` is a constant, as in clingo; for a variable, write `_` or a capital letter")
            }
            _ => continue,
        };
        doubts.push((word.line, doubt));
    }
    doubts
}

/// The line of a `;` in the body that ends no condition. Prolog reads it as "or", and clingo as "and".
fn doubtful_semicolon(statement: &Statement<'_>) -> Option<usize> {
    let (_, body) = statement.head_and_body();
    let parts = statement.split(body, &[";"]);
    let has_condition = |part: &std::ops::Range<usize>| statement.split(part.clone(), &[":"]).len() > 1;
    parts[..parts.len() - 1]
        .iter()
        .find(|part| !has_condition(part))
        .map(|part| statement.words[part.end].line)
}
