//! What the graph of calls says of each predicate.

use petgraph::graph::DiGraph;

use super::builtins::Builtin;
use super::clauses::{Clause, Clauses, Goal};
use super::term::Term;
use crate::support::graph::reachable;

/// All vectors of flags and numbers are by predicate.
pub(super) struct CallGraph {
    /// From caller to callee.
    calls: Vec<(usize, usize)>,
    /// The same, of the negated calls alone.
    negated_calls: Vec<(usize, usize)>,
    /// Its strongly connected component.
    components: Vec<usize>,
    /// The most negations on a way down from it.
    pub strata: Vec<usize>,
    /// Whether it depends on a probability or on a cycle through negation. The grounder decides all others.
    pub is_uncertain: Vec<bool>,
    /// Whether all clauses that it depends on are ground.
    pub is_ground: Vec<bool>,
    /// Whether it depends on the negation of an uncertain predicate, so that not all of its possible atoms can hold.
    pub is_overestimated: Vec<bool>,
    /// A predicate of each cycle through negation.
    pub in_negative_cycles: Vec<usize>,
}

impl CallGraph {
    pub fn of(clauses: &Clauses) -> CallGraph {
        let count = clauses.predicates.len();
        let mut graph = DiGraph::<(), bool, usize>::with_capacity(count, 0);
        for _ in 0..count {
            graph.add_node(());
        }
        let (mut calls, mut negated_calls) = (Vec::new(), Vec::new());
        for clause in &clauses.clauses {
            for (head, (call, is_negated)) in
                clause.heads.iter().flat_map(|head| clause.calls().map(move |call| (head, call)))
            {
                graph.add_edge(head.predicate.into(), call.predicate.into(), is_negated);
                calls.push((head.predicate, call.predicate));
                negated_calls.extend(is_negated.then_some((head.predicate, call.predicate)));
            }
        }
        let (mut components, mut strata) = (vec![0; count], vec![0; count]);
        // Callees come first.
        for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            let edges = members.iter().flat_map(|&member| graph.edges(member));
            let below = edges.map(|edge| {
                strata[petgraph::visit::EdgeRef::target(&edge).index()] + usize::from(*edge.weight())
            });
            let stratum = below.max().unwrap_or(0);
            for member in members {
                (components[member.index()], strata[member.index()]) = (number, stratum);
            }
        }
        let in_negative_cycles: Vec<usize> = negated_calls
            .iter()
            .filter(|(a, b)| components[*a] == components[*b])
            .map(|call| call.0)
            .collect();
        let mut graph = CallGraph {
            calls,
            negated_calls,
            components,
            strata,
            is_uncertain: Vec::new(),
            is_ground: Vec::new(),
            is_overestimated: Vec::new(),
            in_negative_cycles: in_negative_cycles.clone(),
        };
        let with_chance = heads_of(clauses, |clause| !clause.probabilities.is_empty());
        graph.is_uncertain = graph.above(with_chance.chain(in_negative_cycles));
        graph.is_ground =
            graph.above(heads_of(clauses, |clause| !clause.is_ground())).iter().map(|is| !is).collect();
        let doubtful = graph.negated_calls.iter().filter(|(_, callee)| graph.is_uncertain[*callee]);
        graph.is_overestimated = graph.above(doubtful.map(|call| call.0));
        graph
    }

    /// For each predicate, whether it is one of these or depends on one.
    pub fn above(&self, predicates: impl Iterator<Item = usize>) -> Vec<bool> {
        reachable(self.strata.len(), self.calls.iter().map(|&(caller, callee)| (callee, caller)), predicates)
    }

    /// For each predicate, whether it is one of these or one of them depends on it.
    pub fn below(&self, predicates: impl Iterator<Item = usize>) -> Vec<bool> {
        reachable(self.strata.len(), self.calls.iter().copied(), predicates)
    }

    /// The predicates that some clause negates.
    pub fn negated(&self) -> impl Iterator<Item = usize> {
        self.negated_calls.iter().map(|call| call.1)
    }

    /// The recursive clauses that can make new terms, so that their grounding may have no end. A call makes none
    /// if all atoms of its predicate can be listed with no argument given.
    pub fn growing<'a>(&self, clauses: &'a Clauses, is_listable: &[bool]) -> Vec<&'a Clause> {
        let through = self.calls.iter().filter(|&&(caller, callee)| {
            !is_listable[callee] || self.components[caller] == self.components[callee]
        });
        let builds = reachable(
            self.strata.len(),
            through.map(|&(caller, callee)| (callee, caller)),
            heads_of(clauses, makes_terms),
        );
        let is_growing = |clause: &&Clause| {
            clause.heads.iter().filter(|head| builds[head.predicate]).any(|head| {
                clause
                    .calls()
                    .any(|(call, _)| self.components[call.predicate] == self.components[head.predicate])
            })
        };
        clauses.clauses.iter().filter(is_growing).collect()
    }
}

/// The predicates of the heads of some clauses.
pub(super) fn heads_of(
    clauses: &Clauses,
    is_chosen: impl Fn(&Clause) -> bool,
) -> impl Iterator<Item = usize> {
    let chosen = clauses.clauses.iter().filter(move |clause| is_chosen(clause));
    chosen.flat_map(|clause| &clause.heads).map(|head| head.predicate)
}

/// Whether it has arithmetic, or a compound with a variable as an argument.
pub(super) fn makes_terms(clause: &Clause) -> bool {
    let has_pattern = |atom: &Term| {
        atom.arguments().iter().any(|term| !term.is_ground() && !matches!(term, Term::Variable(_)))
    };
    clause.heads.iter().any(|head| has_pattern(&head.atom))
        || clause.body.iter().any(|goal| match goal {
            Goal::Call { call, .. } => has_pattern(&call.atom),
            Goal::Builtin { builtin: Builtin::Unify, term, .. } => has_pattern(term),
            Goal::Builtin { builtin, .. } => matches!(builtin, Builtin::Is | Builtin::Between),
        })
}
