//! For the tests: a tree with no thought in it, to show that results do not depend on the tree.

use super::anneal::anneal;
use super::greedy::Order;
use super::shape::Shape;
use super::{JoinTree, Planner, eliminate, too_wide};
use crate::count::tables::network::Network;
use crate::error::Attempt;
use crate::monitor::Stop;

impl JoinTree {
    pub fn random(network: &Network, seed: u64) -> Attempt<JoinTree> {
        let (mut rng, stop) = (fastrand::Rng::with_seed(seed), Stop::new());
        let shapes: Vec<Shape> = network.factors.iter().map(|factor| Shape::of(network, factor)).collect();
        let keys: Vec<u32> = network.totals.iter().map(|_| rng.u32(..)).collect();
        let order = [Order::ByKey(&keys), Order::Smallest][rng.usize(..2)];
        let start = eliminate(network, &shapes, order, &stop)?.ok_or_else(too_wide)?;
        let best = anneal(network, &shapes, &start, (rng.u64(..4), 0.0..0.0), seed, &stop)?;
        let tables = (0..shapes.len() as u32).collect();
        Ok(Planner {
            network,
            harmless: Vec::new(),
            tables,
            shapes,
            starts: Vec::new(),
            best,
            rounds: 0,
            rotations: 0,
        }
        .plan())
    }
}
