//! The optimal answer sets, by the min-plus semiring (Eiter, Hecher and Kiesel 2021).
//!
//! Costs add up over the two nodes of a link. So an answer set is optimal exactly if each link that it takes is one of
//! the cheapest of its gate. The others are removed, one priority after another.

use super::{Circuit, FALSE, Node};
use crate::count::method::Job;
use crate::error::Result;
use crate::shortcut::Shortcut;

/// The cost of a node with no model. No real cost comes near it.
const ENDLESS: u64 = u64::MAX;

impl Circuit {
    /// All variables with costs must be inputs.
    pub fn keep_optimal(&mut self, job: &mut Job<'_>) -> Result<()> {
        for penalties in &job.problem.penalties {
            job.shortcuts.add(Shortcut::OptimalLinks, 1);
            let mut costs = vec![0; self.len() as usize];
            costs[FALSE as usize] = ENDLESS;
            for &(lit, weight) in penalties {
                costs[self.leaf(lit).expect("it is an input") as usize] += weight;
            }
            let cost = |costs: &[u64], [a, b]: [Node; 2]| costs[a as usize].saturating_add(costs[b as usize]);
            let (mut starts, mut links) = (vec![0; self.first_gate as usize + 1], Vec::new());
            for gate in self.gates() {
                job.monitor.stop.check_at_times(gate as usize)?;
                let least = self.links(gate).iter().map(|&link| cost(&costs, link)).min().unwrap_or(ENDLESS);
                links.extend(self.links(gate).iter().filter(|&&link| cost(&costs, link) == least));
                starts.push(links.len() as u32);
                costs[gate as usize] = least;
            }
            (self.starts, self.links) = (starts, links);
        }
        Ok(())
    }
}
