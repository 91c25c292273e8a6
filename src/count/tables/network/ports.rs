//! How a part of the network meets the rest.

use super::{Network, Node};
use crate::count::tables::scope::Entry;

/// How a part of the network and the rest depend on each other through a node.
#[derive(Clone, Copy)]
pub(in crate::count::tables) struct Ports {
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
