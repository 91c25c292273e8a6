//! Estimates of the CNF's size, made before anything large is allocated, and the limit on it.

use rayon::prelude::*;
use tocsat_encodings::Var;
use tocsat_encodings::bounds::{self, BoundEncoding, Term};
use tocsat_encodings::ranks::{Notation, Ranks};

use super::ranked::ranks_for;
use super::strategy::{Method, Module};
use super::sums::SumGroups;
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::options::{Options, Ranking};
use crate::program::{Atom, Literal};

/// Variables are numbered in 31 bits, and an encoding has fewer of them than clauses.
const MOST_CLAUSES: u64 = Var::MAX as u64 / 2;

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

/// Checks what the components take at least, before any is planned.
pub(super) fn check_components(sizes: &[Size], options: &Options) -> Result<()> {
    within_limit(total(sizes.iter().map(Size::pass)), options, bounds_remedy(options))
}

pub(super) fn check_limit(
    analysis: &Analysis,
    options: &Options,
    modules: &[Module],
    sums: &SumGroups,
) -> Result<()> {
    let plain = (analysis.program.rules.len() + analysis.program.literals.len()) as u64;
    let (in_modules, in_sums) = (total(modules.iter().map(|module| module.clauses)), total(sums.sizes()));
    let in_ranks = modules.iter().filter(|module| matches!(module.method, Method::Ranks(_)));
    let in_ranks = total(in_ranks.map(|module| module.clauses - module.size.pass()));
    let remedy = match options.ranking {
        _ if in_ranks < in_sums.saturating_add(in_modules - in_ranks) => bounds_remedy(options),
        Ranking::Unary => Some("--ranking binary or --ranking auto"),
        Ranking::Binary if !options.levels => Some("--ranking auto"),
        _ => None,
    };
    within_limit(total([plain, in_modules, in_sums].into_iter()), options, remedy)
}

fn total(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, u64::saturating_add)
}

fn bounds_remedy(options: &Options) -> Option<&'static str> {
    let unary = matches!(options.bounds, BoundEncoding::Sequential | BoundEncoding::Totalizer);
    unary.then_some("--pb adder or --pb auto")
}

fn within_limit(estimate: u64, options: &Options, remedy: Option<&str>) -> Result<()> {
    let limit = options.max_clauses.min(MOST_CLAUSES);
    if estimate <= limit {
        return Ok(());
    }
    let raise = format!("raise --max-clauses (at most {MOST_CLAUSES})");
    let advice = remedy.map_or(raise.clone(), |remedy| format!("use {remedy}, or {raise}"));
    Err(Error::Limit(format!(
        "the CNF would have about {estimate} clauses, above the limit of {limit}: {advice}"
    )))
}
