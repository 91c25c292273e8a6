//! clingo's language with probabilities, as users of aspmc write it. docs/probabilities.md gives the semantics.
//!
//! The text is translated to clingo's language before it is read or grounded. Every line keeps its number.

mod decimals;
mod prolog;
mod questions;
mod rules;
mod survey;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(in crate::input) use decimals::Unwrapping;
use survey::Survey;

use super::Signature;
use super::lexer::Token;
use super::words::{Statement, statements};
use crate::error::{Error, Location, Result};
use crate::input::annotations::{Annotations, CHOICE};
use crate::input::source_map::SourceMap;
use crate::input::{Reader, Source};

/// The term that stands for `\+` in a query or evidence.
const NEGATION: &str = "__tocsat_not";

/// What is wrong on a line.
struct Fault(usize, Box<dyn FnOnce(Location) -> Error>);

impl Fault {
    fn malformed(line: usize, cause: String) -> Fault {
        Fault(line, Box::new(|location| location.malformed(cause)))
    }

    fn unsupported(line: usize, what: String) -> Fault {
        Fault(line, Box::new(|location| location.unsupported(what)))
    }
}

/// How much is translated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Extent {
    Whole,
    /// The probabilities are checked, and stay. So each statement stays one.
    AllButProbabilities,
}

#[derive(Default)]
pub(in crate::input) struct Translation {
    /// The files in clingo's language, the included ones among them. Empty if none had to change.
    pub sources: Vec<Source>,
    /// `None` if there is no `::` or `\+`.
    pub annotations: Option<Annotations>,
    /// The signatures whose atoms need names.
    pub wanted: BTreeSet<Signature>,
    /// Whether some head has `query/1`, even if no instance of it is left after grounding.
    pub has_queries: bool,
    /// The first statement that has one.
    pub first_variable: Option<Location>,
    pub notes: Vec<String>,
}

/// Translates the files of a program. `query/1` and `evidence/2` are special if it has probabilities, or if the
/// reader may be asked for them. `is_included` tells whether a file that `#include` names is among the `files`.
pub(in crate::input) fn translate(
    files: &[&Source],
    reader: &Reader,
    extent: Extent,
    is_included: impl Fn(&Location) -> bool,
) -> Result<Translation> {
    let asked = reader.with_queries || reader.names_all;
    let mention = |text: &[u8]| files.iter().any(|file| memchr::memmem::find(&file.bytes, text).is_some());
    if !asked && !mention(b"::") && !mention(b"\\+") {
        return Ok(Translation::default());
    }
    let survey = Survey::of(files, &reader.constants, &reader.monitor.stop)?;
    let mut pass = Pass {
        reader,
        extent,
        opens_queries: asked || survey.has_probabilities,
        has_changed: survey.is_annotated,
        survey,
        annotations: Annotations::default(),
        misplaced_include: None,
        parameters: Vec::new(),
        tables: BTreeSet::new(),
        undefined: BTreeSet::new(),
        notes: Vec::new(),
    };
    let mut sources = files.iter().map(|file| pass.file(file, &is_included)).collect::<Result<Vec<_>>>()?;
    let Pass { survey, mut annotations, mut notes, .. } = pass;
    annotations.has_division = survey.has_division;
    if !pass.has_changed {
        sources.clear();
    } else if let Some(location) = pass.misplaced_include {
        return Err(location
            .unsupported("`#include` outside `#program base`, together with probabilities or queries"));
    }
    let mut wanted = if pass.opens_queries { survey.asked() } else { BTreeSet::new() };
    if survey.has_probabilities {
        wanted.insert(Signature { name: CHOICE.to_owned(), arity: 3 });
    }
    notes.extend(survey.weight_as_text.as_ref().map(|location| {
        format!("warning: {location}: a weight that is a string is ignored; plingo's weights are not read")
    }));
    let has_queries =
        pass.opens_queries && survey.defined.contains(&Signature { name: "query".to_owned(), arity: 1 });
    Ok(Translation {
        sources,
        annotations: survey.is_annotated.then_some(annotations),
        wanted,
        has_queries,
        first_variable: survey.first_variable,
        notes,
    })
}

