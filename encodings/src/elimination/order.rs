//! Elimination orders, and the limits at which an elimination stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::{Arc, Plan};
use crate::threshold::Threshold;

/// Min-fill takes a vertex with more pairs of arcs than this for all fill, to save counting.
const MOST_PAIRS_COUNTED: Threshold<u64> = Threshold { normal: 1024, lowered: 2 };

/// How the next vertex is picked. Ties go to the lower vertex.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Order<'a> {
    /// The fewest pairs of an arc in and an arc out (Markowitz 1957).
    MinDegree,
    /// The fewest new arcs.
    MinFill,
    /// The lowest of these keys, which has one per vertex.
    ByKey(&'a [u32]),
}

/// What an elimination leaves in the core.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    /// Vertices that stay in, by flag. It may be empty.
    pub keep: &'a [bool],
    /// A vertex stays in if taking it out would bring all joins above this.
    pub joins: u64,
    /// What an arc of the core costs the caller, in joins. If `joins` keeps a vertex in, the plan goes back
    /// to the step at which joins and core together cost least.
    pub core_arc_cost: Option<u64>,
}

impl Limits<'_> {
    /// Takes out every vertex.
    pub const NONE: Limits<'static> = Limits { keep: &[], joins: u64::MAX, core_arc_cost: None };
}

impl Plan {
    /// Works out an elimination, in time about linear in its joins.
    ///
    /// # Panics
    /// If an arc is a loop, is given twice, or names a vertex that is not below `vertex_count`.
    pub fn new(vertex_count: usize, arcs: &[Arc], order: Order<'_>, limits: Limits<'_>) -> Plan {
        let mut graph = Graph::new(vertex_count, arcs);
        let score = |graph: &Graph, vertex: u32| {
            let joins = graph.joins(vertex);
            match order {
                Order::MinDegree => joins,
                Order::MinFill if joins > MOST_PAIRS_COUNTED.get() => {
                    joins.saturating_mul(MOST_PAIRS_COUNTED.get())
                }
                Order::MinFill => graph.fill(vertex) * MOST_PAIRS_COUNTED.get() + joins,
                Order::ByKey(keys) => u64::from(keys[vertex as usize]),
            }
        };
        let movable = |vertex: &u32| limits.keep.get(*vertex as usize) != Some(&true);
        let mut scores: Vec<u64> = (0..vertex_count as u32).map(|vertex| score(&graph, vertex)).collect();
        let mut queue: BinaryHeap<Reverse<(u64, u32)>> =
            (0..vertex_count as u32).filter(movable).map(|v| Reverse((scores[v as usize], v))).collect();
        let cost = |graph: &Graph| graph.plan.joins + graph.arc_count() * limits.core_arc_cost.unwrap_or(0);
        let (mut neighbours, mut cheapest) = (Vec::new(), (cost(&graph), graph.plan.progress()));
        while let Some(Reverse((queued_score, vertex))) = queue.pop() {
            let joins = graph.joins(vertex);
            let too_large = joins > limits.joins - graph.plan.joins;
            if graph.is_gone(vertex) || queued_score != scores[vertex as usize] || too_large {
                continue;
            }
            neighbours.clear();
            neighbours.extend(graph.neighbours(vertex).filter(movable));
            neighbours.sort_unstable();
            neighbours.dedup();
            graph.eliminate(vertex);
            if cost(&graph) <= cheapest.0 {
                cheapest = (cost(&graph), graph.plan.progress());
            }
            for &neighbour in &neighbours {
                scores[neighbour as usize] = score(&graph, neighbour);
                queue.push(Reverse((scores[neighbour as usize], neighbour)));
            }
        }
        if limits.core_arc_cost.is_some() && graph.plan.core().any(|vertex| movable(&vertex)) {
            graph.plan.go_back(cheapest.1);
        }
        graph.plan
    }
}
