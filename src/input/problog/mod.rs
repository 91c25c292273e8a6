//! ProbLog, parsed as Prolog terms and translated by meaning. docs/problog.md says what is taken.
//!
//! [`parser`] reads the sentences, [`assemble`] makes [`clauses`] of them, and [`demand`] rewrites those for the
//! grounder. What that cannot decide comes back as [`requests`], and it runs again with the answers.

mod arithmetic;
mod assemble;
mod bindings;
mod builtins;
mod certainty;
mod clauses;
mod demand;
mod differences;
mod extent;
mod goals;
mod integers;
mod lexer;
mod operators;
mod parser;
mod predicates;
mod requests;
mod spelling;
mod subject;
mod term;
mod wording;

use std::collections::BTreeSet;
use std::sync::mpsc;
use std::time::Duration;

pub(super) use arithmetic::exact;
use clauses::{Ask, Clause, Clauses};
use demand::Rewriting;
pub(super) use differences::{Difference, Sign, differences};
use extent::Extent;
use parser::Place;
pub(super) use parser::{Parsed, parse_term};
use predicates::CallGraph;
use requests::{Answers, Outcome};
pub(super) use subject::read_subject;
pub(super) use term::Term;

use super::annotations::{self, CHOICE};
use super::grounder::{Job, Request};
use super::includes::Directives;
use super::{Reader, Signature, Source, text};
use crate::error::{Error, Location, Result};
use crate::monitor::Monitor;
use crate::program::{Output, Program, Questions, Worlds};
use crate::support::flat::Span;

/// The user hears which predicates may grow once the grounding has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);

const CYCLE_LEFT_OUT: &str =
    "note: as in ProbLog, a cycle through negation that no query or evidence depends on is left out";
/// So many atoms from outside the program get a note that they are false.
const MOST_NOTES: usize = 10;

/// Why a clause or a goal has no result.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    /// It is an error to ProbLog too.
    Wrong(String),
    /// ProbLog may have a result.
    Unsupported(String),
}

impl Fault {
    pub fn cause(&self) -> &str {
        let (Fault::Wrong(cause) | Fault::Unsupported(cause)) = self;
        cause
    }

    fn in_goal(self, goal: &str) -> Fault {
        match self {
            Fault::Wrong(cause) => Fault::Wrong(format!("{cause}, in `{goal}`")),
            Fault::Unsupported(what) => Fault::Unsupported(format!("{what}, in `{goal}`")),
        }
    }

    pub fn in_probability(self, term: &Term, location: Location) -> Error {
        match self {
            Fault::Wrong(cause) => {
                location.malformed(format!("`{term}` is not a probability from 0 to 1: {cause}"))
            }
            Fault::Unsupported(what) => location.unsupported(what),
        }
    }

    fn at(self, place: &Place) -> Error {
        match self {
            Fault::Wrong(cause) => place.location().malformed(cause),
            Fault::Unsupported(what) => place.location().unsupported(what),
        }
    }
}

/// Whether all of a program is to be ground, and the grounder can do that as it stands: it is sure to end, and has no
/// arithmetic that could overflow.
pub(super) fn needs_no_rewriting(files: &[Parsed], reader: &Reader) -> bool {
    let has_queries = || files.iter().any(Parsed::has_queries);
    if reader.only_relevant && reader.with_queries && has_queries() {
        return false;
    }
    assemble::assemble(files, &[], reader).is_ok_and(|(clauses, _)| {
        !clauses
            .clauses
            .iter()
            .chain(clauses.questions.iter().map(|question| &question.clause))
            .any(Clause::has_arithmetic)
            && Extent::of(&clauses, &CallGraph::of(&clauses), reader).is_ok_and(|extent| extent.is_all)
    })
}

/// The grounder's program, with what it was made from.
struct Grounded<'a> {
    program: Program,
    rewriting: &'a Rewriting<'a>,
    clauses: &'a Clauses,
    graph: &'a CallGraph,
    extent: &'a Extent<'a>,
}

/// Grounds a program, and collects its queries and evidence.
pub(super) fn read(files: &[Parsed], sources: &[Source], reader: &Reader) -> Result<Program> {
    ground_all(files, sources, reader, false, finish)
}

