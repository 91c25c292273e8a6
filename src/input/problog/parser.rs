//! Reading terms by operator precedence (precedence climbing).

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::arithmetic::rounded_as_problog;
use super::lexer::{Lexer, Token};
use super::operators::{self, Associativity};
use super::term::{CONS, DEEPEST, NIL, Term};
use crate::error::{Location, Result};
use crate::input::{Source, Written};
use crate::monitor::Stop;

/// How many brackets and prefix operators may be open at once.
const MOST_OPEN: usize = 200;
/// The digits that a double always keeps.
const SAFE_DIGITS: usize = 15;

/// A file, a line of it, and the byte at which a sentence starts.
#[derive(Clone, Debug)]
pub(super) struct Place(Arc<str>, usize, usize);

impl Place {
    pub fn location(&self) -> Location {
        Location::line(&self.0, self.1)
    }

    /// The sentence here, if this is its source.
    pub fn written(&self, source: &Source) -> Option<Written> {
        let bytes = source.bytes.get(self.2..).filter(|_| source.name == *self.0)?;
        let (mut lexer, mut text, mut end) = (Lexer::new(bytes), String::new(), 0);
        loop {
            let token = lexer.next().ok()?;
            text.push_str(if lexer.start > end { " " } else { "" });
            end = lexer.position;
            text += &String::from_utf8_lossy(&bytes[lexer.start..end]);
            if matches!(token, Token::FullStop | Token::End) {
                return Some(Written { file: Arc::clone(&self.0), line: self.1, text });
            }
        }
    }
}

/// A term with a full stop.
#[derive(Clone)]
pub(super) struct Sentence {
    pub term: Term,
    /// The names of its variables, by their numbers.
    pub variables: Vec<Arc<str>>,
    pub place: Place,
}

/// A file that parses as ProbLog.
pub(in crate::input) struct Parsed {
    pub(super) sentences: Vec<Sentence>,
    /// See [`Lexer::block_comments`].
    pub(super) block_comments: Vec<(Place, bool)>,
    /// All names of atoms and compounds.
    pub(super) names: FxHashSet<Arc<str>>,
}

impl Parsed {
    pub fn of(source: &Source, stop: &Stop) -> Result<Parsed> {
        Parsed::read(source, stop, |line, cause, _| Err(Location::line(&source.name, line).malformed(cause)))
    }

    /// Passes over what is not ProbLog. Also says whether that is nothing but `#show`, which changes no probability.
    pub fn as_far_as_possible(source: &Source, stop: &Stop) -> Result<(Parsed, bool)> {
        let mut is_whole = true;
        let parsed = Parsed::read(source, stop, |_, _, text| {
            is_whole &= text.starts_with(b"#show");
            Ok(())
        })?;
        Ok((parsed, is_whole))
    }

    /// `on_fault` gets the line, the cause, and the text from the start of the sentence.
    fn read(
        source: &Source,
        stop: &Stop,
        mut on_fault: impl FnMut(usize, String, &[u8]) -> Result<()>,
    ) -> Result<Parsed> {
        let (mut parser, mut sentences) = (Parser::new(&source.bytes), Vec::new());
        let file = Arc::<str>::from(source.name.as_str());
        loop {
            stop.check()?;
            let first = parser.advance();
            let (line, start) = (parser.lexer.line, parser.lexer.start);
            if first.is_ok() && parser.token == Token::End {
                break;
            }
            let term = first.and_then(|()| parser.sentence());
            let variables = parser.take_variables();
            match term {
                Ok(term) => {
                    sentences.push(Sentence { term, variables, place: Place(Arc::clone(&file), line, start) })
                }
                Err(cause) => {
                    on_fault(parser.lexer.line, cause, &source.bytes[start..])?;
                    parser.lexer.skip_sentence();
                }
            }
        }
        let comments = parser.lexer.block_comments.iter();
        let block_comments =
            comments.map(|&(line, goes_on)| (Place(Arc::clone(&file), line, 0), goes_on)).collect();
        Ok(Parsed { sentences, block_comments, names: parser.names })
    }

    fn heads(&self) -> impl Iterator<Item = (&str, &[Term])> {
        let heads = self.sentences.iter().filter_map(|sentence| sentence.head_and_body().0);
        heads.flat_map(|head| head.operands(";")).map(Term::parts)
    }

    /// Whether it has a probability or a query.
    pub fn is_probabilistic(&self) -> bool {
        self.heads().any(|parts| matches!(parts, ("::", [_, _]) | ("query", [_])))
    }

    pub fn has_variable_probability(&self) -> bool {
        self.heads().any(|parts| matches!(parts, ("::", [probability, _]) if !probability.is_ground()))
    }

    pub fn has_queries(&self) -> bool {
        self.heads().any(|parts| matches!(parts, ("query", [_])))
    }
}

