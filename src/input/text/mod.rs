//! Ground text in clingo's syntax.
//!
//! The reader takes only what it is certain of. For anything else, syntax errors included, it returns
//! [`Error::NeedsGrounder`], and the whole input goes to a grounder.

mod aggregates;
pub(super) mod annotated;
mod atoms;
mod cursor;
mod directives;
pub(super) mod lexer;
mod shapes;
mod statements;
mod terms;
pub(super) mod words;

use atoms::Atoms;
use cursor::Cursor;
pub(super) use directives::{Directive, Script, directives};
use lexer::Token;
pub(super) use lexer::{decimal_length, line_length, quoted_length, string_length};
pub(super) use shapes::{RuleShape, defined_signatures, rule_shapes};
pub(crate) use terms::Signature;
pub(super) use terms::{normal_term, split_term};

use super::Source;
use crate::error::{Error, Location, Result};
use crate::monitor::Stop;
use crate::program::{Atom, Program};
use crate::support::graph::cyclic_components;

/// Reads the statements of one source into the program.
struct Parser<'a, 'p> {
    cursor: Cursor<'a>,
    source: u32,
    program: &'p mut Program,
    atoms: &'p mut Atoms,
    negative_weights: &'p mut Vec<NegativeWeight>,
}

/// An atom with a negative weight in an aggregate.
struct NegativeWeight {
    aggregate: Atom,
    atom: Atom,
    location: Location,
}

/// With `notes_undefined`, an atom that is in no head gets a note.
pub(crate) fn read(
    sources: &[Source],
    constants: &[(String, String)],
    notes_undefined: bool,
    stop: &Stop,
) -> Result<Program> {
    read_telling(sources, constants, notes_undefined, stop, |_| {})
}

/// The same, with a look at the program after each statement.
pub(super) fn read_telling(
    sources: &[Source],
    constants: &[(String, String)],
    notes_undefined: bool,
    stop: &Stop,
    mut look: impl FnMut(&Program),
) -> Result<Program> {
    let (mut program, mut atoms, mut negative_weights) = (Program::new(), Atoms::default(), Vec::new());
    for (index, source) in (0..).zip(sources) {
        program.provenance.sources.push(source.name.clone());
        let mut parser = Parser {
            cursor: Cursor::new(&source.name, &source.bytes, constants),
            source: index,
            program: &mut program,
            atoms: &mut atoms,
            negative_weights: &mut negative_weights,
        };
        while parser.cursor.token != Token::End {
            stop.check()?;
            parser.statement()?;
            look(parser.program);
        }
    }
    check_negative_weights(&program, negative_weights)?;
    if notes_undefined {
        atoms.note_undefined(&mut program);
    }
    // gringo gives each shown term one condition, and an atom of the same name another. A projection tells them apart.
    program.merge_outputs();
    atoms.finish(&mut program);
    Ok(program)
}

/// A negative weight on `a` is read as a positive one on `not a`. That is clingo's meaning only if `a`
/// does not depend positively on the aggregate.
fn check_negative_weights(program: &Program, uses: Vec<NegativeWeight>) -> Result<()> {
    if uses.is_empty() {
        return Ok(());
    }
    let mut edges = program.positive_edges();
    edges.extend(uses.iter().map(|used| (used.aggregate.0, used.atom.0)));
    let mut component_of = vec![None; program.atom_count()];
    for (index, component) in cyclic_components(program.atom_count(), edges).iter().enumerate() {
        for &atom in component {
            component_of[atom as usize] = Some(index);
        }
    }
    let recursive = uses.into_iter().find(|used| {
        component_of[used.atom.index()]
            .is_some_and(|index| component_of[used.aggregate.index()] == Some(index))
    });
    recursive.map_or(Ok(()), |NegativeWeight { location, .. }| {
        Err(Error::NeedsGrounder { location, reason: "recursion through a negative weight".into() })
    })
}

/// Refuses text in a legacy code page, unless all of it is in comments.
pub(super) fn check_encoding(source: &Source) -> Result<()> {
    if std::str::from_utf8(&source.bytes).is_ok() {
        return Ok(());
    }
    let mut cursor = Cursor::new(&source.name, &source.bytes, &[]);
    while !matches!(cursor.token, Token::End | Token::NotUtf8) {
        cursor.advance();
    }
    if cursor.token == Token::End { Ok(()) } else { Err(cursor.not_utf8()) }
}
