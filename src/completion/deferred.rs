//! What an *outline* of the CNF leaves to the engine, which makes its clauses only when a search needs them.
//!
//! A sum whose counter would be large stays a capacity. A cyclic component gets Clark's completion with a gate
//! for each body, and its loops are left to be found.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::bounds::{Bound, Term};
use tocsat_encodings::{ClauseSink, Direction, Lit, Var};

use super::emitter::Emitter;
use crate::analysis::Analysis;
use crate::program::{Atom, Rule};
use crate::shortcut::Shortcut;
use crate::support::flat::Span;

/// The weights of the true terms add up to at most `most`. The terms have different variables, are heavier
/// first, and each fits alone.
#[derive(Clone, Debug)]
pub(crate) struct Capacity {
    pub terms: Vec<Term>,
    pub most: u64,
}

/// The body of a rule of a recursive atom.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub head: Atom,
    /// It is false if a literal of the body is, and can be true whenever the rule derives its head.
    pub gate: Lit,
    /// Its atoms and sums that are in the head's component.
    pub needs: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Deferred {
    pub capacities: Vec<Capacity>,
    pub bodies: Vec<Body>,
    pub needs: Vec<Atom>,
}

impl Deferred {
    pub(super) fn lits_mut(&mut self) -> impl Iterator<Item = &mut Lit> {
        self.bodies.iter_mut().map(|body| &mut body.gate)
    }

    pub(super) fn append(&mut self, other: Deferred) {
        self.capacities.extend(other.capacities);
        for body in other.bodies {
            let needs = Span::append(&mut self.needs, other.needs[body.needs.range()].iter().copied());
            self.bodies.push(Body { needs, ..body });
        }
    }
}

pub(super) fn bound(out: &mut Emitter<'_>, terms: &[Term], bound: Bound) {
    out.shortcuts.add(Shortcut::DeferredSum, 1);
    out.deferred.capacities.extend(capacities(&mut out.clauses, terms, bound));
}

/// Ties the output of a bound to its sum, by a capacity for each direction and by clauses of one literal.
pub(crate) fn capacities(sink: &mut impl ClauseSink, terms: &[Term], bound: Bound) -> Vec<Capacity> {
    let Bound { at_least, output, direction } = bound;
    let (total, mut capacities): (u64, _) = (terms.iter().map(|term| term.weight).sum(), Vec::new());
    if direction.forward() {
        let missing = terms.iter().map(|&Term { lit, weight }| Term { lit: !lit, weight });
        capacities.extend(capacity(sink, missing.chain([Term { lit: output, weight: at_least }]), total));
    }
    if direction.backward() {
        let denial = Term { lit: !output, weight: (total + 1).saturating_sub(at_least) };
        capacities.extend(capacity(sink, terms.iter().copied().chain([denial]), total));
    }
    capacities
}

fn capacity(sink: &mut impl ClauseSink, terms: impl Iterator<Item = Term>, most: u64) -> Option<Capacity> {
    // By variable, its weights when true and when false.
    let mut weights: IndexMap<Var, [u64; 2], FxBuildHasher> = IndexMap::default();
    let mut certain = 0;
    for Term { lit, weight } in terms {
        match lit.var() {
            Some(var) => weights.entry(var).or_default()[usize::from(lit.is_negative())] += weight,
            None if lit == Lit::TRUE => certain += weight,
            None => {}
        }
    }
    certain += weights.values().map(|&[if_true, if_false]| if_true.min(if_false)).sum::<u64>();
    let Some(most) = most.checked_sub(certain) else {
        sink.clause(&[]);
        return None;
    };
    let mut terms = Vec::new();
    for (var, [if_true, if_false]) in weights {
        let term =
            Term { lit: var.positive().negated_if(if_false > if_true), weight: if_true.abs_diff(if_false) };
        if term.weight > most {
            sink.clause(&[!term.lit]);
        } else if term.weight > 0 {
            terms.push(term);
        }
    }
    terms.sort_by_key(|term| std::cmp::Reverse(term.weight));
    (terms.iter().map(|term| term.weight).sum::<u64>() > most).then_some(Capacity { terms, most })
}

/// Adds `a -> OR of its bodies` for some atoms of a cyclic component, and keeps the bodies.
pub(super) fn atoms(out: &mut Emitter<'_>, analysis: &Analysis, atoms: &[Atom]) {
    let direction = std::mem::replace(&mut out.direction, Direction::Both);
    let (mut lits, mut clause) = (Vec::new(), Vec::new());
    for &atom in atoms.iter().filter(|&&atom| analysis.lit(atom) != Lit::FALSE) {
        let (truth, has_one_rule) = (analysis.lit(atom), analysis.rules_of(atom).nth(1).is_none());
        clause.clear();
        clause.push(!truth);
        for rule in analysis.rules_of(atom) {
            lits.clear();
            lits.extend(analysis.body(rule));
            let gate = if has_one_rule { truth } else { out.shared_and(&mut lits) };
            if has_one_rule {
                for &lit in &lits {
                    out.clauses.clause(&[!truth, lit]);
                }
            }
            clause.push(gate);
            keep_body(&mut out.deferred, analysis, atom, rule, gate);
        }
        out.clauses.clause(&clause);
    }
    out.direction = direction;
    out.shortcuts.add(Shortcut::DeferredAtom, atoms.len());
}

fn keep_body(deferred: &mut Deferred, analysis: &Analysis, head: Atom, rule: &Rule, gate: Lit) {
    let literals = analysis.program.literals(rule.body).iter();
    let recursive = literals.filter(|&&literal| analysis.components.is_recursive(head, literal));
    let needs = Span::append(&mut deferred.needs, recursive.map(|literal| literal.atom()));
    deferred.bodies.push(Body { head, gate, needs });
}
