//! Rules in a normal form, in which the values of the variables tell a ground instance.
//!
//! A clause has at most one head atom, and no pool or interval in an atom outside an aggregate. The condition of a head's
//! element has moved to the body.

use std::sync::Arc;

use indexmap::IndexSet;

use super::names::{self, DRAW, FRESH, LOCAL, PARAMETER, PART};
use super::phrase::Phrase;
use super::syntax::{Aggregate, Condition, Element, Head, Literal, Rule};
use crate::input::trace::{Citation, Function, Kind, Relation};
use crate::input::{Signature, Written};

/// Why a condition is in a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is shown in the body of an instance.
    Written,
    /// It is the negation of what the head asks for, or it is in the head.
    OfHead,
    /// It gives a value to a variable that stands for a term.
    Equation,
    /// It gives values to the parameters of a part.
    Part,
    /// This head of an annotated disjunction is drawn.
    Draw,
}

pub(super) type Body = Vec<(Condition, Role)>;

#[derive(Clone)]
pub(super) struct Clause {
    pub kind: Kind,
    pub written: Arc<Written>,
    /// The number of the statement.
    pub statement: usize,
    /// An atom, or the nodes of an edge.
    pub head: Option<Phrase>,
    /// All of the head, as it is written.
    pub head_phrase: Phrase,
    /// Of a disjunction: an aggregate that holds if at most one head does.
    pub sole: Option<String>,
    /// The predicates of that.
    pub heads_read: Vec<Signature>,
    pub body: Body,
    /// The global ones.
    pub variables: Vec<String>,
}

/// Makes up the names of variables.
#[derive(Clone, Default)]
pub(super) struct Fresh(usize);

impl Fresh {
    /// The leading 0 keeps them apart from those of probabilistic rules.
    pub fn next(&mut self) -> String {
        self.0 += 1;
        format!("{FRESH}0{}", self.0)
    }
}

/// A part of the program with parameters: its number, and their names.
pub(super) type Part<'a> = Option<(usize, &'a [String])>;

pub(super) struct Normaliser<'a> {
    pub written: &'a Arc<Written>,
    pub statement: usize,
    pub part: Part<'a>,
    pub fresh: &'a mut Fresh,
}

