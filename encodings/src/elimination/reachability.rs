//! The least solution of `a = x[a] or OR_b (e[a][b] and b)`, as a monotone circuit.
//!
//! This is Gaussian elimination over the Boolean semiring. Taking out `v` sets
//! `x[a] |= e[a][v] and x[v]` and `e[a][b] |= e[a][v] and e[v][b]`, and drops loops. The equation that `v`
//! has at that moment names only later vertices, so the equations together are a circuit.
//! Size: one gate per join and two per arc, with two clauses in each direction that is asked for. Equal
//! gates are shared, which halves a symmetric graph.

use rustc_hash::FxHashMap;

use super::Plan;
use super::plan::LOOP;
use crate::threshold::Threshold;
use crate::{ClauseSink, Direction, Lit, gates};

/// Shared gates are forgotten between steps once there are this many.
const MOST_REMEMBERED: Threshold<usize> = Threshold { normal: 1 << 12, lowered: 2 };

/// The equations of all vertices: `x` for each vertex, and `e` for each arc of a plan.
#[derive(Clone, Debug)]
pub struct System {
    /// What makes a vertex true by itself.
    pub x: Vec<Lit>,
    /// What lets the start of an arc take its truth from the end.
    pub e: Vec<Lit>,
}

/// Makes `a or (b and c)` gates, each only once.
pub(super) struct SharedGates {
    direction: Direction,
    made: FxHashMap<[Lit; 3], Lit>,
}

impl SharedGates {
    pub fn new(direction: Direction) -> SharedGates {
        SharedGates { direction, made: FxHashMap::default() }
    }

    /// Forgets the gates so far. Equal gates come from the same step, so this keeps the table small.
    pub fn next_step(&mut self) {
        if self.made.len() > MOST_REMEMBERED.get() {
            self.made.clear();
        }
    }

    pub fn or_and(&mut self, sink: &mut impl ClauseSink, [a, b, c]: [Lit; 3]) -> Lit {
        let inputs = [a, b.min(c), b.max(c)];
        gates::fold_or_and(inputs).unwrap_or_else(|| {
            *self.made.entry(inputs).or_insert_with(|| gates::or_and(sink, inputs, self.direction))
        })
    }
}

/// Ties the `value` of each eliminated vertex to the least solution, given the values of the core.
///
/// `system` comes with one `e` per given arc. Afterwards it holds the equations of the core, with one `e`
/// for each place in [`Plan::core_arcs`]. Conditions may mention the values: they count as inputs.
/// Only the `wanted` values are tied, and those that they depend on, which become wanted too.
pub fn encode(
    sink: &mut impl ClauseSink,
    plan: &Plan,
    system: &mut System,
    values: &[Lit],
    wanted: &mut [bool],
    direction: Direction,
) {
    let System { x, e } = system;
    e.resize(plan.arcs.len(), Lit::FALSE);
    let mut shared = SharedGates::new(direction);
    for step in plan.steps() {
        let vertex = step.vertex as usize;
        if wanted[vertex] {
            let mut products = Vec::with_capacity(step.outs.len());
            for &out in step.outs {
                let later = plan.arcs[out as usize].1 as usize;
                if e[out as usize] != Lit::FALSE {
                    wanted[later] = true;
                    products.push([e[out as usize], values[later]]);
                }
            }
            define_value(sink, values[vertex], x[vertex], &products, direction);
        }
        shared.next_step();
        for &into in step.ins {
            let from = plan.arcs[into as usize].0 as usize;
            x[from] = shared.or_and(sink, [x[from], e[into as usize], x[vertex]]);
        }
        for [into, out, joined] in step.joins().filter(|join| join[2] != LOOP) {
            e[joined as usize] = shared.or_and(sink, [joined, into, out].map(|arc| e[arc as usize]));
        }
    }
}

/// Ties `value` to `own or OR (condition and later)`.
pub(super) fn define_value(
    sink: &mut impl ClauseSink,
    value: Lit,
    own: Lit,
    products: &[[Lit; 2]],
    direction: Direction,
) {
    if value == Lit::FALSE && !direction.backward() {
        return;
    }
    let mut inputs = vec![own];
    inputs.extend(products.iter().map(|&[b, c]| gates::or_and(sink, [Lit::FALSE, b, c], direction)));
    gates::define_or(sink, value, &inputs, direction);
}
