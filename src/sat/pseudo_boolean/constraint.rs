//! Pseudo-Boolean constraints in normal form.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::bounds::{Bound, Term};
use tocsat_encodings::{ClauseSink, Lit, Var};

/// The weights of the true terms add up to at most `most`. The terms have different variables, and each
/// fits alone.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub terms: Vec<Term>,
    pub most: u64,
}

/// Ties the output of a bound to its sum, by a constraint for each direction and by clauses of one literal.
pub(crate) fn constraints_for(sink: &mut impl ClauseSink, terms: &[Term], bound: Bound) -> Vec<Constraint> {
    let Bound { at_least, output, direction } = bound;
    let (total, mut constraints): (u64, _) = (terms.iter().map(|term| term.weight).sum(), Vec::new());
    if direction.forward() {
        let missing = terms.iter().map(|&Term { lit, weight }| Term { lit: !lit, weight });
        constraints.extend(normalised(sink, missing.chain([Term { lit: output, weight: at_least }]), total));
    }
    if direction.backward() {
        let denial = Term { lit: !output, weight: (total + 1).saturating_sub(at_least) };
        constraints.extend(normalised(sink, terms.iter().copied().chain([denial]), total));
    }
    constraints
}

/// `None` if clauses of at most one literal say it all.
fn normalised(
    sink: &mut impl ClauseSink,
    terms: impl Iterator<Item = Term>,
    most: u64,
) -> Option<Constraint> {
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
    (terms.iter().map(|term| term.weight).sum::<u64>() > most).then_some(Constraint { terms, most })
}
