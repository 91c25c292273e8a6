//! Splitting a CNF into independent parts, whose counts multiply.

use bitvec::vec::BitVec;
use dashu_int::UBig;
use petgraph::unionfind::UnionFind;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use crate::cnf::{Candidates, Formula, MinimalityCheck};
use crate::count::weights::Scaled;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Propagation, Trail};
use crate::support::fraction::Product;

/// Some clauses, on variables of their own that keep their order.
#[derive(Default)]
pub(super) struct Part {
    pub clauses: ClauseBuffer,
    pub checks: Vec<MinimalityCheck>,
    /// The variables on which any two answers differ.
    pub deciding: Vec<Var>,
    /// The weights when false and when true.
    pub weights: Vec<(Var, [UBig; 2])>,
    /// The asked literals that lie in it, with their places among all.
    pub asked: Vec<(usize, Lit)>,
}

impl Part {
    /// Whether it is one variable, on which nothing depends.
    pub fn is_free(&self) -> bool {
        self.clauses.clause_count() == 0 && self.checks.is_empty()
    }
}

pub(super) struct Split {
    pub parts: Vec<Part>,
    /// The weight of what unit propagation fixes, over the denominators of all weights.
    pub factor: Product,
    /// For each asked literal, whether it is fixed to be true.
    pub fixed: BitVec,
}

/// `None` if unit propagation finds a conflict.
pub(super) fn split(
    Candidates { formula, checks }: &Candidates,
    asked: &[Lit],
    stop: &Stop,
) -> Result<Option<Split>> {
    let Some(Propagation { trail, .. }) = Propagation::of(formula.var_count, formula.clauses(), stop)? else {
        return Ok(None);
    };
    let mut splitter =
        Splitter { places: vec![None; formula.var_count as usize + 1], facts: trail, parts: Vec::new() };
    let open: Vec<&[Lit]> =
        formula.clauses().filter(|clause| !clause.iter().any(|&lit| splitter.holds(lit))).collect();
    splitter.place_variables(open.iter().copied().chain(checks.iter().map(|check| &check.lits[..])));
    for clause in open {
        splitter.add_clause(clause);
    }
    for check in checks {
        splitter.add_check(check);
    }
    for (part, var) in formula.deciding.iter().filter_map(|var| splitter.places[var.number() as usize]) {
        splitter.parts[part].deciding.push(var);
    }
    for (place, &lit) in asked.iter().enumerate() {
        if let Some((part, lit)) = splitter.place(lit) {
            splitter.parts[part].asked.push((place, lit));
        }
    }
    let (factor, fixed) =
        (splitter.add_weights(formula), asked.iter().map(|&lit| splitter.holds(lit)).collect());
    Ok(Some(Split { parts: splitter.parts, factor, fixed }))
}

/// Each variable has either a value or a place.
struct Splitter {
    facts: Trail,
    /// Its part, and what it is called there.
    places: Vec<Option<(usize, Var)>>,
    parts: Vec<Part>,
}

impl Splitter {
    fn holds(&self, lit: Lit) -> bool {
        self.facts.holds(lit)
    }

    fn place(&self, lit: Lit) -> Option<(usize, Lit)> {
        let (part, var) = self.places[lit.var_number() as usize]?;
        Some((part, var.positive().negated_if(lit.is_negative())))
    }

    /// Makes the parts, so that the open variables of each group lie in one.
    fn place_variables<'a>(&mut self, groups: impl Iterator<Item = &'a [Lit]>) {
        let slots = self.places.len();
        let mut connected = UnionFind::<u32>::new(slots);
        for lits in groups {
            let mut open = lits.iter().filter(|&&lit| self.facts.is_open(lit)).map(|lit| lit.var_number());
            let Some(first) = open.next() else { continue };
            for other in open {
                connected.union(first, other);
            }
        }
        let mut part_of_root = vec![None; slots];
        for var in (1..slots).filter(|&var| self.facts.is_open(Var::new(var as u32).positive())) {
            let part = *part_of_root[connected.find_mut(var as u32) as usize].get_or_insert_with(|| {
                self.parts.push(Part::default());
                self.parts.len() - 1
            });
            self.places[var] = Some((part, self.parts[part].clauses.new_var()));
        }
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        let (part, lits): (Vec<usize>, Vec<Lit>) = clause.iter().filter_map(|&lit| self.place(lit)).unzip();
        self.parts[part[0]].clauses.add_clause(&lits);
    }

    fn add_check(&mut self, check: &MinimalityCheck) {
        let rename = |&lit: &Lit| self.place(lit).map_or(Lit::constant(self.holds(lit)), |(_, own)| own);
        let renamed = MinimalityCheck { lits: check.lits.iter().map(rename).collect(), ..check.clone() };
        match check.lits.iter().find_map(|&lit| self.place(lit)) {
            Some((part, _)) => self.parts[part].checks.push(renamed),
            None => self.parts.push(Part { checks: vec![renamed], ..Part::default() }),
        }
    }

    /// Returns [`Split::factor`].
    fn add_weights(&mut self, formula: &Formula) -> Product {
        let (scaled, mut factor) = (Scaled::new(formula.weights.as_ref()), Product::default());
        for &(lit, _) in formula.weights.iter().flatten() {
            let (weights, denominator) = scaled.of(lit);
            match self.places[lit.var_number() as usize] {
                Some((part, var)) => {
                    self.parts[part].weights.push((var, weights));
                    factor.times(UBig::ONE, denominator);
                }
                None => factor.times(weights[usize::from(self.holds(lit))].clone(), denominator),
            }
        }
        factor
    }
}
