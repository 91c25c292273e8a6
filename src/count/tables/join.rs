//! Joining two tables: each pair of rows that agree on their variables gives a row, or is rejected.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;

use super::layout::{Bits, Layout, Progress};
use super::network::{Kind, Network};
use super::parameters::*;
use super::relation::{Frame, Relation, bits};
use super::scope;
use super::table::{States, Table};
use crate::analysis::Implications;
use crate::error::Attempt;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::flat::Groups;
use crate::support::parallel::cut;

/// Marks in the memory of which two relations give which.
const UNKNOWN: u32 = u32::MAX;
const REJECTED: u32 = u32::MAX - 1;

/// Takes the pairs that a join accepts.
pub(super) trait Sink: Send + Sized {
    /// Row `a` of the left table and row `b` of the right one give row `c`, which is at most one past all so far.
    fn link(&mut self, a: u32, b: u32, c: u32);

    /// Takes over the later pairs of another sink, whose row `c` is now `rows[c]`.
    fn absorb(&mut self, other: Self, rows: &[u32]);

    fn bytes(&self) -> u64;
}

/// For each pair that a join accepts: its two rows, and the row that they give.
#[derive(Default)]
pub(super) struct Links(pub Vec<[u32; 3]>);

impl Sink for Links {
    #[inline]
    fn link(&mut self, a: u32, b: u32, c: u32) {
        self.0.push([a, b, c]);
    }

    fn absorb(&mut self, other: Links, rows: &[u32]) {
        self.0.extend(other.0.into_iter().map(|[a, b, c]| [a, b, rows[c as usize]]));
    }

    fn bytes(&self) -> u64 {
        (self.0.capacity() * size_of::<[u32; 3]>()) as u64
    }
}

/// How the relations of two tables come together.
pub(super) struct Relations {
    pub frame: Frame,
    /// For each side, the place of each of its nodes in the frame.
    pub places: [Vec<u8>; 2],
    /// For each side, its relations in the frame.
    pub decoded: [Vec<Relation>; 2],
}

impl Relations {
    pub fn new(network: &Network, sides: [&Table; 2], layout: &Layout) -> Attempt<Relations> {
        let (frame, nodes) = layout.frame(network, sides.map(|side| &side.layout.scope[..]))?;
        let place = |node| nodes.iter().position(|other| other == node).unwrap_or_default() as u8;
        let places = sides.map(|side| side.layout.nodes.iter().map(place).collect::<Vec<u8>>());
        let decoded = [0, 1].map(|side| {
            let (Table { layout, states }, places) = (sides[side], &places[side]);
            states
                .relations
                .iter()
                .map(|words| Relation::decode(words, layout.outputs, places, &frame))
                .collect()
        });
        Ok(Relations { frame, places, decoded })
    }

    /// The true inputs of each side, given the true inputs of the result.
    pub fn true_inputs(
        &self,
        sides: [&Table; 2],
        rows: [u32; 2],
        given: u64,
        scratch: &mut Relation,
    ) -> [u64; 2] {
        let [a, b] =
            [0, 1].map(|side| &self.decoded[side][sides[side].states.rows[rows[side] as usize].1 as usize]);
        scratch.unite(a, b, &self.frame);
        let derived = scratch.closure(given, &self.frame);
        [0, 1].map(|side| {
            let is_true = |node: &usize| derived >> self.places[side][*node] & 1 == 1;
            bits(sides[side].layout.inputs).filter(is_true).fold(0, |mask, node| mask | 1 << node)
        })
    }
}

/// A tally that both sides add to.
struct SharedTally {
    sides: [Bits; 2],
    result: Option<Bits>,
    progress: Progress,
}

/// Two tables with their rows matched.
pub(super) struct Join<'a> {
    network: &'a Network,
    sides: [&'a Table; 2],
    /// The rows of the right table, grouped by the values of the shared variables.
    groups: Groups,
    /// For each row of the left table, its group. One past the last has no rows.
    partners: Vec<u32>,
    pub pairs: u64,
}

/// All that a pair of rows needs, worked out once.
struct Wiring {
    layout: Layout,
    /// For each side and row, its variables and unshared tallies in the layout of the result.
    moved: [Vec<u128>; 2],
    tallies: Vec<SharedTally>,
    /// Two bits of the result, and values of them that no answer set has.
    excluded: Vec<(u128, u128)>,
    relations: Relations,
}

