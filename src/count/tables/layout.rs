//! Where each field lies in the rows of a table.
//!
//! Variables and tallies are packed into 128 bits. Nodes are the bits of a [`Relation`](super::relation).

use tocsat_encodings::Var;

use super::network::{Kind, Network, Node, Tally};
use super::relation::{Frame, MOST_NODES};
use super::scope::{self, Entry};
use crate::error::{Attempt, Failure};

pub(super) const MOST_BITS: u32 = u128::BITS;

#[derive(Clone, Default)]
pub(super) struct Layout {
    pub scope: Vec<Entry>,
    /// Sorted, each with its bits.
    pub vars: Vec<(Var, Bits)>,
    /// The same for tallies. The lowest bit is for the verdict, and the others are for the weight so far.
    pub tallies: Vec<(u32, Bits)>,
    /// Sorted.
    pub nodes: Vec<Node>,
    pub inputs: u64,
    pub outputs: u64,
    pub open: u64,
    /// How many of its factors check what is derived.
    pub checks: u32,
}

/// A run of bits in a row.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    pub shift: u32,
    pub mask: u64,
}

impl Bits {
    /// The next ones after those that are `used`.
    fn take(used: &mut u32, width: u32) -> Bits {
        *used += width;
        Bits { shift: *used - width, mask: u64::MAX >> (64 - width) }
    }

    #[inline]
    pub fn read(self, packed: u128) -> u64 {
        (packed >> self.shift) as u64 & self.mask
    }

    #[inline]
    pub fn pack(self, value: u64) -> u128 {
        u128::from(value) << self.shift
    }
}

/// How many bits a tally takes.
pub(super) fn tally_bits(tally: &Tally) -> u32 {
    (2 * tally.bound + 1).ilog2() + 1
}

/// What can be told of a tally from the factors that have been joined.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    bound: u64,
    /// The weight that is still to come.
    remaining: u64,
    fixed_verdict: Option<bool>,
    has_verdict: bool,
}

impl Progress {
    pub fn new(tally: &Tally, entry: Entry) -> Progress {
        Progress {
            bound: tally.bound,
            remaining: tally.total - entry.amount / 2,
            fixed_verdict: tally.verdict,
            has_verdict: entry.amount % 2 == 1,
        }
    }

    /// The one form for all values of a tally that have the same future. `None` if the verdict cannot be met.
    #[inline]
    pub fn settle(self, value: u64) -> Option<u64> {
        let (is_reached, is_missed) = (value / 2 >= self.bound, value / 2 + self.remaining < self.bound);
        if !is_reached && !is_missed {
            return Some(value);
        }
        // Once a verdict is met, it no longer matters which it was.
        if self.has_verdict {
            return (is_reached == (value % 2 == 1)).then_some(2 * self.bound + 1);
        }
        (self.fixed_verdict != Some(is_missed)).then_some(if is_reached { 2 * self.bound } else { 0 })
    }
}

impl Layout {
    /// The layout for the fields of `entries` that other factors use too.
    pub fn new(network: &Network, entries: impl Iterator<Item = Entry>, checks: u32) -> Attempt<Layout> {
        let scope = entries.filter(|&entry| network.is_shared(entry)).collect();
        let (mut layout, mut bits) = (Layout { scope, checks, ..Layout::default() }, 0);
        for &entry in &layout.scope {
            match network.kind(entry.field) {
                Kind::Variable(var) => {
                    layout.vars.push((var, Bits::take(&mut bits, network.domains.bits(var))))
                }
                Kind::Tally(tally) => {
                    let width = tally_bits(&network.tallies[tally as usize]);
                    layout.tallies.push((tally, Bits::take(&mut bits, width)));
                }
                Kind::Node(node) if layout.nodes.len() < MOST_NODES => {
                    let (ports, place) = (network.ports(node, entry), layout.nodes.len());
                    layout.open |= u64::from(ports.is_open) << place;
                    layout.inputs |= u64::from(ports.is_input) << place;
                    layout.outputs |= u64::from(ports.is_output) << place;
                    layout.nodes.push(node);
                }
                Kind::Node(_) => return Err(too_wide()),
            }
        }
        if bits > MOST_BITS { Err(too_wide()) } else { Ok(layout) }
    }

    pub fn var(&self, var: Var) -> Option<Bits> {
        self.vars.binary_search_by_key(&var, |entry| entry.0).ok().map(|place| self.vars[place].1)
    }

    pub fn tally(&self, tally: u32) -> Option<Bits> {
        self.tallies.binary_search_by_key(&tally, |entry| entry.0).ok().map(|place| self.tallies[place].1)
    }

    /// The frame in which this layout comes from two scopes, with the node at each of its places.
    pub fn frame(&self, network: &Network, [a, b]: [&[Entry]; 2]) -> Attempt<(Frame, Vec<Node>)> {
        let mut frame =
            Frame { open: self.open, inputs: self.inputs, outputs: self.outputs, ..Frame::default() };
        let mut nodes = self.nodes.clone();
        scope::merge(a, b, |entry, is_in_both| {
            let Kind::Node(node) = network.kind(entry.field) else { return };
            let place = self.nodes.binary_search(&node).unwrap_or_else(|_| {
                nodes.push(node);
                nodes.len() - 1
            });
            let bit = 1 << place.min(MOST_NODES);
            frame.shared |= if is_in_both { bit } else { 0 };
            frame.acyclic |= if network.nodes[node as usize].is_acyclic { bit } else { 0 };
            frame.closing |= if network.ports(node, entry).is_open { 0 } else { bit };
        });
        frame.count = nodes.len();
        if frame.count > MOST_NODES { Err(too_wide()) } else { Ok((frame, nodes)) }
    }
}

pub(super) fn too_wide() -> Failure {
    Failure::GaveUp("a row cannot hold so many fields".into())
}
