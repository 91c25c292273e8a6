//! A ground program in a form of its own, which shares nothing with tocsat, and its text and aspif.

use std::fmt::Write;

use crate::generate::Script;

/// An atom's number from 1, negated for `not`.
pub type Literal = i64;

/// What a rule derives. A disjunction of no atoms makes a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// At least one of the atoms.
    Disjunction,
    /// Any of the atoms.
    Choice,
}

/// A rule whose body is `terms >= bound`. A plain body has unit weights and needs them all.
#[derive(Clone, Debug)]
pub struct Rule {
    /// How the atoms are derived.
    pub head: Head,
    /// The atoms of the head.
    pub atoms: Vec<Literal>,
    /// Literals and their weights, which are positive.
    pub terms: Vec<(Literal, i64)>,
    /// `None` for a plain body.
    pub bound: Option<i64>,
}

/// A program on the atoms `1..=atom_count`, which text calls `p1`, `p2` and so on.
#[derive(Clone, Debug, Default)]
pub struct Ground {
    /// The highest atom.
    pub atom_count: i64,
    /// The rules and constraints.
    pub rules: Vec<Rule>,
    /// The two nodes and the condition of each `#edge`.
    pub edges: Vec<(usize, usize, Literal)>,
    /// Symbols and their conditions. A symbol may come more than once.
    pub shown: Vec<(String, Literal)>,
    /// The priority, literal and weight of each term of the objective.
    pub costs: Vec<(i64, Literal, i64)>,
}

impl Ground {
    /// So many new atoms.
    pub fn atoms(&mut self, count: usize) -> Vec<Literal> {
        self.atom_count += count as i64;
        (self.atom_count - count as i64 + 1..=self.atom_count).collect()
    }

    /// A new atom.
    pub fn atom(&mut self) -> Literal {
        self.atoms(1)[0]
    }

    /// So many new atoms that are chosen freely.
    pub fn free_atoms(&mut self, count: usize) -> Vec<Literal> {
        let atoms = self.atoms(count);
        self.add(Head::Choice, &atoms, &[]);
        atoms
    }

    /// Adds a rule with a plain body.
    pub fn add(&mut self, head: Head, atoms: &[Literal], body: &[Literal]) {
        let terms = body.iter().map(|&literal| (literal, 1)).collect();
        self.rules.push(Rule { head, atoms: atoms.to_vec(), terms, bound: None });
    }

    /// Adds `head :- body.`
    pub fn rule(&mut self, head: Literal, body: &[Literal]) {
        self.add(Head::Disjunction, &[head], body);
    }

    /// Adds `:- body.`
    pub fn forbid(&mut self, body: &[Literal]) {
        self.add(Head::Disjunction, &[], body);
    }

    /// Adds `atoms :- bound {literals}.`
    pub fn at_least(&mut self, atoms: &[Literal], bound: i64, literals: &[Literal]) {
        let terms = literals.iter().map(|&literal| (literal, 1)).collect();
        self.rules.push(Rule { head: Head::Disjunction, atoms: atoms.to_vec(), terms, bound: Some(bound) });
    }

    /// The program in aspif.
    pub fn aspif(&self) -> Script {
        let mut statements = Vec::new();
        for Rule { head, atoms, terms, bound } in &self.rules {
            let mut line = format!("1 {} {}", u8::from(*head == Head::Choice), atoms.len());
            line.extend(atoms.iter().map(|atom| format!(" {atom}")));
            let _ = match bound {
                None => write!(line, " 0 {}", terms.len()),
                Some(bound) => write!(line, " 1 {bound} {}", terms.len()),
            };
            for (literal, weight) in terms {
                let _ = write!(line, " {literal}");
                if bound.is_some() {
                    let _ = write!(line, " {weight}");
                }
            }
            statements.push(line);
        }
        statements.extend(self.edges.iter().map(|(from, to, when)| format!("8 {from} {to} 1 {when}")));
        statements
            .extend(self.costs.iter().map(|(level, when, weight)| format!("2 {level} 1 {when} {weight}")));
        statements.extend(self.shown.iter().map(|(name, when)| format!("4 {} {name} 1 {when}", name.len())));
        Script { is_aspif: true, statements }
    }

    /// The program in clingo's language. With edges or costs it needs a grounder.
    pub fn text(&self) -> Script {
        let name =
            |literal: &Literal| format!("{}p{}", if *literal < 0 { "not " } else { "" }, literal.abs());
        let mut statements = vec!["#show.".to_owned()];
        for Rule { head, atoms, terms, bound } in &self.rules {
            let atoms = atoms.iter().map(name).collect::<Vec<_>>().join("; ");
            let head = if *head == Head::Choice { format!("{{{atoms}}}") } else { atoms };
            let element = |(place, (literal, weight)): (usize, &(Literal, i64))| match bound {
                None => name(literal),
                Some(_) => format!("{weight},{place} : {}", name(literal)),
            };
            let body = terms.iter().enumerate().map(element).collect::<Vec<_>>().join("; ");
            statements.push(match bound {
                None => format!("{head} :- {body}."),
                Some(bound) => format!("{head} :- {bound} <= #sum{{{body}}}."),
            });
        }
        statements.extend(
            self.edges.iter().map(|(from, to, when)| format!("#edge ({from},{to}) : {}.", name(when))),
        );
        for (place, (level, when, weight)) in self.costs.iter().enumerate() {
            statements.push(format!(":~ {}. [{weight}@{level},{place}]", name(when)));
        }
        statements
            .extend(self.shown.iter().map(|(symbol, when)| format!("#show {symbol} : {}.", name(when))));
        Script { is_aspif: false, statements }
    }

    /// The text where the built-in reader takes it and `as_text` is set, else the aspif.
    pub fn script(&self, as_text: bool) -> Script {
        if as_text && self.edges.is_empty() && self.costs.is_empty() { self.text() } else { self.aspif() }
    }
}
