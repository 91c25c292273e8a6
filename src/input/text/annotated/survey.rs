//! What a first reading of all files shows.

use std::collections::BTreeSet;

use super::decimals::Decimals;
use crate::error::{Location, Result};
use crate::input::Source;
use crate::input::text::Signature;
use crate::input::text::lexer::Token;
use crate::input::text::words::{Statement, statements};
use crate::monitor::Stop;

#[derive(Default)]
pub(super) struct Survey {
    pub has_probabilities: bool,
    /// Whether there is `::` or `\+`.
    pub is_annotated: bool,
    /// Those of the names in heads, in `#external` and in `#defined`.
    pub defined: BTreeSet<Signature>,
    /// Whether there is `#include <incmode>.`
    is_incremental: bool,
    /// The names that may stand for other terms: constants, and parameters of parts.
    pub constants: BTreeSet<String>,
    /// Those of the heads of queries and evidence, and of their first arguments.
    questions: BTreeSet<Signature>,
    /// Whether such an argument does not show its predicate, as a variable does not.
    asks_for_any: bool,
    /// Whether a term has `/`.
    pub has_division: bool,
    pub decimals: Decimals,
    pub first_variable: Option<Location>,
    /// The first weak constraint whose weight is a string.
    pub weight_as_text: Option<Location>,
}

impl Survey {
    pub fn of(files: &[&Source], constants: &[(String, String)], stop: &Stop) -> Result<Survey> {
        let mut survey = Survey {
            constants: constants.iter().map(|(name, _)| name.clone()).collect(),
            has_division: constants.iter().any(|(_, value)| value.contains('/') && !value.starts_with('"')),
            ..Survey::default()
        };
        let mut with_variables = Vec::new();
        for (file, statement) in
            files.iter().flat_map(|file| statements(&file.bytes).map(move |found| (file, found)))
        {
            stop.check()?;
            survey.add(&statement, &file.name);
            if statement.words.iter().any(|word| matches!(word.token, Token::Variable(_))) {
                survey
                    .first_variable
                    .get_or_insert_with(|| Location::line(&file.name, statement.words[0].line));
                with_variables.push(statement);
            }
        }
        let mut known = 0;
        while known < survey.decimals.count() {
            known = survey.decimals.count();
            stop.check()?;
            for statement in &with_variables {
                survey.decimals.follow(statement);
            }
        }
        Ok(survey)
    }

    fn add(&mut self, statement: &Statement<'_>, file: &str) {
        let (words, head) = (&statement.words, statement.head_and_body().0);
        for (place, word) in words.iter().enumerate() {
            self.has_division |=
                word.is("/") && !["#show", "#defined", "#project"].iter().any(|mark| words[0].is(mark));
            self.has_probabilities |= word.probability.is_some();
            self.is_annotated |= word.probability.is_some()
                || statement.has_glued(place, &["\\", "+"])
                || statement.has_glued(place, &[":", ":"]);
        }
        let names = words
            .iter()
            .filter_map(|word| if let Token::Name(name) = word.token { Some(name.to_owned()) } else { None });
        match (words[0].token, words.get(1).map(|word| word.token)) {
            (Token::Mark("#const"), _) => self.constants.extend(names.take(1)),
            (Token::Mark("#program"), _) => self.constants.extend(names.skip(1)),
            (Token::Mark("#include"), Some(Token::Mark("<"))) => self.is_incremental |= names.eq(["incmode"]),
            (Token::Mark("["), Some(Token::Text(_))) => {
                self.weight_as_text.get_or_insert_with(|| Location::line(file, words[0].line));
            }
            _ => {}
        }
        self.decimals.follow(statement);
        let is_directive =
            ["#show", "#const", "#program", "#minimize", "#maximize", "#heuristic", "#project", "#edge", "["];
        let is_directive = is_directive.iter().any(|mark| words[0].is(mark));
        for (place, signatures) in statement.atoms().into_iter().filter(|(place, _)| head.contains(place)) {
            if matches!(words[place].token, Token::Name("query" | "evidence")) {
                self.add_question(statement, place, &signatures);
            }
            if !is_directive {
                self.defined.extend(signatures);
            }
        }
    }

    fn add_question(&mut self, statement: &Statement<'_>, place: usize, signatures: &[Signature]) {
        self.questions.extend(signatures.iter().cloned());
        let Some((_, end)) = statement.atom_at(place).filter(|&(_, end)| end > place + 2) else { return };
        for alternative in statement.split(place + 2..end - 1, &[";"]) {
            let literal = statement.split(alternative, &[","]).swap_remove(0);
            let is_prefix =
                |place: &usize| ["\\", "+", "-", "not"].iter().any(|mark| statement.words[*place].is(mark));
            match literal.clone().find(|place| !is_prefix(place)).and_then(|name| statement.atom_at(name)) {
                Some((signatures, end)) if end == literal.end => self.questions.extend(signatures),
                _ => self.asks_for_any = true,
            }
        }
    }

    /// Whether an atom of this predicate can hold. The incremental mode has its own `#external query(t).`
    pub fn defines(&self, signature: &Signature) -> bool {
        self.defined.contains(signature)
            || self.is_incremental && signature.name == "query" && signature.arity == 1
    }

    /// The predicates whose atoms the queries and the evidence can be about, with their own.
    pub fn asked(&self) -> BTreeSet<Signature> {
        let is_constant = |asked: &Signature| {
            asked.arity == 0 && self.constants.contains(asked.name.trim_start_matches('-'))
        };
        let mut all = self.defined.clone();
        if !self.asks_for_any && !self.questions.iter().any(is_constant) {
            all.retain(|signature| self.questions.contains(signature));
        }
        all
    }
}
