//! The limit on the CNF's size, which is checked before anything large is allocated.

use tocsat_encodings::Var;
use tocsat_encodings::bounds::BoundEncoding;

use super::plan::{Method, Module};
use super::size::Size;
use super::sums::SumGroups;
use crate::analysis::Analysis;
use crate::error::{Attempt, Failure};
use crate::options::{Options, Ranking};
use crate::support::memory;

/// Variables are numbered in 31 bits, and an encoding has fewer of them than clauses.
const MOST_CLAUSES: u64 = Var::MAX as u64 / 2;

/// Three literals and the end.
const BYTES_PER_CLAUSE: u64 = 16;

/// Checks what the components take at least, before any is planned.
pub(super) fn check_components(sizes: &[Size], options: &Options) -> Attempt<()> {
    within_limit(total(sizes.iter().map(Size::pass)), options, bounds_remedy(options))
}

pub(super) fn check_all(
    analysis: &Analysis,
    options: &Options,
    modules: &[Module],
    sums: &SumGroups,
) -> Attempt<()> {
    let plain = (analysis.program.rules.len() + analysis.program.literals.len()) as u64;
    let (in_modules, in_sums) = (total(modules.iter().map(|module| module.clauses)), total(sums.sizes()));
    let in_ranks = modules.iter().filter(|module| matches!(module.method, Method::Ranks(_)));
    let in_ranks = total(in_ranks.map(|module| module.clauses - module.size.pass()));
    let remedy = match options.ranking {
        _ if in_ranks < in_sums.saturating_add(in_modules - in_ranks) => bounds_remedy(options),
        Ranking::Unary => Some("`Ranking::Binary` or `Ranking::Auto`"),
        Ranking::Binary if !options.levels => Some("`Ranking::Auto`"),
        _ => None,
    };
    within_limit(total([plain, in_modules, in_sums].into_iter()), options, remedy)
}

fn total(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, u64::saturating_add)
}

fn bounds_remedy(options: &Options) -> Option<&'static str> {
    let unary = matches!(options.bounds, BoundEncoding::Sequential | BoundEncoding::Totalizer);
    unary.then_some("`BoundEncoding::Adder` or `BoundEncoding::Auto`")
}

fn within_limit(estimate: u64, options: &Options, remedy: Option<&str>) -> Attempt<()> {
    let limit = options.max_clauses.min(MOST_CLAUSES);
    if estimate <= limit {
        return memory::expect_room("the CNF", estimate * BYTES_PER_CLAUSE);
    }
    let raise = format!("raise `Options::max_clauses` (at most {MOST_CLAUSES})");
    let advice = remedy.map_or(raise.clone(), |remedy| format!("use {remedy}, or {raise}"));
    Err(Failure::GaveUp(format!(
        "the CNF would have about {estimate} clauses, above the limit of {limit}: {advice}"
    )))
}
