//! Tracing in text of clingo's language, by two runs of the grounder.
//!
//! The first grounds the program with its constraints [set apart](relax). Once its atoms have values, the second gets
//! those as facts, and with them each rule's own body. So it is the grounder that finds the instances which [derive an
//! atom](probes), and the conditions that [fail](chains), and every term means what it does in the program.

mod chains;
mod clause;
mod names;
mod order;
mod parse;
mod phrase;
mod probes;
mod query;
mod relax;
mod syntax;
mod tracer;

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{Citation, Kind};
use super::subject::{Constraint, Subject};
use crate::error::{Error, Result};
use crate::input::annotations::GENERATED;
use crate::input::grounder::{Job, Request};
use crate::input::includes::Directives;
use crate::input::text::annotated::{self, Extent};
use crate::input::text::{self, split_term};
use crate::input::{Reader, Signature, Source};
use crate::program::{Literal, Output, Program};
use crate::support::flat::Span;
use names::{DRAW, MINUS, PART};
use relax::{BROKEN, SHOWN, Statements};
use tracer::Grounding;

/// `None` if there is no grounder.
pub(super) fn read(reader: &Reader, sources: &[Source]) -> Result<Option<Subject>> {
    if reader.without_grounder {
        return Ok(None);
    }
    read_relaxed(reader, sources).map_err(|error| match error {
        // A fault of the program is told in the terms of its own text.
        Error::Grounder { .. } | Error::Unsupported { .. } | Error::Malformed { .. } => {
            let quiet = Reader { monitor: reader.monitor.quiet(), without_origins: true, ..reader.clone() };
            quiet.read_clingo(sources, false).and_then(|steps| steps.at_horizon()).err().unwrap_or(error)
        }
        other => other,
    })
}

fn read_relaxed(reader: &Reader, sources: &[Source]) -> Result<Option<Subject>> {
    let directives = Directives::with_included(sources);
    let (job, files) = (Job::of(&directives)?, Vec::from_iter(sources.iter().chain(&directives.included)));
    for file in &files {
        text::check_encoding(file)?;
    }
    let translation = annotated::translate(&files, reader, Extent::AllButProbabilities, |_| false)?;
    let pairs =
        files.iter().enumerate().map(|(place, &file)| (file, translation.sources.get(place).unwrap_or(file)));
    let is_followed = |place: &_| directives.is_followed(place);
    let mut statements = Statements::of(&Vec::from_iter(pairs), &is_followed, &reader.monitor.stop)?;
    statements.constants.extend(reader.constants.iter().map(|(name, _)| name.clone()));
    // Its warnings would quote the text that was made for it.
    let mut quiet = Reader { warnings: vec!["none".into()], without_origins: true, ..reader.clone() };
    // Evidence is added below, as constraints that can be blamed.
    quiet.with_queries = false;
    let relaxed = [Source::from_bytes(&sources[0].name, statements.relaxed.clone().into_bytes())?];
    let request = Request { reader: &quiet, sources: &relaxed, job: &job };
    let Some(steps) = quiet.ground(request, &[], &BTreeSet::new())? else { return Ok(None) };
    let mut program = steps.at_horizon()?;
    for note in job.notes.iter().chain(&translation.notes) {
        reader.monitor.note(note);
    }
    let Sorted { names, auxiliary, broken } = sort_outputs(&mut program, &statements);
    let (constraints, keys) = constraints(&mut program, broken, &statements);
    let spelt = |(Signature { name, arity }, predicate): (&Signature, &_)| {
        (Signature { name: names::for_user(name).into_owned(), arity: *arity }, Clone::clone(predicate))
    };
    let (predicates, has_chances) =
        (statements.predicates.iter().map(spelt).collect(), statements.has_chances);
    let has_objective = statements.has_objective;
    let files = files.into_iter().cloned().collect();
    let grounding = Grounding {
        reader: quiet,
        job: job.for_other_text(),
        inputs: sources.len(),
        files,
        statements,
        keys,
    };
    let mut subject = Subject::new(program, constraints, Box::new(grounding));
    (subject.names, subject.auxiliary, subject.predicates) = (names, auxiliary, predicates);
    subject.has_objective = has_objective;
    forbid_contradictions(&mut subject);
    if has_chances || reader.with_queries {
        subject.collect_questions()?;
    }
    Ok(Some(subject))
}

