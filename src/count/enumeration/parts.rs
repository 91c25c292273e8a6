//! Splitting a CNF into independent parts, whose counts multiply.

use petgraph::unionfind::UnionFind;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use crate::cnf::{Check, Cnf};
use crate::count::weights::{Product, Scaled};
use crate::support::flat::Groups;
use crate::support::natural::Natural;

/// Some clauses, on variables of their own that keep their order.
#[derive(Default)]
pub(super) struct Part {
    pub clauses: ClauseBuffer,
    pub checks: Vec<Check>,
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
pub(super) fn split(cnf: &Cnf, asked: &[Lit]) -> Option<Split> {
    let clauses: Vec<&[Lit]> = cnf.clauses().collect();
    let slots = cnf.var_count as usize + 1;
    let mut values = propagate(&clauses, slots)?;
    values[0] = Some(true);
    let value = |lit: Lit| values[lit.var_number() as usize].map(|value| value != lit.is_negative());
    let open_clauses = || clauses.iter().filter(|clause| !clause.iter().any(|&lit| value(lit) == Some(true)));
    let mut connected = UnionFind::<u32>::new(slots);
    for lits in open_clauses().copied().chain(cnf.checks.iter().map(|check| &check.lits[..])) {
        let open = lits.iter().filter(|&&lit| value(lit).is_none()).map(|lit| lit.var_number());
        open.reduce(|first, other| {
            connected.union(first, other);
            first
        });
    }

    let (mut parts, mut part_of_root): (Vec<Part>, _) = (Vec::new(), vec![None; slots]);
    let mut places: Vec<Option<(usize, Var)>> = vec![None; slots];
    for var in (1..slots).filter(|&var| values[var].is_none()) {
        let part = *part_of_root[connected.find_mut(var as u32) as usize].get_or_insert_with(|| {
            parts.push(Part::default());
            parts.len() - 1
        });
        places[var] = Some((part, parts[part].clauses.new_var()));
    }
    for clause in open_clauses() {
        let open =
            clause.iter().filter_map(|&lit| Some((places[lit.var_number() as usize]?, lit.is_negative())));
        let (part, lits): (Vec<usize>, Vec<Lit>) =
            open.map(|((part, var), negative)| (part, var.positive().negated_if(negative))).unzip();
        parts[part[0]].clauses.add_clause(&lits);
    }
    for check in &cnf.checks {
        let place = |lit: &Lit| places[lit.var_number() as usize];
        let rename = |lit: &Lit| match place(lit) {
            Some((_, var)) => var.positive().negated_if(lit.is_negative()),
            None => Lit::constant(value(*lit) == Some(true)),
        };
        let renamed = Check { lits: check.lits.iter().map(rename).collect(), ..check.clone() };
        match check.lits.iter().find_map(place) {
            Some((part, _)) => parts[part].checks.push(renamed),
            None => parts.push(Part { checks: vec![renamed], ..Part::default() }),
        }
    }
    for (part, var) in cnf.deciding.iter().filter_map(|var| places[var.number() as usize]) {
        parts[part].deciding.push(var);
    }
    for (place, &lit) in asked.iter().enumerate() {
        if let Some((part, var)) = places[lit.var_number() as usize] {
            parts[part].asked.push((place, var.positive().negated_if(lit.is_negative())));
        }
    }
    let (scaled, mut factor) = (Scaled::new(cnf.weights.as_ref()), Product::default());
    for &(var, _) in cnf.weights.iter().flatten() {
        let (weights, denominator) = scaled.of(var);
        match places[var.number() as usize] {
            Some((part, var)) => {
                parts[part].weights.push((var, weights));
                factor.times(Natural::Small(1), denominator);
            }
            None => {
                factor.times(weights[usize::from(value(var.positive()) == Some(true))].clone(), denominator)
            }
        }
    }
    Some(Split { parts, factor, fixed: asked.iter().map(|&lit| value(lit) == Some(true)).collect() })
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
