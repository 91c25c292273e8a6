//! What Prolog has and clingo has not. Left alone, some of it would pass for atoms that are always false.

use super::Fault;
use super::survey::Survey;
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

/// Fewer than ProbLog has: in clingo's language, one such as `error/1` or `possible/1` is the program's own.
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

/// Refuses the first piece of Prolog's syntax in a statement, and what the grounder would misread.
pub(super) fn refuse(statement: &Statement<'_>) -> Result<(), Fault> {
    let (words, (_, body)) = (&statement.words, statement.head_and_body());
    for (place, word) in
        words.iter().enumerate().filter(|(_, word)| !word.is(",") && !word.is("(") && !word.is(")"))
    {
        let fault = |what: String| Err(Fault::unsupported(word.line, what));
        if statement.has_glued(place, &[":", ":"]) {
            return Err(misplaced_annotation(statement, place));
        }
        if let Some((marks, advice)) = OPERATORS.iter().find(|(marks, _)| statement.has_glued(place, marks)) {
            return fault(format!("Prolog's `{}`; {advice}", marks.concat()));
        }
        let before = place.checked_sub(1).map(|before| words[before].token);
        let follows_term = matches!(before, Some(Token::Variable(_) | Token::Number(_) | Token::Mark(")")));
        let text = &statement.text[word.span.clone()];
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
            Token::Other(_) if is_past_32_bits(text, before == Some(Token::Mark("-"))) => {
                return fault(format!(
                    "the integer {}, which is past the grounder's 32 bits",
                    text.escape_ascii()
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The grounder would take it modulo 2^32.
fn is_past_32_bits(text: &[u8], is_negative: bool) -> bool {
    let (radix, digits) = match text {
        [b'0', b'x', digits @ ..] => (16, digits),
        [b'0', b'o', digits @ ..] => (8, digits),
        [b'0', b'b', digits @ ..] => (2, digits),
        _ => (10, text),
    };
    let value = digits.iter().try_fold(0u64, |value, &digit| {
        Some(value.saturating_mul(radix.into()).saturating_add(char::from(digit).to_digit(radix)?.into()))
    });
    value.is_some_and(|value| value > i32::MAX as u64 + u64::from(is_negative))
}

/// The fault for a `::` that does not follow the start of a head. Most often, the rule before it has not ended.
fn misplaced_annotation(statement: &Statement<'_>, place: usize) -> Fault {
    let words = &statement.words;
    let line = words[place].line;
    match words[..place].iter().rfind(|word| word.line < line) {
        Some(last) if last.depth == 0 && (last.is(")") || !matches!(last.token, Token::Mark(_))) => {
            Fault::malformed(
                last.line,
                format!("a full stop is missing at the end of this line, before the `::` on line {line}"),
            )
        }
        _ => Fault::malformed(
            line,
            "`::` must follow a probability at the start of a head; is a full stop missing?".into(),
        ),
    }
}

/// The predicates of the body's literals that the program does not define, with their lines. One of Prolog's is
/// refused.
pub(super) fn undefined(
    statement: &Statement<'_>,
    survey: &Survey,
) -> Result<Vec<(usize, Signature)>, Fault> {
    let (words, mut found) = (&statement.words, Vec::new());
    for place in statement.head_and_body().1.filter(|&place| words[place].depth == 0) {
        let Some((signatures, end)) = statement.atom_at(place) else { continue };
        let follows_negation = place > 1 && statement.has_glued(place - 2, &["\\", "+"]);
        let starts =
            follows_negation || matches!(words[place - 1].token, Token::Mark(":-" | "," | ";" | "not"));
        if starts && words.get(end).is_none_or(|next| [",", ";", "."].iter().any(|mark| next.is(mark))) {
            let unknown = signatures.into_iter().filter(|signature| !survey.defines(signature));
            found.extend(unknown.map(|signature| (words[place].line, signature)));
        }
    }
    for (line, Signature { name, arity }) in &found {
        if PREDICATES.iter().any(|(known, arities)| known == name && arities.contains(arity)) {
            let what =
                format!("Prolog's built-in `{name}/{arity}`; say it in clingo's language, or define it");
            return Err(Fault::unsupported(*line, what));
        }
    }
    Ok(found)
}
