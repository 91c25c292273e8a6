//! Blocks: many small pieces of a program that all hang on the same few fields, as the rows of a conditional
//! probability table do.
//!
//! ```text
//! x(0) :- p(0), q(0), c.    x(1) :- p(0), q(0), not c.        one piece, with its own choice c
//! x(0) :- p(0), q(1), d.    x(1) :- p(0), q(1), not d.        another, and so on for each row
//! ```
//!
//! Here `p`, `q` and `x` are *hubs*. Each piece as a table over the hubs would be as large as the whole block, so the
//! joins would take quadratic time. Instead the conjunctions are put into a trie, and each shared prefix gets a
//! variable: one for `p(0)`, one for that and `q(0)`, and so on. A piece then reads just its own prefix, and its
//! choices are summed out in a table of a few rows. The planner joins a block before all else, up the trie.
//!
//! The new variables are defined by the old ones, so answer sets stay one to one whatever is taken for a block.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tocsat_encodings::Lit;

use super::{Draft, Effect, Kind, Network};
use crate::count::tables::parameters::*;
use crate::count::tables::scope::Field;
use crate::shortcut::Shortcut;

/// The places of its drafts, and its fields other than hubs.
#[derive(Default)]
struct Block {
    drafts: Vec<usize>,
    own: Vec<Field>,
    pieces: usize,
}

impl Network {
    pub(super) fn find_blocks(&mut self) {
        if self.drafts.len() < FEWEST_IN_BLOCK.get() {
            return;
        }
        let drafts = self.with_rows_written_out();
        let (uses, is_hub) = self.hubs(&drafts);
        // New variables renumber the tallies, so all that depends on fields is worked out first.
        let mut dense = Vec::new();
        for (hubs, block) in self.blocks(&drafts, &is_hub) {
            let lits = block.drafts.iter().flat_map(|&place| &drafts[place].lits).copied();
            let read = self.domains.fields_of(lits.filter(|&lit| is_hub[self.field_of(lit) as usize]));
            if block.pieces >= FEWEST_PIECES.get()
                && block.drafts.len() >= FEWEST_IN_BLOCK.get()
                && self.domains.room(&read) <= MOST_ROWS_PER_DRAFT * block.drafts.len() as f64
            {
                let size = |&field: &Field| match self.kind(field) {
                    Kind::Variable(var) => f64::from(self.domains.size(var)),
                    _ => 2.0,
                };
                let room = ROOM_IN_BLOCK * hubs.iter().map(size).product::<f64>();
                dense.push((block.drafts, Vec::from_iter(block.own.into_iter().map(|f| self.kind(f))), room));
            }
        }
        for (places, own, room) in dense {
            self.shortcuts.add(Shortcut::Block, 1);
            // The hubs come first, and then the choices in the order of their chain.
            let rank = |lit: &Lit| {
                let field = self.field_of(*lit) as usize;
                (!is_hub[field], !uses[field], field, *lit)
            };
            let mut sorted: Vec<Vec<Lit>> = places.iter().map(|&place| drafts[place].lits.clone()).collect();
            for lits in &mut sorted {
                lits.sort_unstable_by_key(rank);
            }
            let first_new = self.var_count + 1;
            self.share_prefixes(&mut sorted, &is_hub);
            for (place, lits) in places.into_iter().zip(sorted) {
                self.drafts[place].lits = lits;
            }
            let named = (first_new..=self.var_count).map(|number| self.kind(number));
            self.inner.extend(Vec::from_iter(own.into_iter().chain(named).map(|kind| (kind, room))));
        }
    }

    /// The field of a literal, or 0 for a constant.
    fn field_of(&self, lit: Lit) -> Field {
        lit.var().map_or(0, |var| self.domains.home(var).0.number())
    }

    /// Its fields, sorted.
    fn fields_of(&self, Draft { lits, effect }: &Draft) -> Vec<Field> {
        let (truth, tally) = match *effect {
            Effect::Defines(truth) => (truth, None),
            Effect::Adds { tally, implies, .. } => (implies, Some(self.tally_field(tally))),
        };
        let vars = self.domains.fields_of(lits.iter().copied().chain([truth]));
        vars.into_iter().map(|var| var.number()).chain(tally).collect()
    }

    /// The drafts, where a variable that names a conjunction of hubs is replaced by that. Tables with the same parents
    /// may share such a variable for each row, which would make one piece of their rows.
    fn with_rows_written_out(&self) -> Vec<Draft> {
        let (_, is_hub) = self.hubs(&self.drafts);
        let mut rows: FxHashMap<Lit, &[Lit]> = FxHashMap::default();
        for Draft { lits, effect } in &self.drafts {
            // A variable in its own conjunction is a choice.
            if let Effect::Defines(truth) = *effect
                && truth.var_number() == self.field_of(truth)
                && !truth.is_constant()
                && lits.iter().all(|&lit| is_hub[self.field_of(lit) as usize] && lit.var() != truth.var())
            {
                rows.insert(truth, lits);
            }
        }
        let written_out = |Draft { lits, effect }: &Draft| match effect {
            // These definitions stay as they are, so no two of them can come to rest on each other.
            Effect::Defines(truth) if rows.contains_key(truth) => {
                Draft { lits: lits.clone(), effect: *effect }
            }
            _ => {
                let lits =
                    lits.iter().flat_map(|lit| rows.get(lit).copied().unwrap_or(std::slice::from_ref(lit)));
                Draft { lits: lits.copied().collect(), effect: *effect }
            }
        };
        self.drafts.iter().map(written_out).collect()
    }

