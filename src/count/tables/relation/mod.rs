//! What a part of the program derives from what the rest may derive, in a canonical form.
//!
//! Once a row has fixed the guessed variables, the rules of a part are Horn rules over *nodes*, the recursive atoms.
//! The part's *inputs* are the nodes that it reads and the rest can derive. Its *outputs* are those that it can derive
//! and the rest cares about. A *way* is a set of inputs. A relation lists the minimal ways
//!
//! - to derive each output,
//! - to break a constraint, and
//! - to settle each *debt*: a node inside the part that must be true, and is not derived yet.
//!
//! Assignments with the same relation behave alike with any rest, so they share a row. Where rules are linear each way
//! is one node, so a relation is a transitively closed graph, and for symmetric rules a partition.
//!
//! # An example
//!
//! The rest can derive `a` and reads `d`, and `c` must be true. Two parts are joined, which share `b` and `c`:
//!
//! ```text
//! left:  b :- a.  d :- b, c.        right:  c :- b.  b :- c.
//!
//!                    ways to b      ways to c      ways to d
//! the union          {a} {c}        {b}            {b,c}
//! substitute b       {a} {c}        {a} {b}        {c}             {b,c} gives {a,c} and {c}, and {c} is minimal
//! substitute c       {a} {c}        {a} {b}        {a} {b} {c}
//! keep the ports                    a debt: {a}    {a}             only a is an input
//! ```
//!
//! So the result says "`d` if `a`, and `a` must be derived". The circle through `b` and `c` has left no trace: it
//! derives nothing without `a`. If the rest then has no rule that fires for `a`, the debt has no way left, and the row
//! is rejected. That is the unfounded set `{b, c}`.
//!
//! # Why it is sound
//!
//! Read a relation as rules `node :- way`, with a node of its own for the constraints and for each debt. The invariant
//! is that with any rest, these rules derive the same outputs as the part's own rules do, and are accepted in the same
//! cases. It holds for a single factor, whose relation is its rule, and each step of a join keeps it:
//!
//! 1. *The union* of two relations is the union of their rules.
//! 2. *To substitute* a node adds the resolvents on it. They follow from the rules, so the least model stays. After
//!    that, no derivation needs to pass the node from one of these rules to another: the resolvent does both steps.
//!    Substituting another node does not bring that need back, so one pass is enough, as in Warshall's algorithm and
//!    in Tison's method for prime implicates. A node that is not shared was substituted inside its own side.
//! 3. *Ways that are not minimal*, or need their own node, are in no shortest derivation.
//! 4. *A way with a node that is no input* can go. Only these rules derive such a node, so by step 2 no derivation needs
//!    that way. The ways to a node that is no output are read by no rule any more.
//! 5. *Constraints and debts* are simplified only by what holds wherever the whole is accepted. Each such step gives
//!    its reason where it is made.
//!
//! The last table has no inputs. There a constraint is broken exactly if it has the empty way, and a debt is settled
//! exactly if it has that. So a row survives exactly if the least model of all rules has the true atoms and breaks no
//! constraint, which is what makes its assignment an answer set.

#[cfg(test)]
mod tests;

use super::parameters::MOST_SETS;
use crate::error::{Attempt, Failure};

/// Nodes are bits of a word, and the highest bit is the empty way.
pub(super) const MOST_NODES: usize = 63;
pub(super) const ALWAYS: u64 = 1 << MOST_NODES;

/// The places of the set bits.
#[inline]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// The nodes of a factor or of a join, as bits. Those that stay in the result come first.
#[derive(Clone, Default)]
pub(super) struct Frame {
    pub count: usize,
    /// Those that both sides of the join have.
    pub shared: u64,
    /// Those that have all their rules in the result.
    pub closing: u64,
    /// Those of a graph that must have no cycle. Each of their rules is an arc, and needs one other node.
    pub acyclic: u64,
    /// Those of the result that the rest can derive, and its inputs and outputs.
    pub open: u64,
    pub inputs: u64,
    pub outputs: u64,
    /// Whether nothing outside the result cares what is derived.
    pub has_last_word: bool,
}

