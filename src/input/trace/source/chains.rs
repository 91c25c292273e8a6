//! Has the grounder find where the rules for a false atom fail, also those of which it would make no instance.
//!
//! A *chain* tries one body, a condition at a time. For `reach(Y) :- reach(X), edge(X,Y).`, with shorter names:
//!
//! ```text
//! start(Y) :- ask_reach(Y).
//! first(Y,X) :- start(Y), edge(X,Y).
//! second(Y,X) :- first(Y,X), reach(X).
//! ask_reach(X) :- first(Y,X), not reach(X).
//! ```
//!
//! Values that reach a step and not the next fail there. A failing atom is asked for in turn, with a wildcard for each
//! argument that is still an unbound variable. So that this ends, each question has a depth. It grows by one for an
//! atom with a term that has not been seen in a true atom or in the question, as in `p(X) :- p(X+1).`

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::clause::{Binding, Body, Clause, Role, equation, outside, variables};
use super::names::ANY;
use super::order::{Standing, order};
use super::phrase::Phrase;
use super::probes::{OPEN, Probe, Purpose, as_aggregate, element_bodies, signed};
use super::query::{Query, Rows, Selection, Table};
use super::syntax::{Condition, Literal, joined};
use crate::input::Signature;
use crate::input::trace::{self, Failure, Function, Questions, Relation, Trace, World};
use crate::program::Truth;

/// The greatest depth of a question.
const DEEPEST: usize = 3;
const DEPTH: &str = "__Depth";

/// A predicate, and for each argument whether a question gives it.
type Goal = (Signature, Vec<bool>);

struct Step {
    /// The conditions of the body that it tries.
    places: Vec<usize>,
    /// The variables that have values after it. Those before it come first.
    variables: Vec<String>,
    /// By the values before it, the further ones.
    table: Table,
    probe: Probe,
}

struct Chain<'a> {
    clause: &'a Clause,
    body: Body,
    /// By the values of the first variables, the atom or pattern that is asked for.
    start: Table,
    variables: Vec<String>,
    steps: Vec<Step>,
    /// If its body is that of an element: the aggregate.
    aggregate: Option<Condition>,
}

pub(super) struct Chains<'a> {
    by_head: &'a BTreeMap<Signature, Vec<&'a Clause>>,
    /// For each predicate that has rules, the number of its component.
    components: &'a BTreeMap<Signature, usize>,
    /// For a conflict, a pattern is asked for even if some atom matches it, since it may matter that others do not.
    is_conflict: bool,
    with_elements: bool,
    goals: IndexSet<Goal>,
    /// The questions of each goal that has its chains.
    asked: Vec<Table>,
    chains: Vec<Chain<'a>>,
}

impl<'a> Chains<'a> {
    pub fn new(
        by_head: &'a BTreeMap<Signature, Vec<&'a Clause>>,
        components: &'a BTreeMap<Signature, usize>,
        questions: &Questions,
    ) -> Self {
        Chains {
            by_head,
            components,
            is_conflict: questions.is_conflict,
            with_elements: !questions.is_brief,
            goals: IndexSet::new(),
            asked: Vec::new(),
            chains: Vec::new(),
        }
    }

    /// The atom that asks a question. `arguments` has `None` for a wildcard.
    pub fn question(&mut self, name: &str, arguments: &[Option<String>], depth: &str) -> String {
        let signature = Signature { name: name.to_owned(), arity: arguments.len() };
        let (number, _) =
            self.goals.insert_full((signature, arguments.iter().map(Option::is_some).collect()));
        format!(
            "__tocsat_ask{number}({depth}{})",
            String::from_iter(arguments.iter().flatten().map(|term| format!(",{term}")))
        )
    }

    /// For the selected instances of a clause, asks for the absent elements that make an aggregate hold.
    pub fn ask_for_absent(&mut self, clause: &'a Clause, selection: &Selection, query: &mut Query) {
        let start = Selection { atom: format!("{}; {DEPTH} = 0", selection.atom), ..selection.clone() };
        for (condition, role) in
            clause.body.iter().filter(|(_, role)| matches!(role, Role::Written | Role::OfHead))
        {
            self.ask_for_elements(clause, (condition, *role), Purpose::Holding, &start, query);
        }
    }

