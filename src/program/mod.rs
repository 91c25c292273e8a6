//! The ground program, in flat arrays.
//!
//! A body is a conjunction of literals. An aggregate is a *sum*: an atom of a special kind that stands for
//! `weight of the true terms >= bound`. Sums nest, never in a cycle, and add no level of their own, so
//! any monotone condition is a sum, and any convex one is a sum and a negated sum.

mod aggregate;
mod atom;
mod chances;
mod convex;
mod definitions;
mod directives;
mod externals;
mod head_cycles;
mod heuristics;
mod layers;
mod names;
mod provenance;
mod reader_state;
mod saturation;
mod well_founded;
mod worlds;

use std::collections::BTreeMap;

use num_rational::BigRational;

pub use aggregate::Monotone;
pub use atom::{Atom, Literal};
pub(crate) use definitions::{Definitions, Form};
pub use externals::External;
pub(crate) use head_cycles::HeadCycleComponent;
pub(crate) use heuristics::{Heuristic, Heuristics, Modifier};
pub(crate) use layers::{Layer, Layers};
pub(crate) use names::Names;
pub(crate) use provenance::Origin;
use provenance::Provenance;
use reader_state::ReaderState;
pub(crate) use reader_state::{Chance, HeadPattern, Questions};
pub(crate) use well_founded::Truth;
use worlds::Inquiry;
pub(crate) use worlds::Worlds;

use crate::support::flat::Span;

const NO_SUM: u32 = u32::MAX;

/// A ground answer-set program.
///
/// Build one with the methods here, or read one with [`Reader`](crate::Reader). An [`Atom`] or [`Literal`]
/// belongs to the program that made it; using it in another is a bug and may panic.
///
/// ```
/// use tocsat::{Options, Program};
///
/// // {a}.  b :- a.  b :- c.  c :- b.
/// let mut program = Program::new();
/// let [a, b, c] = ["a", "b", "c"].map(|name| program.shown_atom(name));
/// program.choice(&[a], &[]);
/// program.rule(b, &[a.into()]);
/// program.rule(b, &[c.into()]);
/// program.rule(c, &[b.into()]);
///
/// let cnf = tocsat::compile(program, &Options::default())?;
/// assert_eq!(cnf.answer_sets().count(), 2);
/// # Ok::<(), tocsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    /// For each atom, its place in `sums` or `NO_SUM`.
    sum_places: Vec<u32>,
    pub(crate) sums: Vec<Sum>,
    pub(crate) terms: Vec<Term>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) disjunctions: Vec<Disjunction>,
    pub(crate) literals: Vec<Literal>,
    pub(crate) outputs: Vec<Output>,
    /// The weighted literals to minimize, by priority.
    pub(crate) objective: BTreeMap<i32, Vec<(Literal, i64)>>,
    pub(crate) externals: Vec<externals::Declaration>,
    pub(crate) projection: Option<Vec<Atom>>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) heuristics: Heuristics,
    /// Literals that a solver will be asked to assume, so that their values must be exact.
    pub(crate) assumable: Vec<Literal>,
    /// For weighted counting: a literal's weights when true and when false.
    pub(crate) weights: Option<Vec<(Literal, [BigRational; 2])>>,
    /// The text of all symbols and names.
    pub(crate) text: String,
    pub(crate) provenance: Provenance,
    pub(crate) reading: ReaderState,
    pub(crate) inquiry: Inquiry,
    /// The places in `rules` of the constraints that only select among the answer sets, as evidence does.
    assumptions: Vec<usize>,
    /// The aggregates that are not convex, by the atoms that stand for them.
    saturated: BTreeMap<Atom, saturation::Abstract>,
}

/// A normal rule, a choice rule with one head atom, or a constraint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    /// The head atom, negated for a choice; `Literal::TRUE` for a constraint.
    head: Literal,
    pub body: Span,
}

impl Rule {
    #[inline]
    pub fn head(&self) -> Option<Atom> {
        (self.head != Literal::TRUE).then(|| self.head.atom())
    }

    #[inline]
    pub fn is_choice(&self) -> bool {
        self.head.is_negative()
    }
}

/// A rule with two or more different head atoms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disjunction {
    pub heads: Span,
    pub body: Span,
    pub origin: Option<Origin>,
    /// How many of `Program::rules` came before it.
    rules_before: usize,
    /// Whether a head stops being external. One that is part of an aggregate does not make it so.
    defines_heads: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sum {
    pub atom: Atom,
    pub bound: u64,
    pub terms: Span,
    /// How many sums deep this one is.
    depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub literal: Literal,
    pub weight: u32,
}

/// A symbol that is shown when its condition holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Output {
    pub symbol: Span,
    pub condition: Literal,
}

/// An edge of the graph that must stay acyclic, present when its condition holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub condition: Literal,
}

impl Default for Program {
    fn default() -> Program {
        Program::new()
    }
}

