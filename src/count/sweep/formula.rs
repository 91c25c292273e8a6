//! A CNF under a partial assignment, with unit propagation and a hash of what remains.

use std::hash::{BuildHasher, RandomState};

use tocsat_encodings::Lit;

use crate::cnf::Formula as Cnf;
use crate::support::flat::Groups;

pub(super) struct Formula<'a> {
    /// The true literals, in the order they were set.
    pub trail: Vec<Lit>,
    /// The keys of the variables that have a value and of the satisfied long clauses, combined.
    /// After propagation, the variables alone tell which binary clauses are satisfied.
    pub hash: u128,
    /// By literal, whether it is true.
    is_true: Vec<bool>,
    /// By literal, what binary clauses make it imply.
    implied: Groups,
    /// The clauses of three or more literals, and where each literal occurs in them.
    long: Vec<&'a [Lit]>,
    occurrences: Groups,
    /// For each long clause, how many of its literals are true and how many are not false.
    states: Vec<[u32; 2]>,
    var_keys: Vec<u128>,
    clause_keys: Vec<u128>,
}

impl<'a> Formula<'a> {
    /// The formula without its unit clauses, which the caller assumes.
    pub fn new(cnf: &'a Cnf) -> Formula<'a> {
        let slots = cnf.var_count as usize + 1;
        let (long, short): (Vec<&[Lit]>, Vec<&[Lit]>) = cnf.clauses().partition(|clause| clause.len() > 2);
        let binary = short.iter().filter(|clause| clause.len() == 2);
        let edges =
            binary.flat_map(|clause| [0, 1].map(|i| ((!clause[i]).index(), clause[1 - i].index() as u32)));
        let places =
            (0..).zip(&long).flat_map(|(id, clause)| clause.iter().map(move |lit| (lit.index(), id)));
        let keys = |count: usize| {
            let (high, low) = (RandomState::new(), RandomState::new());
            (0..count)
                .map(|index| u128::from(high.hash_one(index)) << 64 | u128::from(low.hash_one(index)))
                .collect()
        };
        Formula {
            trail: Vec::new(),
            hash: 0,
            is_true: vec![false; 2 * slots],
            implied: Groups::new(2 * slots, edges),
            occurrences: Groups::new(2 * slots, places),
            states: long.iter().map(|clause| [0, clause.len() as u32]).collect(),
            var_keys: keys(slots),
            clause_keys: keys(long.len()),
            long,
        }
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true[lit.index()] && !self.is_true[(!lit).index()]
    }

    /// Makes a literal true and propagates. After a conflict, which gives `false`, only `undo` is of use.
    pub fn assume(&mut self, lit: Lit) -> bool {
        let Formula { trail, is_true, states, .. } = self;
        let set = |trail: &mut Vec<Lit>, is_true: &mut [bool], lit: Lit| {
            let consistent = !is_true[(!lit).index()];
            if consistent && !std::mem::replace(&mut is_true[lit.index()], true) {
                trail.push(lit);
            }
            consistent
        };
        let mut next = trail.len();
        let mut consistent = set(trail, is_true, lit);
        while let Some(&lit) = trail.get(next).filter(|_| consistent) {
            next += 1;
            self.hash ^= self.var_keys[lit.var_number() as usize];
            for &implied in self.implied.of(lit.index()) {
                consistent &= set(trail, is_true, Lit::from_index(implied));
            }
            for &id in self.occurrences.of(lit.index()) {
                let satisfied = &mut states[id as usize][0];
                self.hash ^= if *satisfied == 0 { self.clause_keys[id as usize] } else { 0 };
                *satisfied += 1;
            }
            for &id in self.occurrences.of((!lit).index()) {
                states[id as usize][1] -= 1;
                if let [0, 0 | 1] = states[id as usize] {
                    let last = self.long[id as usize].iter().find(|&&other| !is_true[(!other).index()]);
                    consistent &= last.is_some_and(|&last| set(trail, is_true, last));
                }
            }
        }
        for unprocessed in trail.drain(next..) {
            is_true[unprocessed.index()] = false;
        }
        consistent
    }

    /// Goes back to an earlier length of the trail, at which the hash was `hash`.
    pub fn undo(&mut self, trail_length: usize, hash: u128) {
        for lit in self.trail.drain(trail_length..) {
            self.is_true[lit.index()] = false;
            for &id in self.occurrences.of(lit.index()) {
                self.states[id as usize][0] -= 1;
            }
            for &id in self.occurrences.of((!lit).index()) {
                self.states[id as usize][1] += 1;
            }
        }
        self.hash = hash;
    }
}