    /// Asks for the absent elements of an aggregate, if to lack some makes it hold, or makes it fail. The selection has a
    /// depth.
    fn ask_for_elements(
        &mut self,
        clause: &'a Clause,
        (condition, role): (&Condition, Role),
        purpose: Purpose,
        selection: &Selection,
        query: &mut Query,
    ) {
        let Some(aggregate) = as_aggregate(condition) else { return };
        let is_upper = |relation: Relation| !matches!(relation, Relation::AtLeast | Relation::Greater);
        let is_lower = |relation: Relation| !matches!(relation, Relation::AtMost | Relation::Less);
        let is_turned = (aggregate.nots == 1) != (purpose == Purpose::Failing);
        let matters = match aggregate.function {
            Function::All => purpose == Purpose::Holding,
            _ => aggregate
                .guards
                .iter()
                .any(|&(relation, _)| if is_turned { is_lower(relation) } else { is_upper(relation) }),
        };
        for element in aggregate.elements.iter().filter(|_| matters) {
            // The atom of a choice is there whenever its condition is.
            let is_tried = |head: &Literal| {
                aggregate.function != Function::All && !(role == Role::OfHead && head.is_positive_atom())
            };
            let bodies = element_bodies(element, element.literal.clone().filter(is_tried), query);
            for body in bodies.into_iter().filter(|body| !body.is_empty()) {
                let start = query.select(&with_depth(&selection.variables), &selection.atom);
                let seen = selection.variables.iter().cloned().collect();
                self.add_chain(clause, body, (start, "0".into(), seen), Some(condition.clone()), query);
            }
        }
    }

    /// Writes the chains of the goals that are asked for, and of those that these ask for.
    pub fn write(&mut self, query: &mut Query) {
        while let Some((signature, is_given)) = self.goals.get_index(self.asked.len()).cloned() {
            let given =
                is_given.iter().enumerate().map(|(place, is_given)| is_given.then(|| format!("A{place}")));
            let given = Vec::from_iter(given);
            let question = self.question(&signature.name, &given, DEPTH);
            self.asked.push(query.table(&[], &[pattern(&signature.name, &given)], &question));
            for &clause in self.by_head.get(&signature).into_iter().flatten() {
                self.add_for_head(clause, &is_given, query);
            }
        }
    }

    fn add_for_head(&mut self, clause: &'a Clause, is_given: &[bool], query: &mut Query) {
        let head = clause.head.as_ref().expect("it is filed by its head");
        let arguments = head.arguments().into_iter().zip(is_given).filter(|(_, is_given)| **is_given);
        let mut given = head.with_arguments(&Vec::from_iter(arguments.map(|(term, _)| term)));
        let mut body = clause.body.clone();
        body.extend(given.lift_operations(|| query.fresh.next()).into_iter().map(equation));
        for (condition, _) in &mut body {
            match condition {
                Condition::Literal(literal) if literal.is_positive_atom() => {
                    literal.phrase.name_anonymous(|| query.fresh.next())
                }
                _ => {}
            }
        }
        let mut terms = given.arguments().into_iter().map(|term| term.to_string());
        let arguments =
            Vec::from_iter(is_given.iter().map(|is_given| is_given.then(|| terms.next()).flatten()));
        let name = head.signature().name;
        let question = self.question(&name, &arguments, DEPTH);
        let start = query.select(&with_depth(&variables([&given].into_iter())), &question);
        let seen = given.subterms().iter().map(Phrase::key).collect();
        self.add_chain(clause, body, (start, pattern(&name, &arguments), seen), None, query);
    }

