//! Which language a text is read in. docs/problog.md gives the rules.

use super::problog::{self, Difference, Parsed, Sign};
use super::{Reader, Source, Steps};
use crate::error::{Error, Result};
use crate::program::Worlds;

/// A language of text. Ground formats are told from their content, whatever this says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// clingo's, in which rules may have probabilities.
    Clingo,
    /// ProbLog's, in which terms are Prolog's.
    ProbLog,
}

const CYCLE: &str =
    "note: the program has a cycle through negation, which ProbLog refuses; its answer sets are taken";

fn has_problog_name(source: &Source) -> bool {
    let name = source.name.to_ascii_lowercase();
    [".pl", ".pbl", ".problog"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end))
}

impl Reader {
    pub(super) fn read_text(&self, sources: &[Source]) -> Result<Steps> {
        let parse = || {
            sources.iter().map(|source| Parsed::of(source, &self.monitor.stop)).collect::<Result<Vec<_>>>()
        };
        match self.language {
            Some(Language::ProbLog) => self.read_problog(&parse()?, sources),
            None if sources.iter().any(has_problog_name) => match parse() {
                Ok(files) => self.read_either(&files, sources),
                Err(error) => self.read_clingo(sources, false).map_err(|other| in_neither(error, other)),
            },
            _ => self.read_clingo(sources, sources.iter().any(has_problog_name)),
        }
    }

    /// `None` if that takes more than a look at the names and the setting.
    pub(super) fn is_plainly_problog(&self, sources: &[Source]) -> Option<bool> {
        match self.language {
            None => (!sources.iter().any(has_problog_name)).then_some(false),
            Some(language) => Some(language == Language::ProbLog),
        }
    }

    fn read_problog(&self, files: &[Parsed], sources: &[Source]) -> Result<Steps> {
        let mut program = problog::read(files, sources, self)?;
        if program.inquiry.worlds == Worlds::Irregular {
            program.note(CYCLE);
        }
        Ok(Steps::one(program))
    }

    /// Reads files that parse as ProbLog, in clingo's language only if there is a sign that they are meant so.
    fn read_either(&self, files: &[Parsed], sources: &[Source]) -> Result<Steps> {
        if !files
            .iter()
            .zip(sources)
            .any(|(file, source)| has_problog_name(source) && file.is_probabilistic())
        {
            return self.read_clingo(sources, false);
        }
        let differences = problog::differences(files);
        let is_in_other_file = |difference: &Difference| {
            sources
                .iter()
                .any(|source| source.name == difference.location.source && !has_problog_name(source))
        };
        // `P = 1/N` is how ProbLog passes a fraction on.
        let least =
            if files.iter().any(Parsed::has_variable_probability) { Sign::Clingo } else { Sign::Assignment };
        let is_clingos = |difference: &Difference| difference.sign >= least || is_in_other_file(difference);
        let mut as_clingo = None;
        if differences.iter().any(is_clingos)
            || differences.is_empty() && problog::needs_no_rewriting(files, self)
        {
            match self.read_clingo(sources, true) {
                Err(
                    error @ (Error::Malformed { .. }
                    | Error::Unsupported { .. }
                    | Error::Grounder { .. }
                    | Error::NeedsGrounder { .. }),
                ) => {
                    as_clingo = Some(error);
                }
                result => return result,
            }
        }
        // Where ProbLog itself has no result, one in clingo's language is better than none.
        let instead = |note: String| {
            let mut steps = self.read_clingo(sources, true).ok()?;
            steps.touches.notes.push(note);
            Some(steps)
        };
        match (self.read_problog(files, sources), as_clingo) {
            (Err(error), Some(other)) if differences.iter().any(is_clingos) => Err(in_neither(error, other)),
            (Err(error @ Error::Malformed { .. }), None) => {
                instead(format!("warning: {error}; so this is read in clingo's language, not as ProbLog"))
                    .ok_or(error)
            }
            (Err(error @ Error::NeedsGrounder { .. }), None) if differences.is_empty() => {
                self.read_clingo(sources, true).map_err(|_| error)
            }
            (Ok(mut steps), tried) => {
                if tried.is_none()
                    && steps.is_irregular()
                    && !differences.iter().any(|difference| difference.sign == Sign::Slip)
                    && let Some(steps) = instead(CYCLE.into())
                {
                    return Ok(steps);
                }
                for Difference { location, what, .. } in
                    differences.iter().filter(|other| other.sign >= Sign::Doubt)
                {
                    steps.touches.notes.push(format!(
                        "warning: {location}: this is read as ProbLog, which `Language::ProbLog` confirms; in \
                         clingo's language, {what}"
                    ));
                }
                Ok(steps)
            }
            (result, _) => result,
        }
    }

    /// The warnings for files in clingo's language that ProbLog would read otherwise.
    pub(super) fn warn_of_differences(&self, files: &[&Source]) -> Result<Vec<String>> {
        let parsed = files.iter().map(|file| Parsed::as_far_as_possible(file, &self.monitor.stop));
        let (parsed, is_whole): (Vec<Parsed>, Vec<bool>) = parsed.collect::<Result<_>>()?;
        let is_problog = !is_whole.contains(&false);
        let advice = if is_problog { "; `Language::ProbLog` reads it as ProbLog does" } else { "" };
        // A file that is ProbLog by its name and its text is so, whatever is read with it.
        let whole = files
            .iter()
            .zip(is_whole)
            .filter(|(file, is_whole)| *is_whole && (is_problog || has_problog_name(file)));
        let whole: Vec<&String> = whole.map(|(file, _)| &file.name).collect();
        let differences = problog::differences(&parsed).into_iter();
        Ok(differences
            .filter(|difference| {
                difference.sign == Sign::Slip || whole.contains(&&difference.location.source)
            })
            .map(|Difference { location, what, .. }| {
                format!("warning: {location}: {what}, as in clingo{advice}")
            })
            .collect())
    }
}

/// The error for text that can be read in neither language. It is ProbLog's alone if the other is about a form that
/// only that has.
fn in_neither(as_problog: Error, as_clingo: Error) -> Error {
    let with_other = |text: String| format!("{text}\nRead as ProbLog, it fails too: {as_problog}");
    match as_clingo {
        Error::Unsupported { what, .. } if what.starts_with("Pro") => as_problog,
        Error::Malformed { location, cause } => location.malformed(with_other(cause)),
        Error::Grounder { command, messages } => Error::Grounder { command, messages: with_other(messages) },
        other => other,
    }
}
