//! Single terms as users type them outside a program, as in a weights file.

use super::cursor::Cursor;
use super::lexer::{Lexer, Token, is_word_byte, quoted_length, string_length};

/// What `#show -p/2.` names: a predicate, with its classical negation if any, and an arity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signature {
    pub name: String,
    pub arity: usize,
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

impl Signature {
    /// That of a ground atom, whatever its arguments are. `None` for any other text.
    pub fn of(text: &str) -> Option<Signature> {
        let normal = normal_term(text);
        let (name, arguments) = split_term(normal.as_deref().unwrap_or(text))?;
        let bare = name.strip_prefix('-').unwrap_or(name);
        (Lexer::new(bare.as_bytes()).next() == Token::Name(bare))
            .then(|| Signature { name: name.to_owned(), arity: arguments.len() })
    }
}

/// The name and the arguments of a term as a grounder or ProbLog prints it. The arguments are not parsed.
pub(in crate::input) fn split_term(text: &str) -> Option<(&str, Vec<&str>)> {
    let bytes = text.as_bytes();
    let (mut name, mut arguments, mut start, mut depth, mut index) = (text, Vec::new(), 0, 0usize, 0);
    while let Some(&byte) = bytes.get(index) {
        match byte {
            // In clingo's language, a prime is part of a name.
            b'\'' if index > 0 && is_word_byte(bytes[index - 1]) => {}
            b'"' | b'\'' => {
                let rest = &bytes[index..];
                let as_clingo = if byte == b'"' { string_length(rest) } else { None };
                index += as_clingo.or_else(|| quoted_length(rest)).unwrap_or(1) - 1;
            }
            b'(' if depth == 0 && start == 0 => (name, start, depth) = (&text[..index], index + 1, 1),
            b',' | b')' if depth == 1 => {
                arguments.push(&text[start..index]);
                (start, depth) = (index + 1, usize::from(byte == b','));
            }
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        index += 1;
    }
    (depth == 0 && (start == 0 || start == text.len())).then_some((name, arguments))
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
