//! Has the grounder work out the atoms of a condition, for selected values of its variables.
//!
//! Demand runs backwards, as in a magic-set rewriting. For `reach(Y) :- reach(X), edge(X,Y).`, with shorter names:
//!
//! ```text
//! instance(Y,X) :- need_reach(Y), reach(X), edge(X,Y).
//! need_reach(X) :- instance(Y,X).
//! need_edge(X,Y) :- instance(Y,X).
//! ```

use super::clause::{Binding, Body, Role, expanded, outside, variables};
use super::names::{self, tuple};
use super::phrase::Phrase;
use super::query::{Query, Rows, Selection, Table};
use super::syntax::{Aggregate, Condition, Element, Literal, joined};
use crate::input::text::split_term;
use crate::input::trace::{self, Function, Relation, Signed, World};

/// Before an atom's name: that its instances are wanted, and that it is neither true nor false.
pub(super) const NEED: &str = "__tocsat_need_";
pub(super) const OPEN: &str = "__tocsat_open_";

pub(super) enum Probe {
    /// It has no atom that can be worked out.
    Plain,
    Atom(Table),
    /// What it is taken for, the table of its guards, and those of its elements.
    Aggregate(Box<Aggregate>, Table, Vec<ElementProbe>),
}

/// Its rows have the tuple, and then the atom of each literal.
pub(super) struct ElementProbe {
    table: Table,
    nots: Vec<usize>,
    head_length: usize,
}

/// What the atoms that a probe finds are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The condition holds, and its true atoms are to be derived.
    Holding,
    /// The condition is tried, and its true atoms are to be derived if it fails.
    Failing,
}

/// A literal with `_` says that there is a match, or none.
pub(super) fn as_aggregate(condition: &Condition) -> Option<Aggregate> {
    match condition {
        Condition::Aggregate(aggregate) => Some(aggregate.clone()),
        Condition::Literal(literal) if literal.is_atom && literal.phrase.has_anonymous() => {
            let (nots, phrase) = (literal.nots, literal.phrase.clone());
            let elements = vec![Element {
                tuple: None,
                literal: Some(Literal::atom(phrase.clone())),
                condition: Vec::new(),
            }];
            let guards = vec![(Relation::AtLeast, Phrase::number("1"))];
            Some(Aggregate {
                nots,
                code: phrase.to_string(),
                phrase,
                function: Function::Count,
                guards,
                elements,
            })
        }
        Condition::Literal(_) => None,
    }
}

/// An element's literals as bodies with no pool, no interval, and no `_` that is matched.
pub(super) fn element_bodies(element: &Element, head: Option<Literal>, query: &mut Query) -> Vec<Body> {
    let head = head.map(|literal| (literal, Role::OfHead));
    let literals =
        head.into_iter().chain(element.condition.iter().map(|literal| (literal.clone(), Role::Written)));
    let mut body = Body::new();
    for (mut literal, role) in literals {
        if literal.is_positive_atom() {
            literal.phrase.name_anonymous(|| query.fresh.next());
        }
        body.push((Condition::Literal(literal), role));
    }
    expanded(body, &mut query.fresh)
}

impl Query {
    /// Notes the predicates of a condition, so that their atoms are given.
    pub fn reads(&mut self, condition: &Condition) {
        match condition {
            Condition::Literal(literal) => self.read.extend(literal.signatures()),
            Condition::Aggregate(aggregate) => {
                self.read.extend(aggregate.elements.iter().flat_map(Element::signatures))
            }
        }
    }

    /// Asks for the instances of an atom, wherever it is true and the body holds.
    fn demand(&mut self, atom: &Phrase, body: &str) {
        self.demanded.insert(atom.signature());
        self.rule(&format!("{NEED}{atom}"), &format!("{body}; {atom}; not {OPEN}{atom}"));
    }

    /// All global variables of the condition must be selected.
    pub fn probe(&mut self, condition: &Condition, selection: &Selection, purpose: Purpose) -> Probe {
        let Selection { atom: selected, variables: key } = selection;
        let Some(aggregate) = as_aggregate(condition) else {
            let Condition::Literal(Literal { nots, phrase, is_atom: true }) = condition else {
                return Probe::Plain;
            };
            if (*nots == 1) == (purpose == Purpose::Failing) {
                self.demand(phrase, selected);
            }
            return Probe::Atom(self.table(key, &[phrase.as_term()], selected));
        };
        // In an assignment that fails, a variable has no value.
        let is_bound =
            |term: &Phrase| term.variables().all(|variable| key.iter().any(|bound| bound == variable));
        let guards = aggregate
            .guards
            .iter()
            .map(|(_, term)| if is_bound(term) { term.to_string() } else { "#inf".into() });
        let guards = self.table(key, &Vec::from_iter(guards), selected);
        let selection = match purpose {
            Purpose::Failing
                if aggregate.guards.iter().all(|(_, term)| is_bound(term))
                    && aggregate.function != Function::All =>
            {
                let negation = format!("{}{}", "not ".repeat(aggregate.nots % 2 + 1), aggregate.code);
                &self.select(key, &format!("{selected}; {negation}"))
            }
            _ => selection,
        };
        let mut probes = Vec::new();
        for (place, element) in aggregate.elements.iter().enumerate() {
            // What makes a conditional literal fail are the elements whose head does.
            let is_turned = purpose == Purpose::Failing && aggregate.function == Function::All;
            let head =
                element.literal.as_ref().map(|head| if is_turned { head.negated() } else { head.clone() });
            for body in element_bodies(element, head, self) {
                probes.push(self.probe_element((place, element), &body, selection, aggregate.function));
            }
        }
        Probe::Aggregate(Box::new(aggregate), guards, probes)
    }

