//! The check of a component as rules, for given sets of shared heads (Fichte and Szeider 2015).
//!
//! For each set, a copy of the component derives the least model of the reduct that lacks the set and has all
//! other fixed heads of the candidate. A constraint demands that this breaks a rule, or is not smaller. The copy
//! is stratified above the program, so answer sets stay one to one.
//!
//! The condition for a least model is that each disjunction has at most one head that is not fixed.

use bitvec::slice::BitSlice;
use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::logic::{Gate, Logic};
use super::reduct::Reduct;
use super::sets::Expansion;
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::{Literal, Program, Term};

/// Gates as atoms with rules. A [`Lit`] here is the program literal with the same index.
struct Rules<'a> {
    program: &'a mut Program,
    known: FxHashMap<Gate, Lit>,
}

fn lit(literal: Literal) -> Lit {
    Lit::from_index(literal.index() as u32)
}

fn literal(lit: Lit) -> Literal {
    Literal::from_index(lit.index() as u32)
}

fn literals(lits: &[Lit]) -> Vec<Literal> {
    lits.iter().copied().map(literal).collect()
}

impl Logic for Rules<'_> {
    fn gate(&mut self, gate: Gate) -> Lit {
        let program = &mut *self.program;
        *self.known.entry(gate).or_insert_with_key(|gate| {
            let output = program.hidden_atom();
            let inputs = gate.terms.iter().map(|term| literal(term.lit));
            if gate.is_conjunction() {
                program.rule(output, &inputs.collect::<Vec<_>>());
            } else if gate.bound == 1 {
                for input in inputs {
                    program.rule(output, &[input]);
                }
            } else {
                let weights = gate.terms.iter().map(|term| term.weight as u32);
                let sum = program.new_sum(
                    inputs.zip(weights).map(|(literal, weight)| Term { literal, weight }),
                    gate.bound,
                );
                program.rule(output, &[sum]);
            }
            lit(output.into())
        })
    }
}

/// Rules out each candidate that has a smaller model which lacks just one of the sets among the fixed heads.
pub(super) fn forbid(
    program: &mut Program,
    reduct: &Reduct,
    expansion: &Expansion,
    stop: &Stop,
) -> Result<()> {
    let reads: Vec<[Lit; 2]> = reduct.reads().iter().map(|&atom| [lit(atom.into()), lit(!atom)]).collect();
    let rules = Rules { program, known: FxHashMap::default() };
    let mut copier = Copier { rules, reduct, reads, fixed: &expansion.fixed };
    for set in &expansion.sets {
        stop.check()?;
        copier.forbid(set);
    }
    Ok(())
}

struct Copier<'a> {
    rules: Rules<'a>,
    reduct: &'a Reduct,
    reads: Vec<[Lit; 2]>,
    fixed: &'a BitSlice,
}

impl Copier<'_> {
    fn forbid(&mut self, set: &BitSlice) {
        let Copier { rules, reduct, reads, fixed } = self;
        let is_derived = |pivot: usize| !fixed.get(pivot).is_some_and(|is_fixed| *is_fixed);
        let keep = |pivot: usize| match is_derived(pivot) {
            true => lit(rules.program.hidden_atom().into()),
            false if set[pivot] => Lit::FALSE,
            false => reads[pivot][0],
        };
        let kept: Vec<Lit> = (0..reduct.pivot_count()).map(keep).collect();
        let is_wanted =
            |heads: &[u32]| heads.iter().any(|&head| is_derived(head as usize) || set[head as usize]);
        let mut objections = Vec::new();
        for (heads, mut body) in reduct.bodies(rules, reads, &kept, is_wanted) {
            let heads = || heads.iter().map(|&head| head as usize);
            body.extend(heads().filter(|&head| !is_derived(head)).map(|head| !kept[head]));
            let Some(derived) = heads().find(|&head| is_derived(head)) else {
                objections.push(rules.all(&body));
                continue;
            };
            // Of a disjunction, the candidate need not have this head.
            if heads().len() > 1 {
                objections.push(rules.all(&[&body[..], &[reads[derived][1]]].concat()));
            }
            rules.program.rule(literal(kept[derived]).atom(), &literals(&body));
        }
        let no_loss = |head: usize| match is_derived(head) {
            true => rules.any(&[kept[head], reads[head][1]]),
            false if set[head] => reads[head][1],
            false => Lit::TRUE,
        };
        let no_losses: Vec<Lit> = (0..set.len()).map(no_loss).collect();
        objections.push(rules.all(&no_losses));
        if !objections.contains(&Lit::TRUE) {
            let none: Vec<Lit> =
                objections.iter().filter(|lit| !lit.is_constant()).map(|&lit| !lit).collect();
            rules.program.constraint(&literals(&none));
        }
    }
}
