//! What the readers keep with a program, so that weights, evidence and queries can be added to it later. The
//! translation does not read it.

use std::sync::Arc;

use super::Program;
use crate::support::flat::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct ReaderState {
    /// The first of the program's weights are the choices of probabilistic rules. This says of which.
    pub chances: Vec<Chance>,
    pub head_patterns: Arc<[HeadPattern]>,
    /// Predicates with their arities, for which the source has rules, and all atoms that can be derived have names.
    pub named_predicates: Vec<(String, usize)>,
    /// Those of which only some atoms were ground. One with no name may or may not be false.
    pub partial_predicates: Vec<(String, usize)>,
    /// Whether the symbols are spelt as in ProbLog.
    pub is_problog: bool,
    /// Set until `query/1` and `evidence/2` are looked for.
    pub unread_questions: Option<Questions>,
    notes: Vec<String>,
}

impl Program {
    /// What the readers and the grounder had to say about this program, for the user.
    pub fn notes(&self) -> &[String] {
        &self.reading.notes
    }

    pub(crate) fn note(&mut self, note: &str) {
        if !self.notes().iter().any(|other| other == note) {
            self.reading.notes.push(note.to_owned());
        }
    }
}

/// How `query/1` and `evidence/2` are to be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Questions {
    /// Whether a name that the program lacks is known to be false, and not just hidden.
    pub has_all_names: bool,
    pub is_incremental: bool,
}

/// The choice of one head of one instance of a probabilistic rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chance {
    /// The number of the rule among the probabilistic ones.
    pub rule: usize,
    /// That of the head, among the heads of all those.
    pub number: usize,
    /// If the rule has several heads, the number of its ground instance.
    pub instance: Option<usize>,
    /// The text of the ground head.
    pub head: Span,
}

/// The head of a probabilistic rule as it is written. It is known even if the grounder leaves no instance.
#[derive(Clone, Debug)]
pub(crate) struct HeadPattern {
    pub name: String,
    /// The text of each argument that has just one value.
    pub arguments: Vec<Option<String>>,
}

impl HeadPattern {
    pub fn matches(&self, name: &str, arguments: &[String]) -> bool {
        self.name == name
            && self.arguments.len() == arguments.len()
            && self
                .arguments
                .iter()
                .zip(arguments)
                .all(|(own, other)| own.as_ref().is_none_or(|own| own == other))
    }
}
