//! The components of the positive dependency graph that hold two heads of one disjunction.

use super::{Atom, Program};
use crate::support::graph::cyclic_components;

/// A component with a head cycle.
pub(crate) struct HeadCycleComponent {
    /// Its atoms and sums, sorted.
    pub nodes: Vec<Atom>,
    /// The places in `Program::disjunctions` of those with several heads in it.
    pub disjunctions: Vec<usize>,
}

impl Program {
    pub(crate) fn head_cycle_components(&self) -> Vec<HeadCycleComponent> {
        if self.disjunctions.is_empty() {
            return Vec::new();
        }
        let mut found = Vec::new();
        let mut owners = vec![None; self.atom_count()];
        for nodes in cyclic_components(self.atom_count(), self.positive_edges()) {
            for &node in &nodes {
                owners[node as usize] = Some(found.len());
            }
            found.push(HeadCycleComponent {
                nodes: nodes.into_iter().map(Atom).collect(),
                disjunctions: Vec::new(),
            });
        }
        let mut met = Vec::new();
        for (place, rule) in self.disjunctions.iter().enumerate() {
            met.clear();
            met.extend(self.literals(rule.heads).iter().filter_map(|head| owners[head.atom().index()]));
            met.sort_unstable();
            for same in met.chunk_by(usize::eq).filter(|same| same.len() > 1) {
                found[same[0]].disjunctions.push(place);
            }
        }
        found.retain(|component| !component.disjunctions.is_empty());
        found
    }
}
