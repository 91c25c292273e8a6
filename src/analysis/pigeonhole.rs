//! Clauses that follow by counting, which SAT solvers cannot find in reasonable time.
//!
//! Take `n` demands, each a set of literals of which one must hold, with no literal in two of them. If
//! those literals also fall into `n` sets of which at most one holds, then one of each such set holds.
//! Permutations are often written so: each place gets some item, and no item gets two places.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;
use tocsat_encodings::Lit;

use super::parameters::MOST_CONSEQUENCES;
use super::{Analysis, Implications};

const NONE: u32 = u32::MAX;

/// Clauses that hold in every answer set.
pub(crate) fn implied_clauses(analysis: &Analysis, implications: &Implications) -> Vec<Vec<Lit>> {
    let mut pending: Vec<Vec<Lit>> =
        demands(analysis, implications).filter(|demand| demand.len() > 1).collect();
    let mut clauses = Vec::new();
    // A literal is often in two demands, one for its row and one for its column.
    for _ in 0..2 {
        if pending.is_empty() {
            break;
        }
        let (mut places, mut claimed) = (vec![NONE; 2 * (analysis.var_count as usize + 1)], 0);
        let claim = |demand: &mut Vec<Lit>| {
            let is_free = demand.iter().all(|lit| places[lit.index()] == NONE);
            for lit in demand.iter().filter(|_| is_free) {
                (places[lit.index()], claimed) = (claimed, claimed + 1);
            }
            is_free
        };
        let disjoint: Vec<Vec<Lit>> = pending.extract_if(.., claim).collect();
        count_out(&disjoint, &places, implications, &mut clauses);
    }
    clauses
}

/// By the index of a literal, `places` numbers the literals of the `demands` in order.
fn count_out(demands: &[Vec<Lit>], places: &[u32], implications: &Implications, clauses: &mut Vec<Vec<Lit>>) {
    let lits = demands.concat();
    let demand_of: Vec<usize> =
        (0..).zip(demands).flat_map(|(index, demand)| demand.iter().map(move |_| index)).collect();
    // A literal's set is itself and those of other demands that it rules out.
    let mut sets = UnionFind::new(lits.len());
    let mut rival_counts = Vec::with_capacity(lits.len());
    let (place_of, mut rivals) =
        (|lit: Lit| Some(places[lit.index()]).filter(|&place| place != NONE), Vec::new());
    for (place, &lit) in lits.iter().enumerate() {
        let is_own =
            |other: &Lit| place_of(*other).is_some_and(|at| demand_of[at as usize] == demand_of[place]);
        // A set that starts and ends within the literal's own demand is most likely all within it.
        let has_rivals = |set: &[Lit]| !(is_own(&set[0]) && set.last().is_some_and(is_own));
        let excluded = implications
            .consequences_within(lit, has_rivals)
            .take(MOST_CONSEQUENCES.get())
            .map(|other| !other);
        rivals.clear();
        rivals
            .extend(excluded.filter(|other| !is_own(other)).filter_map(place_of).map(|rival| rival as usize));
        rivals.sort_unstable();
        rivals.dedup();
        for &rival in &rivals {
            sets.union(place, rival);
        }
        rival_counts.push(rivals.len());
    }
    let mut groups = UnionFind::new(demands.len());
    let set_of = sets.into_labeling();
    for (place, &set) in set_of.iter().enumerate() {
        groups.union(demand_of[place], demand_of[set]);
    }

    let mut order: Vec<usize> = (0..lits.len()).collect();
    let group_of = groups.into_labeling();
    order.sort_by_key(|&place| (group_of[demand_of[place]], set_of[place]));
    for group in order.chunk_by(|&a, &b| group_of[demand_of[a]] == group_of[demand_of[b]]) {
        let sets = || group.chunk_by(|&a, &b| set_of[a] == set_of[b]);
        let demands: FxHashSet<usize> = group.iter().map(|&place| demand_of[place]).collect();
        let at_most_one = |set: &[usize]| set.iter().all(|&place| rival_counts[place] + 1 == set.len());
        if sets().count() <= demands.len() && sets().all(at_most_one) {
            clauses.extend(sets().map(|set| set.iter().map(|&place| lits[place]).collect()));
            if sets().count() < demands.len() {
                clauses.push(Vec::new());
            }
        }
    }
}

/// One literal from each rule of an atom that must be true, and the terms of each sum that must be reached.
fn demands<'a>(analysis: &'a Analysis, implications: &'a Implications) -> impl Iterator<Item = Vec<Lit>> {
    let required = analysis.program.atoms().skip(1).filter(|&atom| analysis.lit(atom) == Lit::TRUE);
    required.filter_map(|atom| {
        let telling = |lit: &Lit| implications.has_consequences(*lit);
        let mut lits: Vec<Lit> = match analysis.program.sum(atom) {
            Some(sum) => {
                let possible =
                    analysis.terms(sum).into_iter().map(|term| term.lit).filter(|&lit| lit != Lit::FALSE);
                possible.map(|lit| Some(lit).filter(telling)).collect::<Option<_>>()?
            }
            None => analysis
                .rules_of(atom)
                .map(|rule| analysis.body(rule).find(telling))
                .collect::<Option<_>>()?,
        };
        lits.sort_unstable();
        lits.dedup();
        Some(lits)
    })
}