impl Normaliser<'_> {
    pub fn clauses(&mut self, rule: &Rule) -> Vec<Clause> {
        let mut body: Body = rule.body.iter().map(|condition| (condition.clone(), Role::Written)).collect();
        if let Some((number, parameters)) = self.part {
            let variables = Vec::from_iter(parameters.iter().map(|name| format!("{PARAMETER}{name}")));
            let atom = Phrase::atom(&format!("{PART}{number}"), &variables);
            body.insert(0, (Condition::Literal(Literal::atom(atom)), Role::Part));
        }
        match &rule.head {
            Head::Disjunction(elements) => self.of_disjunction(rule, elements, body),
            Head::Choice(aggregate, _) => self.of_choice(rule, aggregate, body),
            Head::Chance(atoms) if atoms.len() > 1 => self.of_annotated_disjunction(rule, atoms, body),
            Head::Chance(atoms) => self.variants(rule, Kind::Chance, Some(&atoms[0]), &body),
            Head::Edge(nodes) => self.variants(rule, Kind::Edge, Some(nodes), &body),
        }
    }

    fn of_choice(&mut self, rule: &Rule, aggregate: &Aggregate, mut body: Body) -> Vec<Clause> {
        let guards = aggregate.guards.iter().map(|(_, term)| term);
        let globals = variables(guards.chain(outside(&body)));
        let (mut clauses, mut guarded) = (Vec::new(), body.clone());
        guarded.extend(guards_have_values(aggregate).map(equation));
        for element in &aggregate.elements {
            clauses.extend(self.of_element(rule, Kind::Choice, element, &globals, &guarded));
        }
        if !aggregate.guards.is_empty() {
            body.push((Condition::Aggregate(Aggregate { nots: 1, ..aggregate.clone() }), Role::OfHead));
            clauses.extend(self.variants(rule, Kind::Bound, None, &body));
        }
        clauses
    }

    fn of_disjunction(&mut self, rule: &Rule, elements: &[Element], mut body: Body) -> Vec<Clause> {
        let literal = |element: &Element| element.literal.clone().expect("a disjunction has literals");
        // A literal that is no atom derives nothing. The rule applies where it is false.
        let (tests, others): (Vec<&Element>, Vec<&Element>) = elements
            .iter()
            .partition(|element| element.condition.is_empty() && !literal(element).is_positive_atom());
        body.extend(
            tests.into_iter().map(|test| (Condition::Literal(literal(test).negated()), Role::OfHead)),
        );
        match others[..] {
            [] => return self.variants(rule, Kind::Constraint, None, &body),
            [only] if only.condition.is_empty() => {
                let kind =
                    if body.iter().all(|(_, role)| *role == Role::Part) { Kind::Fact } else { Kind::Rule };
                return self.variants(rule, kind, Some(&literal(only).phrase), &body);
            }
            _ => {}
        }
        let plain = others.iter().filter(|element| element.condition.is_empty());
        let plain = Vec::from_iter(
            plain.filter_map(|element| element.literal.as_ref()).map(|literal| &literal.phrase),
        );
        let globals = variables(plain.iter().copied().chain(outside(&body)));
        let code = |element: &&Element| {
            format!(
                "{} : {}",
                literal(element).text(),
                Vec::from_iter(element.condition.iter().map(Literal::text)).join(", ")
            )
        };
        let sole = format!("{{ {} }} <= 1", Vec::from_iter(others.iter().map(code)).join("; "));
        let mut clauses = Vec::new();
        for element in &others {
            clauses.extend(self.of_element(rule, Kind::Disjunction, element, &globals, &body));
        }
        let read = Vec::from_iter(others.iter().flat_map(|element| element.signatures()));
        for clause in &mut clauses {
            (clause.sole, clause.heads_read) = (Some(sole.clone()), read.clone());
        }
        if plain.is_empty() {
            body.push((Condition::Aggregate(no_head_left(&others, &rule.head_phrase)), Role::OfHead));
            clauses.extend(self.variants(rule, Kind::Bound, None, &body));
        }
        clauses
    }

    fn of_element(
        &mut self,
        rule: &Rule,
        kind: Kind,
        element: &Element,
        globals: &[String],
        body: &Body,
    ) -> Vec<Clause> {
        let Some(literal) = element.literal.as_ref().filter(|literal| literal.is_positive_atom()) else {
            return Vec::new();
        };
        // An aggregate of the body may have a local variable of the same name.
        let renamed = |literal: &Literal| {
            let mut literal = literal.clone();
            literal.phrase.rename(|name| {
                (!globals.iter().any(|global| global == name)).then(|| format!("{LOCAL}{name}"))
            });
            literal
        };
        let condition =
            element.condition.iter().map(|literal| (Condition::Literal(renamed(literal)), Role::OfHead));
        self.variants(
            rule,
            kind,
            Some(&renamed(literal).phrase),
            &body.iter().cloned().chain(condition).collect(),
        )
    }

    /// Each instance draws at most one head: `DRAW(statement, variant, head, values...)`.
    fn of_annotated_disjunction(&mut self, rule: &Rule, atoms: &[Phrase], body: Body) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for (variant, clause) in self.variants(rule, Kind::Chance, None, &body).into_iter().enumerate() {
            for (place, atom) in atoms.iter().enumerate() {
                let draw =
                    Phrase::atom(&format!("{DRAW}{}_{variant}_{place}", self.statement), &clause.variables);
                let mut clause = Clause { head: Some(atom.clone()), ..clause.clone() };
                clause.body.push((Condition::Literal(Literal::atom(draw)), Role::Draw));
                clauses.push(clause);
            }
        }
        clauses
    }

    /// One clause for each way to take the pools.
    fn variants(&mut self, rule: &Rule, kind: Kind, head: Option<&Phrase>, body: &Body) -> Vec<Clause> {
        let mut clauses = Vec::new();
        for mut head in head.map_or(vec![None], |head| head.unpooled().into_iter().map(Some).collect()) {
            let lifted = head.iter_mut().flat_map(|head| head.lift_intervals(|| self.fresh.next()));
            let body = body.iter().cloned().chain(lifted.map(equation)).collect();
            for body in expanded(body, self.fresh) {
                let (written, head_phrase) = (Arc::clone(self.written), rule.head_phrase.clone());
                let (variables, head) = (variables(head.iter().chain(outside(&body))), head.clone());
                clauses.push(Clause {
                    kind,
                    written,
                    statement: self.statement,
                    head,
                    head_phrase,
                    sole: None,
                    heads_read: Vec::new(),
                    body,
                    variables,
                });
            }
        }
        clauses
    }
}

/// Tests that hold where the bounds of a choice have values. With one such as `1/0`, the grounder drops the choice too.
pub(super) fn guards_have_values(choice: &Aggregate) -> impl Iterator<Item = Phrase> {
    choice
        .guards
        .iter()
        .filter(|(_, term)| !term.is_one_word())
        .map(|(_, term)| Phrase::parse(&format!("{term} = {term}")))
}

pub(super) fn equation(phrase: Phrase) -> (Condition, Role) {
    (Condition::Literal(Literal::test(phrase)), Role::Equation)
}

