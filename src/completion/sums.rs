//! The literals of sums, on the real truth values. Sums over the same terms share one counter.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tocsat_encodings::bounds::{self, Bound, BoundEncoding};
use tocsat_encodings::{Direction, gates};

use super::emitter::Emitter;
use super::lazy;
use super::parameters::{MOST_IN_ALL, MOST_PER_TERM};
use crate::analysis::Analysis;
use crate::program::Sum;
use crate::support::flat::Groups;

/// The sums whose literal is needed, grouped by their terms.
pub(super) struct SumGroups {
    places: Groups,
    /// The estimated clauses of each group.
    sizes: Vec<u64>,
    /// For each group that is deferred, the clauses that this saves.
    deferred: FxHashMap<usize, u64>,
}

impl SumGroups {
    pub fn new(analysis: &Analysis, encoding: BoundEncoding) -> SumGroups {
        let program = &analysis.program;
        let mut groups = FxHashMap::default();
        let (mut pairs, mut group_count) = (Vec::new(), 0);
        for (place, sum) in program.sums.iter().enumerate().skip(1) {
            if analysis.sum_directions[place].is_some() {
                // A conjunction needs no counter, so it has none to share.
                let group = match is_conjunction(analysis, sum) {
                    true => group_count,
                    false => *groups.entry(program.terms(sum)).or_insert(group_count),
                };
                group_count = group_count.max(group + 1);
                pairs.push((group, place as u32));
            }
        }
        let places = Groups::new(group_count, pairs.iter().copied());
        let size = |group: usize| {
            let sums = || places.of(group).iter().map(|&place| &program.sums[place as usize]);
            let (low, high) =
                sums().fold((u64::MAX, 0), |(low, high), sum| (low.min(sum.bound), high.max(sum.bound)));
            match sums().next() {
                Some(sum) if is_conjunction(analysis, sum) => sum.bound + 1,
                Some(sum) => bounds::estimate_clauses(&analysis.terms(sum), low..=high, encoding),
                None => 0,
            }
        };
        let sizes = (0..group_count).into_par_iter().with_min_len(256).map(size).collect();
        SumGroups { places, sizes, deferred: FxHashMap::default() }
    }

    /// Defers the groups whose counters are large. Returns whether there are any.
    pub fn defer_large(&mut self, analysis: &Analysis) -> bool {
        if self.sizes().fold(0, u64::saturating_add) <= MOST_IN_ALL.get() {
            return false;
        }
        for (group, size) in self.sizes.iter_mut().enumerate() {
            let places = self.places.of(group);
            let terms = (places.len() * analysis.program.sums[places[0] as usize].terms.len()) as u64;
            if *size > MOST_PER_TERM.get() * terms {
                self.deferred.insert(group, std::mem::replace(size, terms));
            }
        }
        !self.deferred.is_empty()
    }

    pub fn deferred_clauses(&self) -> u64 {
        self.deferred.values().copied().fold(0, u64::saturating_add)
    }

    pub fn sizes(&self) -> impl Iterator<Item = u64> {
        self.sizes.iter().copied()
    }

    pub fn encode(&self, out: &mut Emitter<'_>, analysis: &Analysis, groups: Range<usize>) {
        let bound = |&place: &u32| {
            let Sum { atom, bound, .. } = analysis.program.sums[place as usize];
            let direction = analysis.sum_directions[place as usize].unwrap_or(Direction::Both);
            Bound { at_least: bound, output: analysis.lit(atom), direction }
        };
        let mut lits = Vec::new();
        for group in groups {
            let places = self.places.of(group);
            let first = &analysis.program.sums[places[0] as usize];
            if is_conjunction(analysis, first) && !out.keeps_definitions {
                let Bound { output, direction, .. } = bound(&places[0]);
                lits.clear();
                lits.extend(analysis.each_term(first).map(|term| term.lit));
                if let Some(only) = gates::tidy_conjunction(&mut lits) {
                    lits.splice(.., [only]);
                }
                gates::define_and(&mut out.clauses, output, &lits, direction);
                continue;
            }
            let terms = analysis.terms(first);
            let asked: Vec<Bound> = places.iter().map(bound).collect();
            if self.deferred.contains_key(&group) {
                for bound in asked {
                    lazy::bound(out, &terms, bound);
                }
            } else if out.keeps_definitions {
                for bound in asked {
                    let reached = out.definition(terms.clone(), bound.at_least);
                    gates::define_or(&mut out.clauses, bound.output, &[reached], bound.direction);
                }
            } else {
                let encoding = out.encoding;
                out.bounds(|clauses| bounds::define(clauses, &terms, &asked, encoding));
            }
        }
    }
}

fn is_conjunction(analysis: &Analysis, sum: &Sum) -> bool {
    sum.bound == sum.terms.len() as u64 && analysis.program.terms(sum).iter().all(|term| term.weight == 1)
}
