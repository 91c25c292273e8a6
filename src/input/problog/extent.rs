//! How much of a program is ground: which predicates are whole, and which get names.

use super::clauses::{Ask, Clause, Clauses};
use super::demand::Rewriting;
use super::predicates::{CallGraph, heads_of, makes_terms};
use crate::error::Result;
use crate::input::Reader;

/// So many predicates are named in a note.
const MOST_NAMED: usize = 4;

pub(super) struct Extent<'a> {
    clauses: &'a Clauses,
    /// Whether only the questions matter.
    pub is_on_demand: bool,
    /// Whether all predicates are to be ground, and have ends that are sure.
    pub is_all: bool,
    /// For each predicate, whether all its atoms are ground if any is needed.
    pub is_whole: Vec<bool>,
    pub named: Vec<usize>,
    growing: Vec<&'a Clause>,
}

impl<'a> Extent<'a> {
    pub fn of(clauses: &'a Clauses, graph: &CallGraph, reader: &Reader) -> Result<Extent<'a>> {
        let all = || 0..clauses.predicates.len();
        let has_queries = clauses.questions.iter().any(|question| match &question.ask {
            Ask::Later(term) => term.parts().0 == "query",
            ask => matches!(ask, Ask::Query(..)),
        });
        // With no query, all atoms are reported. A cycle through negation changes a count, wherever it is.
        let is_on_demand = reader.only_relevant
            && if reader.with_queries { has_queries } else { graph.in_negative_cycles.is_empty() };
        let is_listable = Rewriting::listable(clauses, graph, &reader.monitor.stop)?;
        let growing = graph.growing(clauses, &is_listable);
        let is_finite = |growing: &[&Clause]| {
            let heads = growing.iter().flat_map(|clause| &clause.heads).map(|head| head.predicate);
            let may_grow = graph.above(heads.filter(|&head| !clauses.predicates[head].is_of_library));
            Vec::from_iter(all().map(|predicate| is_listable[predicate] && !may_grow[predicate]))
        };
        let is_whole = if is_on_demand {
            // The grounder can negate only what is whole. That pays for plain Datalog, which is soon ground.
            let costly = all().filter(|&predicate| !is_listable[predicate] || graph.is_uncertain[predicate]);
            let is_costly = graph.above(costly.chain(heads_of(clauses, makes_terms)));
            let is_negated = graph.below(graph.negated().filter(|&predicate| !is_costly[predicate]));
            all().map(|predicate| graph.is_ground[predicate] || is_negated[predicate]).collect()
        } else {
            is_finite(if has_queries { &growing } else { &[] })
        };
        let mut is_named: Vec<bool> =
            clauses.predicates.values().map(|predicate| predicate.is_users && !is_on_demand).collect();
        for question in &clauses.questions {
            if let Ask::Query(call, _) | Ask::Evidence(call, _) | Ask::Name(call) = &question.ask {
                is_named[call.predicate] = true;
            }
        }
        Ok(Extent {
            clauses,
            is_on_demand,
            is_all: !is_on_demand && all().all(|predicate| is_whole[predicate]),
            is_whole,
            named: all().filter(|&predicate| is_named[predicate]).collect(),
            growing,
        })
    }

    /// The note for a grounding that takes long, if any predicate that `is_included` may grow.
    pub fn growth(&self, is_included: impl Fn(usize) -> bool) -> Option<String> {
        let mut suspects: Vec<&Clause> = self.growing.clone();
        suspects.retain(|clause| is_included(clause.heads[0].predicate));
        // A comparison often ends a recursion, and an auxiliary predicate has no name to tell.
        suspects.sort_by_key(|clause| {
            (!self.clauses.predicates[clause.heads[0].predicate].is_users, clause.has_test())
        });
        let is_named =
            |clause: &&&Clause| !self.clauses.signature(clause.heads[0].predicate).starts_with('$');
        let describe = |clause: &&Clause| {
            format!("`{}` ({})", self.clauses.signature(clause.heads[0].predicate), clause.place.location())
        };
        let names: Vec<String> = suspects.iter().filter(is_named).take(MOST_NAMED).map(describe).collect();
        (!names.is_empty()).then(|| {
            format!(
                "note: the grounding goes on, and may have no end: {} can make ever new terms",
                names.join(", ")
            )
        })
    }

    /// The note on the user's predicates that are not ground in full, where that shows.
    pub fn omissions(&self) -> Option<String> {
        let partial = self
            .named
            .iter()
            .filter(|&&predicate| !self.is_whole[predicate] && self.clauses.predicates[predicate].is_users);
        let mut names: Vec<String> =
            partial.map(|&predicate| format!("`{}`", self.clauses.signature(predicate))).collect();
        if names.len() > MOST_NAMED {
            let others = format!("{} more", names.len() - MOST_NAMED);
            names.splice(MOST_NAMED.., [others]);
        }
        (!self.is_on_demand && !names.is_empty())
            .then(|| format!("note: only the atoms that are called for are ground of {}", names.join(", ")))
    }
}
