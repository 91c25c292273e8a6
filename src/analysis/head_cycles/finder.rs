//! The search for the few sets of heads that a check needs.
//!
//! varisat looks for a model that passes the sets so far and still has a smaller model, until there is none. The
//! condition is that every candidate is among the models that it looks at.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;
use tocsat_encodings::bounds::{BoundEncoding, Term};
use tocsat_encodings::{ClauseSink, Direction, Lit};

use super::logic::{Logic, Memo};
use super::reduct::Reduct;
use crate::analysis::parameters::LARGEST_PROGRAM;
use crate::monitor::Stop;
use crate::program::{Literal, Program};
use crate::sat::{Solve, Varisat};

/// The work that is left, in bytes of varisat's proof, and in variables for each call: about 10^7 a second.
#[derive(Clone)]
pub(super) struct Work(Rc<Cell<u64>>);

impl Work {
    pub fn new(units: u64) -> Work {
        Work(Rc::new(Cell::new(units)))
    }

    pub fn left(&self) -> u64 {
        self.0.get()
    }

    fn spend(&self, units: u64) -> Option<()> {
        let left = self.0.get().checked_sub(units);
        self.0.set(left.unwrap_or(0));
        left.map(drop)
    }
}

impl io::Write for Work {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.spend(bytes.len() as u64).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Finder<'a> {
    reduct: &'a Reduct,
    solver: Varisat,
    work: &'a Work,
    reads: Vec<[Lit; 2]>,
    removed: Vec<Lit>,
}

impl<'a> Finder<'a> {
    /// Looks at the models of the component alone, whatever values it reads from outside.
    pub fn for_component(reduct: &'a Reduct, work: &'a Work) -> Finder<'a> {
        let mut solver = Varisat::metered(work.clone());
        let reads: Vec<Lit> = reduct.reads().iter().map(|_| solver.new_lit()).collect();
        Finder::new(reduct, solver, &reads, work)
    }

    /// Looks only at the supported models of the whole program, if that is small.
    pub fn in_program(reduct: &'a Reduct, program: &Program, work: &'a Work) -> Finder<'a> {
        if program.rules.len() + program.literals.len() + program.terms.len() > LARGEST_PROGRAM {
            return Finder::for_component(reduct, work);
        }
        let mut solver = Varisat::metered(work.clone());
        let lits = supported_models(program, &mut solver);
        let reads: Vec<Lit> = reduct.reads().iter().map(|atom| lits[atom.index()]).collect();
        Finder::new(reduct, solver, &reads, work)
    }

    /// Asks for a model of the pivots' rules, and a removal with no objection.
    fn new(reduct: &'a Reduct, mut solver: Varisat, reads: &[Lit], work: &'a Work) -> Finder<'a> {
        let (truths, reads) =
            (&reads[..reduct.pivot_count()], Vec::from_iter(reads.iter().map(|&lit| [lit, !lit])));
        let removed: Vec<Lit> = truths.iter().map(|_| solver.new_lit()).collect();
        let mut memo = Memo::new(Direction::Backward, BoundEncoding::Auto);
        let mut logic = memo.on(&mut solver);
        let mut forbidden = reduct.objections(&mut logic, &reads, &removed);
        for (heads, mut body) in reduct.bodies(&mut logic, &reads, truths, |_| true) {
            body.extend(heads.iter().map(|&head| reads[head as usize][1]));
            forbidden.push(body);
        }
        for conjunction in &forbidden {
            logic.forbid(conjunction);
        }
        // A false atom would only make the set larger.
        for (&removed, &truth) in removed.iter().zip(truths) {
            solver.clause(&[!removed, truth]);
        }
        Finder { reduct, solver, work, reads, removed }
    }

    /// The sets of `fixed` heads. `None` if there are more than `most`, or the work runs out.
    pub fn find_all(mut self, fixed: &BitSlice, most: u64, stop: &Stop) -> Option<Vec<BitVec>> {
        let (mut memo, mut sets) = (Memo::new(Direction::Forward, BoundEncoding::Auto), Vec::new());
        while let Some(model) = self.solver.solve(&[], stop).ok()? {
            self.work.spend(u64::from(model.var_count()) + 1 + self.reduct.size())?;
            let holds = |lit: Lit| model.holds(lit);
            sets.push(
                self.removed.iter().zip(fixed).map(|(&lit, is_fixed)| *is_fixed && holds(lit)).collect(),
            );
            if sets.len() as u64 > most {
                return None;
            }
            let removed: Vec<Lit> = self.removed.iter().map(|&lit| Lit::constant(holds(lit))).collect();
            let clause = self.reduct.clause(&mut memo.on(&mut self.solver), &self.reads, &removed);
            self.solver.clause(&clause);
            // The expansion of a set covers every removal of the other pivots.
            let differences =
                fixed.iter_ones().map(|head| self.removed[head]).map(|lit| lit.negated_if(holds(lit)));
            self.solver.clause(&differences.collect::<Vec<_>>());
        }
        Some(sets)
    }
}

/// Adds the program's completion, in which a head of a disjunction needs no support. Returns a literal for each atom.
fn supported_models(program: &Program, solver: &mut Varisat) -> Vec<Lit> {
    let (mut memo, mut lits) = (Memo::new(Direction::Both, BoundEncoding::Auto), vec![Lit::TRUE]);
    let lit = |lits: &[Lit], literal: Literal| lits[literal.atom().index()].negated_if(literal.is_negative());
    for atom in program.atoms().skip(1) {
        let Some(sum) = program.sum(atom) else {
            lits.push(solver.new_lit());
            continue;
        };
        let terms = program.terms(sum).iter();
        let terms: Vec<Term> =
            terms.map(|term| Term { lit: lit(&lits, term.literal), weight: term.weight.into() }).collect();
        lits.push(memo.on(solver).at_least(&terms, sum.bound));
    }
    let lits_of = |span| Vec::from_iter(program.literals(span).iter().map(|&literal| lit(&lits, literal)));
    let mut supports: Vec<Vec<Lit>> = lits.iter().map(|&lit| vec![!lit]).collect();
    for rule in &program.rules {
        let body = memo.on(solver).all(&lits_of(rule.body));
        if let Some(head) = rule.head() {
            supports[head.index()].push(body);
        }
        if !rule.is_choice() {
            solver.clause(&[!body, rule.head().map_or(Lit::FALSE, |head| lits[head.index()])]);
        }
    }
    for rule in &program.disjunctions {
        let body = memo.on(solver).all(&lits_of(rule.body));
        solver.clause(&[&[!body], &lits_of(rule.heads)[..]].concat());
        for head in program.literals(rule.heads) {
            supports[head.atom().index()].push(Lit::TRUE);
        }
    }
    for atom in program.atoms().skip(1).filter(|&atom| program.sum(atom).is_none()) {
        solver.clause(&supports[atom.index()]);
    }
    lits
}
