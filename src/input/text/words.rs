//! Text cut into statements of words, which can be spelt anew while all else stays where it is.

use std::ops::Range;
use std::sync::Arc;

use super::Signature;
use super::lexer::{DECIMAL, Lexer, Token};
use crate::input::source_map::Patch;
use crate::input::written::Written;

/// A token, or a probability with its `::`.
pub(in crate::input) struct Word<'a> {
    pub token: Token<'a>,
    pub probability: Option<&'a str>,
    pub line: usize,
    /// How many brackets are open around it. A bracket is outside itself.
    pub depth: usize,
    pub span: Range<usize>,
    /// What stands for it in the translation.
    pub spelling: Option<String>,
}

impl Word<'_> {
    pub fn is(&self, mark: &str) -> bool {
        self.token == Token::Mark(mark)
    }
}

/// The words up to and with a full stop.
pub(in crate::input) struct Statement<'a> {
    pub text: &'a [u8],
    pub words: Vec<Word<'a>>,
}

/// The statements of a text, without its scripts.
pub(in crate::input) fn statements(text: &[u8]) -> impl Iterator<Item = Statement<'_>> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        let (mut words, mut depth, mut in_head) = (Vec::<Word<'_>>::with_capacity(12), 0usize, true);
        loop {
            let starts_atom =
                words.last().is_none_or(|last| in_head && depth == 0 && (last.is(";") || last.is("|")));
            let probability = if starts_atom { lexer.probability() } else { None };
            let token = match probability {
                Some(_) => Token::Other("a probability"),
                None if lexer.decimal(depth > 0) => DECIMAL,
                None => lexer.next(),
            };
            match token {
                Token::End | Token::Other("a block comment with no end") => break,
                Token::Mark("#script") => lexer.skip_script(),
                Token::Mark(")" | "}" | "]") => depth = depth.saturating_sub(1),
                Token::Mark(":-") => in_head = false,
                _ => {}
            }
            words.push(Word {
                token,
                probability,
                line: lexer.line,
                depth,
                span: lexer.start..lexer.position,
                spelling: None,
            });
            match token {
                // The weight of a weak constraint comes after its full stop.
                Token::Mark("]") if words[0].is("[") && depth == 0 => break,
                Token::Mark(".") if depth == 0 => break,
                Token::Mark("(" | "{" | "[") => depth += 1,
                _ => {}
            }
        }
        (!words.is_empty()).then_some(Statement { text, words })
    })
}

impl Statement<'_> {
    /// Whether these marks stand from `place` on, with nothing between them.
    pub fn has_glued(&self, place: usize, marks: &[&str]) -> bool {
        self.words.get(place..place + marks.len()).is_some_and(|words| {
            words.iter().zip(marks).all(|(word, mark)| word.is(mark))
                && words.windows(2).all(|two| two[0].span.end == two[1].span.start)
        })
    }

    /// The places of the head's words and of the body's. Neither has the `:-` or the full stop.
    pub fn head_and_body(&self) -> (Range<usize>, Range<usize>) {
        let end = self.words.len() - usize::from(self.words[self.words.len() - 1].is("."));
        match self.words.iter().position(|word| word.is(":-") || word.is(":~")) {
            Some(neck) => (0..neck, neck + 1..end),
            None => (0..end, end..end),
        }
    }

    /// The place of the bracket that closes the one at `open`.
    pub fn closing(&self, open: usize) -> Option<usize> {
        (open + 1..self.words.len()).find(|&place| self.words[place].depth <= self.words[open].depth)
    }

    /// Cuts some words at the `marks` that are in no bracket of theirs.
    pub fn split(&self, places: Range<usize>, marks: &[&str]) -> Vec<Range<usize>> {
        let depth = self.words[places.clone()].iter().map(|word| word.depth).min().unwrap_or(0);
        let cuts = |place: &usize| {
            self.words[*place].depth == depth && marks.iter().any(|mark| self.words[*place].is(mark))
        };
        let (mut start, end) = (places.start, places.end);
        places.filter(cuts).chain([end]).map(|cut| std::mem::replace(&mut start, cut + 1)..cut).collect()
    }

    /// If a name stands at `place`: its signatures, of which a pool gives several, and the place after its
    /// arguments.
    pub fn atom_at(&self, place: usize) -> Option<(Vec<Signature>, usize)> {
        let Token::Name(name) = self.words.get(place)?.token else { return None };
        let sign = if place > 0 && self.words[place - 1].is("-") { "-" } else { "" };
        let signature = |arity| Signature { name: format!("{sign}{name}"), arity };
        if !self.words.get(place + 1).is_some_and(|word| word.is("(")) {
            return Some((vec![signature(0)], place + 1));
        }
        let close = self.closing(place + 1)?;
        let arity = |arguments: Range<usize>| {
            if arguments.is_empty() { 0 } else { self.split(arguments, &[","]).len() }
        };
        Some((
            self.split(place + 2..close, &[";"]).into_iter().map(arity).map(signature).collect(),
            close + 1,
        ))
    }

    /// The names that may be atoms, with their places and signatures. Parentheses hold terms, and braces atoms.
    pub fn atoms(&self) -> Vec<(usize, Vec<Signature>)> {
        let (mut parentheses, mut atoms) = (0usize, Vec::new());
        for (place, word) in self.words.iter().enumerate() {
            parentheses = (parentheses + usize::from(word.is("("))).saturating_sub(word.is(")").into());
            if parentheses == 0
                && let Some((signatures, _)) = self.atom_at(place)
            {
                atoms.push((place, signatures));
            }
        }
        atoms
    }

    pub fn spell(&mut self, place: usize, spelling: impl Into<String>) {
        self.words[place].spelling = Some(spelling.into());
    }

    pub fn spelling(&self, place: usize) -> &[u8] {
        let word = &self.words[place];
        word.spelling.as_ref().map_or(&self.text[word.span.clone()], String::as_bytes)
    }

    /// Some words on one line, without comments.
    pub fn flat(&self, places: Range<usize>) -> String {
        let mut text = String::new();
        for place in places.clone() {
            if place > places.start && self.words[place - 1].span.end < self.words[place].span.start {
                text.push(' ');
            }
            text += &String::from_utf8_lossy(self.spelling(place));
        }
        text
    }

    pub fn written(&self, file: &Arc<str>) -> Arc<Written> {
        Arc::new(Written {
            file: Arc::clone(file),
            line: self.words[0].line,
            text: self.flat(0..self.words.len()),
        })
    }

    /// Copies the text from the last of the `patches` through the last word that is spelt anew, and adds to them.
    pub fn write(&self, out: &mut Vec<u8>, patches: &mut Vec<Patch>) {
        let statement = self.words[0].span.start..self.words[self.words.len() - 1].span.end;
        for word in &self.words {
            let Some(spelling) = &word.spelling else { continue };
            out.extend_from_slice(
                &self.text[patches.last().map_or(0, |patch| patch.source.end)..word.span.start],
            );
            let start = out.len();
            out.extend_from_slice(spelling.as_bytes());
            match patches.last_mut() {
                Some(last) if last.source.end == word.span.start && last.statement == statement => {
                    (last.source.end, last.translation.end) = (word.span.end, out.len());
                }
                _ => patches.push(Patch {
                    source: word.span.clone(),
                    translation: start..out.len(),
                    statement: statement.clone(),
                }),
            }
        }
    }
}