impl<'a> Join<'a> {
    pub fn new(network: &'a Network, sides: [&'a Table; 2]) -> Join<'a> {
        let places = |side: usize| -> Vec<Bits> {
            let shared =
                sides[side].layout.vars.iter().filter(|entry| sides[1 - side].layout.var(entry.0).is_some());
            shared.map(|entry| entry.1).collect()
        };
        let key = |places: &[Bits], packed: u128| {
            places
                .iter()
                .fold(0, |key, bits| key << bits.mask.trailing_ones() | u128::from(bits.read(packed)))
        };
        let ([left, right], mut numbers) = ([0, 1].map(places), FxHashMap::<u128, u32>::default());
        let mut members = Vec::with_capacity(sides[1].len());
        for (row, &(packed, _)) in (0..).zip(&sides[1].states.rows) {
            let next = numbers.len() as u32;
            members.push((*numbers.entry(key(&right, packed)).or_insert(next) as usize, row));
        }
        let groups = Groups::new(numbers.len(), members.iter().copied());
        let partner = |&(packed, _): &(u128, u32)| {
            numbers.get(&key(&left, packed)).map_or(numbers.len() as u32, |&n| n)
        };
        let partners: Vec<u32> = sides[0].states.rows.iter().map(partner).collect();
        let pairs = partners.iter().map(|&group| groups.of(group as usize).len() as u64).sum();
        Join { network, sides, groups, partners, pairs }
    }

    /// Makes the table. `look` gets the bytes in use so far, and may fail. The order of the rows and of the
    /// pairs does not depend on the number of threads.
    pub fn run<S: Sink>(
        &self,
        implications: Option<&Implications>,
        all_checks: u32,
        new_sink: impl Fn() -> S + Sync,
        look: &(dyn Fn(u64) -> Attempt<()> + Sync),
        shortcuts: &mut Shortcuts,
    ) -> Attempt<(Table, S)> {
        let wiring = self.wiring(implications.filter(|_| self.pairs >= FILTERED_PAIRS.get()), all_checks)?;
        shortcuts.add(Shortcut::ImplicationFilter, wiring.excluded.len());
        shortcuts.add(
            Shortcut::LastWord,
            usize::from(wiring.relations.frame.has_last_word && wiring.layout.outputs != 0),
        );
        let rows = (self.sides[0].len() + self.sides[1].len()) as u64;
        if self.pairs < PARALLEL_PAIRS.get().max(PAIRS_PER_ROW.get() * rows) {
            let (states, sink) = self.run_piece(&wiring, 0..self.partners.len(), new_sink(), look)?;
            return Ok((Table { layout: wiring.layout, states }, sink));
        }
        shortcuts.add(Shortcut::ParallelJoin, 1);
        let sizes = self.partners.iter().map(|&group| self.groups.of(group as usize).len() as u64);
        let pieces = cut(sizes, self.pairs.div_ceil(rayon::current_num_threads().max(2) as u64));
        let look = |bytes: u64| look(bytes * pieces.len() as u64);
        let done = pieces.par_iter().map(|rows| self.run_piece(&wiring, rows.clone(), new_sink(), &look));
        let mut done = done.collect::<Attempt<Vec<_>>>()?.into_iter();
        let (mut states, mut sink) = done.next().expect("there are rows");
        for (more, other) in done {
            let relations: Vec<u32> = more.relations.iter().map(|words| states.add_relation(words)).collect();
            let renamed =
                |&(packed, relation): &(u128, u32)| states.add_row((packed, relations[relation as usize]));
            sink.absorb(other, &more.rows.iter().map(renamed).collect::<Vec<u32>>());
        }
        Ok((Table { layout: wiring.layout, states }, sink))
    }

    fn wiring(&self, implications: Option<&Implications>, all_checks: u32) -> Attempt<Wiring> {
        let (network, [a, b]) = (self.network, self.sides.map(|side| &side.layout));
        let (mut entries, mut shared) = (Vec::new(), Vec::new());
        scope::merge(&a.scope, &b.scope, |entry, is_in_both| {
            entries.push(entry);
            if let (Kind::Tally(tally), true) = (network.kind(entry.field), is_in_both) {
                shared.push((tally, Progress::new(&network.tallies[tally as usize], entry)));
            }
        });
        let layout = Layout::new(network, entries.into_iter(), a.checks + b.checks)?;
        let tally = |(tally, progress)| {
            Some(SharedTally {
                sides: [a.tally(tally)?, b.tally(tally)?],
                result: layout.tally(tally),
                progress,
            })
        };
        let tallies = shared.into_iter().filter_map(tally).collect();
        let mut relations = Relations::new(network, self.sides, &layout)?;
        relations.frame.has_last_word = layout.checks == all_checks;
        let excluded = implications.map(|known| excluded(known, [a, b], &layout)).unwrap_or_default();
        Ok(Wiring {
            moved: [0, 1].map(|side| self.moved(side, &layout)),
            tallies,
            excluded,
            relations,
            layout,
        })
    }

    fn moved(&self, side: usize, result: &Layout) -> Vec<u128> {
        let (own, other) = (&self.sides[side].layout, &self.sides[1 - side].layout);
        let vars = own.vars.iter().filter_map(|&(var, from)| Some((from, result.var(var)?)));
        let unshared = own.tallies.iter().filter(|entry| other.tally(entry.0).is_none());
        let moves: Vec<(Bits, Bits)> =
            vars.chain(unshared.filter_map(|&(tally, from)| Some((from, result.tally(tally)?)))).collect();
        let moved = |&(packed, _): &(u128, u32)| {
            moves.iter().fold(0, |moved, (from, to)| moved | to.pack(from.read(packed)))
        };
        self.sides[side].states.rows.iter().map(moved).collect()
    }

    fn run_piece<S: Sink>(
        &self,
        wiring: &Wiring,
        rows: Range<usize>,
        mut sink: S,
        look: &(dyn Fn(u64) -> Attempt<()> + Sync),
    ) -> Attempt<(States, S)> {
        let Relations { frame, decoded: [left, right], .. } = &wiring.relations;
        let (mut states, mut relation, mut words) = (States::default(), Relation::default(), Vec::new());
        // Where many rows have the same relation, each two relations are joined only once.
        let combinations = left.len() * right.len();
        let mut known =
            vec![
                UNKNOWN;
                if (combinations as u64) < self.pairs.min(MOST_REMEMBERED) { combinations } else { 0 }
            ];
        let mut until_look = PAIRS_PER_LOOK;
        for a in rows {
            let (packed_a, relation_a) = self.sides[0].states.rows[a];
            for &b in self.groups.of(self.partners[a] as usize) {
                until_look -= 1;
                if until_look == 0 {
                    until_look = PAIRS_PER_LOOK;
                    look(states.bytes() + sink.bytes())?;
                }
                let (packed_b, relation_b) = self.sides[1].states.rows[b as usize];
                let Some(packed) =
                    wiring.pack(wiring.moved[0][a] | wiring.moved[1][b as usize], packed_a, packed_b)
                else {
                    continue;
                };
                let mut unused = UNKNOWN;
                let place = relation_a as usize * right.len() + relation_b as usize;
                let joined = known.get_mut(place).unwrap_or(&mut unused);
                if *joined == UNKNOWN {
                    relation.unite(&left[relation_a as usize], &right[relation_b as usize], frame);
                    *joined = if relation.finish(frame, &mut words)? {
                        states.add_relation(&words)
                    } else {
                        REJECTED
                    };
                }
                if *joined != REJECTED {
                    sink.link(a as u32, b, states.add_row((packed, *joined)));
                }
            }
        }
        Ok((states, sink))
    }
}

