//! Clark's completion for atoms in no cycle, and constraints.
//!
//! ```text
//! body(r) -> a              for each rule r of a that is not a choice
//! a -> OR of body(r)        over all rules of a
//! ```
//!
//! Without `--unique`, the first line also holds for recursive atoms: weak ranks do not imply it. With it, the
//! clauses of many-valued variables take the place of the second line for their values.

use std::ops::Range;

use tocsat_encodings::{ClauseSink, Lit};

use super::emitter::Emitter;
use super::support::Bodies;
use crate::analysis::Analysis;
use crate::program::{Atom, Rule};

pub(super) fn atoms(out: &mut Emitter<'_>, analysis: &Analysis, atoms: impl Iterator<Item = Atom>) {
    let (mut bodies, mut clause) = (Bodies::default(), Vec::new());
    for atom in atoms.filter(|&atom| analysis.program.sum(atom).is_none()) {
        let recursive = analysis.components.of(atom).is_some();
        if !(recursive && out.is_unique()) {
            close_atom(out, analysis, atom, &mut clause);
        }
        let is_supported = out.is_unique() && analysis.structure.supported.binary_search(&atom).is_ok();
        if !recursive && !is_supported {
            bodies.clear();
            for rule in analysis.rules_of(atom) {
                bodies.push(analysis.body(rule), None);
            }
            bodies.follow_from(out, analysis.lit(atom));
        }
    }
}

/// The clauses that the analysis has found.
pub(super) fn implied(out: &mut Emitter<'_>, analysis: &Analysis) {
    for clause in &analysis.implied_clauses {
        out.clauses.clause(clause);
    }
    if out.is_unique() {
        for clause in &analysis.structure.clauses {
            out.clauses.clause(&Vec::from_iter(clause.iter().map(|&literal| analysis.lit(literal))));
        }
    }
}

/// Adds only the first line.
pub(super) fn close(out: &mut Emitter<'_>, analysis: &Analysis, atoms: &[Atom]) {
    let mut clause = Vec::new();
    for &atom in atoms {
        close_atom(out, analysis, atom, &mut clause);
    }
}

#[inline]
fn close_atom(out: &mut Emitter<'_>, analysis: &Analysis, atom: Atom, clause: &mut Vec<Lit>) {
    let head = analysis.lit(atom);
    if head != Lit::TRUE {
        for rule in analysis.rules_of(atom).filter(|rule| !rule.is_choice()) {
            imply(out, analysis, rule, head, clause);
        }
    }
}

pub(super) fn constraints(out: &mut Emitter<'_>, analysis: &Analysis, places: Range<usize>) {
    let mut clause = Vec::new();
    for rule in analysis.constraints(places) {
        imply(out, analysis, rule, Lit::FALSE, &mut clause);
    }
}

/// Adds `body(rule) -> head`, built in `clause`.
#[inline]
fn imply(out: &mut Emitter<'_>, analysis: &Analysis, rule: &Rule, head: Lit, clause: &mut Vec<Lit>) {
    clause.clear();
    clause.extend(analysis.body(rule).map(|lit| !lit));
    clause.push(head);
    out.long_clause(clause);
}