    /// By field: the drafts that join it to another variable, and whether it is a hub. A hub has many, and they have no
    /// literal of another field in common, as those of one row's choice do.
    fn hubs(&self, drafts: &[Draft]) -> (Vec<u32>, Vec<bool>) {
        let count = self.node_field(self.nodes.len() as u32) as usize;
        let (mut uses, mut common) = (vec![0u32; count], vec![Vec::new(); count]);
        for draft in drafts.iter().filter(|draft| draft.lits.len() <= LONGEST_IN_BLOCK) {
            let fields = self.fields_of(draft);
            if fields.get(1).is_some_and(|&second| second <= self.var_count) {
                for field in fields {
                    let (uses, common) = (&mut uses[field as usize], &mut common[field as usize]);
                    if *uses == 0 {
                        common.extend(draft.lits.iter().filter(|&&lit| self.field_of(lit) != field));
                    }
                    common.retain(|lit| draft.lits.contains(lit));
                    *uses += 1;
                }
            }
        }
        let is_hub = |field: usize| {
            let values = match self.kind(field.max(1) as Field) {
                Kind::Variable(var) => u32::from(self.domains.size(var)),
                _ => 2,
            };
            uses[field] >= FEWEST_USES_OF_HUB.get() + USES_PER_VALUE.get() * values
                && common[field].is_empty()
        };
        let is_hub = (0..count).map(is_hub).collect();
        (uses, is_hub)
    }

    /// The pieces that the hubs cut the network into, gathered by the hubs that they hang on.
    fn blocks(&self, drafts: &[Draft], is_hub: &[bool]) -> IndexMap<Vec<Field>, Block, FxBuildHasher> {
        let of_factors =
            self.factors.iter().map(|factor| self.uses(factor).iter().map(|use_| use_.field).collect());
        let scopes: Vec<Vec<Field>> =
            drafts.iter().map(|draft| self.fields_of(draft)).chain(of_factors).collect();
        // Its elements are the scopes, and then the fields.
        let mut linked = UnionFind::<usize>::new(scopes.len() + is_hub.len());
        for (place, scope) in scopes.iter().enumerate() {
            for &field in scope.iter().filter(|&&field| !is_hub[field as usize]) {
                linked.union(place, scopes.len() + field as usize);
            }
        }
        let mut pieces: IndexMap<usize, (Vec<Field>, Block), FxBuildHasher> = IndexMap::default();
        for (place, scope) in scopes.iter().enumerate() {
            let (hubs, piece) = pieces.entry(linked.find_mut(place)).or_default();
            piece.drafts.extend((place < drafts.len()).then_some(place));
            for &field in scope {
                if is_hub[field as usize] { hubs.push(field) } else { piece.own.push(field) }
            }
        }
        let mut blocks: IndexMap<Vec<Field>, Block, FxBuildHasher> = IndexMap::default();
        for (mut hubs, mut piece) in pieces.into_values() {
            for fields in [&mut hubs, &mut piece.own] {
                fields.sort_unstable();
                fields.dedup();
            }
            if !hubs.is_empty() && !piece.drafts.is_empty() && piece.own.len() <= LARGEST_PIECE {
                let block = blocks.entry(hubs).or_default();
                block.drafts.extend(piece.drafts);
                block.own.extend(piece.own);
                block.pieces += 1;
            }
        }
        blocks
    }

    /// Replaces each prefix that several conjunctions have, or that one long one has, by a variable.
    fn share_prefixes(&mut self, conjunctions: &mut [Vec<Lit>], is_hub: &[bool]) {
        // A node of the trie has the conjunctions below it, their common length, and what now stands for that part.
        let mut pending = vec![(Vec::from_iter(0..conjunctions.len()), 0, Vec::new())];
        while let Some((mut places, length, prefix)) = pending.pop() {
            let next = |conjunctions: &[Vec<Lit>], place: usize| conjunctions[place].get(length).copied();
            places.sort_by_key(|&place| next(conjunctions, place));
            let children: Vec<&[usize]> =
                places.chunk_by(|&a, &b| next(conjunctions, a) == next(conjunctions, b)).collect();
            for child in children {
                let is_done = child.len() == 1
                    && self.is_short(&[&prefix[..], &conjunctions[child[0]][length..]].concat());
                let Some(lit) = next(conjunctions, child[0]).filter(|_| !is_done) else {
                    for &place in child {
                        conjunctions[place].splice(..length, prefix.iter().copied());
                    }
                    continue;
                };
                let mut prefix = [&prefix[..], &[lit]].concat();
                // A few choices fit in one factor as they are.
                if is_hub[self.field_of(lit) as usize] || !self.is_short(&[&prefix[..], &[lit]].concat()) {
                    prefix = vec![self.name(&prefix)];
                }
                pending.push((child.to_vec(), length + 1, prefix));
            }
        }
    }
}
