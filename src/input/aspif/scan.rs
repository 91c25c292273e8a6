//! Checks aspif statements and turns them into plain numbers.

use std::ops::{Range, RangeInclusive};

use super::outputs::form;
use super::{Dialect, kind};
use crate::input::numbering::{ATOM, INT, NATURAL};
use crate::support::scanner::{Scan, Scanner};

/// A run of well-formed statements.
pub(super) struct Piece<'a> {
    /// The numbers of each statement as written, less those of comments and the lengths of symbols. A
    /// disjunction has its line after it. So has the kind of a statement that can still prove wrong.
    pub numbers: Vec<i32>,
    pub symbols: Vec<&'a str>,
    /// Where the next statement starts.
    pub end: usize,
    pub lines: usize,
    /// Whether it ends a step.
    pub is_last: bool,
}

/// Scans the statements that start in `range`, up to the end of a step.
pub(super) fn piece(bytes: &[u8], range: Range<usize>, dialect: Dialect) -> Scan<Piece<'_>> {
    let numbers = Vec::with_capacity(range.len() / 2);
    let mut reader =
        Statements { scanner: Scanner::new(bytes, range.start), numbers, symbols: Vec::new(), dialect };
    let mut is_last = false;
    while reader.scanner.position < range.end && !is_last {
        is_last = reader.statement()? == kind::END;
        reader.scanner.expect_line_end()?;
        if reader.scanner.next_line_with_content() && is_last && !dialect.is_incremental {
            return Err(reader.scanner.unsupported("several steps, with no `incremental` in the header"));
        }
    }
    let Statements { scanner, numbers, symbols, .. } = reader;
    Ok(Piece { numbers, symbols, end: scanner.position, lines: scanner.line - 1, is_last })
}

struct Statements<'a> {
    scanner: Scanner<'a>,
    numbers: Vec<i32>,
    symbols: Vec<&'a str>,
    dialect: Dialect,
}

impl Statements<'_> {
    fn statement(&mut self) -> Scan<i32> {
        let kind = self.number(NATURAL, "a statement type")?;
        match kind {
            kind::END => {}
            kind::RULE if self.dialect.is_later_step => {
                self.mark(kind::LATER_RULE);
                self.rule()?;
            }
            kind::RULE => self.rule()?,
            kind::MINIMIZE => {
                self.number(INT, "a priority")?;
                self.weighted_literals(INT, "a weight")?;
            }
            kind::PROJECT => drop(self.atoms()?),
            kind::OUTPUT if self.dialect.is_version_2 => self.new_output()?,
            kind::OUTPUT => {
                self.symbol(b" \t")?;
                self.literals()?;
            }
            kind::EXTERNAL => {
                self.number(ATOM, "an atom")?;
                self.number(0..=3, "an external value from 0 to 3")?;
            }
            kind::ASSUME => self.literals()?,
            kind::HEURISTIC => {
                self.number(0..=5, "a heuristic modifier from 0 to 5")?;
                self.number(ATOM, "an atom")?;
                self.number(INT, "a bias")?;
                self.number(NATURAL, "a priority")?;
                self.literals()?;
            }
            kind::EDGE => {
                self.number(NATURAL, "a node")?;
                self.number(NATURAL, "a node")?;
                self.literals()?;
            }
            kind::THEORY => return Err(self.scanner.unsupported("theory atoms")),
            kind::COMMENT => drop(self.scanner.rest_of_line()),
            _ => return Err(self.scanner.fault(format!("aspif has no statement type {kind}"))),
        }
        Ok(kind)
    }

    /// Replaces the kind that was just read, and adds the line.
    fn mark(&mut self, kind: i32) {
        self.numbers.pop();
        self.numbers.extend([kind, self.scanner.line as i32]);
    }

    #[inline]
    fn symbol(&mut self, ends: &[u8]) -> Scan<()> {
        let length = self.scanner.number(NATURAL, "the length of a symbol")?;
        self.symbols.push(self.scanner.counted_symbol(length as usize, ends)?);
        Ok(())
    }

    fn new_output(&mut self) -> Scan<()> {
        self.mark(kind::NEW_OUTPUT);
        let has_symbols = self.dialect.has_symbols;
        self.numbers.push(has_symbols.into());
        let last = if has_symbols { form::FUNCTION } else { form::CONDITION };
        let form = self.number(0..=last.into(), "a kind of output")?;
        self.number(
            if form == form::ATOM && !has_symbols { ATOM } else { NATURAL },
            "a number of an atom or term",
        )?;
        match form {
            form::ATOM if has_symbols => drop(self.number(ATOM, "an atom")?),
            form::TERM if has_symbols => drop(self.number(NATURAL, "a term")?),
            form::ATOM | form::TERM | form::STRING => self.symbol(b" \t\r\n")?,
            form::CONDITION => self.literals()?,
            form::EXTREME => drop(self.number(0..=1, "0 for #inf or 1 for #sup")?),
            form::NUMBER => self.long_number()?,
            _ => {
                if form == form::FUNCTION {
                    self.number(0..=1, "a sign, 0 or 1")?;
                    self.number(NATURAL, "the symbol of a name")?;
                }
                for _ in 0..self.number(NATURAL, "a number of arguments")? {
                    self.number(NATURAL, "a symbol")?;
                }
            }
        }
        Ok(())
    }

    /// The integers of clingo 6 have any length.
    fn long_number(&mut self) -> Scan<()> {
        let (start, word) = (self.scanner.position, self.scanner.word());
        let digits = word.strip_prefix(b"-").unwrap_or(word);
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            self.scanner.position = start;
            return Err(self.scanner.expected("an integer"));
        }
        self.symbols.push(self.scanner.symbol(word)?);
        Ok(())
    }

    #[inline]
    fn rule(&mut self) -> Scan<()> {
        let is_choice = self.number(0..=1, "a head type, 0 or 1")? == 1;
        let heads = self.atoms()?;
        if self.number(0..=1, "a body type, 0 or 1")? == 0 {
            self.literals()?;
        } else {
            self.number(INT, "a lower bound")?;
            self.weighted_literals(NATURAL, "a weight from 0 to 2147483647")?;
        }
        if heads > 1 && !is_choice {
            self.numbers.push(self.scanner.line as i32);
        }
        Ok(())
    }

    #[inline(always)]
    fn number(&mut self, range: RangeInclusive<i64>, what: &str) -> Scan<i32> {
        let number = self.scanner.number(range, what)? as i32;
        self.numbers.push(number);
        Ok(number)
    }

    #[inline]
    fn literal(&mut self) -> Scan<()> {
        match self.number(-ATOM.end()..=*ATOM.end(), "a literal")? {
            0 => Err(self.scanner.fault("0 is not a literal")),
            _ => Ok(()),
        }
    }

    #[inline]
    fn atoms(&mut self) -> Scan<i32> {
        let count = self.number(NATURAL, "a number of atoms")?;
        (0..count).try_for_each(|_| self.number(ATOM, "an atom").map(drop))?;
        Ok(count)
    }

    #[inline]
    fn literals(&mut self) -> Scan<()> {
        (0..self.number(NATURAL, "a number of literals")?).try_for_each(|_| self.literal())
    }

    fn weighted_literals(&mut self, weights: RangeInclusive<i64>, what: &str) -> Scan<()> {
        for _ in 0..self.number(NATURAL, "a number of literals")? {
            self.literal()?;
            self.number(weights.clone(), what)?;
        }
        Ok(())
    }
}
