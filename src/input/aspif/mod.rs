//! The aspif format: version 1 (Kaminski, Romero, Schaub and Wanko 2023, appendix B), and version 2 of clingo 6,
//! which differs in its [`outputs`].
//!
//! Pieces of the input are checked and turned into numbers in parallel, and added to the program in order.

mod build;
mod outputs;
mod past;
mod scan;

use std::ops::Range;

pub(super) use build::REVIVAL;
pub(super) use outputs::quoted;

use super::numbering::NATURAL;
use crate::error::{Error, Location, Result};
use crate::program::Program;
use crate::support::parallel;
use crate::support::scanner::{Scan, Scanner};

const PIECE_BYTES: usize = 1 << 15;

/// The statement types, by their numbers.
mod kind {
    pub const END: i32 = 0;
    pub const RULE: i32 = 1;
    pub const MINIMIZE: i32 = 2;
    pub const PROJECT: i32 = 3;
    pub const OUTPUT: i32 = 4;
    pub const EXTERNAL: i32 = 5;
    pub const ASSUME: i32 = 6;
    pub const HEURISTIC: i32 = 7;
    pub const EDGE: i32 = 8;
    pub const THEORY: i32 = 9;
    pub const COMMENT: i32 = 10;
    /// Not in any input: an output statement of version 2, and a rule of a later step.
    pub const NEW_OUTPUT: i32 = -4;
    pub const LATER_RULE: i32 = -1;
}

/// How the statements are to be read.
#[derive(Clone, Copy, Default)]
struct Dialect {
    is_version_2: bool,
    /// Whether outputs name symbols by number, which statements of their own define.
    has_symbols: bool,
    is_incremental: bool,
    is_later_step: bool,
}

/// Reads a program step by step. Each step adds to those before it.
pub(crate) struct Decoder {
    name: String,
    builder: build::Builder,
    dialect: Dialect,
    lines_before: usize,
    piece_bytes: usize,
}

impl Decoder {
    /// Reads the header of an input of about `size` bytes. Returns the place after it too.
    pub fn start(name: &str, bytes: &[u8], size: usize) -> Result<(Decoder, usize)> {
        let mut scanner = Scanner::new(bytes, 0);
        let dialect = header(&mut scanner).map_err(|fault| fault.into_error(name, 0))?;
        scanner.next_line_with_content();
        let (builder, lines_before) = (build::Builder::new(name, size), scanner.line - 1);
        let decoder =
            Decoder { name: name.to_owned(), builder, dialect, lines_before, piece_bytes: PIECE_BYTES };
        Ok((decoder, scanner.position))
    }

    /// Says that the steps come from a grounder that has no solver.
    pub fn expect_grounder(&mut self) {
        self.builder.program.provenance.is_from_grounder = true;
    }

    /// Reads the step that starts at `position`. Returns the place of the next one, or the end.
    pub fn step(&mut self, bytes: &[u8], mut position: usize) -> Result<usize> {
        if self.dialect.is_later_step {
            self.builder.begin_later_step(self.dialect.is_version_2);
        }
        let (dialect, name) = (self.dialect, &self.name);
        let scan = |range: &Range<usize>| (range.clone(), scan::piece(bytes, range.clone(), dialect));
        // `Err(None)` is the end of the step.
        let outcome =
            parallel::pipeline(&ranges(bytes, position, self.piece_bytes), scan, |(range, piece)| {
                // A symbol with a line break in it can run on into this piece, which then starts elsewhere.
                let piece = if range.start == position {
                    piece
                } else {
                    scan::piece(bytes, position..range.end, dialect)
                };
                let piece = piece.map_err(|fault| fault.into_error(name, self.lines_before))?;
                let added = self.builder.add(&piece, self.lines_before);
                added.map_err(|(line, cause)| Location::line(name, line).malformed(cause))?;
                (position, self.lines_before) = (piece.end, self.lines_before + piece.lines);
                if piece.is_last { Err(None::<Error>) } else { Ok(()) }
            });
        self.dialect.is_later_step = true;
        match outcome {
            Err(None) => Ok(position),
            Err(Some(error)) => Err(error),
            Ok(()) => {
                let last_line = self.lines_before + usize::from(!bytes.ends_with(b"\n"));
                Err(Location::line(name, last_line)
                    .malformed("the input is cut short: its last line must be `0`"))
            }
        }
    }

    /// Where the next step starts.
    pub fn location(&self) -> Location {
        Location::line(&self.name, self.lines_before + 1)
    }

    /// That of the steps so far.
    pub fn program(&self) -> &Program {
        &self.builder.program
    }

    pub fn into_program(self) -> Program {
        self.builder.program
    }
}

/// Cuts the input from `start` on at line ends.
fn ranges(bytes: &[u8], mut start: usize, piece_bytes: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    while start < bytes.len() {
        let mut next = Scanner::new(bytes, (start + piece_bytes).min(bytes.len()));
        next.rest_of_line();
        next.next_line_with_content();
        ranges.push(start..next.position);
        start = next.position;
    }
    ranges
}

fn header(scanner: &mut Scanner<'_>) -> Scan<Dialect> {
    scanner.next_line_with_content();
    if scanner.word() != b"asp" {
        return Err(scanner.fault("expected the aspif header `asp 1 0 0`"));
    }
    let major = scanner.number(NATURAL, "a major version")?;
    if !(1..=2).contains(&major) {
        return Err(scanner.unsupported(format!("aspif version {major}; versions 1 and 2 are read")));
    }
    scanner.number(NATURAL, "a minor version")?;
    scanner.number(NATURAL, "a revision")?;
    let mut dialect = Dialect { is_version_2: major == 2, ..Dialect::default() };
    while !scanner.at_line_end() {
        match scanner.word() {
            // clingo's Python module says this even for a single step.
            b"incremental" => dialect.is_incremental = true,
            b"symbols" if dialect.is_version_2 => dialect.has_symbols = true,
            tag => return Err(scanner.unsupported(format!("the aspif tag `{}`", tag.escape_ascii()))),
        }
    }
    Ok(dialect)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_in_pieces(name: &str, bytes: &[u8], piece_bytes: usize) -> Result<Program> {
        let (decoder, position) = Decoder::start(name, bytes, bytes.len())?;
        let mut decoder = Decoder { piece_bytes, ..decoder };
        decoder.step(bytes, position).map(|_| decoder.into_program())
    }

    #[test]
    fn the_size_of_the_pieces_changes_nothing() {
        let good = "asp 1 0 0\n1 1 2 7 9 0 0\n\n4 15 a\n1 0 0 0 0\n0\nb 1 7\n1 0 2 3 4 0 1 -9\n0\n";
        let bad = good.replace("-9", "0");
        let whole = read_in_pieces("x", good.as_bytes(), PIECE_BYTES).unwrap();
        assert_eq!((whole.rules.len(), whole.symbol(whole.outputs[0].symbol)), (2, "a\n1 0 0 0 0\n0\nb"));
        for size in 1..good.len() {
            assert_eq!(
                format!("{:?}", read_in_pieces("x", good.as_bytes(), size).unwrap()),
                format!("{whole:?}")
            );
            let error = read_in_pieces("x", bad.as_bytes(), size).unwrap_err().to_string();
            assert!(error.starts_with("x:8: "), "{error}");
        }
    }
}
