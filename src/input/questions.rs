//! What a ground program says about chance: the weights of its choices, its queries and its evidence.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashSet;

use super::text::problog::CHOICE;
use super::{Signature, Symbols};
use crate::error::{Error, Location, Result};
use crate::program::{Output, Program, Questions};
use crate::support::flat::Span;

/// Gives the choices of a translated program their probabilities, and hides them.
pub(super) fn weigh_choices(program: &mut Program, chances: &[BigRational]) {
    let chance = |name: &str| {
        chances.get(name.strip_prefix(CHOICE)?.strip_prefix('(')?.split(',').next()?.parse::<usize>().ok()?)
    };
    let choices: Vec<_> = program
        .names
        .iter()
        .filter_map(|&(atom, name)| Some((atom, chance(program.symbol(name))?)))
        .collect();
    program.worlds = program.classify_worlds(&choices.iter().map(|&(atom, _)| atom).collect());
    program.chance_count = choices.len();
    let weights = choices
        .into_iter()
        .map(|(atom, chance)| (atom.into(), [chance.clone(), BigRational::one() - chance]));
    program.weights = Some(weights.collect());
    program.hide(|symbol| symbol.starts_with(CHOICE));
}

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
    let (name, arguments) =
        symbol.strip_suffix(')')?.split_once('(').filter(|(name, _)| ["query", "evidence"].contains(name))?;
    Some(match (name, Signature::of(symbol)?.arity, arguments.rsplit_once(',')) {
        ("query", 1, _) if is_incremental && arguments.parse::<i64>().is_ok() => return None,
        ("query", 1, _) => (Role::Query, arguments),
        ("evidence", 1, _) => (Role::Evidence(true), arguments),
        ("evidence", 2, Some((atom, "true"))) => (Role::Evidence(true), atom),
        ("evidence", 2, Some((atom, "false"))) => (Role::Evidence(false), atom),
        ("evidence", 2, _) => (Role::Unclear, arguments),
        _ => return None,
    })
}

impl Program {
    /// Does what [`Reader::with_queries`](crate::Reader::with_queries) would have done, to a program that was read
    /// [with all names](crate::Reader::naming_all_atoms). It has no effect if that is done.
    pub fn collect_queries(&mut self) -> Result<()> {
        self.unread_questions.take().map_or(Ok(()), |questions| collect(self, questions))
    }
}

/// Takes the arguments of `query/1` as the program's queries, and makes constraints of its evidence.
fn collect(program: &mut Program, Questions { has_all_names, is_incremental }: Questions) -> Result<()> {
    let role = |symbol| role(symbol, is_incremental);
    let (symbols, named, mut seen) = (Symbols::new(program), Named::of(program), FxHashSet::default());
    let place = || Location::whole(&program.sources.join(", "));
    let (mut found, mut notes) = (Vec::new(), Vec::new());
    let spans =
        program.names.iter().map(|&(_, name)| name).chain(program.outputs.iter().map(|output| output.symbol));
    for text in spans.map(|span| program.symbol(span)) {
        let Some((role, argument)) = role(text).filter(|_| seen.insert(text)) else { continue };
        if role == Role::Unclear {
            return Err(place().malformed(format!("`{text}`: evidence is `true` or `false`")));
        }
        let conditions = match symbols.find(argument) {
            Some(symbol) => symbol.conditions,
            None if !has_all_names => {
                return Err(place().malformed(format!("`{text}`: the input does not show `{argument}`")));
            }
            None => {
                if !named.has_predicate_of(argument) {
                    notes.push(format!("warning: `{text}`: no rule can derive an atom like `{argument}`"));
                }
                Vec::new()
            }
        };
        found.push((
            role,
            argument.to_owned(),
            conditions,
            symbols.find(text).map(|own| own.conditions).unwrap_or_default(),
        ));
    }
    for note in notes {
        program.note(&note);
    }
    for (role, argument, conditions, stated) in found {
        let condition = program.any(&conditions);
        if let Role::Evidence(value) = role {
            let stated = program.any(&stated);
            program.constraint(&[stated, condition.complemented_if(value)]);
            program.has_evidence = true;
        } else {
            let symbol = Span::append_text(&mut program.text, &argument);
            program.queries.get_or_insert_default().push(Output { symbol, condition });
        }
    }
    program.hide(|symbol| self::role(symbol, is_incremental).is_some());
    Ok(())
}

/// The predicates for which the program has names, and so for all their atoms that can be derived.
struct Named<'a> {
    program: &'a Program,
    signatures: OnceCell<BTreeSet<Signature>>,
}

impl Named<'_> {
    fn of(program: &Program) -> Named<'_> {
        Named { program, signatures: OnceCell::new() }
    }

    fn has_predicate_of(&self, atom: &str) -> bool {
        let Named { program, signatures } = self;
        let all = || {
            let with_atoms =
                program.names.iter().filter_map(|&(_, name)| Signature::of(program.symbol(name)));
            let others =
                program.named_predicates.iter().cloned().map(|(name, arity)| Signature { name, arity });
            with_atoms.chain(others).collect()
        };
        Signature::of(atom).is_some_and(|signature| signatures.get_or_init(all).contains(&signature))
    }
}

/// The symbol of a literal such as `not a(1)`, and whether it is to hold.
pub(super) fn parse_literal(text: &str) -> (&str, bool) {
    let text = text.trim();
    let after_not = text.strip_prefix("not").filter(|rest| rest.starts_with(char::is_whitespace));
    after_not.or(text.strip_prefix("\\+")).map_or((text, true), |rest| (rest.trim_start(), false))
}

/// Keeps only the answer sets in which the literals hold.
pub(super) fn give(program: &mut Program, literals: &[String]) -> Result<()> {
    if literals.is_empty() {
        return Ok(());
    }
    let (symbols, named, mut found) = (Symbols::new(program), Named::of(program), Vec::new());
    for literal in literals {
        let (symbol, value) = parse_literal(literal);
        let conditions = symbols.find(symbol).map(|symbol| symbol.conditions);
        if conditions.is_none() && !named.has_predicate_of(symbol) {
            return Err(Error::Usage(format!(
                "the evidence `{literal}` names no atom of the program: it is misspelt, has no rule, or is hidden in \
                 a ground input"
            )));
        }
        found.push((symbol, value, conditions.unwrap_or_default()));
    }
    for (symbol, value, conditions) in found {
        if conditions.is_empty() {
            program.note(&format!("note: no rule can derive `{symbol}`, so it is false"));
        }
        let condition = program.any(&conditions);
        program.assume(condition.complemented_if(!value));
    }
    program.has_evidence = true;
    Ok(())
}