    /// The start selects a depth and some variables. It comes with the term that is asked for, and the terms seen there.
    fn add_chain(
        &mut self,
        clause: &'a Clause,
        body: Body,
        (mut reached, goal, mut seen): (Selection, String, BTreeSet<String>),
        aggregate: Option<Condition>,
        query: &mut Query,
    ) {
        let mut bound = reached.variables[1..].to_vec();
        let (start, first_variables) = (query.table(&bound, &[goal], &reached.atom), bound.clone());
        let own_component = clause.head.as_ref().and_then(|head| self.components.get(&head.signature()));
        let standing = |signature: &Signature| match self.components.get(signature) {
            None => Standing::Facts,
            component if component == own_component => Standing::Recursive,
            _ => Standing::Derived,
        };
        let mut steps = Vec::new();
        for places in order(&body, &bound, &variables(outside(&body)), standing) {
            let conditions = || places.iter().map(|&place| &body[place].0);
            let selection = Selection { atom: reached.atom.clone(), variables: bound.clone() };
            let probe = match &body[places[0]] {
                _ if places.len() > 1 => Probe::Plain,
                (Condition::Literal(literal), Role::Written | Role::OfHead) if literal.is_positive_atom() => {
                    let probe = self.ask_in_turn(&literal.phrase, &selection, &seen, query);
                    seen.extend(literal.phrase.subterms().iter().map(Phrase::key));
                    probe
                }
                (condition, role @ (Role::Written | Role::OfHead)) => {
                    if aggregate.is_none() && self.with_elements {
                        self.ask_for_elements(
                            clause,
                            (condition, *role),
                            Purpose::Failing,
                            &selection,
                            query,
                        );
                    }
                    query.probe(condition, &selection, Purpose::Failing)
                }
                _ => Probe::Plain,
            };
            for condition in conditions() {
                query.reads(condition);
            }
            let new = variables(conditions().flat_map(Condition::outside));
            let new = Vec::from_iter(new.into_iter().filter(|name| !bound.contains(name)));
            bound.extend(new.iter().cloned());
            let code = joined([reached.atom].into_iter().chain(conditions().map(Condition::text)));
            reached = query.select(&with_depth(&bound), &code);
            let table = query.table(&selection.variables, &new, &reached.atom);
            steps.push(Step { places, variables: bound.clone(), table, probe });
        }
        self.chains.push(Chain { clause, body, start, variables: first_variables, steps, aggregate });
    }

    /// Asks for a positive atom where it fails, if each argument is bound or is a variable of its own.
    fn ask_in_turn(
        &mut self,
        atom: &Phrase,
        selection: &Selection,
        seen: &BTreeSet<String>,
        query: &mut Query,
    ) -> Probe {
        let is_bound = |term: &Phrase| {
            term.variables().all(|name| selection.variables.iter().any(|bound| bound == name))
        };
        let is_single = |name: &str| atom.variables().filter(|other| *other == name).count() == 1;
        let terms = atom.arguments();
        if !terms.iter().all(|term| is_bound(term) || term.as_variable().is_some_and(is_single)) {
            return Probe::Plain;
        }
        let arguments = Vec::from_iter(terms.iter().map(|term| is_bound(term).then(|| term.to_string())));
        let is_seen = |term: &&Phrase| term.variables().next().is_none() || seen.contains(&term.key());
        let (name, selected) = (atom.signature().name, &selection.atom);
        let (deeper, has_room) =
            (self.question(&name, &arguments, &format!("{DEPTH}+1")), format!("{DEPTH} < {DEEPEST}"));
        if terms.iter().filter(|term| is_bound(term)).all(|term| is_seen(&term)) {
            query.rule(&self.question(&name, &arguments, DEPTH), &format!("{selected}; {}", no_match(atom)));
        } else {
            query.rule(&deeper, &format!("{selected}; {has_room}; {}", no_match(atom)));
        }
        if self.is_conflict && !is_bound(atom) && self.by_head.contains_key(&atom.signature()) {
            query.rule(&deeper, &format!("{selected}; {has_room}"));
        }
        Probe::Atom(query.table(&selection.variables, &[pattern(&name, &arguments)], selected))
    }

