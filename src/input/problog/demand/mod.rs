//! The magic-set rewriting, by which the grounder makes only the instances that Prolog's search would reach
//! (Beeri and Ramakrishnan 1991).
//!
//! It has two layers. The first is all facts, so the grounder works it out: which calls are made, and which atoms
//! are *possible* if every probabilistic clause fires and no uncertain negation fails. The second is one rule for
//! each clause, limited to the instances that the first has found. For `query(alive(3))`,
//!
//! ```text
//! 0.9::alive(T) :- T > 0, S is T-1, alive(S).
//! ```
//!
//! becomes, with shorter names and the arithmetic left as it is,
//!
//! ```text
//! demand(3).
//! prefix(T,S) :- demand(T), T > 0, S = T-1.
//! demand(S) :- prefix(T,S).
//! instance(T,S) :- prefix(T,S), possible(S).
//! possible(T) :- instance(T,S).
//!
//! { choice(T,S) } :- instance(T,S).
//! alive(T) :- choice(T,S), instance(T,S), alive(S).
//! ```
//!
//! A predicate that is not uncertain is its own first layer. One that is *whole* is ground with no demand.

mod body;
mod marks;
mod pattern;
mod rules;

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Fault;
use super::clauses::{Ask, Call, Clause, Clauses, Question};
use super::parser::Place;
use super::predicates::CallGraph;
use super::requests::{Need, Site};
use super::spelling::Spelling;
use super::term::Term;
use crate::error::Result;
use crate::input::annotations::Annotations;
use crate::input::{Signature, wanted};
use crate::monitor::Stop;
use crate::support::graph::reachable;
use body::Body;
use marks::Mark;
pub(super) use marks::{Owner, Prefix, UNBOUND};
use pattern::Pattern;

/// How many ways to call one predicate there may be, and how deep the terms around their free variables.
const MOST_PATTERNS: usize = 200;
const DEEPEST_PATTERN: u32 = 32;

pub(super) struct Rewriting<'a> {
    clauses: &'a Clauses,
    graph: &'a CallGraph,
    is_whole: &'a [bool],
    /// Whether a predicate is whole with all that it depends on, so that the grounder can negate it.
    is_closed: Vec<bool>,
    /// The rules so far, in clingo's language.
    pub text: String,
    pub spelling: Spelling,
    pub annotations: Annotations,
    pub sites: Vec<Site>,
    /// `None` if none are to be shown.
    pub marks: Option<Vec<Mark>>,
    /// The first clause that the reader of ground text cannot take.
    pub first_for_grounder: Option<Place>,
    /// The predicates whose second layer is needed, and the calls whose first layer is. Both are worked off in order.
    pub included: IndexSet<usize, FxBuildHasher>,
    patterns: IndexSet<Pattern, FxBuildHasher>,
    pattern_counts: Vec<usize>,
    /// For each clause, whether its second layer has been written, and whether its first if that needs no demand.
    is_written: Vec<[bool; 2]>,
    /// The pattern that is being written, each pattern with those that it calls, and those that can end in a refusal.
    caller: Option<usize>,
    pattern_calls: Vec<(usize, usize)>,
    refusing: Vec<usize>,
    prefix_count: usize,
    /// The predicates whose ground probabilistic facts have their rules.
    tables: FxHashSet<usize>,
}