impl Sentence {
    /// A directive has no head, and a fact no body.
    pub fn head_and_body(&self) -> (Option<&Term>, Option<&Term>) {
        match self.term.parts() {
            (":-" | "<-", [head, body]) => (Some(head), Some(body)),
            (":-", [body]) => (None, Some(body)),
            _ => (Some(&self.term), None),
        }
    }
}

/// A text that is one term, with the names of its variables.
pub(in crate::input) fn parse_term(text: &str) -> Option<(Term, Vec<Arc<str>>)> {
    let mut parser = Parser::new(text.as_bytes());
    let term = parser.advance().and_then(|()| parser.term(1200)).ok()?;
    (parser.token == Token::End && term.depth() <= DEEPEST).then(|| (term, parser.take_variables()))
}

/// The error is the cause.
type Parse<T> = std::result::Result<T, String>;

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// Each `_` is told apart by a number.
    variables: IndexMap<(&'a str, usize), (), FxBuildHasher>,
    names: FxHashSet<Arc<str>>,
    open: usize,
    /// Whether the position is within a body, or the arguments of a compound or a list.
    is_in_data: bool,
}

impl<'a> Parser<'a> {
    fn new(bytes: &'a [u8]) -> Parser<'a> {
        Parser {
            lexer: Lexer::new(bytes),
            token: Token::End,
            variables: IndexMap::default(),
            names: FxHashSet::default(),
            open: 0,
            is_in_data: false,
        }
    }

    fn take_variables(&mut self) -> Vec<Arc<str>> {
        self.variables.drain(..).map(|((name, _), ())| name.into()).collect()
    }

    fn advance(&mut self) -> Parse<()> {
        let line = self.lexer.line;
        self.token = self.lexer.next()?;
        if self.token == Token::End {
            self.lexer.line = line;
        }
        Ok(())
    }

    fn eat(&mut self, token: Token<'_>) -> Parse<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: Token<'_>, what: &str) -> Parse<()> {
        if self.eat(token)? { Ok(()) } else { Err(self.unexpected(what)) }
    }

    fn unexpected(&self, what: &str) -> String {
        let found = match self.token {
            Token::Name(text) | Token::Variable(text) | Token::Number(text) | Token::Text(text) => {
                format!("`{text}`")
            }
            Token::Mark(mark) => format!("`{}`", char::from(mark)),
            Token::FullStop => "the full stop".into(),
            Token::End => "the end of the text".into(),
        };
        format!("expected {what} before {found}")
    }

    fn compound(&mut self, name: &str, arguments: Vec<Term>) -> Term {
        let name = self.names.get(name).cloned().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.names.insert(Arc::clone(&name));
            name
        });
        Term::new(name, arguments)
    }

    fn sentence(&mut self) -> Parse<Term> {
        (self.open, self.is_in_data) = (0, false);
        let term = self.term(1200)?;
        if self.token == Token::FullStop {
            Ok(term)
        } else {
            Err(self.unexpected("an operator or a full stop"))
        }
    }

    /// The operator at the position, unless it is a mark that parts arguments.
    fn infix(&self, parts_arguments: bool) -> Option<(&'a str, u32, Associativity)> {
        let Token::Name(name) = self.token else { return None };
        let (priority, associativity) = operators::infix(name)?;
        (!parts_arguments || !matches!(name, "," | "|")).then_some((name, priority, associativity))
    }

    fn term(&mut self, highest: u32) -> Parse<Term> {
        self.operation(highest, false)
    }

    /// A term whose operators have at most the `highest` priority.
    fn operation(&mut self, highest: u32, is_argument: bool) -> Parse<Term> {
        self.open += 1;
        if self.open > MOST_OPEN {
            return Err(format!("brackets and operators can be nested at most {MOST_OPEN} deep"));
        }
        let (mut left, mut left_priority) = self.operand(highest, is_argument)?;
        let clash =
            |name| Err(format!("the operator `{name}` needs parentheses here, or a full stop is missing"));
        while let Some((name, priority, associativity)) =
            self.infix(is_argument).filter(|next| next.1 <= highest)
        {
            if left_priority > priority - u32::from(associativity != Associativity::Left) {
                return clash(name);
            }
            if left.depth() > DEEPEST && associativity == Associativity::Left {
                return Err(format!("terms can be nested at most {DEEPEST} deep"));
            }
            // A chain that nests to the right is read in a loop, since a body can be long.
            let mut chain = vec![(left, name)];
            self.is_in_data |= matches!(name, ":-" | "<-");
            left = loop {
                self.advance()?;
                let right = self.operation(priority - 1, is_argument)?;
                match self.infix(is_argument) {
                    Some((next, other, also))
                        if other == priority && associativity == Associativity::Right =>
                    {
                        if also != Associativity::Right {
                            return clash(next);
                        }
                        chain.push((right, next));
                    }
                    _ => break right,
                }
            };
            for (operand, name) in chain.into_iter().rev() {
                left = self.compound(name, vec![operand, left]);
            }
            left_priority = priority;
        }
        self.open -= 1;
        Ok(left)
    }

    /// What stands before any infix operator, with its priority.
    fn operand(&mut self, highest: u32, is_argument: bool) -> Parse<(Term, u32)> {
        let (token, has_arguments) = (self.token, self.lexer.is_at_arguments());
        if matches!(token, Token::Name(",") | Token::Mark(b')' | b']') | Token::FullStop | Token::End) {
            return Err(self.unexpected("a term"));
        }
        self.advance()?;
        let term = match token {
            Token::Number(text) => number(text, self.is_in_data)?,
            Token::Text(text) => Term::Text(text.into()),
            Token::Variable(name) => {
                let key = (name, if name == "_" { self.variables.len() } else { 0 });
                Term::Variable(self.variables.insert_full(key, ()).0)
            }
            Token::Mark(b'(') => {
                let inner = self.term(1200)?;
                self.expect(Token::Mark(b')'), "`)`").map(|()| inner)?
            }
            // `\+(a, b)` negates a conjunction.
            Token::Name(name) if has_arguments && !matches!(name, "\\+" | ":-") => {
                self.advance()?;
                let arguments = self.arguments()?;
                self.expect(Token::Mark(b')'), "`,` or `)`")?;
                self.compound(name, arguments)
            }
            Token::Name(name) => match operators::prefix(name).filter(|_| self.starts_term()) {
                Some(priority) if priority > highest => {
                    return Err(format!("the operator `{name}` needs parentheses here"));
                }
                Some(priority) => {
                    let operand = self.operation(priority, is_argument)?;
                    return Ok((self.prefixed(name, operand), priority));
                }
                None => self.compound(name, Vec::new()),
            },
            _ => self.list()?,
        };
        Ok((term, 0))
    }

    fn starts_term(&self) -> bool {
        match self.token {
            Token::Name(name) => {
                operators::infix(name).is_none()
                    || operators::prefix(name).is_some()
                    || self.lexer.is_at_arguments()
            }
            Token::Mark(mark) => mark == b'(' || mark == b'[',
            Token::FullStop | Token::End => false,
            _ => true,
        }
    }

    /// A minus before a number is its sign.
    fn prefixed(&mut self, name: &str, operand: Term) -> Term {
        match (name, &operand) {
            ("-", Term::Integer(number)) => Term::Integer(-number),
            ("-", Term::Real(text)) => {
                Term::Real(text.strip_prefix('-').map_or_else(|| format!("-{text}").into(), Arc::from))
            }
            _ => self.compound(name, vec![operand]),
        }
    }

    fn arguments(&mut self) -> Parse<Vec<Term>> {
        let outside = std::mem::replace(&mut self.is_in_data, true);
        let mut arguments = vec![self.operation(1200, true)?];
        while self.eat(Token::Name(","))? {
            arguments.push(self.operation(1200, true)?);
        }
        self.is_in_data = outside;
        Ok(arguments)
    }

    /// After its `[`.
    fn list(&mut self) -> Parse<Term> {
        let mut list = self.compound(NIL, Vec::new());
        if !self.eat(Token::Mark(b']'))? {
            let elements = self.arguments()?;
            if self.eat(Token::Name("|"))? {
                list = self.operation(999, true)?;
            }
            self.expect(Token::Mark(b']'), "`,` or `]`")?;
            for element in elements.into_iter().rev() {
                list = self.compound(CONS, vec![element, list]);
            }
        }
        Ok(list)
    }
}

/// A number with a point keeps all its digits, unless it `is_data`, where it must match what ProbLog makes of it.
fn number(text: &str, is_data: bool) -> Parse<Term> {
    let too_large = || format!("the number {text} is too large");
    if let Some(digits) = text.strip_prefix("0x") {
        return i64::from_str_radix(digits, 16).map(Term::Integer).map_err(|_| too_large());
    } else if !text.contains(['.', 'e', 'E']) {
        return text.parse().map(Term::Integer).map_err(|_| too_large());
    }
    let value = text.parse::<f64>().ok().filter(|value| value.is_finite()).ok_or_else(too_large)?;
    let digits = text.split(['e', 'E']).next().unwrap_or(text).trim_matches(['0', '.']);
    let is_long = digits.bytes().filter(u8::is_ascii_digit).count() > SAFE_DIGITS;
    Ok(match (is_long, is_data) {
        (true, true) => Term::real(rounded_as_problog(value)),
        (false, _) if value.is_normal() || digits.is_empty() => Term::real(value),
        _ => Term::Real(text.into()),
    })
}
