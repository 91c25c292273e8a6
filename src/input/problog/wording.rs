//! For `why`: clauses and atoms as the user would write them, also those that were made up.

use std::sync::Arc;

use super::clauses::{Call, Clause, Clauses, Goal};
use super::demand::UNBOUND;
use super::predicates::CallGraph;
use super::term::Term;

/// What a predicate is to an explanation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Plain,
    /// The rules for a predicate with negated heads, and those against it.
    For,
    Against,
    /// It stands for the branches of a disjunction, or for goals that are negated together.
    Branches,
    /// It is of the library, and taken as a built-in.
    Test,
    /// It only helps the grounder.
    Copy,
}

pub(super) struct Wording {
    pub clauses: Vec<Clause>,
    /// By predicate.
    pub standings: Vec<Standing>,
    definitions: Vec<Vec<(usize, usize)>>,
}

pub(super) fn unbound() -> Term {
    Term::atom(UNBOUND)
}

pub(super) fn with_values(term: &Term, values: &[Term]) -> Term {
    term.substituted(&mut |variable| values[variable].clone())
}

/// The values, with its name for each variable that has none.
pub(super) fn or_names(values: &[Term], names: &[Arc<str>]) -> Vec<Term> {
    let named = |(value, name): (&Term, &Arc<str>)| match value.parts() {
        (UNBOUND, []) => Term::atom(Arc::clone(name)),
        _ => value.clone(),
    };
    values.iter().zip(names).map(named).collect()
}

impl Wording {
    pub fn new(clauses: &Clauses, graph: &CallGraph) -> Wording {
        let standing =
            |(number, ((name, _), predicate)): (usize, (&(Arc<str>, usize), &super::clauses::Predicate))| {
                match name.strip_prefix('$') {
                    _ if clauses.is_against(number) => Standing::Against,
                    Some(rest) if rest.starts_with("for ") => Standing::For,
                    Some(rest) if rest.starts_with("certain ") => Standing::Copy,
                    Some(_) => Standing::Branches,
                    None if predicate.is_of_library
                        && !predicate.definition.is_empty()
                        && !graph.is_uncertain[number] =>
                    {
                        Standing::Test
                    }
                    None => Standing::Plain,
                }
            };
        Wording {
            clauses: clauses.clauses.clone(),
            standings: clauses.predicates.iter().enumerate().map(standing).collect(),
            definitions: clauses.predicates.values().map(|predicate| predicate.definition.clone()).collect(),
        }
    }

    /// A name for an atom with no variables. Two that differ in meaning have different names.
    pub fn name(&self, Call { predicate, atom }: &Call) -> String {
        match self.standings[*predicate] {
            Standing::For => format!("(a rule for {atom})"),
            Standing::Against => format!("(a rule for \\+{atom})"),
            Standing::Branches if self.definitions[*predicate].is_empty() => "fail".into(),
            Standing::Branches => {
                let branch = |&(number, _): &(usize, usize)| {
                    let clause = &self.clauses[number];
                    let mut values = vec![unbound(); clause.names.len()];
                    for (variable, value) in clause.heads[0].atom.variables().zip(atom.arguments()) {
                        values[variable] = value.clone();
                    }
                    let body = self.body(clause, &or_names(&values, &clause.names));
                    if body.is_empty() { "true".into() } else { body }
                };
                format!("({})", Vec::from_iter(self.definitions[*predicate].iter().map(branch)).join("; "))
            }
            _ => atom.to_string(),
        }
    }

    pub fn goal(&self, goal: &Goal, values: &[Term]) -> String {
        let (text, is_negated) = match goal {
            Goal::Call { call: Call { predicate, atom }, is_negated } => {
                (self.name(&Call { predicate: *predicate, atom: with_values(atom, values) }), *is_negated)
            }
            Goal::Builtin { term, is_negated: true, .. } => {
                (format!("({})", with_values(term, values)), true)
            }
            Goal::Builtin { term, .. } => (with_values(term, values).to_string(), false),
        };
        if is_negated { format!("\\+{text}") } else { text }
    }

    pub fn is_told(&self, goal: &Goal) -> bool {
        !matches!(goal, Goal::Call { call, .. } if self.standings[call.predicate] == Standing::Copy)
    }

    fn body(&self, clause: &Clause, values: &[Term]) -> String {
        let goals = clause.body.iter().filter(|goal| self.is_told(goal));
        Vec::from_iter(goals.map(|goal| self.goal(goal, values))).join(", ")
    }

    pub fn clause(&self, clause: &Clause, values: &[Term]) -> String {
        let head = |(place, Call { predicate, atom }): (usize, &Call)| {
            let probability =
                clause.probabilities.get(place).map(|term| format!("{}::", with_values(term, values)));
            let negation = if self.standings[*predicate] == Standing::Against { "\\+" } else { "" };
            format!("{}{negation}{}", probability.unwrap_or_default(), with_values(atom, values))
        };
        let heads = Vec::from_iter(clause.heads.iter().enumerate().map(head)).join("; ");
        match self.body(clause, values) {
            body if body.is_empty() => format!("{heads}."),
            body => format!("{heads} :- {body}."),
        }
    }
}
