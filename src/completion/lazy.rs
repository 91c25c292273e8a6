//! The clauses of a lazy encoding. A sum whose counter would be large stays a pseudo-Boolean constraint. A cyclic
//! component gets Clark's completion with a gate for each body, and its loops are left to be found.

use tocsat_encodings::bounds::{Bound, Term};
use tocsat_encodings::{ClauseSink, Direction, Lit};

use super::deferred::{Body, Deferred};
use super::emitter::Emitter;
use crate::analysis::Analysis;
use crate::program::{Atom, Rule};
use crate::sat::pseudo_boolean::constraints_for;
use crate::shortcut::Shortcut;
use crate::support::flat::Span;

pub(super) fn bound(out: &mut Emitter<'_>, terms: &[Term], bound: Bound) {
    out.shortcuts.add(Shortcut::DeferredSum, 1);
    out.deferred.constraints.extend(constraints_for(&mut out.clauses, terms, bound));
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
