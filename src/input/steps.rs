//! A program as a sequence of steps, each of which has all before it. Most programs have one.

use std::collections::BTreeSet;

use super::annotations::{self, Annotations};
use super::aspif::Decoder;
use super::grounder::Relay;
use super::text::annotated::Unwrapping;
use super::{Reader, Signature, Source};
use crate::error::{Error, Location, Result};
use crate::program::{Program, Questions, Worlds};

/// The programs to solve one after another, from [`Reader::read_steps`].
///
/// For `#include <incmode>.` a step is ground only when it is asked for, and they end where clingo stops. To drop
/// this ends the grounder.
///
/// ```
/// let aspif = b"asp 1 0 0 incremental\n1 1 1 1 0 0\n0\n1 0 0 0 1 1\n0\n";
/// let mut steps = tocsat::Reader::new().read_steps(&[tocsat::Input::Bytes("example", aspif)])?;
/// let mut counts = Vec::new();
/// while let Some(program) = steps.next() {
///     let count = tocsat::compile(program?, &tocsat::Options::default())?.answer_sets().count();
///     steps.tell(count > 0);
///     counts.push(count);
/// }
/// assert_eq!(counts, [2, 1]);
/// # Ok::<(), tocsat::Error>(())
/// ```
pub struct Steps {
    supply: Supply,
    pub(super) touches: Touches,
    /// What shows that there are several, if there are.
    cause: Option<(Location, &'static str)>,
    bounds: Bounds,
    done: i64,
    /// Whether the last one has an answer set, if that has been told.
    verdict: Option<bool>,
}

/// Each has read its first step.
enum Supply {
    Nothing,
    One(Box<Program>),
    /// With the place of the next step.
    File(Box<Decoder>, Source, usize),
    Grounder(Box<Relay>),
}

/// What is done to the program of each step.
#[derive(Default)]
pub(super) struct Touches {
    pub is_from_text: bool,
    pub reader: Reader,
    /// Whether some head has `query/1`.
    pub has_queries: bool,
    /// Those of a text that has `::` or `\+`.
    pub annotations: Option<Annotations>,
    /// The predicates in heads whose atoms the grounder was asked to name.
    pub defined: BTreeSet<Signature>,
    /// They come after those of the reader and the grounder.
    pub notes: Vec<String>,
}

/// The constants of clingo's loop.
#[derive(Default)]
struct Bounds {
    least: i64,
    most: Option<i64>,
    /// The verdict that ends it.
    stop: Option<bool>,
}

impl Steps {
    fn new(supply: Supply) -> Steps {
        Steps {
            supply,
            touches: Touches::default(),
            cause: None,
            bounds: Bounds::default(),
            done: 0,
            verdict: None,
        }
    }

    pub(super) fn one(program: Program) -> Steps {
        Steps::new(Supply::One(Box::new(program)))
    }

    pub(super) fn of_aspif(source: Source, reader: &Reader) -> Result<Steps> {
        let (mut decoder, start) = Decoder::start(&source.name, &source.bytes, source.bytes.len())?;
        let next = decoder.step(&source.bytes, start)?;
        if next == source.bytes.len() {
            return Ok(Steps::one(decoder.into_program()));
        }
        let most = reader
            .constants
            .iter()
            .rfind(|(name, _)| name == "imax")
            .and_then(|(_, value)| value.trim().parse().ok());
        let (cause, bounds) =
            (Some((decoder.location(), "several steps")), Bounds { most, ..Bounds::default() });
        Ok(Steps { cause, bounds, ..Steps::new(Supply::File(Box::new(decoder), source, next)) })
    }

    /// `include` is the place of `#include <incmode>.`
    pub(super) fn of_grounder(relay: Relay, include: Location) -> Steps {
        let session = &relay.session;
        let number = |mark: u8| session.mark(mark)?.parse::<i64>().ok();
        // A constant that is not set stands for itself. clingo takes any other name for a verdict that never comes.
        let stop = match session.mark(3).unwrap_or_default() {
            "istop" | "\"SAT\"" => Some(true),
            "\"UNSAT\"" => Some(false),
            other if other.starts_with(|first: char| first == '"' || first.is_ascii_lowercase()) => None,
            _ => Some(true),
        };
        let bounds = Bounds { least: number(1).unwrap_or(0), most: number(2), stop };
        let cause = Some((include, "`#include <incmode>.`"));
        Steps { cause, bounds, ..Steps::new(Supply::Grounder(Box::new(relay))) }
    }

    /// Whether it is an incremental program, or aspif with several steps.
    pub fn is_incremental(&self) -> bool {
        self.cause.is_some()
    }

    /// Whether it is one program, in which a choice of facts may have no answer set or several.
    pub(super) fn is_irregular(&self) -> bool {
        matches!(&self.supply, Supply::One(program) if program.inquiry.worlds == Worlds::Irregular)
    }