#[derive(Clone, Default)]
pub(super) struct Relation {
    /// The open nodes that are known to be true. A debt that one of them settles is dropped. That is sound
    /// because the node becomes a debt itself, in the join that brings its last rule.
    pub must: u64,
    /// The ways of at most one node: a row for each node of the frame, one for the constraints, and one for
    /// each debt.
    pub rows: Vec<u64>,
    /// The other ways, with their rows.
    pub sets: Vec<(usize, u64)>,
}

impl Relation {
    pub fn empty(frame: &Frame) -> Relation {
        Relation { must: 0, rows: vec![0; frame.count + 1], sets: Vec::new() }
    }

    pub fn add_way(&mut self, row: usize, nodes: u64) {
        match nodes.count_ones() {
            0 => self.rows[row] |= ALWAYS,
            1 => self.rows[row] |= nodes,
            _ => self.sets.push((row, nodes)),
        }
    }

    /// Reads what [`Relation::finish`] wrote for these `outputs`, and moves node `i` to `places[i]`.
    pub fn decode(words: &[u64], outputs: u64, places: &[u8], frame: &Frame) -> Relation {
        let moved =
            |mask: u64| bits(mask & !ALWAYS).fold(mask & ALWAYS, |moved, node| moved | 1 << places[node]);
        let mut relation = Relation { must: moved(words[0]), ..Relation::empty(frame) };
        relation.rows[frame.count] = moved(words[1]);
        let (debts, rest) = (words[2] as usize, &words[3..]);
        let (ways, rest) = rest.split_at(outputs.count_ones() as usize);
        for (node, &ways) in bits(outputs).zip(ways) {
            relation.rows[usize::from(places[node])] = moved(ways);
        }
        relation.rows.extend(rest[..debts].iter().map(|&ways| moved(ways)));
        for set in rest[debts..].chunks_exact(2) {
            let row = (set[0] as usize).checked_sub(MOST_NODES);
            relation.sets.push((
                row.map_or_else(|| places[set[0] as usize].into(), |row| frame.count + row),
                moved(set[1]),
            ));
        }
        relation
    }

    /// Makes this the union of two relations.
    #[inline]
    pub fn unite(&mut self, a: &Relation, b: &Relation, frame: &Frame) {
        self.must = a.must | b.must;
        self.rows.clear();
        self.rows.extend_from_slice(&a.rows);
        let (nodes, debts) = b.rows.split_at(frame.count + 1);
        for (row, ways) in self.rows.iter_mut().zip(nodes) {
            *row |= ways;
        }
        self.rows.extend_from_slice(debts);
        self.sets.clear();
        if !a.sets.is_empty() || !b.sets.is_empty() {
            let offset = |row: usize| if row > frame.count { row + a.rows.len() - nodes.len() } else { row };
            self.sets
                .extend(a.sets.iter().copied().chain(b.sets.iter().map(|&(row, set)| (offset(row), set))));
        }
    }

    /// The nodes that are derived once those of `given` are.
    pub fn closure(&self, given: u64, frame: &Frame) -> u64 {
        let mut derived = given | ALWAYS;
        loop {
            let before = derived;
            for (node, ways) in self.rows[..frame.count].iter().enumerate() {
                derived |= u64::from(ways & derived != 0) << node;
            }
            for &(node, set) in self.sets.iter().filter(|set| set.0 < frame.count) {
                derived |= u64::from(set & !derived == 0) << node;
            }
            if derived == before {
                return derived & !ALWAYS;
            }
        }
    }

    /// Closes the relation, and writes what still matters of it to `words`. Returns `false` if no answer
    /// set has it.
    pub fn finish(&mut self, frame: &Frame, words: &mut Vec<u64>) -> Attempt<bool> {
        for node in bits(frame.shared) {
            // The last of a cycle's nodes to be substituted has become a way to itself.
            if self.rows[node] & frame.acyclic & 1 << node != 0 {
                return Ok(false);
            }
            self.substitute(node, frame)?;
        }
        self.keep_ports(frame);
        if !self.drop_what_constraints_cover(frame) || !self.tidy_debts(frame) {
            return Ok(false);
        }
        if frame.has_last_word {
            self.drop_what_comes_too_late(frame);
        }
        self.encode(frame, words);
        Ok(true)
    }