impl<'a> Rewriting<'a> {
    pub fn new(clauses: &'a Clauses, graph: &'a CallGraph, is_whole: &'a [bool]) -> Rewriting<'a> {
        let is_open = graph.above((0..is_whole.len()).filter(|&predicate| !is_whole[predicate]));
        Rewriting {
            clauses,
            graph,
            is_whole,
            is_closed: is_open.into_iter().map(|is_open| !is_open).collect(),
            text: String::new(),
            spelling: Spelling::default(),
            annotations: Annotations::default(),
            sites: Vec::new(),
            marks: None,
            first_for_grounder: None,
            included: IndexSet::default(),
            patterns: IndexSet::default(),
            pattern_counts: vec![0; is_whole.len()],
            is_written: vec![[false; 2]; clauses.clauses.len()],
            caller: None,
            pattern_calls: Vec::new(),
            refusing: Vec::new(),
            prefix_count: 0,
            tables: FxHashSet::default(),
        }
    }

    /// For each predicate, whether all its atoms can be listed: a call with no argument given meets no refusal.
    pub fn listable(clauses: &Clauses, graph: &CallGraph, stop: &Stop) -> Result<Vec<bool>> {
        let mut trial = Rewriting::new(clauses, graph, &graph.is_ground);
        let open = (0..graph.is_ground.len()).filter(|&predicate| !graph.is_ground[predicate]);
        let starts: Vec<(usize, usize)> =
            open.map(|predicate| (predicate, trial.most_general(predicate))).collect();
        trial.write_first_layer(stop)?;
        let callers = trial.pattern_calls.iter().map(|&(caller, callee)| (callee, caller));
        let is_refused = reachable(trial.patterns.len(), callers, trial.refusing.iter().copied());
        let mut is_listable = graph.is_ground.clone();
        for (predicate, pattern) in starts {
            is_listable[predicate] = !is_refused[pattern];
        }
        Ok(is_listable)
    }

    /// Writes all that the questions need, and the `named` predicates as far as they are whole. Returns the
    /// signatures of those that are. The others get statements that name their atoms.
    pub fn write(&mut self, named: &[usize], stop: &Stop) -> Result<Vec<Signature>> {
        for &predicate in named.iter().filter(|&&predicate| self.is_whole[predicate]) {
            self.include(predicate);
        }
        for number in 0..self.clauses.questions.len() {
            stop.check()?;
            self.write_question(number);
        }
        self.write_first_layer(stop)?;
        self.write_second_layer(stop)?;
        let mut signatures = Vec::new();
        let mut is_named = vec![false; self.is_whole.len()];
        for &predicate in named {
            is_named[predicate] = true;
            if self.is_whole[predicate] {
                signatures
                    .push(Signature { name: self.name(predicate), arity: self.clauses.arity(predicate) });
            }
        }
        // An atom that no call matches may have been derived in part, as the other head of an annotated disjunction.
        for (number, pattern) in self.patterns.clone().iter().enumerate() {
            if is_named[pattern.predicate] && !self.is_whole[pattern.predicate] {
                let (name, demand) = (self.name(pattern.predicate), self.demand(number, &pattern.slots(0)));
                let arguments: Vec<String> =
                    pattern.arguments.iter().map(|term| self.spelling.term(term)).collect();
                let atom = self.spelling.atom(&name, &pattern.arguments);
                let _ =
                    writeln!(self.text, "#show {} : {demand}, {atom}.", wanted::marked(&name, &arguments));
            }
        }
        Ok(signatures)
    }

    /// What the grounder calls a predicate.
    fn name(&mut self, predicate: usize) -> String {
        match self.clauses.predicates.get_index(predicate) {
            Some(((name, arity), _))
                if !name.starts_with('$')
                    && !matches!((&**name, arity), ("query", 1) | ("evidence", 1 | 2)) =>
            {
                self.spelling.term(&Term::atom(name.clone()))
            }
            _ => format!("__tocsat_p{predicate}"),
        }
    }

    /// An atom of the second layer.
    fn actual(&mut self, predicate: usize, atom: &Term) -> String {
        let name = self.name(predicate);
        self.spelling.atom(&name, atom.arguments())
    }

    /// An atom of the first layer.
    fn possible(&mut self, predicate: usize, atom: &Term) -> String {
        match self.graph.is_uncertain[predicate] {
            true => self.spelling.atom(&format!("__tocsat_possible{predicate}"), atom.arguments()),
            false => self.actual(predicate, atom),
        }
    }

    fn demand(&mut self, pattern: usize, values: &[Term]) -> String {
        self.spelling.atom(&format!("__tocsat_demand{pattern}"), values)
    }

    /// The atom for the instances of an uncertain clause, over the variables that its second layer has.
    fn instance(&self, number: usize) -> (String, Vec<Term>) {
        let clause = &self.clauses.clauses[number];
        let uncertain =
            clause.calls().map(|call| call.0).filter(|call| self.graph.is_uncertain[call.predicate]);
        let mut variables: Vec<usize> =
            clause.heads.iter().chain(uncertain).flat_map(|call| call.atom.variables()).collect();
        variables.extend(&clause.instance);
        variables.sort_unstable();
        variables.dedup();
        (format!("__tocsat_instance{number}"), variables.into_iter().map(Term::Variable).collect())
    }

    /// Whether a clause is a rule of the second layer as it stands, whatever is demanded.
    fn is_eager(&self, clause: &Clause) -> bool {
        clause.is_ground() && clause.calls().all(|(call, _)| self.graph.is_ground[call.predicate])
    }

    fn rule(&mut self, head: &str, body: &[String]) {
        let _ =
            writeln!(self.text, "{head}{}{}.", if body.is_empty() { "" } else { " :- " }, body.join(", "));
    }

    /// Sees to it that the second layer of a whole predicate is complete.
    fn include(&mut self, predicate: usize) {
        self.included.insert(predicate);
        if !self.graph.is_ground[predicate] {
            self.most_general(predicate);
        }
    }

    /// The number of the pattern in which all arguments are free.
    fn most_general(&mut self, predicate: usize) -> usize {
        self.add_pattern(Pattern::most_general(predicate, self.clauses.arity(predicate)))
    }

    fn add_pattern(&mut self, pattern: Pattern) -> usize {
        let predicate = pattern.predicate;
        let (number, is_new) = self.patterns.insert_full(pattern);
        self.included.insert(predicate);
        self.pattern_counts[predicate] += usize::from(is_new);
        self.pattern_calls.extend(self.caller.map(|caller| (caller, number)));
        number
    }

    fn write_first_layer(&mut self, stop: &Stop) -> Result<()> {
        let mut next = 0;
        while let Some(pattern) = self.patterns.get_index(next).cloned() {
            self.caller = Some(next);
            for &(number, place) in &self.clauses.predicates[pattern.predicate].definition {
                stop.check()?;
                let clause = &self.clauses.clauses[number];
                self.first_for_grounder.get_or_insert_with(|| clause.place.clone());
                if !self.is_eager(clause) {
                    let demand = (!self.is_whole[pattern.predicate]).then_some((next, &pattern));
                    self.write_clause(number, place, demand);
                } else if !std::mem::replace(&mut self.is_written[number][0], true) {
                    for place in
                        (0..clause.heads.len()).filter(|_| self.graph.is_uncertain[pattern.predicate])
                    {
                        self.write_clause(number, place, None);
                    }
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Writes the first layer of a clause, for a call of one of its heads.
    fn write_clause(&mut self, number: usize, head: usize, demand: Option<(usize, &Pattern)>) {
        let clause = &self.clauses.clauses[number];
        let Call { predicate, atom } = &clause.heads[head];
        let has_instances = self.graph.is_uncertain[*predicate] && !self.is_eager(clause);
        let instance = has_instances.then(|| self.instance(number));
        let owner = (!self.is_eager(clause)).then_some(Owner::Head(number, head));
        Body::write(self, clause, owner, demand.map(|demand| (demand, atom)), |body| {
            let terms = instance.as_ref().map_or(atom.arguments(), |(_, variables)| variables);
            let values =
                body.values(terms, "after a body or one of its branches, so an answer is not ground")?;
            let head = match &instance {
                Some((name, _)) => body.rewriting.spelling.atom(name, &values),
                None => body.rewriting.possible(*predicate, &Term::new("", values)),
            };
            body.derive(&head);
            Ok(())
        });
    }

    fn write_question(&mut self, number: usize) {
        let Question { clause, ask } = &self.clauses.questions[number];
        // Only a grounder leaves out a question whose body cannot hold.
        let owner = (!clause.is_ground_fact()).then_some(Owner::Question(number));
        if owner.is_some() {
            self.first_for_grounder.get_or_insert_with(|| clause.place.clone());
        }
        let graph = self.graph;
        let is_evidence = |term: &Term| term.parts().0 == "evidence";
        Body::write(self, clause, owner, None, |body| {
            // ProbLog takes evidence if its body can hold, which the first layer tells only without such a negation.
            if (matches!(ask, Ask::Evidence(..)) || matches!(ask, Ask::Later(term) if is_evidence(term)))
                && clause.calls().any(|(call, is_negated)| {
                    graph.is_overestimated[call.predicate] || is_negated && graph.is_uncertain[call.predicate]
                })
            {
                return Err(Fault::Unsupported(
                    "evidence that depends on the negation of an uncertain goal".into(),
                ));
            }
            match ask {
                Ask::Name(call) => body.demand(call, false).map(drop),
                Ask::Query(call, goal) => body.ask(call, Term::new("query", vec![goal.clone()])),
                Ask::Evidence(call, value) => {
                    body.values(call.atom.arguments(), "in evidence")?;
                    body.ask(
                        call,
                        Term::new("evidence", vec![call.atom.clone(), Term::atom(value.to_string())]),
                    )
                }
                Ask::Later(question) => {
                    let question =
                        Term::new(question.parts().0, body.values(question.arguments(), "as a goal")?);
                    body.request(Need::Question(question.clone()), &question, None);
                    Ok(())
                }
            }
        });
    }
}
