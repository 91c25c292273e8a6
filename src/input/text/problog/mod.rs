//! Probabilities in the source, as users of ProbLog and aspmc write them. docs/probabilities.md gives the
//! semantics.
//!
//! The text is translated to clingo's language before it is read or grounded. Every line keeps its number.

mod prolog;
mod rewrite;

use std::collections::BTreeSet;

use num_rational::BigRational;

use super::Signature;
use super::lexer::Token;
use super::words::{Statement, statements};
use crate::error::{Error, Location, Result};
use crate::input::Source;

/// The predicate of the atoms that are chosen by chance. Its first argument is a place in [`Translation::chances`].
pub(in crate::input) const CHOICE: &str = "__tocsat_choice";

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

#[derive(Default)]
pub(in crate::input) struct Translation {
    /// The files in clingo's language, the included ones among them. Empty if none had to change.
    pub sources: Vec<Source>,
    /// The probability of each kind of choice.
    pub chances: Vec<BigRational>,
    /// The signatures whose atoms need names.
    pub wanted: BTreeSet<Signature>,
    /// Whether some head has `query/1`, even if no instance of it is left after grounding.
    pub has_queries: bool,
    pub notes: Vec<String>,
    /// What the notes say, so that each is said once.
    doubts: BTreeSet<String>,
    /// Those of the `#program` part that is being read.
    parameters: Vec<String>,
}

/// Translates the files of a program. `query/1` and `evidence/2` are special if it has probabilities, or
/// if they are `asked` for. `is_included` tells whether a file that `#include` names is among the `files`.
pub(in crate::input) fn translate(
    files: &[&Source],
    asked: bool,
    is_included: impl Fn(&Location) -> bool,
) -> Result<Translation> {
    let mut translation = Translation::default();
    let mention =
        |text: &[u8]| files.iter().any(|file| file.bytes.windows(text.len()).any(|window| window == text));
    if !asked && !mention(b"::") && !mention(b"\\+") {
        return Ok(translation);
    }
    let survey = Survey::of(files);
    if survey.has_questions && (asked || survey.has_probabilities) {
        translation.wanted = survey.signatures.clone();
        translation.has_queries = survey.defined.contains(&Signature { name: "query".to_owned(), arity: 1 });
    }
    let opens_queries = asked || survey.has_probabilities;
    let mut pass =
        Pass { survey: &survey, opens_queries, has_changed: survey.is_problog, misplaced_include: None };
    for file in files {
        translation.add_file(file, &mut pass, &is_included)?;
    }
    if !pass.has_changed {
        translation.sources.clear();
    } else if let Some(location) = pass.misplaced_include {
        return Err(location.unsupported("`#include` outside `#program base`, together with ProbLog's forms"));
    }
    if survey.has_probabilities {
        translation.wanted.insert(Signature { name: CHOICE.to_owned(), arity: 3 });
    }
    Ok(translation)
}

/// The reading of all files that translates them.
struct Pass<'a> {
    survey: &'a Survey,
    opens_queries: bool,
    has_changed: bool,
    /// The first `#include` outside `base`.
    misplaced_include: Option<Location>,
}

impl Translation {
    fn add_file(
        &mut self,
        file: &Source,
        pass: &mut Pass<'_>,
        is_included: impl Fn(&Location) -> bool,
    ) -> Result<()> {
        let (mut bytes, mut done, mut is_in_base) = (Vec::with_capacity(file.bytes.len()), 0, true);
        self.parameters.clear();
        for mut statement in statements(&file.bytes) {
            let location = Location::line(&file.name, statement.words[0].line);
            if pass.survey.is_problog {
                self.rewrite(&mut statement, pass.survey, &file.name)
                    .map_err(|Fault(line, error)| error(Location::line(&file.name, line)))?;
            }
            pass.has_changed |= pass.opens_queries && rewrite::open_query(&mut statement);
            if statement.words[0].is("#program") {
                is_in_base = statement.flat(1..statement.words.len()).trim_end_matches([' ', '.']) == "base";
                let names = (2..statement.words.len())
                    .filter(|&place| matches!(statement.words[place].token, Token::Name(_)));
                self.parameters = names.map(|place| statement.flat(place..place + 1)).collect();
            }
            // An included file is passed on its own, where it starts in `base`.
            if statement.words[0].is("#include") && is_included(&location) {
                if !is_in_base {
                    pass.misplaced_include.get_or_insert(location);
                }
                for place in 0..statement.words.len() {
                    statement.spell(place, "");
                }
            }
            done = statement.write(done, &mut bytes);
        }
        bytes.extend_from_slice(&file.bytes[done..]);
        self.sources.push(file.with_bytes(bytes));
        Ok(())
    }

    fn rewrite(
        &mut self,
        statement: &mut Statement<'_>,
        survey: &Survey,
        name: &str,
    ) -> std::result::Result<(), Fault> {
        if let Some(place) = odd_annotation(statement) {
            let what = format!(
                "`{}::`; a probability must be a number, such as 0.3 or 1/3",
                statement.flat(0..place)
            );
            return Err(Fault::unsupported(statement.words[place].line, what));
        }
        prolog::refuse(statement, &survey.defined)?;
        for (line, doubt) in prolog::doubts(statement, &survey.defined) {
            if self.doubts.insert(doubt.clone()) {
                self.notes.push(format!("warning: {}: {doubt}", Location::line(name, line)));
            }
        }
        rewrite::negations(statement)?;
        if statement.words.iter().any(|word| word.probability.is_some()) {
            rewrite::probabilistic_rule(statement, &self.parameters, &mut self.chances)?;
        }
        Ok(())
    }
}

/// The place of a `::` in the head that follows no number.
fn odd_annotation(statement: &Statement<'_>) -> Option<usize> {
    statement
        .head_and_body()
        .0
        .find(|&place| statement.words[place].depth == 0 && statement.has_glued(place, &[":", ":"]))
}

/// What a first reading of all files shows.
#[derive(Default)]
struct Survey {
    has_probabilities: bool,
    /// Whether there is any form that only ProbLog has.
    is_problog: bool,
    has_questions: bool,
    /// Those of all names that may be atoms.
    signatures: BTreeSet<Signature>,
    /// Those of the names in heads.
    defined: BTreeSet<Signature>,
}

impl Survey {
    fn of(files: &[&Source]) -> Survey {
        let mut survey = Survey::default();
        for statement in files.iter().flat_map(|file| statements(&file.bytes)) {
            let head = statement.head_and_body().0;
            survey.is_problog |= odd_annotation(&statement).is_some();
            for (place, word) in statement.words.iter().enumerate() {
                survey.has_probabilities |= word.probability.is_some();
                survey.is_problog |= word.probability.is_some() || statement.has_glued(place, &["\\", "+"]);
            }
            for (place, signatures) in statement.atoms() {
                if head.contains(&place) {
                    survey.has_questions |=
                        matches!(statement.words[place].token, Token::Name("query" | "evidence"));
                    survey.defined.extend(signatures.iter().cloned());
                }
                survey.signatures.extend(signatures);
            }
        }
        survey
    }
}
