//! The min-fill order of elimination on the graph in which the fields of each table are a clique.

use super::shape::Shape;
use crate::count::tables::parameters::{MOST_FIELDS_FOR_FILL, WIDEST};

/// A row of bits for each vertex.
struct Graph {
    words: usize,
    rows: Vec<u64>,
}

impl Graph {
    fn row(&self, vertex: usize) -> &[u64] {
        &self.rows[vertex * self.words..][..self.words]
    }

    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.row(vertex).iter().enumerate().flat_map(|(place, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros() as usize)
        })
    }

    fn flip(&mut self, a: usize, b: usize) {
        self.rows[a * self.words + b / 64] ^= 1 << (b % 64);
        self.rows[b * self.words + a / 64] ^= 1 << (a % 64);
    }

    fn has(&self, a: usize, b: usize) -> bool {
        self.row(a)[b / 64] >> (b % 64) & 1 == 1
    }

    /// The pairs of its neighbours that no edge joins.
    fn fill(&self, vertex: usize) -> usize {
        let lacking = |other: usize| -> usize {
            self.row(vertex).iter().zip(self.row(other)).map(|(a, b)| (a & !b).count_ones() as usize).sum()
        };
        self.neighbours(vertex).map(|other| lacking(other) - 1).sum::<usize>() / 2
    }
}

/// By field, its place in the order. `None` if there are too many fields, or the order is too wide.
pub(super) fn min_fill(field_count: usize, shapes: &[Shape]) -> Option<Vec<u32>> {
    let mut fields = Vec::from_iter(shapes.iter().flat_map(|shape| &shape.scope).map(|entry| entry.field));
    fields.sort_unstable();
    fields.dedup();
    if fields.len() > MOST_FIELDS_FOR_FILL {
        return None;
    }
    let words = fields.len().div_ceil(64);
    let mut graph = Graph { words, rows: vec![0; words * fields.len()] };
    for shape in shapes {
        let clique =
            Vec::from_iter(shape.scope.iter().map(|entry| fields.partition_point(|&f| f < entry.field)));
        make_clique(&mut graph, &clique, |_, _, _| {});
    }
    let mut fills = Vec::from_iter((0..fields.len()).map(|vertex| graph.fill(vertex)));
    let (mut left, mut places) = (Vec::from_iter(0..fields.len()), vec![0; field_count]);
    while let Some(next) = (0..left.len()).min_by_key(|&place| fills[left[place]]) {
        let vertex = left.remove(next);
        places[fields[vertex] as usize] = (fields.len() - left.len()) as u32;
        let clique = Vec::from_iter(graph.neighbours(vertex));
        if clique.len() > WIDEST {
            return None;
        }
        for &other in &clique {
            graph.flip(vertex, other);
        }
        // A new edge lowers the fill of each vertex that has both its ends. The ends are counted anew below.
        make_clique(&mut graph, &clique, |graph, a, b| {
            for common in graph.neighbours(a).filter(|&common| graph.has(b, common)) {
                fills[common] = fills[common].saturating_sub(1);
            }
        });
        for &other in &clique {
            fills[other] = graph.fill(other);
        }
    }
    Some(places)
}

fn make_clique(graph: &mut Graph, vertices: &[usize], mut on_new_edge: impl FnMut(&Graph, usize, usize)) {
    for (place, &a) in vertices.iter().enumerate() {
        for &b in &vertices[..place] {
            if !graph.has(a, b) {
                on_new_edge(graph, a, b);
                graph.flip(a, b);
            }
        }
    }
}