    fn probe_element(
        &mut self,
        (place, element): (usize, &Element),
        body: &Body,
        selection: &Selection,
        function: Function,
    ) -> ElementProbe {
        let mut all = selection.variables.clone();
        all.extend(
            variables(element.tuple.iter().chain(outside(body)))
                .into_iter()
                .filter(|own| !selection.variables.contains(own)),
        );
        let conditions = body.iter().map(|(condition, _)| condition.text());
        let found = self.select(&all, &joined([selection.atom.clone()].into_iter().chain(conditions)));
        let literals = body.iter().filter_map(|(condition, role)| match condition {
            Condition::Literal(literal) => Some((literal, *role)),
            Condition::Aggregate(_) => None,
        });
        let atoms = Vec::from_iter(
            literals.filter(|(literal, _)| literal.is_atom && !literal.phrase.has_anonymous()),
        );
        let head = atoms.iter().find(|(_, role)| *role == Role::OfHead).map(|(literal, _)| literal);
        // With no tuple, it is the literal that counts once.
        let key = match (&element.tuple, head) {
            (Some(terms), _) => format!("__v({terms})"),
            (None, Some(head)) if function != Function::All => {
                tuple(&[head.nots.to_string(), head.phrase.as_term()])
            }
            (None, None) if function != Function::All => {
                let own = variables(element.literal.iter().map(|test| &test.phrase));
                tuple(&[vec![format!("test({place})")], own].concat())
            }
            (None, _) => tuple(&all),
        };
        for (literal, _) in atoms.iter().filter(|(literal, _)| literal.nots != 1) {
            self.demand(&literal.phrase, &found.atom);
        }
        let terms = [key].into_iter().chain(atoms.iter().map(|(literal, _)| literal.phrase.as_term()));
        let table = self.table(&selection.variables, &Vec::from_iter(terms), &found.atom);
        let head_length = usize::from(head.is_some() && function == Function::All);
        ElementProbe { table, nots: atoms.iter().map(|(literal, _)| literal.nots).collect(), head_length }
    }
}

/// An atom from its term.
pub(super) fn signed(nots: usize, term: &str, world: &World<'_>) -> Signed {
    let name = term.trim_matches('"');
    Signed { nots, atom: names::for_user(name).into_owned(), truth: world.of(name) }
}

impl Probe {
    /// The ground condition. `key` has the values of the selected variables.
    pub fn read<'a>(
        &self,
        condition: &Condition,
        (binding, key): (&Binding<'_>, &[&'a str]),
        rows: &Rows<'a>,
        world: &World<'_>,
    ) -> trace::Condition {
        let text = || binding.put_into_condition(condition);
        match (self, condition) {
            (Probe::Atom(table), Condition::Literal(literal)) => match rows.under(*table, key).first() {
                Some(row) => trace::Condition::Literal(signed(literal.nots, row[0], world)),
                // Its arithmetic is undefined.
                None => trace::Condition::Test(text()),
            },
            (Probe::Aggregate(aggregate, guards, probes), _) => {
                let bounds = rows.under(*guards, key).first().into_iter().flatten();
                let guards = aggregate
                    .guards
                    .iter()
                    .zip(bounds)
                    .map(|((relation, _), bound)| (*relation, bound.parse().ok()));
                let mut elements = Vec::new();
                for ElementProbe { table, nots, head_length } in probes {
                    for row in rows.under(*table, key) {
                        let literals = nots
                            .iter()
                            .zip(&row[1..])
                            .map(|(&nots, term)| signed(nots, term, world))
                            .collect();
                        let weight = split_term(row[0]).and_then(|(_, terms)| terms.first()?.parse().ok());
                        elements.push(trace::Element {
                            tuple: row[0].to_owned(),
                            weight,
                            literals,
                            head_length: *head_length,
                        });
                    }
                }
                let (nots, function) = (aggregate.nots, aggregate.function);
                trace::Condition::Aggregate(trace::Aggregate {
                    text: text(),
                    nots,
                    function,
                    guards: guards.collect(),
                    elements,
                })
            }
            _ => trace::Condition::Test(text()),
        }
    }
}
