//! The tokens of ProbLog. Unlike Prolog, it cuts a run of symbols into the operators that it knows.

use super::operators;
use crate::input::text::{decimal_length, line_length, quoted_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A word, a quoted atom with its quotes, or an operator.
    Name(&'a str),
    Variable(&'a str),
    Number(&'a str),
    /// With its quotes.
    Text(&'a str),
    /// A bracket.
    Mark(u8),
    FullStop,
    End,
}

pub(super) struct Lexer<'a> {
    bytes: &'a [u8],
    /// Where the last token starts and ends, and its line.
    pub start: usize,
    pub position: usize,
    pub line: usize,
    /// The lines that have a comment which starts with `%*` and, read as clingo's, would end elsewhere. Each with
    /// whether clingo would go on reading within the line.
    pub block_comments: Vec<(usize, bool)>,
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8]) -> Lexer<'a> {
        let position = if bytes.starts_with(b"#!") { line_length(bytes) } else { 0 };
        Lexer { bytes, position, start: position, line: 1, block_comments: Vec::new() }
    }

    /// Whether `(` follows the last token at once, which makes that the name of a compound.
    pub fn is_at_arguments(&self) -> bool {
        self.bytes.get(self.position) == Some(&b'(')
    }

    /// The error is the cause.
    pub fn next(&mut self) -> Result<Token<'a>, String> {
        let layout = self.skip_layout();
        self.start = self.position;
        layout?;
        let rest = &self.bytes[self.position..];
        let quoted = || quoted_length(rest).ok_or("this quote is never closed");
        let (length, token): (usize, fn(&'a str) -> Token<'a>) = match rest {
            [] => return Ok(Token::End),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (number_length(rest), Token::Number),
            [b'.'] | [b'.', 0..=b' ' | b'%' | b'/', ..] => (1, |_| Token::FullStop),
            [b'.', ..] => return Err("a full stop must have a space or a line end after it".into()),
            [b'(' | b')' | b'[' | b']', ..] => (1, |mark| Token::Mark(mark.as_bytes()[0])),
            [b'"', ..] => (quoted()?, Token::Text),
            [b'\'', ..] => (quoted()?, Token::Name),
            [b'!', ..] => (1, Token::Name),
            [first, ..] if is_word_byte(*first) => {
                (rest.iter().take_while(|&&byte| is_word_byte(byte)).count(), classify_word)
            }
            [first, ..] => match operator_length(rest) {
                Some(length) => (length, Token::Name),
                None => return Err(format!("ProbLog has no `{}`", char::from(*first).escape_debug())),
            },
        };
        let text = std::str::from_utf8(&rest[..length])
            .map_err(|_| "this line has text that is not UTF-8 outside a comment; save the file as UTF-8")?;
        if is_word_byte(rest[0])
            && let Some(odd) = text.chars().find(|odd| !odd.is_ascii() && !odd.is_alphanumeric())
        {
            return Err(format!("the character U+{:04X} cannot stand outside quotes", u32::from(odd)));
        }
        self.advance(length);
        Ok(token(text))
    }

    /// Moves past the next full stop, from the start of the last token on.
    pub fn skip_sentence(&mut self) {
        let rest = &self.bytes[self.start..];
        let end = rest
            .windows(2)
            .position(|two| two[0] == b'.' && two[1] <= b' ')
            .map_or(rest.len(), |end| end + 1);
        self.advance((self.start + end).saturating_sub(self.position));
    }

    fn advance(&mut self, length: usize) {
        self.line += self.bytes[self.position..][..length].iter().filter(|&&byte| byte == b'\n').count();
        self.position += length;
    }

    fn skip_layout(&mut self) -> Result<(), String> {
        loop {
            let length = match &self.bytes[self.position..] {
                [1..=b' ', ..] => 1,
                rest @ [b'%', ..] => {
                    let comment = &rest[..line_length(rest)];
                    if let Some(inside) = comment.strip_prefix(b"%*") {
                        let after =
                            memchr::memmem::find(inside, b"*%").map(|end| inside[end + 2..].trim_ascii());
                        if !matches!(after, Some([] | [b'%', ..])) {
                            self.block_comments.push((self.line, after.is_some()));
                        }
                    }
                    comment.len()
                }
                rest @ [b'/', b'*', ..] => {
                    memchr::memmem::find(&rest[2..], b"*/").ok_or("this comment has no `*/`")? + 4
                }
                _ => return Ok(()),
            };
            self.advance(length);
        }
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn classify_word(word: &str) -> Token<'_> {
    let is_variable = word.starts_with(|first: char| first == '_' || first.is_uppercase());
    if is_variable { Token::Variable(word) } else { Token::Name(word) }
}

/// That of the longest operator at the start.
fn operator_length(bytes: &[u8]) -> Option<usize> {
    let is_operator = |name: &str| operators::infix(name).is_some() || operators::prefix(name).is_some();
    let symbols = bytes.iter().take(4).take_while(|byte| byte.is_ascii_punctuation()).count();
    (1..=symbols).rfind(|&length| std::str::from_utf8(&bytes[..length]).is_ok_and(is_operator))
}

/// That of a decimal, or of one such as `0x1f`.
fn number_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'0', b'x', first, rest @ ..] if first.is_ascii_hexdigit() => {
            3 + rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()
        }
        _ => decimal_length(bytes),
    }
}
