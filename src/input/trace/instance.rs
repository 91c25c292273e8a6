//! Instances of statements in the user's terms, and what is found out about them.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::Location;
use crate::input::written::Written;
use crate::program::Truth;

/// What an instance does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Fact,
    Rule,
    Choice,
    /// A probabilistic fact or rule.
    Chance,
    Disjunction,
    External,
    /// It defines something that has no name of its own, such as a sum of aspif. Its head spells that out.
    Definition,
    Constraint,
    /// The bounds of a choice.
    Bound,
    Edge,
    /// An atom and its classical negation.
    Contradiction,
    Evidence,
    Given,
}

/// One ground instance of a statement, as an [`Explanation`](crate::Explanation) cites it.
#[derive(Clone, Debug)]
pub struct Citation {
    pub(crate) kind: Kind,
    pub(crate) written: Option<Arc<Written>>,
    pub(crate) instance: String,
    pub(crate) values: Vec<(String, String)>,
}

impl Citation {
    /// One with no statement.
    pub(crate) fn bare(kind: Kind, instance: String) -> Citation {
        Citation { kind, written: None, instance, values: Vec::new() }
    }

    /// The file and the line.
    pub(crate) fn place(&self) -> Option<(Arc<str>, usize)> {
        self.written.as_ref().map(|written| (written.file.clone(), written.line))
    }

    /// Where the statement starts. A given literal, a clash with classical negation, and a rule of aspif have none.
    pub fn location(&self) -> Option<Location> {
        self.written.as_ref().map(|written| Location::line(&written.file, written.line))
    }

    /// The statement as it is written, on one line and without comments.
    pub fn statement(&self) -> Option<&str> {
        self.written.as_ref().map(|written| written.text.as_str())
    }

    /// The statement with the values in place of its global variables, or a given literal.
    pub fn instance(&self) -> &str {
        &self.instance
    }

    /// Each of those variables with its value.
    pub fn values(&self) -> &[(String, String)] {
        &self.values
    }
}

/// An atom under up to two `not`.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub nots: usize,
    /// In a [`Failure`] it may be a pattern, which no true atom matches.
    pub atom: String,
    /// That of the atom.
    pub truth: Truth,
}

impl Signed {
    pub fn value(&self) -> Truth {
        if self.nots == 1 { !self.truth } else { self.truth }
    }

    pub fn text(&self) -> String {
        "not ".repeat(self.nots) + &self.atom
    }
}

/// A part of a body.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Literal(Signed),
    /// A comparison or a built-in, which depends on no atom.
    Test(String),
    Aggregate(Aggregate),
}

impl Condition {
    pub fn text(&self) -> String {
        match self {
            Condition::Literal(literal) => literal.text(),
            Condition::Test(text) | Condition::Aggregate(Aggregate { text, .. }) => text.clone(),
        }
    }

    /// Its own, or those of its elements.
    pub fn literals(&self) -> impl Iterator<Item = &Signed> {
        let (own, elements) = match self {
            Condition::Literal(literal) => (Some(literal), &[][..]),
            Condition::Test(_) => (None, &[][..]),
            Condition::Aggregate(aggregate) => (None, &aggregate.elements[..]),
        };
        own.into_iter().chain(elements.iter().flat_map(|element| &element.literals))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
    /// A conditional literal.
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A conditional literal and a literal with `_` are taken as aggregates too.
#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub text: String,
    pub nots: usize,
    pub function: Function,
    /// How its value relates to each bound. One that is no integer is `None`.
    pub guards: Vec<(Relation, Option<i64>)>,
    /// Those that are not false.
    pub elements: Vec<Element>,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// Elements with the same one count once.
    pub tuple: String,
    pub weight: Option<i64>,
    pub literals: Vec<Signed>,
    /// So many of the first literals are the head of a conditional literal, and the others its condition.
    pub head_length: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub citation: Citation,
    /// Empty for a constraint.
    pub head: String,
    /// Whether no other head of a disjunction holds.
    pub is_sole: bool,
    pub body: Vec<Condition>,
}

/// A way in which a rule does not derive an atom.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// It has values only for the variables that were bound when the condition was tried.
    pub citation: Citation,
    /// `None` if no condition is false, as with a choice that is not made.
    pub condition: Option<Condition>,
}

/// What is asked about a program whose atoms have values.
#[derive(Default)]
pub(crate) struct Questions {
    /// The constraints whose bodies are wanted, by their places.
    pub constraints: Vec<usize>,
    /// The atoms whose instances are wanted, as the program spells them.
    pub present: Vec<String>,
    /// The same for the atoms whose failures are wanted.
    pub absent: Vec<String>,
    /// Whether this is about a conflict. The failures of what its instances lack are then wanted too.
    pub is_conflict: bool,
    /// Whether to leave out the absent elements of the aggregates in rules, to save time.
    pub is_brief: bool,
}

/// The answer to [`Questions`].
#[derive(Default)]
pub(crate) struct Trace {
    /// The body of each constraint that was asked for.
    pub constraints: Vec<Instance>,
    /// Each instance with no false condition, for the atoms that were asked for and the true ones that are mentioned.
    pub instances: Vec<Instance>,
    /// By false atom, or by pattern.
    pub failures: IndexMap<String, Vec<Failure>, FxBuildHasher>,
    /// By the text of an aggregate: for each element whose failures were asked for, its key in `failures`, and whether it
    /// has an instance too.
    pub elements: FxHashMap<String, Vec<(String, bool)>>,
}

impl Trace {
    /// Those that are mentioned, perhaps several times.
    pub fn true_atoms(&self) -> impl Iterator<Item = &str> {
        let bodies = self.constraints.iter().chain(&self.instances).flat_map(|instance| &instance.body);
        let failing = self.failures.values().flatten().flat_map(|failure| &failure.condition);
        let literals = bodies.chain(failing).flat_map(Condition::literals);
        literals.filter(|literal| literal.truth == Truth::True).map(|literal| literal.atom.as_str())
    }
}

/// How the source defines a predicate, apart from rules.
#[derive(Clone, Default)]
pub(crate) struct Predicate {
    pub first_fact: Option<Arc<Written>>,
    pub external: Option<Arc<Written>>,
}
