//! The cycles of a directed graph, and orders of its nodes.

use std::collections::BinaryHeap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::flat::Groups;

/// For each node, whether a path leads to it from one of the `starts`.
pub fn reachable(
    node_count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
    starts: impl Iterator<Item = usize>,
) -> Vec<bool> {
    let (mut edges, mut open, mut is_reached) =
        (Vec::from_iter(edges), Vec::from_iter(starts), vec![false; node_count]);
    edges.sort_unstable();
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            let out = &edges[edges.partition_point(|edge| edge.0 < node)..];
            open.extend(out.iter().take_while(|edge| edge.0 == node).map(|edge| edge.1));
        }
    }
    is_reached
}

/// All nodes, each after those that it has an edge to, as far as there is no cycle. The depth-first search starts from
/// the nodes that no edge leads to.
pub fn post_order(node_count: usize, edges: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut graph = DiGraph::<(), ()>::from_edges(edges);
    while graph.node_count() < node_count {
        graph.add_node(());
    }
    let (mut search, mut order) = (DfsPostOrder::empty(&graph), Vec::with_capacity(node_count));
    for start in graph.externals(petgraph::Incoming).chain(graph.node_indices()) {
        search.move_to(start);
        while let Some(node) = search.next(&graph) {
            order.push(node.index() as u32);
        }
    }
    order
}

/// The strongly connected components that hold a cycle, each sorted, in the order of their first nodes.
pub fn cyclic_components(node_count: usize, mut edges: Vec<(u32, u32)>) -> Vec<Vec<u32>> {
    trim(node_count, &mut edges);
    let mut graph = DiGraph::<u32, ()>::with_capacity(0, edges.len());
    let mut places = vec![NodeIndex::end(); if edges.is_empty() { 0 } else { node_count }];
    for (from, to) in edges {
        let [from, to] = [from, to].map(|node| {
            let place = &mut places[node as usize];
            if *place == NodeIndex::end() {
                *place = graph.add_node(node);
            }
            *place
        });
        graph.add_edge(from, to, ());
    }
    // Kosaraju's algorithm is the one in petgraph that does not recurse.
    let mut components: Vec<Vec<u32>> = kosaraju_scc(&graph)
        .into_iter()
        .filter(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]))
        .map(|nodes| nodes.into_iter().map(|node| graph[node]).collect())
        .collect();
    for nodes in &mut components {
        nodes.sort_unstable();
    }
    components.sort_unstable_by_key(|nodes| nodes[0]);
    components
}

/// By node, the place of its component among the [`cyclic_components`].
pub fn component_numbers(node_count: usize, edges: Vec<(u32, u32)>) -> Vec<Option<usize>> {
    let mut numbers = vec![None; node_count];
    for (number, members) in cyclic_components(node_count, edges).iter().enumerate() {
        for &member in members {
            numbers[member as usize] = Some(number);
        }
    }
    numbers
}

/// By node, whether a closed walk from it has an odd number of the edges that are marked.
pub fn on_odd_cycles(node_count: usize, edges: &[(u32, u32, bool)]) -> Vec<bool> {
    // Each node gets a copy for either parity, and a marked edge changes sides.
    let doubled = edges.iter().flat_map(|&(from, to, is_marked)| {
        [0, 1].map(|side| (2 * from + side, 2 * to + (side ^ u32::from(is_marked))))
    });
    let mut is_odd = vec![false; node_count];
    for component in cyclic_components(2 * node_count, doubled.collect()) {
        for pair in component.windows(2).filter(|pair| pair[0] / 2 == pair[1] / 2) {
            is_odd[pair[0] as usize / 2] = true;
        }
    }
    is_odd
}

