//! The sizes of cyclic components, and estimates of their clauses.

use rayon::prelude::*;
use tocsat_encodings::Var;
use tocsat_encodings::bounds::{self, Term};
use tocsat_encodings::ranks::{Notation, Ranks};

use super::ranked::ranks_for;
use crate::analysis::Analysis;
use crate::options::Options;
use crate::program::{Atom, Literal};

/// The size of a cyclic component.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub atoms: u64,
    pub rules: u64,
    /// How often a rule names an atom of the component, through sums too.
    pub arcs: u64,
    /// The clauses of evaluating every recursive sum once for each rule that uses it.
    pub(super) sum_clauses: u64,
}

impl Size {
    /// The clauses of evaluating every rule once.
    pub(super) fn pass(&self) -> u64 {
        (3 * self.rules).saturating_add(self.arcs).saturating_add(self.sum_clauses)
    }

    pub(super) fn with_binary_ranks(&self) -> u64 {
        self.ranked(ranks_for(Notation::Binary, self.atoms, false), false)
    }

    /// The clauses that ranks take. Strong ones have two comparisons per arc, each in both directions.
    pub(super) fn ranked(&self, ranks: Ranks, strong: bool) -> u64 {
        let (per_arc, per_atom, passes) = if strong { (4, 3, 2) } else { (1, 1, 1) };
        let comparisons = self.arcs.min(self.atoms * self.atoms).saturating_mul(per_arc);
        let compared =
            comparisons.saturating_add(self.atoms * per_atom).saturating_mul(ranks.comparison_size());
        compared.saturating_add(self.pass().saturating_mul(passes))
    }
}

pub(super) fn components(analysis: &Analysis, options: &Options) -> Vec<Size> {
    let Analysis { program, components, .. } = analysis;
    // The arcs and clauses of each recursive sum. A sum comes after those in it.
    let mut of_sums = vec![(0u64, 0u64); program.sums.len()];
    let add = |of_sums: &[(u64, u64)], total: (u64, u64), user: Atom, literal: Literal| {
        let (arcs, clauses) = match components.is_recursive(user, literal) {
            true => program.sum_place(literal.atom()).map_or((1, 0), |place| of_sums[place]),
            false => (0, 0),
        };
        (total.0.saturating_add(arcs), total.1.saturating_add(clauses))
    };
    for (place, sum) in program.sums.iter().enumerate().filter(|(_, sum)| components.of(sum.atom).is_some()) {
        let open = (1..).zip(program.terms(sum));
        let open: Vec<Term> =
            open.map(|(n, t)| Term { lit: Var::new(n).positive(), weight: t.weight.into() }).collect();
        let own = (0, bounds::estimate_clauses(&open, sum.bound..=sum.bound, options.bounds));
        of_sums[place] =
            program.terms(sum).iter().fold(own, |total, t| add(&of_sums, total, sum.atom, t.literal));
    }
    let size = |atoms: &Vec<Atom>| {
        let (mut rules, mut total) = (0, (0, 0));
        for (atom, rule) in
            atoms.iter().flat_map(|&atom| analysis.rules_of(atom).map(move |rule| (atom, rule)))
        {
            rules += 1;
            total = program.literals(rule.body).iter().fold(total, |total, &l| add(&of_sums, total, atom, l));
        }
        Size { atoms: atoms.len() as u64, rules, arcs: total.0, sum_clauses: total.1 }
    };
    components.members.par_iter().map(size).collect()
}