#[derive(Default)]
struct Sorted {
    names: Vec<(Span, Literal)>,
    auxiliary: Vec<(Span, Literal)>,
    broken: Vec<Output>,
}

/// Leaves the program with the outputs that its source would have.
fn sort_outputs(program: &mut Program, statements: &Statements) -> Sorted {
    let mut sorted = Sorted::default();
    for output @ Output { symbol, condition } in std::mem::take(&mut program.outputs) {
        let (text, Range { start, end }) = (program.symbol(symbol), symbol.range());
        if text.starts_with(BROKEN) {
            sorted.broken.push(output);
        } else if text.starts_with(SHOWN) {
            program.outputs.push(Output { symbol: Span::new(start + SHOWN.len() + 1, end - 1), condition });
        } else if text.starts_with(DRAW) || text.starts_with(PART) {
            sorted.auxiliary.push((symbol, condition));
        } else if text.starts_with(MINUS) || !text.starts_with(GENERATED) {
            sorted.names.push((symbol, condition));
            let is_listed = |shown: &BTreeSet<Signature>| {
                let name = &text[..text.find('(').unwrap_or(text.len())];
                let mut namesakes = shown.iter().filter(|signature| signature.name == name);
                namesakes.any(|signature| {
                    split_term(text).is_some_and(|(_, arguments)| arguments.len() == signature.arity)
                })
            };
            if statements.shown.as_ref().is_none_or(is_listed) {
                program.outputs.push(output);
            }
        }
    }
    sorted
}

/// The constraints, and the shown term of each. They are in the order of the source.
fn constraints(
    program: &mut Program,
    broken: Vec<Output>,
    statements: &Statements,
) -> (Vec<Constraint>, Vec<Span>) {
    // An instance with `_` can have several conditions.
    let mut instances: IndexMap<&str, (Span, Vec<Literal>), FxBuildHasher> = IndexMap::default();
    for Output { symbol, condition } in broken {
        instances.entry(program.symbol(symbol)).or_insert((symbol, Vec::new())).1.push(condition);
    }
    let (mut nodes, mut found) = (IndexSet::<&str, FxBuildHasher>::default(), Vec::new());
    for (text, (symbol, conditions)) in instances {
        let clause = &statements.clauses[tracer::clause_number(text)];
        let ends = (clause.kind == Kind::Edge).then(|| split_term(split_term(text)?.1[2])).flatten();
        let mut ends =
            ends.into_iter().flat_map(|(_, ends)| ends).map(|node| nodes.insert_full(node).0 as u32);
        found.push((clause.statement, symbol, conditions, ends.next().zip(ends.next())));
    }
    found.sort_by_key(|constraint| constraint.0);
    let constraint = |(statement, symbol, conditions, edge): (_, _, Vec<Literal>, _)| {
        (Constraint { statement, body: program.any(&conditions), edge }, symbol)
    };
    found.into_iter().map(constraint).unzip()
}

/// Adds the constraints that classical negation implies.
fn forbid_contradictions(subject: &mut Subject) {
    let all = || 0..subject.names.len();
    let negated = FxHashMap::from_iter(
        all().filter_map(|place| Some((subject.name(place).strip_prefix(MINUS)?, place))),
    );
    let pairs = all()
        .filter(|_| !negated.is_empty())
        .filter_map(|place| Some((place, *negated.get(subject.name(place))?)));
    for (atom, negation) in Vec::from_iter(pairs) {
        let instance = format!(":- {0}, -{0}.", names::for_user(subject.name(atom)));
        subject.forbid(Citation::bare(Kind::Contradiction, instance), vec![(0, atom), (0, negation)]);
    }
}
