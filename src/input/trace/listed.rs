//! Tracing where the instances of each atom can be listed, with no grounder.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::instance::{Condition, Failure, Instance, Kind, Questions, Trace};
use crate::program::Truth;

/// An instance, or as much of one as there is.
pub(in crate::input) struct Candidate {
    pub instance: Instance,
    /// The place of a condition that is known to fail, though it is no false literal.
    pub failing: Option<usize>,
}

impl Candidate {
    /// That of the first false literal, or else of the condition that is known to fail.
    fn failure(&self) -> Option<usize> {
        let is_false = |condition: &Condition| matches!(condition, Condition::Literal(literal) if literal.value() == Truth::False);
        self.instance.body.iter().position(is_false).or(self.failing)
    }
}

/// The atoms that are still to be looked at, each with whether it is absent.
#[derive(Default)]
struct Agenda {
    open: VecDeque<(String, bool)>,
    seen: FxHashSet<(String, bool)>,
}

impl Agenda {
    fn add(&mut self, atom: &str, is_absent: bool) {
        if self.seen.insert((atom.to_owned(), is_absent)) {
            self.open.push_back((atom.to_owned(), is_absent));
        }
    }

    /// Adds the true atoms that a condition mentions, and its false ones if those `matter`.
    fn add_mentioned(&mut self, condition: &Condition, absences_matter: bool) {
        for literal in condition.literals() {
            match literal.truth {
                Truth::True => self.add(&literal.atom, false),
                Truth::False if absences_matter => self.add(&literal.atom, true),
                _ => {}
            }
        }
    }
}

/// `constraints` are those that are asked for. `candidates` gives all with a certain head.
pub(in crate::input) fn trace(
    questions: &Questions,
    constraints: Vec<Instance>,
    candidates: impl Fn(&str) -> Vec<Candidate>,
) -> Trace {
    let (mut trace, mut agenda) = (Trace { constraints, ..Trace::default() }, Agenda::default());
    for condition in trace.constraints.iter().flat_map(|constraint| &constraint.body) {
        agenda.add_mentioned(condition, true);
    }
    for (atoms, is_absent) in [(&questions.present, false), (&questions.absent, true)] {
        for atom in atoms {
            agenda.add(atom, is_absent);
        }
    }
    while let Some((atom, is_absent)) = agenda.open.pop_front() {
        let mut failures = Vec::new();
        for candidate in candidates(&atom) {
            let (failure, Instance { citation, body, .. }) = (candidate.failure(), &candidate.instance);
            if is_absent && (failure.is_some() || citation.kind != Kind::Rule) {
                let condition = failure.map(|place| body[place].clone());
                if let Some(condition) = &condition {
                    agenda.add_mentioned(condition, true);
                }
                failures.push(Failure { citation: citation.clone(), condition });
            } else if !is_absent && failure.is_none() {
                for condition in body {
                    agenda.add_mentioned(condition, false);
                }
                trace.instances.push(candidate.instance);
            }
        }
        if is_absent {
            trace.failures.insert(atom, failures);
        }
    }
    trace
}