/// With marks, the program also shows how far each body is met.
fn ground_all<T>(
    files: &[Parsed],
    sources: &[Source],
    reader: &Reader,
    with_marks: bool,
    finish: impl FnOnce(Grounded<'_>) -> Result<T>,
) -> Result<T> {
    let mut later = Vec::new();
    loop {
        let (mut clauses, unknown) = assemble::assemble(files, &later, reader)?;
        let mut graph = CallGraph::of(&clauses);
        if certainty::add_certain_copies(&mut clauses, &graph.is_uncertain) {
            graph = CallGraph::of(&clauses);
        }
        let extent = Extent::of(&clauses, &graph, reader)?;
        let mut rewriting = Rewriting::new(&clauses, &graph, &extent.is_whole);
        rewriting.marks = with_marks.then(Vec::new);
        let wanted = rewriting.write(&extent.named, &reader.monitor.stop)?;
        let growth = extent.growth(|predicate| rewriting.included.contains(&predicate));
        let ground = || ground(&mut rewriting, wanted, &sources[0].name, reader);
        let (mut program, questions) = with_late_note(&reader.monitor, growth, ground)?;
        // The questions whose goals were variables are known now. They stay the same in the second pass.
        if later.is_empty() && !questions.is_empty() {
            later = questions;
            continue;
        }
        for (_, note) in unknown.iter().filter(|(predicate, _)| rewriting.included.contains(predicate)) {
            program.note(note);
        }
        if extent.is_on_demand
            && graph.in_negative_cycles.iter().any(|member| !rewriting.included.contains(member))
        {
            program.note(CYCLE_LEFT_OUT);
        }
        if let Some(note) = extent.omissions() {
            program.note(&note);
        }
        program.provenance.sources = sources.iter().map(|source| source.name.clone()).collect();
        return finish(Grounded {
            program,
            rewriting: &rewriting,
            clauses: &clauses,
            graph: &graph,
            extent: &extent,
        });
    }
}

/// Runs the grounder until it has no new request. Returns the program, and the questions that it has found.
fn ground(
    rewriting: &mut Rewriting<'_>,
    wanted: Vec<Signature>,
    name: &str,
    reader: &Reader,
) -> Result<(Program, Vec<parser::Sentence>)> {
    let source = |text: String| Source::from_bytes(name, text.into_bytes());
    let mut sources = vec![source(std::mem::take(&mut rewriting.text) + "#show.\n")?];
    let Some(place) = &rewriting.first_for_grounder else {
        return Ok((text::read(&sources, &[], false, &reader.monitor.stop)?, Vec::new()));
    };
    let own = [(CHOICE, 3), ("query", 1), ("evidence", 2)]
        .map(|(name, arity)| Signature { name: name.into(), arity });
    let wanted: BTreeSet<Signature> = wanted.into_iter().chain(own).collect();
    let reader = Reader { constants: Vec::new(), warnings: vec!["none".into()], ..reader.clone() };
    let (job, mut answers) = (Job::of(&Directives::default())?, Answers::default());
    loop {
        let session = Request { reader: &reader, sources: &sources, job: &job }.start(&wanted)?;
        let needs =
            || Error::NeedsGrounder { location: place.location(), reason: "a clause of ProbLog".into() };
        let program = session.ok_or_else(needs)?.into_program();
        match answers.take_requests(&program, &rewriting.sites, &mut rewriting.spelling)? {
            Outcome::Again => sources.splice(1.., [source(answers.text.clone())?]),
            Outcome::Whole(questions) => return Ok((program, questions)),
        };
    }
}

/// Does some work, and gives the note if that takes long.
fn with_late_note<T>(monitor: &Monitor, note: Option<String>, work: impl FnOnce() -> T) -> T {
    let Some(note) = note else { return work() };
    std::thread::scope(|scope| {
        // The wait ends when the sender is dropped, after the work.
        let (_sender, waiting) = mpsc::channel::<()>();
        scope.spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                monitor.note(note);
            }
        });
        work()
    })
}

/// Gives the grounder's program its probabilities, ProbLog's names, and its queries and evidence.
fn finish(Grounded { mut program, rewriting, clauses, extent, .. }: Grounded<'_>) -> Result<Program> {
    program.reading.is_problog = true;
    program.outputs.clear();
    rewriting.annotations.weigh(&mut program, &rewriting.spelling)?;
    if program.inquiry.worlds == Worlds::None && !program.is_stratified() {
        program.inquiry.worlds = Worlds::Irregular;
    }
    annotations::respell(&mut program, &rewriting.spelling)?;
    program.outputs.extend(
        program.provenance.names.iter().map(|&(atom, symbol)| Output { symbol, condition: atom.into() }),
    );
    for &predicate in &extent.named {
        let ((name, arity), _) = clauses.predicates.get_index(predicate).expect("it is a predicate");
        let list = if extent.is_whole[predicate] {
            &mut program.reading.named_predicates
        } else {
            &mut program.reading.partial_predicates
        };
        list.push((name.to_string(), *arity));
    }
    // What was demanded and has no name is false.
    let has_names = clauses.questions.iter().any(|question| matches!(question.ask, Ask::Name(_)));
    let names: rustc_hash::FxHashMap<String, _> = (program.provenance.names.iter())
        .filter(|_| has_names)
        .map(|&(atom, name)| (program.symbol(name).to_owned(), atom))
        .collect();
    let mut roots = Vec::new();
    for question in &clauses.questions {
        if let Ask::Name(call) = &question.ask {
            let text = call.atom.to_string();
            roots.extend(names.get(&text));
            if !names.contains_key(&text) && !extent.is_whole[call.predicate] {
                let name = (program.hidden_atom(), Span::append_text(&mut program.text, &text));
                program.provenance.names.push(name);
                if program.notes().len() < MOST_NOTES {
                    program.note(&format!("note: no rule can derive `{text}`, so it is false"));
                }
            }
        }
    }
    if clauses.questions.iter().any(|question| matches!(question.ask, Ask::Query(..))) {
        program.inquiry.queries = Some(Vec::new());
    }
    program.reading.unread_questions = Some(Questions { has_all_names: true, is_incremental: false });
    program.collect_queries()?;
    if extent.is_on_demand && program.inquiry.worlds == Worlds::Irregular {
        program.keep_relevant(roots);
        if program.inquiry.worlds == Worlds::Regular {
            program.note(CYCLE_LEFT_OUT);
        }
    }
    Ok(program)
}