impl Wiring {
    /// Adds the shared tallies of two rows to what is `moved` from them. `None` rejects the pair.
    #[inline]
    fn pack(&self, mut moved: u128, a: u128, b: u128) -> Option<u128> {
        for SharedTally { sides, result, progress } in &self.tallies {
            let value = progress.settle(sides[0].read(a) + sides[1].read(b))?;
            moved |= result.map_or(0, |bits| bits.pack(value));
        }
        self.excluded.iter().all(|&(mask, values)| moved & mask != values).then_some(moved)
    }
}

/// What implications rule out between variables that meet in this join. The factors that say so may lie
/// elsewhere in the tree, and would reject these rows only much later.
fn excluded(implications: &Implications, [a, b]: [&Layout; 2], result: &Layout) -> Vec<(u128, u128)> {
    let bit = |lit: Lit, own: &Layout, other: &Layout| {
        let var = lit.var().filter(|&var| own.var(var).is_some() && other.var(var).is_none())?;
        Some(result.var(var)?.pack(1))
    };
    let mut excluded = Vec::new();
    // A many-valued field has a variable of its own, of which no implication speaks.
    for lit in a.vars.iter().flat_map(|(var, _)| [var.positive(), !var.positive()]) {
        let Some(cause) = bit(lit, a, b) else { continue };
        for implied in implications.consequences(lit).take(MOST_CONSEQUENCES) {
            if let Some(effect) = bit(implied, b, a) {
                let values = if lit.is_negative() { 0 } else { cause }
                    | if implied.is_negative() { effect } else { 0 };
                excluded.push((cause | effect, values));
            }
        }
    }
    excluded.sort_unstable();
    excluded.dedup();
    excluded
}