    /// Wherever a way has this node, adds that way with each of the node's own in its place.
    #[inline]
    fn substitute(&mut self, node: usize, frame: &Frame) -> Attempt<()> {
        let bit = 1 << node;
        self.rows[node] = if self.rows[node] & ALWAYS != 0 { ALWAYS } else { self.rows[node] & !bit };
        if !self.sets.is_empty() {
            self.substitute_sets(node, frame)?;
        }
        // Each row that has the node as a way gets all its ways. The mask stands for a branch.
        let ways = self.rows[node];
        for row in &mut self.rows {
            *row |= ways & (*row >> node & 1).wrapping_neg();
        }
        Ok(())
    }

    fn substitute_sets(&mut self, node: usize, frame: &Frame) -> Attempt<()> {
        let (bit, old) = (1 << node, self.sets.len());
        for place in 0..old {
            let (row, set) = self.sets[place];
            if row == node {
                // A long way to the node, for each row that needs the node alone.
                for user in 0..self.rows.len() {
                    if self.rows[user] & bit != 0 {
                        self.sets.push((user, set));
                    }
                }
            } else if set & bit != 0 {
                // A long way that needs the node, with each short way to that and then each long one.
                for single in bits(self.rows[node]) {
                    self.sets.push((row, (set & !bit | 1 << single) & !ALWAYS));
                }
                for other in 0..old {
                    if self.sets[other].0 == node {
                        self.sets.push((row, set & !bit | self.sets[other].1));
                    }
                }
            }
            if self.sets.len() > MOST_SETS {
                return Err(Failure::GaveUp(format!(
                    "its atoms derive each other in over {MOST_SETS} ways at once"
                )));
            }
        }
        // Step 4, made early to keep the sets few.
        if frame.inputs & bit == 0 {
            self.sets.retain(|&(_, set)| set & bit == 0);
        }
        self.minimise_sets(frame);
        Ok(())
    }

    /// Sorts the sets, and keeps those that are minimal, have several nodes, and do not need their own node.
    fn minimise_sets(&mut self, frame: &Frame) {
        self.sets.sort_unstable();
        let (mut kept, mut row_start) = (0, 0);
        for &(row, set) in self.sets.iter().filter(|set| set.1.count_ones() < 2) {
            self.rows[row] |= if set == 0 { ALWAYS } else { set };
        }
        for place in 0..self.sets.len() {
            let (row, set) = self.sets[place];
            if kept > 0 && self.sets[kept - 1].0 != row {
                row_start = kept;
            }
            let own = if row < frame.count { 1 << row } else { 0 };
            // A subset is a smaller number, so it has come before.
            let is_covered = self.sets[row_start..kept].iter().any(|&(_, other)| other & !set == 0);
            if !is_covered && (set | ALWAYS) & (self.rows[row] | own) == 0 {
                self.sets[kept] = (row, set);
                kept += 1;
            }
        }
        self.sets.truncate(kept);
    }

    /// Makes debts of the true nodes that can get no more rules, and keeps the ways from inputs to outputs.
    #[inline]
    fn keep_ports(&mut self, frame: &Frame) {
        for node in bits(frame.closing & self.must) {
            let debt = self.rows.len();
            self.rows.push(self.rows[node]);
            for place in 0..self.sets.len() {
                if self.sets[place].0 == node {
                    self.sets.push((debt, self.sets[place].1));
                }
            }
        }
        self.must &= frame.open;
        let kept = frame.inputs | ALWAYS;
        for row in &mut self.rows {
            *row &= kept;
        }
        if !self.sets.is_empty() {
            self.sets.retain(|&(row, set)| {
                set & !kept == 0 && (row >= frame.count || frame.outputs >> row & 1 == 1)
            });
            // A node that is true in the end can be taken as given by all but a derivation.
            for (_, set) in self.sets.iter_mut().filter(|set| set.0 >= frame.count) {
                *set &= !self.must;
            }
            self.minimise_sets(frame);
        }
    }

