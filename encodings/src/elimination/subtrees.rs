//! The circuit of [`reachability`](super::reachability), built subtree by subtree, for model counters.
//!
//! Each subtree of the elimination has gates of its own for the arcs between its boundary vertices, and those
//! arcs are closed transitively. The CNF then has the shape of the tree, and two ways to fill a subtree that
//! connect the same vertices give the same values, so a counter's cache sees that they are equal.
//! Size: up to `width^3` gates for each vertex, where the width is that of the graph with arcs both ways.

use std::collections::{BTreeMap, BTreeSet};

use super::Arc;
use super::reachability::{SharedGates, System, define_value};
use crate::{ClauseSink, Direction, Lit};

/// The conditions of the arcs that one subtree provides.
type Relation = BTreeMap<Arc, Lit>;

/// Ties the `value` of each vertex to the least solution, with one model per input.
///
/// `order` has every vertex, and `system` has one `e` for each of the `arcs`, which are sorted. Only the
/// `wanted` values are tied, and those that they depend on, which become wanted too.
pub fn encode(
    sink: &mut impl ClauseSink,
    order: &[u32],
    arcs: &[Arc],
    system: &System,
    values: &[Lit],
    wanted: &mut [bool],
) {
    // One more vertex is always true, and is never taken out. `x` is the condition of an arc to it.
    let source = order.len() as u32;
    let mut places = vec![order.len(); order.len() + 1];
    for (place, &vertex) in order.iter().enumerate() {
        places[vertex as usize] = place;
    }
    let mut buckets: Vec<Vec<Relation>> = vec![Vec::new(); order.len() + 1];
    let file = |buckets: &mut [Vec<Relation>], relation: Relation| {
        if let Some(first) = vertices(&relation).into_iter().map(|vertex| places[vertex as usize]).min() {
            buckets[first].push(relation);
        }
    };
    for relation in leaves(arcs, system, source) {
        file(&mut buckets, relation);
    }
    let mut gates = SharedGates::new(Direction::Both);
    for (place, &vertex) in order.iter().enumerate() {
        gates.next_step();
        let (mut relation, shared) = merge(sink, &mut gates, std::mem::take(&mut buckets[place]));
        if wanted[vertex as usize] {
            let (mut own, mut products) = (Lit::FALSE, Vec::new());
            for (&(_, later), &condition) in relation.range((vertex, 0)..=(vertex, source)) {
                if later == source {
                    own = condition;
                } else {
                    wanted[later as usize] = true;
                    products.push([condition, values[later as usize]]);
                }
            }
            define_value(sink, values[vertex as usize], own, &products, Direction::Both);
        }
        join_at(sink, &mut gates, &mut relation, vertex);
        relation.retain(|&(from, to), _| from != vertex && to != vertex);
        for pivot in shared {
            join_at(sink, &mut gates, &mut relation, pivot);
        }
        file(&mut buckets, relation);
    }
}

/// One relation for each two vertices that an arc joins.
fn leaves(arcs: &[Arc], system: &System, source: u32) -> impl Iterator<Item = Relation> {
    let mirror = |&(from, to): &Arc| arcs.binary_search(&(to, from)).ok().map(|place| system.e[place]);
    // In a symmetric graph, arcs from the source derive nothing new, and make each relation a partition.
    let is_symmetric = arcs.iter().zip(&system.e).all(|(arc, &condition)| mirror(arc) == Some(condition));
    let to_source = (0..).zip(&system.x).map(|(vertex, &x)| ((vertex, source), x));
    let from_source = (0..).zip(&system.x).map(|(vertex, &x)| ((source, vertex), x)).filter(|_| is_symmetric);
    let mut leaves: BTreeMap<Arc, Relation> = BTreeMap::new();
    for ((from, to), condition) in
        arcs.iter().copied().zip(system.e.iter().copied()).chain(to_source).chain(from_source)
    {
        if condition != Lit::FALSE {
            leaves.entry((from.min(to), from.max(to))).or_default().insert((from, to), condition);
        }
    }
    leaves.into_values()
}

fn vertices(relation: &Relation) -> BTreeSet<u32> {
    relation.keys().flat_map(|&(from, to)| [from, to]).collect()
}

/// The union of some relations, and the vertices that several of them have.
fn merge(
    sink: &mut impl ClauseSink,
    gates: &mut SharedGates,
    mut parts: Vec<Relation>,
) -> (Relation, BTreeSet<u32>) {
    parts.sort_by_key(Relation::len);
    let (mut union, mut seen, mut shared) = (Relation::new(), BTreeSet::new(), BTreeSet::new());
    for part in parts {
        shared.extend(vertices(&part).into_iter().filter(|&vertex| !seen.insert(vertex)));
        for (arc, condition) in part {
            let known = union.entry(arc).or_insert(Lit::FALSE);
            *known = gates.or_and(sink, [*known, condition, Lit::TRUE]);
        }
    }
    (union, shared)
}

/// Adds the arc that each arc into `pivot` makes with each arc out of it.
fn join_at(sink: &mut impl ClauseSink, gates: &mut SharedGates, relation: &mut Relation, pivot: u32) {
    let ins: Vec<(u32, Lit)> =
        relation.iter().filter(|(arc, _)| arc.1 == pivot).map(|(arc, &lit)| (arc.0, lit)).collect();
    let outs: Vec<(u32, Lit)> =
        relation.range((pivot, 0)..=(pivot, u32::MAX)).map(|(arc, &lit)| (arc.1, lit)).collect();
    for &(from, into) in &ins {
        for &(to, out) in outs.iter().filter(|out| out.0 != from) {
            let known = relation.entry((from, to)).or_insert(Lit::FALSE);
            *known = gates.or_and(sink, [*known, into, out]);
        }
    }
}
