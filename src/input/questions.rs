//! A ground program's queries and evidence.

use rustc_hash::FxHashSet;

use super::Symbols;
use super::symbols::Meaning;
use super::text::split_term;
use crate::error::{Error, Location, Result};
use crate::program::{Literal, Output, Program, Questions};
use crate::support::flat::Span;

/// What an atom of `query/1`, `evidence/1` or `evidence/2` says of its first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Query,
    Evidence(bool),
    /// The second argument is neither `true` nor `false`.
    Unclear,
}

/// In an incremental program, `query` of a number marks the last step.
fn role(symbol: &str, is_incremental: bool) -> Option<(Role, &str)> {
    if !symbol.starts_with("query(") && !symbol.starts_with("evidence(") {
        return None;
    }
    let (name, arguments) = split_term(symbol)?;
    Some(match (name, &arguments[..]) {
        ("query", [step]) if is_incremental && step.parse::<i64>().is_ok() => return None,
        ("query", [literal]) => (Role::Query, literal),
        ("evidence", [literal] | [literal, "true"]) => (Role::Evidence(true), literal),
        ("evidence", [literal, "false"]) => (Role::Evidence(false), literal),
        ("evidence", [literal, _]) => (Role::Unclear, literal),
        _ => return None,
    })
}

/// Leaves the queries and the evidence out of what the program shows.
pub(super) fn hide_questions(program: &mut Program, is_incremental: bool) {
    program.hide(|symbol| role(symbol, is_incremental).is_some());
}

/// The atom of a query or of evidence, and whether it stands under an odd number of `\+`.
fn without_negations(literal: &str) -> (&str, bool) {
    let atom = literal.trim_start_matches("\\+");
    (atom, !((literal.len() - atom.len()) / "\\+".len()).is_multiple_of(2))
}

fn unclear(symbol: &str, program: &Program) -> Error {
    Location::whole(&program.provenance.sources.join(", "))
        .malformed(format!("`{symbol}`: evidence is `true` or `false`"))
}

/// If a symbol of the program states evidence: the atom, and the value that it is to have.
pub(super) fn evidence_of<'a>(symbol: &'a str, program: &Program) -> Result<Option<(&'a str, bool)>> {
    match role(symbol, false) {
        Some((Role::Unclear, _)) => Err(unclear(symbol, program)),
        Some((Role::Evidence(value), literal)) => {
            let (atom, is_negated) = without_negations(literal);
            Ok(Some((atom, value != is_negated)))
        }
        _ => Ok(None),
    }
}

impl Program {
    /// Does what [`Reader::with_queries`](crate::Reader::with_queries) would have done, to a program that was read
    /// [with all names](crate::Reader::naming_all_atoms). It has no effect if that is done.
    pub fn collect_queries(&mut self) -> Result<()> {
        self.reading.unread_questions.take().map_or(Ok(()), |questions| collect(self, questions))
    }
}

/// Takes the arguments of `query/1` as the program's queries, and makes constraints of its evidence.
fn collect(program: &mut Program, Questions { has_all_names, is_incremental }: Questions) -> Result<()> {
    let place = || Location::whole(&program.provenance.sources.join(", "));
    let (symbols, mut seen, mut warned) =
        (std::cell::OnceCell::new(), FxHashSet::default(), FxHashSet::default());
    let (mut found, mut notes) = (Vec::new(), Vec::new());
    let spans = program
        .provenance
        .names
        .iter()
        .map(|&(_, name)| name)
        .chain(program.outputs.iter().map(|output| output.symbol));
    for text in spans.map(|span| program.symbol(span)) {
        let Some((role, literal)) = role(text, is_incremental).filter(|_| seen.insert(text)) else {
            continue;
        };
        let symbols = symbols.get_or_init(|| Symbols::new(program));
        let Meaning::Symbol(stated) = symbols.of_atom(text) else { continue };
        if role == Role::Unclear {
            return Err(unclear(text, program));
        }
        let (atom, is_negated) = without_negations(literal);
        let conditions = match symbols.of_atom(atom) {
            Meaning::Symbol(symbol) => symbol.conditions,
            _ if !has_all_names => {
                return Err(place().malformed(format!("`{text}`: the input does not show `{atom}`")));
            }
            Meaning::Unknown if warned.insert(atom.split('(').next()) => {
                notes.push(format!("warning: `{text}`: no rule can derive an atom like `{atom}`"));
                Vec::new()
            }
            _ => Vec::new(),
        };
        found.push((role, literal.to_owned(), conditions, is_negated, stated.conditions));
    }
    for note in notes {
        program.note(&note);
    }
    for (role, literal, conditions, is_negated, stated) in found {
        let condition = program.any(&conditions).complemented_if(is_negated);
        if let Role::Evidence(value) = role {
            let stated = program.any(&stated);
            program.constraint(&[stated, condition.complemented_if(value)]);
            program.inquiry.has_evidence = true;
        } else {
            let symbol = Span::append_text(&mut program.text, &literal);
            program.inquiry.queries.get_or_insert_default().push(Output { symbol, condition });
        }
    }
    hide_questions(program, is_incremental);
    Ok(())
}

/// The symbol of a literal such as `not a(1)`, and whether it is to hold.
pub(crate) fn parse_literal(text: &str) -> (&str, bool) {
    let text = text.trim();
    let after_not = text.strip_prefix("not").filter(|rest| rest.starts_with(char::is_whitespace));
    after_not.or(text.strip_prefix("\\+")).map_or((text, true), |rest| (rest.trim_start(), false))
}

pub(super) fn not_ground(symbol: &str) -> Error {
    Error::Usage(format!(
        "`{symbol}` was not ground, since nothing in the program calls for it; add a query for it to the source"
    ))
}

/// The conditions of a symbol that evidence names. Any one of them makes it hold.
pub(crate) fn conditions_of(symbols: &Symbols<'_>, literal: &str) -> Result<Vec<Literal>> {
    let (symbol, _) = parse_literal(literal);
    match symbols.meaning(symbol) {
        Meaning::Symbol(symbol) => Ok(symbol.conditions),
        Meaning::False => Ok(Vec::new()),
        Meaning::NotGround => Err(not_ground(symbol)),
        Meaning::Unknown => Err(Error::Usage(format!(
            "the evidence `{literal}` names no atom of the program: it is misspelt, has no rule, or is hidden \
             in a ground input"
        ))),
    }
}

pub(crate) fn underivable_note(symbol: &str) -> String {
    format!("note: no rule can derive `{symbol}`, so it is false")
}

/// Keeps only the answer sets in which the literals hold.
pub(super) fn give(program: &mut Program, literals: &[String]) -> Result<()> {
    if literals.is_empty() {
        return Ok(());
    }
    let symbols = Symbols::new(program);
    let found =
        literals.iter().map(|literal| conditions_of(&symbols, literal)).collect::<Result<Vec<_>>>()?;
    for ((symbol, value), conditions) in literals.iter().map(|literal| parse_literal(literal)).zip(found) {
        if conditions.is_empty() {
            program.note(&underivable_note(symbol));
        }
        let condition = program.any(&conditions);
        program.assume(condition.complemented_if(!value));
    }
    program.inquiry.has_evidence = true;
    Ok(())
}
