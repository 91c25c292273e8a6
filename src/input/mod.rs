//! Reading programs: aspif, smodels format, ground text, and any other text through a grounder.

pub(crate) mod aspif;
mod format;
mod grounder;
mod includes;
mod numbering;
mod origins;
pub(crate) mod questions;
pub(crate) mod scanner;
pub(crate) mod smodels;
mod source;
mod steps;
mod symbols;
pub(crate) mod text;
mod wanted;
pub(crate) mod weights;

use std::collections::BTreeSet;
use std::path::Path;

use format::Format;
use grounder::{Job, Request, Session};
use includes::Directives;
pub(crate) use source::Source;
pub use steps::Steps;
use steps::Touches;
pub(crate) use symbols::Symbols;
pub(crate) use text::Signature;
use text::problog;

use crate::error::{Error, Location, Result};
use crate::monitor::Monitor;
use crate::program::Program;

const HEURISTIC_NOTE: &str = "note: #heuristic is ignored; it does not change the answer sets";

/// Reads programs. The format is told from the content.
///
/// ```
/// let program = tocsat::Reader::new().read_bytes("example", b"{a; b}. c :- 2 {a; b}.")?;
/// let cnf = tocsat::compile(program, &tocsat::Options::default())?;
/// assert_eq!(cnf.answer_sets().count(), 4);
/// # Ok::<(), tocsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    constants: Vec<(String, String)>,
    without_grounder: bool,
    wanted: BTreeSet<Signature>,
    with_queries: bool,
    without_origins: bool,
    given: Vec<String>,
    grounder: Option<String>,
    warnings: Vec<String>,
    monitor: Monitor,
}

impl Reader {
    /// A reader that passes text to a grounder on `PATH` where it has to.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Sets a constant, as `-c name=value` does in clingo.
    #[must_use]
    pub fn constant(mut self, name: &str, value: &str) -> Reader {
        self.constants.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Grounds with this command alone: gringo, clingo, or Python with `-m clingo`. It is split as a shell would.
    #[must_use]
    pub fn grounder(mut self, command: &str) -> Reader {
        self.grounder = Some(command.to_owned());
        self
    }

    /// Switches warnings of the grounder, as `-W setting` does in clingo.
    #[must_use]
    pub fn warn(mut self, setting: &str) -> Reader {
        self.warnings.push(setting.to_owned());
        self
    }

    /// Lets `monitor` stop the grounder, and hear which one has run.
    #[must_use]
    pub fn with_monitor(mut self, monitor: &Monitor) -> Reader {
        self.monitor = monitor.clone();
        self
    }

    /// Never starts a grounder. Text that needs one gives [`Error::NeedsGrounder`].
    #[must_use]
    pub fn without_grounder(mut self) -> Reader {
        self.without_grounder = true;
        self
    }

    /// Takes `query/1` and `evidence/2` as ProbLog does, even if the program has no probabilities: the first
    /// says what [`query`](crate::query) reports, and the second keeps only the answer sets that meet it.
    #[must_use]
    pub fn with_queries(mut self) -> Reader {
        self.with_queries = true;
        self
    }

    /// Keeps only the answer sets in which a literal holds, such as `a(1)` or `not a(1)`.
    #[must_use]
    pub fn given(mut self, literal: &str) -> Reader {
        self.wanted.extend(Signature::of(questions::parse_literal(literal).0));
        self.given.push(literal.to_owned());
        self
    }

    /// Has the grounder name the atoms of these signatures, shown or not, so that [`Symbols`] finds them.
    #[must_use]
    pub(crate) fn naming(mut self, signatures: impl IntoIterator<Item = Signature>) -> Reader {
        self.wanted.extend(signatures);
        self
    }

    /// Saves the second grounding that gives names and lines to head cycles.
    #[must_use]
    pub(crate) fn without_origins(mut self) -> Reader {
        self.without_origins = true;
        self
    }

    /// Reads one program from any number of text files, or from one aspif or smodels file.
    ///
    /// The path `-` is standard input. Of an incremental program, this gives the last of `imax` steps.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Program> {
        self.read_steps(paths)?.at_horizon()
    }

