//! The check of a component as rules, for given sets of shared heads (Fichte and Szeider 2015).
//!
//! For each set, a copy of the component derives the least model of the reduct that lacks the set and has all
//! other shared heads of the candidate. A constraint demands that this breaks a rule, or is not smaller. The copy
//! is stratified above the program, so answer sets stay one to one.

use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::logic::{Gate, Logic};
use super::reduct::Reduct;
use super::sets::Set;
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

/// Rules out each candidate that has a smaller model which lacks just one of the `sets` among its shared heads.
pub(super) fn forbid(program: &mut Program, reduct: &Reduct, sets: &[Set], stop: &Stop) -> Result<()> {
    let reads: Vec<[Lit; 2]> = reduct.reads().iter().map(|&atom| [lit(atom.into()), lit(!atom)]).collect();
    let mut rules = Rules { program, known: FxHashMap::default() };
    for set in sets {
        stop.check()?;
        forbid_one(&mut rules, reduct, &reads, set);
    }
    Ok(())
}

fn forbid_one(rules: &mut Rules<'_>, reduct: &Reduct, reads: &[[Lit; 2]], set: &Set) {
    let keep = |pivot: usize| match set.get(pivot).as_deref() {
        Some(true) => Lit::FALSE,
        Some(false) => reads[pivot][0],
        None => lit(rules.program.hidden_atom().into()),
    };
    let kept: Vec<Lit> = (0..reduct.pivot_count()).map(keep).collect();
    let is_derived = |head: u32| head as usize >= set.len();
    let is_wanted = |heads: &[u32]| heads.iter().any(|&head| is_derived(head) || set[head as usize]);
    let mut objections = Vec::new();
    for (heads, mut body) in reduct.bodies(rules, reads, &kept, is_wanted) {
        if is_derived(heads[0]) {
            rules.program.rule(literal(kept[heads[0] as usize]).atom(), &literals(&body));
        } else {
            body.extend(heads.iter().map(|&head| !kept[head as usize]));
            objections.push(rules.all(&body));
        }
    }
    objections.push(rules.all(&set.iter_ones().map(|head| reads[head][1]).collect::<Vec<_>>()));
    if !objections.contains(&Lit::TRUE) {
        let none: Vec<Lit> = objections.iter().filter(|lit| !lit.is_constant()).map(|&lit| !lit).collect();
        rules.program.constraint(&literals(&none));
    }
}
