//! The fields that a part of the network shares with the rest.

use std::cmp::Ordering;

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
