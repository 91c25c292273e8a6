//! The fields that a part of the network shares with the rest.

use std::cmp::Ordering;

use super::network::{Network, Node};

/// Variables by number, then tallies, then nodes.
pub(super) type Field = u32;

/// How some factors use a field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub field: Field,
    /// The number of factors.
    pub uses: u32,
    /// For a tally, twice the weight of the terms, plus one for the verdict. For a node, the number of rules
    /// that have it as their head.
    pub amount: u64,
}

impl Entry {
    pub fn plus(self, other: Entry) -> Entry {
        Entry { field: self.field, uses: self.uses + other.uses, amount: self.amount + other.amount }
    }
}

/// How a part of the network and the rest depend on each other through a node.
#[derive(Clone, Copy)]
pub(super) struct Ports {
    /// The rest can derive it.
    pub is_open: bool,
    /// It is open, and the part reads it.
    pub is_input: bool,
    /// The part can derive it, and the rest reads it or is still to check it.
    pub is_output: bool,
}

impl Network {
    /// Whether other factors than those of the entry use its field.
    #[inline]
    pub fn is_shared(&self, entry: Entry) -> bool {
        entry.uses < self.totals[entry.field as usize].uses
    }

    #[inline]
    pub fn ports(&self, node: Node, entry: Entry) -> Ports {
        let total = self.totals[entry.field as usize];
        let (reads, all_reads) = (u64::from(entry.uses) - entry.amount, u64::from(total.uses) - total.amount);
        let is_open = entry.amount < total.amount;
        let is_wanted = reads < all_reads || is_open && self.nodes[node as usize].truth.is_some();
        Ports { is_open, is_input: is_open && reads > 0, is_output: is_wanted && entry.amount > 0 }
    }
}

/// Visits each field of two sorted scopes with its uses in both together, and whether both have it.
#[inline]
pub(super) fn merge(mut a: &[Entry], mut b: &[Entry], mut visit: impl FnMut(Entry, bool)) {
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b) {
        match x.field.cmp(&y.field) {
            Ordering::Less => {
                visit(*x, false);
                a = rest_a;
            }
            Ordering::Greater => {
                visit(*y, false);
                b = rest_b;
            }
            Ordering::Equal => {
                visit(x.plus(*y), true);
                (a, b) = (rest_a, rest_b);
            }
        }
    }
    for &entry in a.iter().chain(b) {
        visit(entry, false);
    }
}
