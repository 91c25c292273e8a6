//! Single terms as users type them outside a program, as in a weights file.

use super::cursor::Cursor;
use super::lexer::{Token, string_length};

/// What `#show -p/2.` names: a predicate, with its classical negation if any, and an arity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Signature {
    pub name: String,
    pub arity: usize,
}

impl Signature {
    /// That of a ground atom. `None` for any other text.
    pub fn of(text: &str) -> Option<Signature> {
        let mut name = normal_term(text)?;
        let (length, arity) = Cursor::new("", name.as_bytes(), &[]).atom(&mut String::new()).ok()?;
        name.truncate(length);
        Some(Signature { name, arity })
    }
}

/// A ground term as clingo prints it.
pub(in crate::input) fn normal_term(text: &str) -> Option<String> {
    let text = with_plain_spaces(text);
    let (mut cursor, mut term) = (Cursor::new("", text.as_bytes(), &[]), String::new());
    cursor.term(&mut term).ok()?;
    (cursor.token == Token::End).then_some(term)
}

/// Replaces non-breaking spaces and their like, but not in strings.
fn with_plain_spaces(text: &str) -> String {
    let (mut plain, mut string_end) = (String::with_capacity(text.len()), 0);
    for (index, character) in text.char_indices() {
        if character == '"' && index >= string_end {
            string_end = index + string_length(&text.as_bytes()[index..]).unwrap_or(1);
        }
        let is_odd_space = index >= string_end && character.is_whitespace() && !character.is_ascii();
        plain.push(if is_odd_space { ' ' } else { character });
    }
    plain
}