/// Drops the edges of nodes that nothing leads to, and then of those from which no cycle can be reached.
/// Most of a program is not recursive, and this is far cheaper than searching it.
fn trim(node_count: usize, edges: &mut Vec<(u32, u32)>) {
    let (mut entered, mut exits) = (vec![false; node_count], vec![0u32; node_count]);
    for &(from, to) in edges.iter() {
        (entered[to as usize], exits[from as usize]) = (true, 1);
    }
    edges.retain(|&(from, to)| entered[from as usize] && exits[to as usize] > 0);
    exits.fill(0);
    for &(from, _) in edges.iter() {
        exits[from as usize] += 1;
    }
    let sources = Groups::new(node_count, edges.iter().map(|&(from, to)| (to as usize, from)));
    let mut dead_ends: Vec<usize> =
        (0..node_count).filter(|&node| entered[node] && exits[node] == 0).collect();
    while let Some(node) = dead_ends.pop() {
        for &source in sources.of(node) {
            exits[source as usize] -= 1;
            if exits[source as usize] == 0 {
                dead_ends.push(source as usize);
            }
        }
    }
    edges.retain(|&(_, to)| exits[to as usize] > 0);
}

/// A set of nodes that meets every cycle, found greedily, and the other nodes with successors first.
///
/// The graph has no loop and no edge twice.
pub fn feedback_set(node_count: usize, edges: &[(u32, u32)]) -> (Vec<u32>, Vec<u32>) {
    let successors = Groups::new(node_count, edges.iter().map(|&(from, to)| (from as usize, to)));
    let predecessors = Groups::new(node_count, edges.iter().map(|&(from, to)| (to as usize, from)));
    let mut degrees: Vec<[u64; 2]> = (0..node_count)
        .map(|node| [&successors, &predecessors].map(|ends| ends.of(node).len() as u64))
        .collect();
    // A node with no way in or no way out is on no cycle and goes first. Else the busiest node is cut.
    let urgency = |[outs, ins]: [u64; 2]| (outs * ins).wrapping_sub(1);
    let mut queue: BinaryHeap<_> = (0..node_count).map(|node| (urgency(degrees[node]), node)).collect();
    let mut gone = vec![false; node_count];
    let (mut cut, mut sinks, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    while let Some((queued, node)) = queue.pop() {
        if gone[node] || queued != urgency(degrees[node]) {
            continue;
        }
        gone[node] = true;
        match degrees[node] {
            [0, _] => sinks.push(node as u32),
            [_, 0] => sources.push(node as u32),
            _ => cut.push(node as u32),
        }
        for (side, neighbours) in [predecessors.of(node), successors.of(node)].into_iter().enumerate() {
            for neighbour in neighbours.iter().map(|&node| node as usize).filter(|&node| !gone[node]) {
                degrees[neighbour][side] -= 1;
                queue.push((urgency(degrees[neighbour]), neighbour));
            }
        }
    }
    sinks.extend(sources.iter().rev());
    (cut, sinks)
}

/// Each node's place in a breadth-first sweep, with edges taken both ways.
///
/// Each connected part is swept from a node far out: where two sweeps in a row end.
pub fn sweep(node_count: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    const UNSEEN: u32 = u32::MAX;
    let both_ways = edges.iter().flat_map(|&(a, b)| [(a as usize, b), (b as usize, a)]);
    let neighbours = Groups::new(node_count, both_ways);
    let (mut places, mut order) = (vec![UNSEEN; node_count], Vec::with_capacity(node_count));
    for first in 0..node_count as u32 {
        if places[first as usize] != UNSEEN {
            continue;
        }
        let done = order.len();
        for _ in 0..3 {
            let start = order[done..].last().copied().unwrap_or(first);
            for node in order.drain(done..) {
                places[node as usize] = UNSEEN;
            }
            places[start as usize] = done as u32;
            order.push(start);
            let mut next = done;
            while let Some(&node) = order.get(next) {
                for &neighbour in neighbours.of(node as usize) {
                    if places[neighbour as usize] == UNSEEN {
                        places[neighbour as usize] = order.len() as u32;
                        order.push(neighbour);
                    }
                }
                next += 1;
            }
        }
    }
    places
}