    pub(super) fn is_problog(&self) -> bool {
        matches!(&self.supply, Supply::One(program) if program.reading.is_problog)
    }

    /// Says whether the last step has an answer set, which decides whether clingo would go on.
    pub fn tell(&mut self, is_satisfiable: bool) {
        self.verdict = Some(is_satisfiable);
    }

    /// The steps so far as the input has them, if there can be more. The last program has all these atoms and rules.
    pub(crate) fn so_far(&self) -> Option<&Program> {
        match &self.supply {
            Supply::Nothing | Supply::One(_) => None,
            Supply::File(decoder, ..) => Some(decoder.program()),
            Supply::Grounder(relay) => relay.session.so_far(),
        }
    }

    /// A number that changes when the steps are ground again, and so all atoms are numbered anew.
    pub(crate) fn numbering(&self) -> usize {
        match &self.supply {
            Supply::Grounder(relay) => relay.restarts,
            _ => 0,
        }
    }

    /// The only program, or that of the last of `imax` steps. No step may have been taken before.
    pub fn at_horizon(mut self) -> Result<Program> {
        if self.done > 0 {
            return Err(Error::Usage("the horizon is asked for after a step was taken".into()));
        }
        if let Some((location, cause)) = self.cause.clone() {
            let Some(horizon) = self.bounds.most.filter(|&most| most > 0) else {
                return Err(location.unsupported(format!(
                    "{cause} with no horizon; `Reader::constant(imax, N)` takes the program of the steps 0 to N-1, and \
                     `tocsat::solve` goes step by step"
                )));
            };
            for step in 1..horizon {
                if !self.read_step()? {
                    return Err(
                        location.malformed(format!("imax is {horizon}, but there are only {step} steps"))
                    );
                }
            }
        }
        let program = match std::mem::replace(&mut self.supply, Supply::Nothing) {
            Supply::Nothing => Program::new(),
            Supply::One(program) => *program,
            Supply::File(decoder, ..) => decoder.into_program(),
            Supply::Grounder(mut relay) => relay.program()?,
        };
        self.touch(program)
    }

    fn read_step(&mut self) -> Result<bool> {
        match &mut self.supply {
            Supply::File(decoder, source, next) if *next < source.bytes.len() => {
                *next = decoder.step(&source.bytes, *next)?;
                Ok(true)
            }
            Supply::Grounder(relay) => relay.read_step().map(|()| true),
            _ => Ok(false),
        }
    }

    fn advance(&mut self) -> Result<Option<Program>> {
        let Bounds { least, most, stop } = self.bounds;
        let is_decided =
            self.verdict.take().is_some_and(|verdict| Some(verdict) == stop) && self.done >= least;
        if most.is_some_and(|most| self.done >= most) || is_decided || self.done > 0 && !self.read_step()? {
            return Ok(None);
        }
        self.done += 1;
        let program = match &mut self.supply {
            Supply::Nothing => return Ok(None),
            Supply::One(program) => std::mem::take(&mut **program),
            Supply::File(decoder, ..) => decoder.program().clone(),
            Supply::Grounder(relay) => relay.program()?,
        };
        self.touch(program).map(Some)
    }

    fn touch(&self, mut program: Program) -> Result<Program> {
        let result = self.touches.apply(&mut program, self.is_incremental());
        if self.touches.reader.hides_auxiliary {
            program.hide(|symbol| symbol.starts_with('_'));
        }
        for note in program.notes() {
            self.touches.reader.monitor.note(note);
        }
        result.map(|()| program)
    }
}

impl Touches {
    fn apply(&self, program: &mut Program, is_incremental: bool) -> Result<()> {
        let Touches { is_from_text, reader, has_queries, annotations, defined, notes } = self;
        for note in notes {
            program.note(note);
        }
        // Its reader has done the rest.
        if program.reading.is_problog {
            return reader.conditions.apply(program);
        }
        if *has_queries && !is_incremental {
            program.inquiry.queries = Some(Vec::new());
        }
        program.reading.named_predicates =
            defined.iter().map(|Signature { name, arity }| (name.clone(), *arity)).collect();
        program.name_by_numbers(&reader.atom_names);
        if let Some(annotations) = annotations {
            annotations.weigh(program, &Unwrapping)?;
            annotations::respell(program, &Unwrapping)?;
        }
        let has_all_names = *is_from_text || !reader.atom_names.is_empty();
        program.reading.unread_questions = Some(Questions { has_all_names, is_incremental });
        if reader.with_queries || program.inquiry.worlds != Worlds::None {
            program.collect_queries()?;
        }
        reader.conditions.apply(program)
    }
}

impl From<Program> for Steps {
    fn from(program: Program) -> Steps {
        Steps::one(program)
    }
}

impl Iterator for Steps {
    type Item = Result<Program>;

    fn next(&mut self) -> Option<Result<Program>> {
        let next = self.advance().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.supply = Supply::Nothing;
        }
        next
    }
}