/// The bodies that have no pool and no interval in their atoms, and together mean the same.
pub(super) fn expanded(body: Body, fresh: &mut Fresh) -> Vec<Body> {
    let mut bodies = vec![Body::new()];
    for (condition, role) in body {
        let mut alternatives = Vec::new();
        match condition {
            Condition::Literal(literal) if literal.is_atom => {
                for mut phrase in literal.phrase.unpooled() {
                    let equations = phrase.lift_intervals(|| fresh.next()).into_iter().map(equation);
                    let literal = (Condition::Literal(Literal { phrase, ..literal.clone() }), role);
                    alternatives.push(Body::from_iter([literal].into_iter().chain(equations)));
                }
            }
            other => alternatives.push(vec![(other, role)]),
        }
        if let [only] = &mut alternatives[..] {
            for body in &mut bodies {
                body.extend(only.iter().cloned());
            }
        } else {
            bodies = bodies
                .iter()
                .flat_map(|body| alternatives.iter().map(|more| [&body[..], more].concat()))
                .collect();
        }
    }
    bodies
}

/// The conditions of a disjunction's elements can leave it with nothing that could hold. It is a constraint then.
fn no_head_left(elements: &[&Element], phrase: &Phrase) -> Aggregate {
    let without_atom = |element: &&Element| {
        let test = element.literal.iter().filter(|literal| !literal.is_positive_atom());
        Element {
            tuple: Some(Phrase::default()),
            literal: None,
            condition: test.chain(&element.condition).cloned().collect(),
        }
    };
    let elements = Vec::from_iter(elements.iter().map(without_atom));
    let code = |element: &Element| {
        format!("0 : {}", Vec::from_iter(element.condition.iter().map(Literal::text)).join(", "))
    };
    let code = format!("1 <= #count {{ {} }}", Vec::from_iter(elements.iter().map(code)).join("; "));
    let guards = vec![(Relation::AtLeast, Phrase::number("1"))];
    Aggregate { nots: 1, code, phrase: phrase.clone(), function: Function::Count, guards, elements }
}

pub(super) fn outside(body: &Body) -> impl Iterator<Item = &Phrase> {
    body.iter().flat_map(|(condition, _)| condition.outside())
}

/// Each once, in their order.
pub(super) fn variables<'a>(phrases: impl Iterator<Item = &'a Phrase>) -> Vec<String> {
    IndexSet::<&str>::from_iter(phrases.flat_map(Phrase::variables)).into_iter().map(str::to_owned).collect()
}

/// The values of some variables, as the grounder prints them.
#[derive(Clone, Default)]
pub(super) struct Binding<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Binding<'a> {
    pub fn new(variables: &'a [String], values: &[&'a str]) -> Binding<'a> {
        Binding(variables.iter().map(String::as_str).zip(values.iter().copied()).collect())
    }

    /// A phrase with these values, as the user would write it.
    pub fn put_into(&self, phrase: &Phrase) -> String {
        let value = |variable: &str| self.0.iter().find(|pair| pair.0 == variable).map(|pair| pair.1);
        names::for_user(&phrase.with(&value)).into_owned()
    }

    pub fn put_into_condition(&self, condition: &Condition) -> String {
        let (Condition::Literal(Literal { nots, phrase, .. })
        | Condition::Aggregate(Aggregate { nots, phrase, .. })) = condition;
        "not ".repeat(*nots) + &self.put_into(phrase)
    }
}

impl Clause {
    /// `atom` is the head's, and `known` gives the text of a condition by its place, if the grounder has worked them out.
    pub fn cite(
        &self,
        binding: &Binding<'_>,
        atom: Option<&str>,
        known: impl Fn(usize) -> Option<String>,
    ) -> Citation {
        let mut instance = match (self.kind, atom) {
            (Kind::Fact | Kind::Rule, Some(atom))
                if self.body.iter().all(|(_, role)| *role != Role::OfHead) =>
            {
                atom.to_owned()
            }
            _ => binding.put_into(&self.head_phrase),
        };
        let mut separator = if self.kind == Kind::Edge { " : " } else { " :- " };
        for (place, (condition, _)) in
            self.body.iter().enumerate().filter(|(_, (_, role))| *role == Role::Written)
        {
            instance
                .extend([separator, &known(place).unwrap_or_else(|| binding.put_into_condition(condition))]);
            let is_conditional =
                matches!(condition, Condition::Aggregate(aggregate) if aggregate.function == Function::All);
            separator = if is_conditional { "; " } else { ", " };
        }
        let instance =
            if instance.is_empty() { ":- .".into() } else { format!("{}.", instance.trim_start()) };
        let value = |variable: &String| {
            let (_, value) = binding.0.iter().find(|pair| pair.0 == variable)?;
            Some((names::variable_for_user(variable)?.to_owned(), names::for_user(value).into_owned()))
        };
        let values = self.variables.iter().filter_map(value).collect();
        Citation { kind: self.kind, written: Some(Arc::clone(&self.written)), instance, values }
    }
}
