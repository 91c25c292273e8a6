//! Improving a tree of joins by simulated annealing on rotations, as Kalachev, Panteleev and Yung (2021) do
//! for tensor networks.
//!
//! A rotation turns `(a b) c` into `(a c) b`. It changes only one table, so it is judged by two joins.

use super::shape::Shape;
use crate::count::tables::network::Network;
use crate::error::Attempt;
use crate::monitor::Stop;

/// Trees of joins over some first tables, which are numbered before the joins.
#[derive(Clone)]
pub(super) struct Forest {
    /// In any order.
    pub joins: Vec<[u32; 2]>,
    pub roots: Vec<u32>,
    pub cost: f64,
}

impl Forest {
    /// The tables that are joins, each after its two parts, and each tree in one run.
    pub fn bottom_up(&self, first_join: usize) -> Vec<u32> {
        let (mut order, mut pending) = (Vec::with_capacity(self.joins.len()), self.roots.clone());
        while let Some(table) = pending.pop() {
            if let Some(join) = (table as usize).checked_sub(first_join) {
                order.push(table);
                pending.extend(self.joins[join]);
            }
        }
        order.reverse();
        order
    }
}

/// The best forest met in so many sweeps over all joins, while the strictness rises through its range.
pub(super) fn anneal(
    network: &Network,
    first: &[Shape],
    start: &Forest,
    (sweeps, strictness): (u64, std::ops::Range<f64>),
    seed: u64,
    stop: &Stop,
) -> Attempt<Forest> {
    let mut shapes = first.to_vec();
    shapes.resize(first.len() + start.joins.len(), Shape::default());
    let (forest, scratch, rng) = (start.clone(), Default::default(), fastrand::Rng::with_seed(seed));
    let mut annealer = Annealer { network, first_join: first.len(), forest, shapes, scratch, rng };
    let mut best: Option<Forest> = None;
    for sweep in 1..=sweeps {
        stop.check()?;
        let progress = sweep as f64 / sweeps as f64;
        annealer.sweep(strictness.start + (strictness.end - strictness.start) * progress);
        // The early sweeps are too hot to be worth a look.
        if 2 * sweep > sweeps && (sweeps - sweep).is_multiple_of(4) {
            annealer.forest.cost =
                annealer.forest.bottom_up(first.len()).into_iter().map(|t| annealer.refresh(t)).sum();
            if best.as_ref().is_none_or(|best| annealer.forest.cost < best.cost) {
                best = Some(annealer.forest.clone());
            }
        }
    }
    Ok(best.unwrap_or(annealer.forest))
}

struct Annealer<'a> {
    network: &'a Network,
    first_join: usize,
    forest: Forest,
    shapes: Vec<Shape>,
    scratch: [Shape; 2],
    rng: fastrand::Rng,
}

impl Annealer<'_> {
    /// Works out a table from its parts, and returns the cost of that.
    fn refresh(&mut self, table: u32) -> f64 {
        let [a, b] =
            self.forest.joins[table as usize - self.first_join].map(|part| &self.shapes[part as usize]);
        let cost = self.scratch[0].join(self.network, a, b);
        std::mem::swap(&mut self.scratch[0], &mut self.shapes[table as usize]);
        cost
    }

    fn sweep(&mut self, strictness: f64) {
        let mut costs = vec![0.0; self.shapes.len()];
        for table in self.forest.bottom_up(self.first_join) {
            costs[table as usize] = self.refresh(table);
            self.rotate(table as usize, strictness, &mut costs);
        }
    }

    fn rotate(&mut self, top: usize, strictness: f64, costs: &mut [f64]) {
        let parts = self.forest.joins[top - self.first_join].map(|part| part as usize);
        let (inner, c) = match parts.map(|part| part >= self.first_join) {
            [false, false] => return,
            [true, both] if !both || self.rng.bool() => (parts[0], parts[1]),
            _ => (parts[1], parts[0]),
        };
        let (inner_parts, side) = (self.forest.joins[inner - self.first_join], self.rng.usize(..2));
        let (a, b) = (inner_parts[side] as usize, inner_parts[1 - side] as usize);
        let [new_inner, new_top] = &mut self.scratch;
        let inner_cost = new_inner.join(self.network, &self.shapes[a], &self.shapes[c]);
        let top_cost = new_top.join(self.network, new_inner, &self.shapes[b]);
        // The rows of the top table are paid for again by the join above it.
        let (old, new) =
            (costs[inner] + costs[top] + self.shapes[top].rows, inner_cost + top_cost + new_top.rows);
        if new <= old || self.rng.f64() < (old / new).powf(strictness) {
            self.forest.joins[inner - self.first_join] = [a as u32, c as u32];
            self.forest.joins[top - self.first_join] = [inner as u32, b as u32];
            std::mem::swap(new_inner, &mut self.shapes[inner]);
            std::mem::swap(new_top, &mut self.shapes[top]);
            (costs[inner], costs[top]) = (inner_cost, top_cost);
        }
    }
}
