//! A limit on a list of sums, in lexicographic order, as a propagator.
//!
//! A term is made false once its weight no longer fits. A sum matters only while all before it are at their
//! limits. Reasons are worked out when a conflict needs them.

use tocsat_encodings::Lit;
use tocsat_encodings::bounds::Term;

use super::propagate::Conflict;
use super::{Engine, Reason};

const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Limit {
    /// Sum by sum, the heaviest first.
    entries: Vec<Entry>,
    /// By literal, one of its entries. Literals that are made later have none.
    first_entries: Vec<u32>,
    sums: Vec<Sum>,
    /// For the first sums.
    limits: Vec<i64>,
    /// How much of the trail is added up.
    counted: usize,
    has_changed: bool,
    /// For backtracking: a level, a sum, and its `scanned` before that level.
    scans: Vec<(u32, usize, usize)>,
}

#[derive(Clone, Copy)]
struct Entry {
    lit: Lit,
    weight: i64,
    sum: u32,
    /// Another entry of the same literal.
    next: u32,
}

#[derive(Clone)]
struct Sum {
    /// Its entries before this one all have values.
    scanned: usize,
    end: usize,
    total: i64,
    /// The terms that hold, in the order of the trail.
    held: Vec<Held>,
}

#[derive(Clone, Copy)]
struct Held {
    lit: Lit,
    position: u32,
    weight: i64,
}

impl Limit {
    pub fn new(lit_count: usize, sums: &[Vec<Term>]) -> Limit {
        let mut limit = Limit { first_entries: vec![NONE; lit_count], ..Limit::default() };
        for (sum, terms) in (0..).zip(sums) {
            let (start, mut terms) = (limit.entries.len(), terms.clone());
            terms.sort_by_key(|term| std::cmp::Reverse(term.weight));
            for Term { lit, weight } in terms {
                let next =
                    std::mem::replace(&mut limit.first_entries[lit.index()], limit.entries.len() as u32);
                limit.entries.push(Entry { lit, weight: weight as i64, sum, next });
            }
            limit.sums.push(Sum { scanned: start, end: limit.entries.len(), total: 0, held: Vec::new() });
        }
        limit
    }

    pub fn set(&mut self, limits: &[i64]) {
        self.limits = limits.to_vec();
        self.has_changed = true;
    }

    pub fn backtrack(&mut self, level: u32, trail_length: u32) {
        self.counted = self.counted.min(trail_length as usize);
        for sum in &mut self.sums {
            while let Some(held) = sum.held.pop_if(|held| held.position >= trail_length) {
                sum.total -= held.weight;
            }
        }
        while let Some((_, sum, scanned)) = self.scans.pop_if(|scan| scan.0 > level) {
            self.sums[sum].scanned = scanned;
        }
    }

    fn count(&mut self, trail: &[Lit]) {
        for (position, &lit) in (self.counted as u32..).zip(&trail[self.counted..]) {
            let mut next = self.first_entries.get(lit.index()).copied().unwrap_or(NONE);
            while let Some(entry) = self.entries.get(next as usize) {
                let sum = &mut self.sums[entry.sum as usize];
                sum.total += entry.weight;
                sum.held.push(Held { lit, position, weight: entry.weight });
                (next, self.has_changed) = (entry.next, true);
            }
        }
        self.counted = trail.len();
    }

    /// Adds the negations of the terms that made an entry false at a place of the trail.
    pub fn explain_entry(&self, entry: u32, position: u32, clause: &mut Vec<Lit>) {
        let Entry { weight, sum, .. } = self.entries[entry as usize];
        self.explain(sum as usize, weight, position, clause);
    }

    /// Adds the negations of terms that held before `position`, and with `extra` make a sum too high.
    pub fn explain(&self, sum: usize, extra: i64, position: u32, clause: &mut Vec<Lit>) {
        let held = |sum: usize| {
            let held = &self.sums[sum].held;
            &held[..held.partition_point(|held| held.position < position)]
        };
        for tight in 0..sum {
            clause.extend(held(tight).iter().map(|held| !held.lit));
        }
        let total: i64 = held(sum).iter().map(|held| held.weight).sum();
        let mut spare = total + extra - 1 - self.limits[sum];
        for held in held(sum).iter().rev() {
            if held.weight <= spare {
                spare -= held.weight;
            } else {
                clause.push(!held.lit);
            }
        }
    }
}

impl Engine {
    pub(super) fn propagate_limit(&mut self, slot: u8) -> Option<Conflict> {
        let limit = &mut self.limits[slot as usize];
        limit.count(&self.trail);
        if !std::mem::take(&mut limit.has_changed) {
            return None;
        }
        for index in 0..limit.limits.len() {
            let limit = &self.limits[slot as usize];
            let slack = limit.limits[index] - limit.sums[index].total;
            if slack < 0 {
                return Some(Conflict::Limit(slot, index));
            }
            self.exclude_heavier(slot, index, slack);
            if slack > 0 {
                break;
            }
        }
        None
    }

    fn exclude_heavier(&mut self, slot: u8, index: usize, slack: i64) {
        let Sum { scanned, end, .. } = self.limits[slot as usize].sums[index];
        let mut next = scanned;
        while next < end {
            let Entry { lit, weight, .. } = self.limits[slot as usize].entries[next];
            if weight <= slack {
                break;
            }
            if self.is_open(lit) {
                self.assign(!lit, Reason::Limit(slot, next as u32));
                // No conflict will ask for the reason of a fact.
                if self.log.is_some() && self.level() == 0 {
                    self.explain(!lit, &mut Vec::new());
                }
            }
            next += 1;
        }
        if next > scanned {
            let (level, limit) = (self.level(), &mut self.limits[slot as usize]);
            limit.scans.push((level, index, scanned));
            limit.sums[index].scanned = next;
            self.ticks += (next - scanned) as u64 / 4;
        }
    }
}