impl Program {
    /// The empty program.
    pub fn new() -> Program {
        // Atom 0 is the sum that always holds.
        Program {
            sum_places: vec![0],
            sums: vec![Sum { atom: Atom(0), bound: 0, terms: Span::default(), depth: 0 }],
            terms: Vec::new(),
            rules: Vec::new(),
            disjunctions: Vec::new(),
            literals: Vec::new(),
            outputs: Vec::new(),
            objective: BTreeMap::new(),
            externals: Vec::new(),
            projection: None,
            edges: Vec::new(),
            heuristics: Heuristics::default(),
            assumable: Vec::new(),
            weights: None,
            text: String::new(),
            provenance: Provenance { numbers: vec![0], ..Provenance::default() },
            reading: ReaderState::default(),
            inquiry: Inquiry::default(),
            assumptions: Vec::new(),
            saturated: BTreeMap::new(),
        }
    }

    /// A new atom that answer sets do not show.
    #[inline]
    pub fn hidden_atom(&mut self) -> Atom {
        self.sum_places.push(NO_SUM);
        self.provenance.numbers.push(0);
        Atom(self.sum_places.len() as u32 - 1)
    }

    /// A new atom that answer sets show as `name`.
    pub fn shown_atom(&mut self, name: &str) -> Atom {
        let atom = self.hidden_atom();
        self.show(name, &[atom.into()]);
        atom
    }

    /// Adds `head :- body.`
    #[inline]
    pub fn rule(&mut self, head: Atom, body: &[Literal]) {
        self.push_rule(head.positive(), body);
    }

    /// Adds `:- body.`
    #[inline]
    pub fn constraint(&mut self, body: &[Literal]) {
        self.push_rule(Literal::TRUE, body);
    }

    /// Adds `{heads} :- body.`
    pub fn choice(&mut self, heads: &[Atom], body: &[Literal]) {
        let shared = (heads.len() > 1 && body.len() > 1).then(|| [self.all(body)]);
        for &head in heads {
            self.push_rule(!head, shared.as_ref().map_or(body, |shared| shared));
        }
    }

    /// Adds `head_1 ; ... ; head_n :- body.`
    pub fn disjunction(&mut self, heads: &[Atom], body: &[Literal]) {
        self.disjunction_at(heads, body, None);
    }

    #[inline]
    pub(crate) fn disjunction_at(&mut self, heads: &[Atom], body: &[Literal], origin: Option<Origin>) {
        match heads {
            [] => self.constraint(body),
            [head, rest @ ..] if rest.iter().all(|other| other == head) => self.rule(*head, body),
            _ => {
                let mut heads: Vec<Literal> = heads.iter().map(|head| head.positive()).collect();
                heads.sort_unstable();
                heads.dedup();
                let heads = Span::append(&mut self.literals, heads);
                let body = Span::append(&mut self.literals, body.iter().copied());
                let rules_before = self.rules.len();
                self.disjunctions.push(Disjunction {
                    heads,
                    body,
                    origin,
                    rules_before,
                    defines_heads: true,
                });
            }
        }
    }

    #[inline]
    fn push_rule(&mut self, head: Literal, body: &[Literal]) {
        let body = Span::append(&mut self.literals, body.iter().copied());
        self.rules.push(Rule { head, body });
    }

    /// The number of atoms, sums included.
    #[inline]
    pub(crate) fn atom_count(&self) -> usize {
        self.sum_places.len()
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = Atom> + Clone + use<> {
        (0..self.atom_count() as u32).map(Atom)
    }

    #[inline]
    pub(crate) fn literals(&self, span: Span) -> &[Literal] {
        &self.literals[span.range()]
    }

    #[inline]
    pub(crate) fn terms(&self, sum: &Sum) -> &[Term] {
        &self.terms[sum.terms.range()]
    }

    /// The place in `sums` of the sum that this atom stands for.
    #[inline]
    pub(crate) fn sum_place(&self, atom: Atom) -> Option<usize> {
        let place = self.sum_places[atom.index()];
        (place != NO_SUM).then_some(place as usize)
    }

    #[inline]
    pub(crate) fn sum(&self, atom: Atom) -> Option<&Sum> {
        self.sum_place(atom).map(|place| &self.sums[place])
    }

    /// The positive dependency graph: an edge from each head or sum to each atom that it uses positively.
    pub(crate) fn positive_edges(&self) -> Vec<(u32, u32)> {
        let mut edges = Vec::with_capacity(self.literals.len() + self.terms.len());
        let mut depend = |head: Atom, literal: &Literal| {
            edges.extend(literal.positive_atom().map(|atom| (head.0, atom.0)));
        };
        for rule in &self.rules {
            if let Some(head) = rule.head() {
                for literal in self.literals(rule.body) {
                    depend(head, literal);
                }
            }
        }
        for rule in &self.disjunctions {
            for head in self.literals(rule.heads) {
                for literal in self.literals(rule.body) {
                    depend(head.atom(), literal);
                }
            }
        }
        for sum in &self.sums {
            for term in self.terms(sum) {
                depend(sum.atom, &term.literal);
            }
        }
        edges
    }
}
