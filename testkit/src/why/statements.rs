//! Small random programs with variables, which the test grounds and evaluates by itself.

use std::collections::BTreeSet;

use crate::Dice;

const PREDICATES: [&str; 4] = ["p", "q", "r", "s"];

pub type Atoms = BTreeSet<String>;

#[derive(Clone, Debug)]
pub enum Condition {
    /// An atom under so many `not`.
    Literal(usize, String),
    /// `#sum{ Z : predicate(Z) } relation bound`, where `Z` is 1 or 2.
    Sum(&'static str, &'static str, i64),
}

#[derive(Clone, Debug)]
pub enum Head {
    None,
    /// One atom, or a disjunction.
    Atoms(Vec<String>),
    /// With the least and the greatest number, if it has bounds.
    Choice(Vec<String>, Option<(i64, i64)>),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub head: Head,
    pub body: Vec<Condition>,
}

pub fn atom(dice: &mut Dice<'_>, terms: &[&str]) -> String {
    format!("{}({})", dice.pick(&PREDICATES), dice.pick(terms))
}

pub fn program(dice: &mut Dice<'_>) -> Vec<Statement> {
    let fact = |atom: String| Statement { head: Head::Atoms(vec![atom]), body: Vec::new() };
    let mut statements = vec![fact("d(1)".into()), fact("d(2)".into())];
    statements.extend(dice.list(0..=1, |dice| fact(atom(dice, &["1", "2"]))));
    statements.extend(dice.list(4..=10, statement));
    statements
}

fn statement(dice: &mut Dice<'_>) -> Statement {
    let terms = ["X", "X", "X", "Y", "1", "2"];
    let pair = |dice: &mut Dice<'_>| {
        let first = dice.below(PREDICATES.len());
        let second = (first + 1 + dice.below(PREDICATES.len() - 1)) % PREDICATES.len();
        Vec::from([first, second].map(|place| format!("{}({})", PREDICATES[place], dice.pick(&terms))))
    };
    let (head, length) = match dice.below(12) {
        0..3 => (Head::None, 1..=3),
        3..5 => (Head::Choice(vec![atom(dice, &terms)], None), 0..=1),
        5 => (Head::Choice(pair(dice), Some(dice.pick(&[(1, 1), (1, 2), (0, 1), (2, 2)]))), 0..=1),
        6 => (Head::Atoms(pair(dice)), 0..=1),
        _ => (Head::Atoms(vec![atom(dice, &terms)]), 1..=2),
    };
    let body = dice.list(length, |dice| match dice.below(12) {
        0..2 => {
            Condition::Sum(dice.pick(&PREDICATES), dice.pick(&[">=", ">=", "<=", "="]), dice.within(1..=3))
        }
        2..5 => Condition::Literal(1, atom(dice, &terms)),
        5 if dice.one_in(2) => Condition::Literal(2, atom(dice, &terms)),
        _ => Condition::Literal(0, atom(dice, &terms)),
    });
    let mut statement = Statement { head, body };
    for variable in statement.variables() {
        statement.body.push(Condition::Literal(0, format!("d({variable})")));
    }
    statement
}

impl Condition {
    /// Whether it holds in the reduct by `model`, for every set from `derived` up to `model`.
    pub fn follows(&self, derived: &Atoms, model: &Atoms) -> bool {
        match self {
            Condition::Literal(0, atom) => derived.contains(atom),
            Condition::Literal(nots, atom) => model.contains(atom) == (*nots == 2),
            Condition::Sum(predicate, relation, bound) => {
                let sum = |atoms: &Atoms| {
                    (1..=2).filter(|z| atoms.contains(&format!("{predicate}({z})"))).sum::<i64>()
                };
                (*relation == "<=" || sum(derived) >= *bound) && (*relation == ">=" || sum(model) <= *bound)
            }
        }
    }
}

impl Statement {
    pub fn heads(&self) -> &[String] {
        match &self.head {
            Head::None => &[],
            Head::Atoms(atoms) | Head::Choice(atoms, _) => atoms,
        }
    }

    fn variables(&self) -> Vec<&'static str> {
        ["X", "Y"].into_iter().filter(|variable| self.text(false).contains(variable)).collect()
    }

    pub fn with(&self, values: &[(String, String)]) -> Statement {
        let put =
            |atom: &String| values.iter().fold(atom.clone(), |atom, (name, value)| atom.replace(name, value));
        let head = match &self.head {
            Head::None => Head::None,
            Head::Atoms(atoms) => Head::Atoms(atoms.iter().map(put).collect()),
            Head::Choice(atoms, bounds) => Head::Choice(atoms.iter().map(put).collect(), *bounds),
        };
        let condition = |condition: &Condition| match condition {
            Condition::Literal(nots, atom) => Condition::Literal(*nots, put(atom)),
            sum => sum.clone(),
        };
        Statement { head, body: self.body.iter().map(condition).collect() }
    }

    pub fn instances(&self) -> Vec<Statement> {
        self.variables().into_iter().fold(vec![self.clone()], |all, variable| {
            let both = |partial: &Statement| {
                ["1", "2"].map(|value| partial.with(&[(variable.into(), value.into())]))
            };
            all.iter().flat_map(both).collect()
        })
    }

    /// What is left of it when all constraints and bounds are gone.
    pub fn relaxed(&self) -> Option<Statement> {
        match &self.head {
            Head::None => None,
            Head::Choice(atoms, _) => {
                Some(Statement { head: Head::Choice(atoms.clone(), None), ..self.clone() })
            }
            Head::Atoms(_) => Some(self.clone()),
        }
    }

    /// With `is_spelt_out`, a sum has no local variable.
    pub fn text(&self, is_spelt_out: bool) -> String {
        let head = match &self.head {
            Head::None => String::new(),
            Head::Atoms(atoms) => atoms.join("; "),
            Head::Choice(atoms, None) => format!("{{ {} }}", atoms.join("; ")),
            Head::Choice(atoms, Some((least, most))) => format!("{least} {{ {} }} {most}", atoms.join("; ")),
        };
        let body = self.body.iter().map(|condition| match condition {
            Condition::Literal(nots, atom) => "not ".repeat(*nots) + atom,
            Condition::Sum(name, relation, bound) if is_spelt_out => {
                format!("#sum{{ 1 : {name}(1); 2 : {name}(2) }} {relation} {bound}")
            }
            Condition::Sum(name, relation, bound) => format!("#sum{{ Z : {name}(Z) }} {relation} {bound}"),
        });
        let neck = if self.body.is_empty() { "" } else { " :- " };
        format!("{head}{neck}{}.", Vec::from_iter(body).join(", ")).trim().to_owned()
    }
}