/// The reading of all files that translates them.
struct Pass<'a> {
    reader: &'a Reader,
    extent: Extent,
    survey: Survey,
    annotations: Annotations,
    opens_queries: bool,
    has_changed: bool,
    /// The first `#include` outside `base`.
    misplaced_include: Option<Location>,
    /// Those of the `#program` part that is being read.
    parameters: Vec<String>,
    /// The predicates whose ground probabilistic facts have their rules.
    tables: BTreeSet<Signature>,
    /// The predicates that have had their warning.
    undefined: BTreeSet<Signature>,
    notes: Vec<String>,
}

impl Pass<'_> {
    fn file(&mut self, file: &Source, is_included: impl Fn(&Location) -> bool) -> Result<Source> {
        let (mut bytes, mut patches, mut is_in_base) =
            (Vec::with_capacity(file.bytes.len()), Vec::new(), true);
        self.parameters.clear();
        for mut statement in statements(&file.bytes) {
            self.reader.monitor.stop.check()?;
            let line = statement.words[0].line;
            let location = || Location::line(&file.name, line);
            let located = |Fault(line, error)| match error(Location::line(&file.name, line)) {
                Error::Unsupported { location, what } if what.starts_with("Pro") => {
                    location.unsupported(format!("{what}, or pass `Language::ProbLog`"))
                }
                other => other,
            };
            if self.survey.is_annotated {
                self.rewrite(&mut statement, &file.name).map_err(located)?;
            }
            if statement.words.iter().any(|word| word.probability.is_some()) {
                let rule = rules::Annotated::of(&mut statement, &self.parameters).map_err(located)?;
                let first = self.annotations.add(rule.probabilities.clone(), location)?;
                self.annotations.patterns.extend(rule.patterns(&statement, &self.survey.constants));
                // The reader of ground text could not take the rules of a table.
                match rule.table(&statement).filter(|_| is_in_base && self.survey.first_variable.is_some()) {
                    _ if self.extent == Extent::AllButProbabilities => {}
                    Some(table) => {
                        let is_new = self.tables.insert(table.clone());
                        rule.write_row(&mut statement, first, is_new.then_some(&table));
                    }
                    None => rule.write(&mut statement, first),
                }
            }
            self.has_changed |= self.opens_queries && questions::open_query(&mut statement);
            if statement.words[0].is("#program") {
                is_in_base = statement.flat(1..statement.words.len()).trim_end_matches([' ', '.']) == "base";
                let names = (2..statement.words.len())
                    .filter(|&place| matches!(statement.words[place].token, Token::Name(_)));
                self.parameters = names.map(|place| statement.flat(place..place + 1)).collect();
            }
            // An included file is passed on its own, where it starts in `base`.
            if statement.words[0].is("#include") && is_included(&location()) {
                if !is_in_base {
                    self.misplaced_include.get_or_insert_with(location);
                }
                for place in 0..statement.words.len() {
                    statement.spell(place, "");
                }
            }
            statement.write(&mut bytes, &mut patches);
        }
        bytes.extend_from_slice(&file.bytes[patches.last().map_or(0, |patch| patch.source.end)..]);
        let map = (!patches.is_empty()).then(|| Arc::new(SourceMap { source: file.bytes.clone(), patches }));
        Ok(Source { map, ..file.with_bytes(bytes) })
    }

    /// Sees to all but the probabilities.
    fn rewrite(&mut self, statement: &mut Statement<'_>, name: &str) -> std::result::Result<(), Fault> {
        prolog::refuse(statement)?;
        for (line, signature) in prolog::undefined(statement, &self.survey)? {
            let (location, Signature { name, arity }) = (Location::line(name, line), &signature);
            let note =
                format!("warning: {location}: no rule has `{name}/{arity}` in its head, so it is false");
            self.notes.extend(self.undefined.insert(signature).then_some(note));
        }
        self.survey.decimals.wrap(statement)?;
        questions::negations(statement)
    }
}
