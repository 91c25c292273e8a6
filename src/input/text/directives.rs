//! Finding directives in text of any kind, with no need to understand the rules around them.

use super::lexer::{Lexer, Token};

/// A statement that decides how a text must be grounded.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::input) enum Directive {
    /// `#include "path".`
    File(String),
    /// `#include <incmode>.`
    Incremental,
}

/// The directives outside comments, strings and scripts, each with its line.
pub(in crate::input) fn directives(bytes: &[u8]) -> Vec<(usize, Directive)> {
    let (mut lexer, mut found) = (Lexer::new(bytes), Vec::new());
    loop {
        match lexer.next() {
            Token::End => return found,
            Token::Mark("#script") => lexer.skip_script(),
            Token::Mark("#include") => {
                if let Some(directive) = included(lexer.clone()) {
                    found.push((lexer.line, directive));
                }
            }
            _ => {}
        }
    }
}

fn included(mut lexer: Lexer<'_>) -> Option<Directive> {
    match [lexer.next(), lexer.next(), lexer.next()] {
        [Token::Text(path), ..] => Some(Directive::File(unquoted(path))),
        [Token::Mark("<"), Token::Name("incmode"), Token::Mark(">")] => Some(Directive::Incremental),
        _ => None,
    }
}

fn unquoted(string: &str) -> String {
    let pieces = string[1..string.len() - 1].split("\\\\");
    pieces.map(|piece| piece.replace("\\n", "\n").replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}
