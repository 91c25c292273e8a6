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
mod symbols;
pub(crate) mod text;
mod wanted;
pub(crate) mod weights;

use std::collections::BTreeSet;
use std::path::Path;

use format::Format;
use includes::Directives;
use questions::Unnamed;
pub(crate) use source::Source;
pub(crate) use symbols::Symbols;
use text::Directive;
pub(crate) use text::Signature;
use text::problog;

use crate::error::{Error, Location, Result};
use crate::program::{Program, Worlds};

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
    /// The path `-` is standard input.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Program> {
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
        let mut program = self.read(&sources)?;
        for empty in sources.iter().filter(|source| source.bytes.is_empty()) {
            program.note(&format!("warning: {} is empty", empty.name));
        }
        for source in repeated {
            program.note(&format!("warning: {} is named twice, and is read once", source.name));
        }
        Ok(program)
    }

    /// Reads a program from memory. `name` stands for it in errors.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Program> {
        self.read(&[Source::from_bytes(name, bytes.to_vec())?])
    }

    fn read(&self, sources: &[Source]) -> Result<Program> {
        let (mut program, unnamed) = match self.read_numeric(sources)? {
            Some(program) => (program, Unnamed::MayBeHidden),
            None => (self.read_text(sources)?, Unnamed::IsFalse),
        };
        if self.with_queries || program.worlds != Worlds::None {
            questions::collect(&mut program, unnamed)?;
        }
        for literal in &self.given {
            questions::give(&mut program, literal)?;
        }
        Ok(program)
    }

    /// `None` if all sources are text.
    fn read_numeric(&self, sources: &[Source]) -> Result<Option<Program>> {
        for source in sources {
            let read_numeric = match Format::of(source)? {
                Format::Text => continue,
                Format::Aspif => aspif::read,
                Format::Smodels => smodels::read,
            };
            if sources.len() > 1 {
                let what = "an aspif or smodels file together with other files";
                return Err(Location::whole(&source.name).unsupported(what));
            }
            let mut program = read_numeric(&source.name, &source.bytes)?;
            if !self.constants.is_empty() {
                program.note("warning: -c has no effect on a program that is already ground");
            }
            return Ok(Some(program));
        }
        Ok(None)
    }

    fn read_text(&self, sources: &[Source]) -> Result<Program> {
        let needs = match text::read(sources, &self.constants) {
            Err(needs @ Error::NeedsGrounder { .. }) => needs,
            result => return result,
        };
        let directives =
            if self.without_grounder { Directives::of(sources) } else { Directives::with_included(sources) };
        refuse_incremental(&directives)?;
        let files: Vec<&Source> = sources.iter().chain(&directives.included).collect();
        let translation =
            problog::translate(&files, self.with_queries, |place| directives.is_followed(place))?;
        let wanted = &self.wanted | &translation.wanted;
        let mut program = match &translation.sources[..] {
            [] => self.ground(sources, &files, &wanted, needs)?,
            translated => match text::read(translated, &self.constants) {
                Err(needs @ Error::NeedsGrounder { .. }) => {
                    self.ground(translated, &Vec::from_iter(translated), &wanted, needs)?
                }
                result => result?,
            },
        };
        if translation.has_queries {
            program.queries = Some(Vec::new());
        }
        for note in &translation.notes {
            program.note(note);
        }
        if !translation.chances.is_empty() {
            questions::weigh_choices(&mut program, &translation.chances);
        }
        Ok(program)
    }

    /// `files` are the sources and all that they include. `needs` is the error if there is no grounder.
    fn ground(
        &self,
        sources: &[Source],
        files: &[&Source],
        wanted: &BTreeSet<Signature>,
        needs: Error,
    ) -> Result<Program> {
        if self.without_grounder {
            return Err(needs);
        }
        sources.iter().try_for_each(text::check_encoding)?;
        let program = grounder::ground(sources, &self.constants, wanted)?.ok_or(needs)?;
        if self.without_origins || program.tangles().is_empty() {
            return Ok(program);
        }
        // To ask for names at once would change the ground programs that have no head cycle.
        let rules = origins::Rules::of(files);
        let named = grounder::ground(sources, &self.constants, &(wanted | &rules.signatures()))?;
        let mut program = named.unwrap_or(program);
        rules.locate_head_cycles(&mut program);
        Ok(program)
    }
}

/// Given an incremental program, a grounder writes `base` alone, fails, or never ends.
fn refuse_incremental(directives: &Directives) -> Result<()> {
    match directives.find(&Directive::Incremental) {
        Some(location) => Err(location.unsupported(
            "`#include <incmode>.`, which solves step by step; write the program for a fixed number of steps",
        )),
        None => Ok(()),
    }
}
