//! The sets that a program states: by a bound on a sum, or by constraints on pairs beside one that demands an atom.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::rules::{Expansion, Rules};
use super::sets::{Basis, Sets};
use crate::analysis::parameters::{DEEPEST_BOUND, MOST_VALUES};
use crate::program::{Atom, Literal};

/// The conjunctions under which a bound on some atoms is stated. An empty one always holds.
#[derive(Default)]
struct Guards {
    at_most_one: FxHashSet<Vec<Literal>>,
    at_least_one: Vec<Vec<Literal>>,
}

/// By the open atoms, sorted.
type Bounds = IndexMap<Vec<Atom>, Guards, FxBuildHasher>;

pub(super) fn add_all(rules: Rules<'_>, sets: &mut Sets) {
    let (mut bounds, mut pairs) = (Bounds::default(), FxHashSet::default());
    for sum in &rules.program.sums {
        if let Some(value) = rules.value(sum.atom.into()) {
            note_sum(rules, sum.atom.positive().complemented_if(!value), &Vec::new, &mut bounds);
        }
    }
    for rule in rules.all_live().filter(|rule| !rule.is_choice()) {
        let body: Vec<Literal> = rules.open_body(rule).collect();
        let head = rule.head().filter(|&head| rules.value(head.into()) != Some(false));
        if body.iter().all(|literal| literal.is_negative()) {
            // `:- not a, not b.` and `a :- not b.` both demand one of the atoms.
            let literals = body.iter().map(|literal| literal.complement()).chain(head.map(Atom::positive));
            if let Some(atoms) = open_atoms(rules, literals) {
                bounds.entry(atoms).or_default().at_least_one.push(Vec::new());
            }
        }
        if let (None, &[a, b]) = (head, &body[..]) {
            pairs.insert([a.min(b), a.max(b)]);
        }
        for &literal in body.iter().filter(|_| head.is_none() && body.len() <= MOST_VALUES) {
            // Where the rest of a constraint holds, this literal is false.
            let guard = || body.iter().copied().filter(|&other| other != literal).collect();
            note_consequences(rules, literal.complement(), 0, &guard, &mut bounds);
        }
    }
    let (singles, larger): (Vec<_>, Vec<_>) = bounds.into_iter().partition(|(atoms, _)| atoms.len() == 1);
    for (atoms, guards) in larger.into_iter().chain(singles) {
        let is_set = match atoms[..] {
            _ if atoms.iter().any(|&atom| sets.of(atom).is_some()) => false,
            // A row with one possible value still tells where that is sure to hold.
            [only] => is_conditional_choice(rules, only),
            _ => is_bounded(rules, &atoms, &guards) || exclude_each_other(rules, &atoms, &pairs),
        };
        if is_set {
            sets.add(&atoms, Basis::Bound { demands: guards.at_least_one });
        }
    }
}

fn is_conditional_choice(rules: Rules<'_>, atom: Atom) -> bool {
    rules.sole_body(atom).is_some_and(|body| body.is_choice && !body.literals.is_empty())
}

fn written_out(rules: Rules<'_>, literals: impl Iterator<Item = Literal>) -> Vec<Literal> {
    rules.expand(literals, |_, depth| if depth == 0 { Expansion::Replace } else { Expansion::Keep })
}

/// Follows a literal that holds under the guard through the atoms that a grounder puts around a bound.
fn note_consequences(
    rules: Rules<'_>,
    literal: Literal,
    depth: usize,
    guard: &dyn Fn() -> Vec<Literal>,
    bounds: &mut Bounds,
) {
    note_sum(rules, literal, guard, bounds);
    let Some(body) = (depth < DEEPEST_BOUND).then(|| rules.sole_body(literal.atom())).flatten() else {
        return;
    };
    if body.is_choice && !literal.is_negative() && !body.literals.is_empty() && rules.is_open(literal.atom())
    {
        bounds.entry(vec![literal.atom()]).or_default().at_least_one.push(guard());
    }
    match body.literals[..] {
        [only] if literal.is_negative() && !body.is_choice => {
            note_consequences(rules, only.complement(), depth + 1, guard, bounds);
        }
        [_] | [_, _] if !literal.is_negative() => {
            for implied in body.literals {
                note_consequences(rules, implied, depth + 1, guard, bounds);
            }
        }
        _ => {}
    }
}

/// Takes a literal that holds under the guard, if it bounds a sum.
fn note_sum(rules: Rules<'_>, literal: Literal, guard: &dyn Fn() -> Vec<Literal>, bounds: &mut Bounds) {
    let Some(sum) = rules.program.sum(literal.atom()).filter(|sum| sum.terms.len() <= 4 * MOST_VALUES) else {
        return;
    };
    let terms = rules.program.terms(sum);
    let Some(atoms) = open_atoms(rules, terms.iter().map(|term| term.literal)) else { return };
    // No term is true already, so a sum that reaches its bound has a true atom. One that does not lacks two of them,
    // if any two terms would reach it.
    if !literal.is_negative() {
        bounds.entry(atoms).or_default().at_least_one.push(guard());
    } else if terms.iter().all(|term| 2 * u64::from(term.weight) >= sum.bound) {
        bounds.entry(atoms).or_default().at_most_one.insert(written_out(rules, guard().into_iter()));
    }
}

/// The literals that are not false, if they are a few open atoms.
fn open_atoms(rules: Rules<'_>, literals: impl Iterator<Item = Literal>) -> Option<Vec<Atom>> {
    let is_open_atom = |atom: &Atom| rules.is_open(*atom) && rules.program.sum(*atom).is_none();
    let possible = literals.filter(|&literal| rules.value(literal) != Some(false));
    let mut atoms =
        possible.map(|literal| literal.positive_atom().filter(is_open_atom)).collect::<Option<Vec<_>>>()?;
    atoms.sort_unstable();
    atoms.dedup();
    (1..=MOST_VALUES).contains(&atoms.len()).then_some(atoms)
}

/// The upper bound always holds, or it does under each body that can make one of the atoms true.
fn is_bounded(rules: Rules<'_>, atoms: &[Atom], guards: &Guards) -> bool {
    let mut bodies = atoms.iter().flat_map(|&atom| rules.of(atom)).map(|rule| rules.open_body(rule));
    guards.at_most_one.contains(&Vec::new())
        || !guards.at_most_one.is_empty()
            && bodies.all(|body| {
                let body = written_out(rules, body);
                // The heads of a choice may share a sum for its body, which then takes one more step.
                guards.at_most_one.contains(&body)
                    || guards.at_most_one.contains(&written_out(rules, body.into_iter()))
            })
}

/// For each two, a constraint forbids both, or one needs the negation of the other, as in a shifted disjunction.
fn exclude_each_other(rules: Rules<'_>, atoms: &[Atom], pairs: &FxHashSet<[Literal; 2]>) -> bool {
    atoms.iter().enumerate().all(|(place, &atom)| {
        let needed = rules.sole_body(atom).map(|body| body.literals).unwrap_or_default();
        let excludes =
            |&other: &Atom| pairs.contains(&[other.into(), atom.into()]) || needed.contains(&!other);
        atoms[..place].iter().all(excludes)
    })
}
