//! A CNF under a partial assignment, with a hash of the formula that remains.

use std::hash::{BuildHasher, RandomState};

use tocsat_encodings::Lit;

use crate::cnf::Formula;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Propagation, Trail};
use crate::support::flat::Groups;

pub(super) struct Residual {
    propagation: Propagation,
    /// The keys of the variables that have a value and of the satisfied long clauses, combined.
    /// After propagation, the variables alone tell which binary clauses are satisfied.
    pub hash: u128,
    /// How much of the trail is in the hash. A level with a conflict is not.
    hashed: usize,
    /// By literal, the clauses of three or more literals that have it.
    occurrences: Groups,
    /// For each of those, how many of its literals are true.
    true_counts: Vec<u32>,
    var_keys: Vec<u128>,
    clause_keys: Vec<u128>,
}

impl Residual {
    /// `None` if unit propagation refutes the formula under the `given` literals.
    pub fn new(formula: &Formula, given: &[Lit], stop: &Stop) -> Result<Option<Residual>> {
        let clauses = formula.clauses().chain(given.chunks(1));
        let Some(propagation) = Propagation::of(formula.var_count, clauses, stop)? else { return Ok(None) };
        let slots = formula.var_count as usize + 1;
        let long: Vec<&[Lit]> = formula.clauses().filter(|clause| clause.len() > 2).collect();
        let places =
            (0..).zip(&long).flat_map(|(id, clause)| clause.iter().map(move |lit| (lit.index(), id)));
        let keys = |count: usize| {
            let (high, low) = (RandomState::new(), RandomState::new());
            (0..count)
                .map(|index| u128::from(high.hash_one(index)) << 64 | u128::from(low.hash_one(index)))
                .collect()
        };
        let (occurrences, true_counts) = (Groups::new(2 * slots, places), vec![0; long.len()]);
        let (var_keys, clause_keys) = (keys(slots), keys(long.len()));
        let mut residual =
            Residual { propagation, hash: 0, hashed: 0, occurrences, true_counts, var_keys, clause_keys };
        residual.update_hash();
        Ok(Some(residual))
    }

    pub fn trail(&self) -> &Trail {
        &self.propagation.trail
    }

    /// Makes an open literal true on a new level. After a conflict, which gives `false`, only `undo` is of use.
    pub fn decide(&mut self, lit: Lit) -> bool {
        self.propagation.trail.decide(lit);
        let is_consistent = self.propagation.propagate().is_none();
        if is_consistent {
            self.update_hash();
        }
        is_consistent
    }

    fn update_hash(&mut self) {
        for lit in &self.propagation.trail.lits()[self.hashed..] {
            self.hash ^= self.var_keys[lit.var_number() as usize];
            for &id in self.occurrences.of(lit.index()) {
                let count = &mut self.true_counts[id as usize];
                self.hash ^= if *count == 0 { self.clause_keys[id as usize] } else { 0 };
                *count += 1;
            }
        }
        self.hashed = self.trail().lits().len();
    }

    /// Takes back the last level, before which the hash was `hash`.
    pub fn undo(&mut self, hash: u128) {
        let (level, was_hashed) = (self.trail().level() - 1, self.hashed == self.trail().lits().len());
        self.propagation.backtrack(level, |lit| {
            if was_hashed {
                for &id in self.occurrences.of(lit.index()) {
                    self.true_counts[id as usize] -= 1;
                }
            }
        });
        (self.hash, self.hashed) = (hash, self.trail().lits().len());
    }
}