    /// Adds the failures to the trace.
    pub fn read<'r>(&self, rows: &Rows<'r>, world: &World<'_>, trace: &mut Trace) {
        for row in self.asked.iter().flat_map(|&table| rows.under(table, &[])) {
            trace.failures.entry(signed(0, row[0], world).atom).or_default();
        }
        for chain in &self.chains {
            for first in rows.keys(chain.start) {
                let mut failures = Vec::new();
                let holds = chain.follow(first, rows, world, &mut failures);
                let binding = Binding::new(&chain.variables, first);
                let goal = match &chain.aggregate {
                    None => signed(0, rows.under(chain.start, first)[0][0], world).atom,
                    Some(aggregate) => {
                        let written = chain.body.iter().filter(|(_, role)| *role != Role::Equation);
                        let element = Vec::from_iter(
                            written.map(|(condition, _)| binding.put_into_condition(condition)),
                        );
                        let goal = format!("({})", element.join(", "));
                        let keys = trace.elements.entry(binding.put_into_condition(aggregate)).or_default();
                        keys.push((goal.clone(), holds));
                        goal
                    }
                };
                trace.failures.entry(goal).or_default().extend(failures);
            }
        }
    }
}

impl Chain<'_> {
    /// Collects the failures that start with some values. Returns whether the body can hold, too.
    fn follow<'r>(
        &self,
        first: &[&'r str],
        rows: &Rows<'r>,
        world: &World<'_>,
        failures: &mut Vec<Failure>,
    ) -> bool {
        let (mut open, mut holds) = (vec![(0, first.to_vec())], false);
        while let Some((done, values)) = open.pop() {
            let variables =
                usize::checked_sub(done, 1).map_or(&self.variables, |last| &self.steps[last].variables);
            let binding = Binding::new(variables, &values);
            let cite = || self.clause.cite(&binding, None, |_| None);
            let Some(step) = self.steps.get(done) else {
                holds = true;
                if self.aggregate.is_none() {
                    failures.push(Failure { citation: cite(), condition: None });
                }
                continue;
            };
            let further = rows.under(step.table, &values);
            open.extend(further.iter().rev().map(|row| (done + 1, [&values[..], row].concat())));
            if further.is_empty() {
                let condition = self.failing(step, (&binding, &values), rows, world);
                failures.push(Failure { citation: cite(), condition });
            }
        }
        holds
    }

    fn failing<'r>(
        &self,
        step: &Step,
        at: (&Binding<'_>, &[&'r str]),
        rows: &Rows<'r>,
        world: &World<'_>,
    ) -> Option<trace::Condition> {
        let texts =
            || Vec::from_iter(step.places.iter().map(|&place| at.0.put_into_condition(&self.body[place].0)));
        Some(match (&self.body[step.places[0]], &step.probe) {
            _ if step.places.len() > 1 => trace::Condition::Test(texts().join(", ")),
            ((_, Role::Draw), _) => return None,
            ((_, Role::Part), _) => trace::Condition::Test("its `#program` part".into()),
            ((Condition::Literal(literal), _), Probe::Plain) if literal.is_positive_atom() => {
                trace::Condition::Literal(trace::Signed {
                    nots: 0,
                    atom: texts().swap_remove(0),
                    truth: Truth::False,
                })
            }
            ((condition, _), probe) => probe.read(condition, at, rows, world),
        })
    }
}

fn with_depth(variables: &[String]) -> Vec<String> {
    [&[DEPTH.to_owned()], variables].concat()
}

/// The term for a question.
fn pattern(name: &str, arguments: &[Option<String>]) -> String {
    let terms = Vec::from_iter(arguments.iter().map(|term| term.as_deref().unwrap_or(ANY)));
    if terms.is_empty() { format!("\"{name}\"") } else { format!("{name}({})", terms.join(",")) }
}

/// Conditions that hold if no atom that matches is true or open. Unlike `not`, they can have unbound variables.
fn no_match(atom: &Phrase) -> String {
    format!("#false : {atom}; #false : {OPEN}{atom}")
}