    /// Drops the ways that break a constraint, since they hold in no answer set. Returns `false` if a constraint is broken
    /// already, or by a node that must be true.
    #[inline]
    fn drop_what_constraints_cover(&mut self, frame: &Frame) -> bool {
        let forbidden = self.rows[frame.count];
        if forbidden != 0 {
            for row in &mut self.rows {
                *row &= !forbidden;
            }
            self.rows[frame.count] = forbidden;
        }
        if !self.sets.is_empty() {
            let breaking: Vec<u64> = self.sets_of(frame.count).collect();
            let breaks = |set: u64| set & forbidden != 0 || breaking.iter().any(|other| other & !set == 0);
            self.sets.retain(|&(row, set)| row == frame.count || !breaks(set));
        }
        forbidden & (ALWAYS | self.must) == 0
    }

    fn sets_of(&self, row: usize) -> impl Iterator<Item = u64> {
        let later = &self.sets[self.sets.partition_point(|set| set.0 < row)..];
        later.iter().take_while(move |set| set.0 == row).map(|set| set.1)
    }

    /// Sorts the debts, and drops those that are settled whenever another or a true node is. Returns `false`
    /// if one cannot be settled.
    #[inline]
    fn tidy_debts(&mut self, frame: &Frame) -> bool {
        let (first, settled) = (frame.count + 1, ALWAYS | self.must);
        if self.sets.last().is_some_and(|set| set.0 >= first) {
            return self.tidy_debts_with_sets(first, settled);
        }
        // A debt that has all the ways of another is the larger number, so it comes after that.
        self.rows[first..].sort_unstable();
        let mut kept = first;
        for place in first..self.rows.len() {
            let debt = self.rows[place];
            if debt & settled == 0 && self.rows[first..kept].iter().all(|other| other & !debt != 0) {
                self.rows[kept] = debt;
                kept += 1;
            }
        }
        self.rows.truncate(kept);
        // One with no way is the least.
        self.rows.get(first) != Some(&0)
    }

    /// The same where some debt has a way of several nodes.
    fn tidy_debts_with_sets(&mut self, first: usize, settled: u64) -> bool {
        type Debt = (u64, Vec<u64>);
        let open = (first..self.rows.len()).filter(|&row| self.rows[row] & settled == 0);
        let mut debts: Vec<Debt> = open.map(|row| (self.rows[row], self.sets_of(row).collect())).collect();
        debts.sort_unstable();
        debts.dedup();
        let settles = |set: &u64, debt: &Debt| set & debt.0 != 0 || debt.1.iter().any(|way| way & !set == 0);
        let implies = |a: &Debt, b: &Debt| a != b && a.0 & !b.0 == 0 && a.1.iter().all(|set| settles(set, b));
        self.rows.truncate(first);
        self.sets.retain(|set| set.0 < first);
        for debt in debts.iter().filter(|debt| !debts.iter().any(|other| implies(other, debt))) {
            self.sets.extend(debt.1.iter().map(|&set| (self.rows.len(), set)));
            self.rows.push(debt.0);
        }
        debts.first().is_none_or(|debt| debt.0 != 0 || !debt.1.is_empty())
    }

    /// Under the condition that all constraints on derived atoms are in this relation, and all that they
    /// still ask is at most one debt: nothing matters that is derived after the debt is settled.
    fn drop_what_comes_too_late(&mut self, frame: &Frame) {
        let settling = match self.rows[frame.count..] {
            _ if self.sets_of(frame.count).next().is_some() => return,
            [0] => u64::MAX,
            [0, debt] => debt,
            _ => return,
        };
        for row in &mut self.rows[..frame.count] {
            *row &= !settling;
        }
        self.sets.retain(|&(row, set)| row >= frame.count || set & settling == 0);
    }

    /// Writes `must`, the short ways of the constraints, the number of debts, the short ways of each output and each debt,
    /// and then each long way after its row. Equal relations get equal words.
    #[inline]
    fn encode(&self, frame: &Frame, words: &mut Vec<u64>) {
        let debts = &self.rows[frame.count + 1..];
        words.clear();
        words.extend([self.must, self.rows[frame.count], debts.len() as u64]);
        let tidy =
            |node: usize| if self.rows[node] & ALWAYS != 0 { ALWAYS } else { self.rows[node] & !(1 << node) };
        words.extend(bits(frame.outputs).map(tidy));
        words.extend_from_slice(debts);
        for &(row, set) in &self.sets {
            words.extend([row.checked_sub(frame.count).map_or(row, |later| MOST_NODES + later) as u64, set]);
        }
    }
}
