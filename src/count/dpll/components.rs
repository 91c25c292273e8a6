//! Components: sets of variables that no open clause joins to others.
//!
//! A component is known by its variables and its open clauses of three literals or more. After unit propagation those
//! tell all its clauses and what is left of each. The key is a 128-bit hash of them, with random parts. Two of `n`
//! components collide with a chance below `n^2 / 2^129`, which for all that fit in memory is less than 10^-23.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use tocsat_encodings::{Lit, Var};

use super::task::Task;
use crate::sat::cdcl::Trail;
use crate::support::flat::{Groups, Span};

#[derive(Clone)]
pub(super) struct Component {
    /// Its variables are the open ones at these places of [`Splitter::vars`]. The first is open.
    pub places: Range<usize>,
    pub key: u128,
}

pub(super) struct Splitter {
    /// A stack of lists of variables, each in the order of branching.
    pub vars: Vec<Var>,
    /// By variable, the other variables of its binary clauses.
    partners: Groups,
    /// By literal, the places of its longer clauses.
    occurrences: Groups,
    clauses: Vec<Span>,
    lits: Vec<Lit>,
    /// By variable and by clause, its part of a key.
    var_keys: Vec<u128>,
    clause_keys: Vec<u128>,
    /// By variable and by clause, the last search that met it. They are numbered from 1.
    var_marks: Vec<u64>,
    clause_marks: Vec<u64>,
    searches: u64,
    queue: Vec<u32>,
}

impl Splitter {
    pub fn new(task: &Task) -> Splitter {
        let (count, mut lits) = (task.roles.len(), Vec::new());
        let pairs = task
            .clauses()
            .filter(|clause| clause.len() == 2)
            .flat_map(|two| [[two[0], two[1]], [two[1], two[0]]]);
        let long = || task.clauses().filter(|clause| clause.len() > 2);
        let places =
            (0..).zip(long()).flat_map(|(id, clause)| clause.iter().map(move |lit| (lit.index(), id)));
        let clauses: Vec<Span> =
            long().map(|clause| Span::append(&mut lits, clause.iter().copied())).collect();
        let keys = |count: usize| {
            let (high, low) = (RandomState::new(), RandomState::new());
            (0..count)
                .map(|index| u128::from(high.hash_one(index)) << 64 | u128::from(low.hash_one(index)))
                .collect()
        };
        Splitter {
            vars: Vec::new(),
            partners: Groups::new(count, pairs.map(|[a, b]| (a.var_number() as usize, b.var_number()))),
            occurrences: Groups::new(2 * count, places),
            var_keys: keys(count),
            clause_keys: keys(clauses.len()),
            var_marks: vec![0; count],
            clause_marks: vec![0; clauses.len()],
            searches: 0,
            queue: Vec::new(),
            clauses,
            lits,
        }
    }

    /// Splits the open variables at some places. Adds the components of two or more to `parts`, and shows each variable
    /// that is in no open clause to `free`.
    pub fn split(
        &mut self,
        places: Range<usize>,
        trail: &Trail,
        parts: &mut Vec<Component>,
        mut free: impl FnMut(Var),
    ) {
        let (first_search, first_part, mut end) = (self.searches + 1, parts.len(), self.vars.len());
        for place in places {
            let var = self.vars[place];
            if !trail.is_open(var.positive()) {
                continue;
            }
            if self.var_marks[var.number() as usize] < first_search {
                let key = self.search(var, first_search, trail);
                if self.queue.len() == 1 {
                    self.searches -= 1;
                    free(var);
                    continue;
                }
                // Its list gets its room now, and is filled in order.
                parts.push(Component { places: end..end, key });
                end += self.queue.len();
                self.vars.resize(end, var);
            }
            let own = &mut parts
                [first_part + (self.var_marks[var.number() as usize] - first_search) as usize]
                .places;
            self.vars[own.end] = var;
            own.end += 1;
        }
        // The number that a free variable has borrowed must not pass for one of the next split.
        self.searches += 1;
    }

    /// Puts the component of an open variable into the queue, by a breadth-first search. Returns its key.
    fn search(&mut self, first: Var, first_search: u64, trail: &Trail) -> u128 {
        self.searches += 1;
        let Splitter { var_marks, clause_marks, queue, searches, .. } = self;
        let mut meet = |var: u32, queue: &mut Vec<u32>| {
            if std::mem::replace(&mut var_marks[var as usize], *searches) != *searches {
                queue.push(var);
            }
        };
        queue.clear();
        meet(first.number(), queue);
        let (mut next, mut key) = (0, 0);
        while let Some(&var) = queue.get(next) {
            next += 1;
            key ^= self.var_keys[var as usize];
            // A binary clause whose other variable has a value holds, or propagation would have set this one.
            for &partner in self.partners.of(var as usize) {
                if trail.is_open(Lit::from_index(2 * partner)) {
                    meet(partner, queue);
                }
            }
            let [positive, negative] = [0, 1].map(|sign| self.occurrences.places(2 * var as usize + sign));
            for &id in &self.occurrences.items()[positive.start..negative.end] {
                if std::mem::replace(&mut clause_marks[id as usize], *searches) >= first_search {
                    continue;
                }
                let lits = &self.lits[self.clauses[id as usize].range()];
                if !lits.iter().any(|&lit| trail.holds(lit)) {
                    key ^= self.clause_keys[id as usize];
                    for lit in lits.iter().filter(|&&lit| !trail.holds(!lit)) {
                        meet(lit.var_number(), queue);
                    }
                }
            }
        }
        key
    }

    /// All that the last decision level has left of a component, as one. This takes time only for what was set.
    pub fn rest(&self, Component { places, mut key }: Component, trail: &Trail) -> Option<Component> {
        let start = places.clone().find(|&place| trail.is_open(self.vars[place].positive()))?;
        for &lit in trail.above(trail.level() - 1) {
            key ^= self.var_keys[lit.var_number() as usize];
            let is_earlier =
                |&other: &Lit| trail.holds(other) && trail.position_of(other) < trail.position_of(lit);
            for &id in self.occurrences.of(lit.index()) {
                if !self.lits[self.clauses[id as usize].range()].iter().any(is_earlier) {
                    key ^= self.clause_keys[id as usize];
                }
            }
        }
        Some(Component { places: start..places.end, key })
    }
}
