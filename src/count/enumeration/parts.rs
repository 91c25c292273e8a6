//! Splitting a CNF into independent parts, whose counts multiply.

use petgraph::unionfind::UnionFind;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use crate::cnf::{Candidates, Formula, MinimalityCheck};
use crate::count::weights::Scaled;
use crate::support::flat::Groups;
use crate::support::fraction::Product;
use crate::support::natural::Natural;

/// Some clauses, on variables of their own that keep their order.
#[derive(Default)]
pub(super) struct Part {
    pub clauses: ClauseBuffer,
    pub checks: Vec<MinimalityCheck>,
    /// The variables on which any two answers differ.
    pub deciding: Vec<Var>,
    /// The weights when false and when true.
    pub weights: Vec<(Var, [Natural; 2])>,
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
    pub fixed: Vec<bool>,
}

/// `None` if unit propagation finds a conflict.
pub(super) fn split(Candidates { formula: cnf, checks }: &Candidates, asked: &[Lit]) -> Option<Split> {
    let clauses: Vec<&[Lit]> = cnf.clauses().collect();
    let mut values = propagate(&clauses, cnf.var_count as usize + 1)?;
    values[0] = Some(true);
    let mut splitter = Splitter { places: vec![None; values.len()], values, parts: Vec::new() };
    let open: Vec<&[Lit]> =
        clauses.into_iter().filter(|clause| !clause.iter().any(|&lit| splitter.holds(lit))).collect();
    splitter.place_variables(open.iter().copied().chain(checks.iter().map(|check| &check.lits[..])));
    for clause in open {
        splitter.add_clause(clause);
    }
    for check in checks {
        splitter.add_check(check);
    }
    for (part, var) in cnf.deciding.iter().filter_map(|var| splitter.places[var.number() as usize]) {
        splitter.parts[part].deciding.push(var);
    }
    for (place, &lit) in asked.iter().enumerate() {
        if let Some((part, lit)) = splitter.place(lit) {
            splitter.parts[part].asked.push((place, lit));
        }
    }
    let (factor, fixed) = (splitter.add_weights(cnf), asked.iter().map(|&lit| splitter.holds(lit)).collect());
    Some(Split { parts: splitter.parts, factor, fixed })
}

/// Each variable has either a value or a place.
struct Splitter {
    values: Vec<Option<bool>>,
    /// Its part, and what it is called there.
    places: Vec<Option<(usize, Var)>>,
    parts: Vec<Part>,
}

impl Splitter {
    fn holds(&self, lit: Lit) -> bool {
        self.values[lit.var_number() as usize] == Some(!lit.is_negative())
    }

    fn place(&self, lit: Lit) -> Option<(usize, Lit)> {
        let (part, var) = self.places[lit.var_number() as usize]?;
        Some((part, var.positive().negated_if(lit.is_negative())))
    }

    /// Makes the parts, so that the open variables of each group lie in one.
    fn place_variables<'a>(&mut self, groups: impl Iterator<Item = &'a [Lit]>) {
        let slots = self.values.len();
        let mut connected = UnionFind::<u32>::new(slots);
        for lits in groups {
            let mut open =
                lits.iter().map(|lit| lit.var_number()).filter(|&var| self.values[var as usize].is_none());
            let Some(first) = open.next() else { continue };
            for other in open {
                connected.union(first, other);
            }
        }
        let mut part_of_root = vec![None; slots];
        for var in (1..slots).filter(|&var| self.values[var].is_none()) {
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
    fn add_weights(&mut self, cnf: &Formula) -> Product {
        let (scaled, mut factor) = (Scaled::new(cnf.weights.as_ref()), Product::default());
        for &(lit, _) in cnf.weights.iter().flatten() {
            let (weights, denominator) = scaled.of(lit);
            match self.places[lit.var_number() as usize] {
                Some((part, var)) => {
                    self.parts[part].weights.push((var, weights));
                    factor.times(Natural::Small(1), denominator);
                }
                None => factor.times(weights[usize::from(self.holds(lit))].clone(), denominator),
            }
        }
        factor
    }
}

/// The value that unit propagation gives each variable, or `None` on a conflict.
fn propagate(clauses: &[&[Lit]], slots: usize) -> Option<Vec<Option<bool>>> {
    let pairs = (0..).zip(clauses).flat_map(|(id, clause)| clause.iter().map(move |lit| (lit.index(), id)));
    let occurrences = Groups::new(2 * slots, pairs);
    let mut not_false: Vec<usize> = clauses.iter().map(|clause| clause.len()).collect();
    let mut units: Vec<&[Lit]> = clauses.iter().copied().filter(|clause| clause.len() == 1).collect();
    let mut values = vec![None; slots];
    while let Some(clause) = units.pop() {
        let &lit = clause.iter().find(|lit| values[lit.var_number() as usize] != Some(lit.is_negative()))?;
        if values[lit.var_number() as usize].replace(!lit.is_negative()).is_none() {
            for &id in occurrences.of((!lit).index()) {
                not_false[id as usize] -= 1;
                if not_false[id as usize] <= 1 {
                    units.push(clauses[id as usize]);
                }
            }
        }
    }
    Some(values)
}
