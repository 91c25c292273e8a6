//! A position among the tokens of one source, and the reading of ground terms there.

use std::fmt::Write;

use super::lexer::{Lexer, Token};
use crate::error::{Error, Location, Result};

/// How deeply terms may be nested.
const DEEPEST: usize = 1000;

pub(super) struct Cursor<'a> {
    name: &'a str,
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    constants: &'a [(String, String)],
}

impl<'a> Cursor<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8], constants: &'a [(String, String)]) -> Cursor<'a> {
        let mut lexer = Lexer::new(bytes);
        let token = lexer.next();
        Cursor { name, lexer, token, constants }
    }

    pub fn advance(&mut self) {
        let line = self.lexer.line;
        self.token = self.lexer.next();
        if self.token == Token::End {
            self.lexer.line = line;
        }
    }

    /// The token `distance` places after the current one.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        let mut lexer = self.lexer.clone();
        (0..distance).fold(self.token, |_, _| lexer.next())
    }

    pub fn at(&self, mark: &str) -> bool {
        self.token == Token::Mark(mark)
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.at(mark);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn line(&self) -> usize {
        self.lexer.line
    }

    pub fn location(&self) -> Location {
        Location::line(self.name, self.line())
    }

    pub fn needs_grounder(&self, reason: impl Into<String>) -> Error {
        Error::NeedsGrounder { location: self.location(), reason: reason.into() }
    }

    /// The error for a token that ground text cannot have here. A grounder may know what it means.
    pub fn unexpected(&self) -> Error {
        self.needs_grounder(match self.token {
            Token::NotUtf8 => return self.not_utf8(),
            Token::Variable(name) => format!("the variable `{name}`"),
            Token::Mark("..") => "an interval".to_owned(),
            Token::Mark(mark @ ("+" | "-" | "*" | "/" | "\\")) => format!("arithmetic (`{mark}`)"),
            Token::Mark(mark) if mark.starts_with('#') => format!("`{mark}`"),
            Token::Mark(text) | Token::Name(text) | Token::Text(text) => {
                format!("`{}` is a syntax error or not plain ground text", text.escape_debug())
            }
            Token::Number(number) => format!("`{number}` is a syntax error or not plain ground text"),
            Token::Other(what) => what.to_owned(),
            Token::End => "the text ends inside a statement, perhaps for want of a `.`".to_owned(),
        })
    }

    pub fn not_utf8(&self) -> Error {
        self.location()
            .malformed("this line has text that is not UTF-8 outside a comment; save the file as UTF-8")
    }

    /// Whether an integer starts here.
    pub fn at_integer(&self) -> bool {
        matches!(if self.at("-") { self.ahead(1) } else { self.token }, Token::Number(_))
    }

    pub fn integer(&mut self) -> Result<i32> {
        let negative = self.eat("-");
        let Token::Number(number) = self.token else { return Err(self.unexpected()) };
        self.advance();
        Ok(if negative { -number } else { number })
    }

    /// Appends the term that starts here, as clingo prints it.
    pub fn term(&mut self, out: &mut String) -> Result<()> {
        self.nested_term(out, 0)
    }

    /// Appends the atom that starts here. Returns the length of its sign and name, and its arity.
    pub fn atom(&mut self, out: &mut String) -> Result<(usize, usize)> {
        self.function(out, 0)
    }

    fn nested_term(&mut self, out: &mut String, depth: usize) -> Result<()> {
        if depth > DEEPEST {
            return Err(Error::Limit(format!(
                "{}: terms can be nested at most {DEEPEST} deep",
                self.location()
            )));
        }
        match self.token {
            _ if self.at_integer() => drop(write!(out, "{}", self.integer()?)),
            Token::Text(text) | Token::Mark(text @ ("#inf" | "#sup")) => {
                out.push_str(text);
                self.advance();
            }
            Token::Mark("(") => self.parenthesized(out, depth)?,
            _ => drop(self.function(out, depth)?),
        }
        Ok(())
    }

    fn function(&mut self, out: &mut String, depth: usize) -> Result<(usize, usize)> {
        let start = out.len();
        if self.eat("-") {
            out.push('-');
        }
        let Token::Name(name) = self.token else { return Err(self.unexpected()) };
        if self.constants.iter().any(|(constant, _)| constant == name) {
            return Err(self.needs_grounder(format!("the constant `{name}`, which `Reader::constant` sets")));
        }
        out.push_str(name);
        self.advance();
        let (name_length, mut arity) = (out.len() - start, 0);
        if self.eat("(") && !self.eat(")") {
            while arity == 0 || self.eat(",") {
                out.push(if arity == 0 { '(' } else { ',' });
                self.nested_term(out, depth + 1)?;
                arity += 1;
            }
            self.expect(")")?;
            out.push(')');
        }
        Ok((name_length, arity))
    }

    /// Reads `()`, `(t)`, `(t,)` or `(t,u,...)`. The second is just `t`.
    fn parenthesized(&mut self, out: &mut String, depth: usize) -> Result<()> {
        self.advance();
        let start = out.len();
        out.push('(');
        if !self.at(")") {
            self.nested_term(out, depth + 1)?;
            if self.eat(")") {
                out.remove(start);
                return Ok(());
            }
            self.expect(",")?;
            out.push(',');
            let mut more = !self.at(")");
            while more {
                self.nested_term(out, depth + 1)?;
                more = self.eat(",");
                if more {
                    out.push(',');
                }
            }
        }
        out.push(')');
        self.expect(")")
    }
}
