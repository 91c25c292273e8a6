//! The tokens of clingo's language, as far as ground programs use them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Token<'a> {
    Name(&'a str),
    Number(i32),
    /// A string, with its quotes and escapes as written.
    Text(&'a str),
    /// Punctuation, `not`, or a word that starts with `#`.
    Mark(&'a str),
    Variable(&'a str),
    /// Bytes outside a comment that are not UTF-8.
    NotUtf8,
    /// Anything else, described.
    Other(&'static str),
    End,
}

/// A number with a point. Only [`Lexer::decimal`] finds one.
pub(super) const DECIMAL: Token<'_> = Token::Other("a number with a point");

const LONG_MARKS: [&str; 8] = [":-", ":~", "<=", ">=", "==", "!=", "<>", ".."];

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    bytes: &'a [u8],
    /// Where the last token starts, and where it ends.
    pub start: usize,
    pub position: usize,
    /// The line of the last token.
    pub line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8]) -> Lexer<'a> {
        Lexer { bytes, start: 0, position: 0, line: 1 }
    }

    pub fn next(&mut self) -> Token<'a> {
        let closed = self.skip_layout();
        self.start = self.position;
        let rest = &self.bytes[self.position..];
        let word = |from: usize| from + rest[from..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        let (length, token): (usize, fn(&'a str) -> Token<'a>) = match rest {
            [] if closed => return Token::End,
            [] => return Token::Other("a block comment with no end"),
            [b'"', ..] => match string_length(rest) {
                Some(length) => (length, Token::Text),
                None => (1, |_| Token::Other("a string with no end or an unknown escape")),
            },
            [b'#', ..] if rest.starts_with(b"#sum+") => (5, Token::Mark),
            [b'#', ..] => (word(1), Token::Mark),
            [first, ..] if is_word_byte(*first) => (word(0), classify_word),
            _ if LONG_MARKS.iter().any(|mark| rest.starts_with(mark.as_bytes())) => (2, Token::Mark),
            [0..=127, ..] => (1, Token::Mark),
            _ => (rest.iter().take_while(|byte| !byte.is_ascii()).count(), Token::Mark),
        };
        self.position += length;
        std::str::from_utf8(&rest[..length]).map_or(Token::NotUtf8, token)
    }

    /// Reads an expression on one line and the `::` after it, if that is what comes.
    pub fn probability(&mut self) -> Option<&'a str> {
        self.skip_layout();
        let rest = &self.bytes[self.position..];
        let ends = |index: usize| match rest[index] {
            // A point is that of a number, not a full stop.
            b'.' => {
                let before = rest[..index].iter().rfind(|byte| !byte.is_ascii_digit());
                before.is_some_and(|&byte| is_word_byte(byte) || b").".contains(&byte))
                    || !rest
                        .get(index + 1)
                        .is_some_and(|next| next.is_ascii_digit() || *next == b':' && index > 0)
            }
            byte => !is_word_byte(byte) && !b"+-*/^(), \t".contains(&byte),
        };
        let length = (0..rest.len()).find(|&index| ends(index))?;
        if length == 0 || !rest[length..].starts_with(b"::") {
            return None;
        }
        (self.start, self.position) = (self.position, self.position + length + "::".len());
        std::str::from_utf8(&rest[..length]).ok()
    }

    /// Reads a number such as `0.3` or `1e-5`, if that is what comes. clingo's tokens cannot spell one. Outside
    /// brackets, the point could be a full stop, so the number must end its literal, or be a probability.
    pub fn decimal(&mut self, is_in_brackets: bool) -> bool {
        self.skip_layout();
        let rest = &self.bytes[self.position..];
        let (whole, end) =
            (rest.iter().take_while(|byte| byte.is_ascii_digit()).count(), decimal_length(rest));
        let is_decimal = whole > 0
            && end > whole
            && (is_in_brackets
                || matches!(rest[end..].trim_ascii_start(), [b',' | b'.', ..] | [b':', b':', ..]));
        if is_decimal {
            (self.start, self.position) = (self.position, self.position + end);
        }
        is_decimal
    }

    /// Moves past a script. Comments count up to the `)` after its language, and from there the first `#end`
    /// ends it.
    pub fn skip_script(&mut self) {
        while !matches!(self.next(), Token::Mark(")") | Token::End) {}
        self.skip_past(b"#end");
    }

    /// Moves past the next `mark` or to the end, with no regard to comments and strings.
    fn skip_past(&mut self, mark: &[u8]) {
        let rest = &self.bytes[self.position..];
        let start = rest.windows(mark.len()).position(|window| window == mark);
        let length = start.map_or(rest.len(), |start| start + mark.len());
        self.line += rest[..length].iter().filter(|&&byte| byte == b'\n').count();
        self.position += length;
    }

    /// Skips white space and comments. Returns `false` if a block comment runs to the end.
    ///
    /// As in gringo, block comments nest, and a line comment inside one hides the rest of its line.
    fn skip_layout(&mut self) -> bool {
        let mut depth = 0usize;
        loop {
            self.position += match &self.bytes[self.position..] {
                [] => return depth == 0,
                [b'%', b'*', ..] => {
                    depth += 1;
                    2
                }
                [b'*', b'%', ..] if depth > 0 => {
                    depth -= 1;
                    2
                }
                rest @ [b'%', ..] => line_length(rest),
                rest @ [b'#', b'!', ..] if depth == 0 => line_length(rest),
                [b'\n', ..] => {
                    self.line += 1;
                    1
                }
                [b' ' | b'\t' | b'\r', ..] => 1,
                _ if depth > 0 => 1,
                _ => return true,
            };
        }
    }
}

pub(in crate::input) fn line_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte != b'\n').count()
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn classify_word(word: &str) -> Token<'_> {
    match word.trim_start_matches('_').as_bytes() {
        _ if word == "not" => Token::Mark(word),
        [b'a'..=b'z', ..] => Token::Name(word),
        [] | [b'A'..=b'Z', ..] => Token::Variable(word),
        _ => match word.parse() {
            Ok(number) if word == "0" || !word.starts_with('0') => Token::Number(number),
            _ => Token::Other("a number that is too large or not plain decimal"),
        },
    }
}

/// The length of a number such as `12`, `.5` or `1.5e-3` at the start of `bytes`.
pub(in crate::input) fn decimal_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

/// The length of a quoted text of ProbLog's at the start of `bytes`. That knows no escapes, but a quote after a
/// backslash does not end the text.
pub(in crate::input) fn quoted_length(bytes: &[u8]) -> Option<usize> {
    bytes.windows(2).position(|two| two[1] == bytes[0] && two[0] != b'\\').map(|end| end + 2)
}

/// The length of the string at the start of `bytes`, quotes included.
pub(in crate::input) fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        length += match bytes[length..] {
            [b'"', ..] => return Some(length + 1),
            [b'\\', b'"' | b'\\' | b'n', ..] => 2,
            [] | [b'\\' | b'\n' | 0, ..] => return None,
            _ => 1,
        };
    }
}
