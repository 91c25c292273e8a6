//! Reading programs: aspif, smodels format, ground text, and through a grounder any other text in clingo's language
//! or ProbLog.

mod annotations;
pub(crate) mod aspif;
mod conditions;
mod format;
mod grounder;
mod includes;
mod language;
mod numbering;
mod origins;
mod problog;
pub(crate) mod questions;
pub(crate) mod smodels;
mod source;
mod source_map;
mod steps;
mod symbols;
pub(crate) mod text;
pub(crate) mod trace;
mod wanted;
mod weights;
mod written;

use std::collections::BTreeSet;
use std::path::Path;

pub use conditions::Conditions;
use format::Format;
use grounder::{Job, Relay, Request, Session};
use includes::Directives;
pub use language::Language;
pub(crate) use source::Source;
pub use steps::Steps;
use steps::Touches;
pub(crate) use symbols::Symbols;
pub(crate) use text::Signature;
use text::annotated::{self, Extent};
pub(crate) use written::Written;

use crate::error::{Error, Location, Result};
use crate::monitor::Monitor;
use crate::program::Program;

/// One part of a program.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// A file. The path `-` is standard input.
    File(&'a Path),
    /// The name that stands for it in errors, and the content.
    Bytes(&'a str, &'a [u8]),
}

impl Input<'_> {
    fn open(self) -> Result<Source> {
        match self {
            Input::File(path) => Source::open(path),
            Input::Bytes(name, bytes) => Source::from_bytes(name, bytes.to_vec()),
        }
    }
}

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
    language: Option<Language>,
    only_relevant: bool,
    without_grounder: bool,
    names_all: bool,
    atom_names: Vec<(u32, String)>,
    with_queries: bool,
    without_origins: bool,
    hides_auxiliary: bool,
    keeps_grounder: bool,
    conditions: Conditions,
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

    /// Reads all text in this language. Otherwise that is clingo's, but for files named `.pl`, `.pbl` or `.problog`
    /// that parse as ProbLog, have a probability or a query, and have no form of clingo's.
    #[must_use]
    pub fn language(self, language: Language) -> Reader {
        Reader { language: Some(language), ..self }
    }

    /// Of a ProbLog program, grounds only what its queries, its evidence and the reader's conditions depend on.
    ///
    /// That leaves [`query`](crate::query) and an unprojected [`count`](crate::count) as they are, but not the answer sets.
    #[must_use]
    pub fn only_relevant(self) -> Reader {
        Reader { only_relevant: true, ..self }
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

    /// Lets `monitor` stop the grounder, and hear the [notes](Program::notes) of each program.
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
    pub fn given(self, literal: &str) -> Reader {
        Reader { conditions: self.conditions.given(literal), ..self }
    }

    /// Applies these to each program, in place of any earlier ones. They can name hidden atoms of text.
    #[must_use]
    pub fn with_conditions(self, conditions: Conditions) -> Reader {
        Reader { conditions, ..self }
    }

    /// Has the grounder name all atoms, shown or not, so that later [`Conditions`] can be about any.
    #[must_use]
    pub fn naming_all_atoms(self) -> Reader {
        Reader { names_all: true, ..self }
    }

    /// Names the atoms of an aspif input that has all these, by their numbers there. They stay hidden.
    #[must_use]
    pub fn with_atom_names(self, atom_names: Vec<(u32, String)>) -> Reader {
        Reader { atom_names, ..self }
    }

    /// Saves the second grounding that gives names and lines to head cycles, for messages.
    #[must_use]
    pub fn without_origins(mut self) -> Reader {
        self.without_origins = true;
        self
    }

    /// Hides the symbols that start with `_`, as clingo's `--out-hide-aux` does.
    #[must_use]
    pub fn hiding_auxiliary(self) -> Reader {
        Reader { hides_auxiliary: true, ..self }
    }

    /// Keeps the clingo of [`set_python`](crate::set_python) running for half a minute after a program with no script,
    /// so that the next one need not wait for Python to start. That process is no child of this one, and ends with it.
    #[must_use]
    pub fn keeping_grounder(self) -> Reader {
        Reader { keeps_grounder: true, ..self }
    }

    /// Reads one program from any number of text files, or from one aspif or smodels file.
    ///
    /// The path `-` is standard input. Of an incremental program, this gives the last of `imax` steps.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Program> {
        let inputs: Vec<Input<'_>> = paths.iter().map(|path| Input::File(path.as_ref())).collect();
        self.read_steps(&inputs)?.at_horizon()
    }

    /// Reads a program from memory. `name` stands for it in errors.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Program> {
        self.read(vec![Source::from_bytes(name, bytes.to_vec())?])?.at_horizon()
    }

    /// Reads one program from any number of texts, or from one aspif or smodels input, step by step.
    pub fn read_steps(&self, inputs: &[Input<'_>]) -> Result<Steps> {
        let (sources, notes) = self.open_all(inputs)?;
        let mut steps = self.read(sources)?;
        steps.touches.notes.extend(notes);
        Ok(steps)
    }

    /// The inputs, each once, and the warnings about them.
    fn open_all(&self, inputs: &[Input<'_>]) -> Result<(Vec<Source>, Vec<String>)> {
        // A progress line must not show while the user types the program.
        self.monitor.start_clock("read");
        let sources = inputs.iter().map(|input| input.open()).collect::<Result<Vec<_>>>()?;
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
        Ok((sources, notes))
    }

    fn read(&self, mut sources: Vec<Source>) -> Result<Steps> {
        self.monitor.stage("read", "reading and grounding")?;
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
            steps
                .touches
                .notes
                .push("warning: `Reader::constant` has no effect on a program that is already ground".into());
        }
        steps.touches = Touches { is_from_text: numeric.is_none(), reader: self.clone(), ..steps.touches };
        Ok(steps)
    }

    /// The last setting that bears on it counts.
    fn warns_of_undefined(&self) -> bool {
        let says = |setting: &String| match setting.as_str() {
            "none" | "no-atom-undefined" => Some(false),
            "all" | "atom-undefined" => Some(true),
            _ => None,
        };
        self.warnings.iter().rev().find_map(says).unwrap_or(true)
    }

    /// It warns of what ProbLog reads otherwise if the text has `::`, or if it `may_be_problog`.
    fn read_clingo(&self, sources: &[Source], may_be_problog: bool) -> Result<Steps> {
        let needs = match text::read(sources, &self.constants, self.warns_of_undefined(), &self.monitor.stop)
        {
            Err(needs @ Error::NeedsGrounder { .. }) => needs,
            result => {
                let mut steps = Steps::one(result?);
                if may_be_problog {
                    steps.touches.notes = self.warn_of_differences(&Vec::from_iter(sources))?;
                }
                return Ok(steps);
            }
        };
        let directives =
            if self.without_grounder { Directives::of(sources) } else { Directives::with_included(sources) };
        let job = Job::of(&directives)?;
        let files: Vec<&Source> = sources.iter().chain(&directives.included).collect();
        let translation =
            annotated::translate(&files, self, Extent::Whole, |place| directives.is_followed(place))?;
        let mut wanted =
            BTreeSet::from_iter(self.conditions.symbols().iter().filter_map(|text| Signature::of(text)));
        let mut defined = translation.wanted;
        if self.names_all || !wanted.is_empty() {
            let all = files.iter().flat_map(|file| text::defined_signatures(&file.bytes));
            defined.extend(all.filter(|signature| self.names_all || wanted.contains(signature)));
        }
        wanted.extend(defined.iter().cloned());
        let ground = |sources: &[Source], files: &[&Source]| {
            self.ground(Request { reader: self, sources, job: &job }, files, &wanted)
        };
        let (translated, ground_translated) =
            (&translation.sources, || ground(&translation.sources, &Vec::from_iter(&translation.sources)));
        let mut steps = if translated.is_empty() {
            ground(sources, &files)?.ok_or(needs)?
        } else if let Some(location) = translation.first_variable {
            let needs = Error::NeedsGrounder { location, reason: "a rule with variables".into() };
            ground_translated()?.ok_or(needs)?
        } else {
            match text::read(translated, &self.constants, false, &self.monitor.stop) {
                Err(Error::NeedsGrounder { location, reason }) => {
                    let reason =
                        if reason.contains("`__") { "a rule with several instances".into() } else { reason };
                    ground_translated()?.ok_or(Error::NeedsGrounder { location, reason })?
                }
                result => Steps::one(result?),
            }
        };
        let mut notes = [job.notes, translation.notes].concat();
        if may_be_problog || translation.annotations.is_some() {
            notes.extend(self.warn_of_differences(&files)?);
        }
        let (has_queries, annotations) = (translation.has_queries, translation.annotations);
        steps.touches = Touches { has_queries, annotations, defined, notes, ..steps.touches };
        Ok(steps)
    }

    /// `files` are the sources and all that they include. `None` if there is no grounder.
    fn ground(
        &self,
        request: Request<'_>,
        files: &[&Source],
        wanted: &BTreeSet<Signature>,
    ) -> Result<Option<Steps>> {
        request.sources.iter().try_for_each(text::check_encoding)?;
        if let Some(include) = &request.job.incremental {
            let rules = (!self.without_origins).then(|| origins::Rules::of(files));
            return Ok(
                Relay::start(request, wanted, rules)?.map(|relay| Steps::of_grounder(relay, include.clone()))
            );
        }
        let Some(session) = request.start(wanted)? else { return Ok(None) };
        let mut program = session.into_program();
        if !self.without_origins && !program.head_cycle_components().is_empty() {
            // To ask for names at once would change the ground programs that have no head cycle.
            let rules = origins::Rules::of(files);
            program = request.start(&(wanted | &rules.signatures()))?.map_or(program, Session::into_program);
            rules.locate_head_cycles(&mut program);
        }
        Ok(Some(Steps::one(program)))
    }
}