    /// Reads a program from memory. `name` stands for it in errors.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Program> {
        self.read_steps_of_bytes(name, bytes)?.at_horizon()
    }

    /// Reads as [`Reader::read_bytes`] does, step by step.
    pub fn read_steps_of_bytes(&self, name: &str, bytes: &[u8]) -> Result<Steps> {
        self.read(vec![Source::from_bytes(name, bytes.to_vec())?])
    }

    /// Reads as [`Reader::read_files`] does, step by step.
    pub fn read_steps(&self, paths: &[impl AsRef<Path>]) -> Result<Steps> {
        let sources = paths.iter().map(|path| Source::open(path.as_ref())).collect::<Result<Vec<_>>>()?;
        // A second copy of a probabilistic fact would be a second chance.
        let mut seen = BTreeSet::new();
        let (sources, repeated): (Vec<Source>, Vec<Source>) = sources.into_iter().partition(|source| {
            source
                .path
                .as_ref()
                .and_then(|path| path.canonicalize().ok())
                .is_none_or(|path| seen.insert(path))
        });
        // A grounder that fails in a pipe prints nothing, and that must not pass for the empty program.
        if let Some(empty) = sources.iter().find(|source| source.is_stream && source.bytes.is_empty()) {
            let cause = "it is empty; if a grounder was to write it, the grounder failed";
            return Err(Location::whole(&empty.name).malformed(cause));
        }
        let empty = sources.iter().filter(|source| source.bytes.is_empty());
        let mut notes: Vec<String> = empty.map(|empty| format!("warning: {} is empty", empty.name)).collect();
        notes.extend(
            repeated.iter().map(|again| format!("warning: {} is named twice, and is read once", again.name)),
        );
        let mut steps = self.read(sources)?;
        steps.touches.notes.extend(notes);
        Ok(steps)
    }

    fn read(&self, mut sources: Vec<Source>) -> Result<Steps> {
        let formats = sources.iter().map(Format::of).collect::<Result<Vec<_>>>()?;
        let numeric = formats.iter().position(|format| !matches!(format, Format::Text));
        let mut steps = match numeric {
            None => self.read_text(&sources)?,
            Some(place) if sources.len() > 1 => {
                let what = "an aspif or smodels file together with other files";
                return Err(Location::whole(&sources[place].name).unsupported(what));
            }
            Some(_) if matches!(formats[0], Format::Aspif) => Steps::of_aspif(sources.remove(0), self)?,
            Some(_) => Steps::one(smodels::read(&sources[0].name, &sources[0].bytes)?),
        };
        if numeric.is_some()
            && self.constants.iter().any(|(name, _)| name != "imax" || !steps.is_incremental())
        {
            steps.touches.notes.push("warning: -c has no effect on a program that is already ground".into());
        }
        steps.touches = Touches {
            is_from_text: numeric.is_none(),
            with_queries: self.with_queries,
            given: self.given.clone(),
            ..steps.touches
        };
        Ok(steps)
    }

    fn read_text(&self, sources: &[Source]) -> Result<Steps> {
        let needs = match text::read(sources, &self.constants) {
            Err(needs @ Error::NeedsGrounder { .. }) => needs,
            result => return result.map(Steps::one),
        };
        let directives =
            if self.without_grounder { Directives::of(sources) } else { Directives::with_included(sources) };
        let job = Job::of(&directives)?;
        let files: Vec<&Source> = sources.iter().chain(&directives.included).collect();
        let translation =
            problog::translate(&files, self.with_queries, |place| directives.is_followed(place))?;
        let wanted = &self.wanted | &translation.wanted;
        let ground = |sources: &[Source], files: &[&Source], needs: Error| {
            self.ground(&Request { reader: self, sources, job: &job }, files, &wanted)?.ok_or(needs)
        };
        let mut steps = match &translation.sources[..] {
            [] => ground(sources, &files, needs)?,
            translated => match text::read(translated, &self.constants) {
                Err(needs @ Error::NeedsGrounder { .. }) => {
                    ground(translated, &Vec::from_iter(translated), needs)?
                }
                result => Steps::one(result?),
            },
        };
        let (has_queries, chances) = (translation.has_queries, translation.chances);
        steps.touches =
            Touches { has_queries, chances, notes: [job.notes, translation.notes].concat(), ..steps.touches };
        Ok(steps)
    }

    /// `files` are the sources and all that they include. `None` if there is no grounder.
    fn ground(
        &self,
        request: &Request<'_>,
        files: &[&Source],
        wanted: &BTreeSet<Signature>,
    ) -> Result<Option<Steps>> {
        if self.without_grounder {
            return Ok(None);
        }
        request.sources.iter().try_for_each(text::check_encoding)?;
        let Some(session) = request.start(wanted)? else { return Ok(None) };
        if let Some(include) = &request.job.incremental {
            return Ok(Some(Steps::of_grounder(session, include.clone())));
        }
        let mut program = session.into_program();
        if !self.without_origins && !program.tangles().is_empty() {
            // To ask for names at once would change the ground programs that have no head cycle.
            let rules = origins::Rules::of(files);
            program = request.start(&(wanted | &rules.signatures()))?.map_or(program, Session::into_program);
            rules.locate_head_cycles(&mut program);
        }
        Ok(Some(Steps::one(program)))
    }
}
