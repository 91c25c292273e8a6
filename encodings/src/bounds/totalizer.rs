//! The generalized totalizer (Bailleux and Boufkhad 2003; Joshi, Martins and Manquinho 2015).
//!
//! A balanced tree adds the terms in unary. A node has a literal for each value that can occur and can
//! still reach the lowest bound. Size: one clause per pair of its children's values, in each direction
//! that is asked for; `O(terms * bound)` with equal weights and `O(terms * bound^2)` at worst.

use super::Term;
use super::normal::{Window, total};
use super::steps::Steps;
use crate::{ClauseSink, Direction, Lit};

pub(super) fn count(sink: &mut impl ClauseSink, window: &Window, direction: Direction) -> Steps {
    let uniform = window.terms.windows(2).all(|pair| pair[0].weight == pair[1].weight);
    Tree { high: window.high, uniform, direction }.node(sink, &by_weight(&window.terms), window.low)
}

/// Equal weights side by side make fewer different sums.
pub(super) fn by_weight(terms: &[Term]) -> Vec<Term> {
    let mut sorted = terms.to_vec();
    sorted.sort_by_key(|term| term.weight);
    sorted
}

struct Tree {
    high: u64,
    /// With equal weights, the clauses of a node already keep its literals in order.
    uniform: bool,
    direction: Direction,
}

impl Tree {
    fn node(&self, sink: &mut impl ClauseSink, terms: &[Term], low: u64) -> Steps {
        if terms.len() <= 1 {
            return Steps::of(terms.iter().map(|term| term.weight), low, self.high, |_| terms[0].lit);
        }
        let (left_terms, right_terms) = terms.split_at(terms.len() / 2);
        let left = self.node(sink, left_terms, low.saturating_sub(total(right_terms)));
        let right = self.node(sink, right_terms, low.saturating_sub(total(left_terms)));
        self.add(sink, &left, &right, low)
    }

    /// A node's values from `low` on, as the sum of its two children.
    fn add(&self, sink: &mut impl ClauseSink, left: &Steps, right: &Steps, low: u64) -> Steps {
        // The places of the right child's values that reach `least` with `a`, up to the first that reaches `high`.
        let partners = |a: u64, least: u64| {
            let first = |sum: u64| right.0.partition_point(|&(b, _)| a + b < sum);
            first(least)..right.0.len().min(first(self.high.max(least)) + 1)
        };
        let sums =
            left.0.iter().flat_map(|&(a, _)| right.0[partners(a, low)].iter().map(move |&(b, _)| a + b));
        let parent = Steps::of(sums, low, self.high, |_| sink.new_lit());
        let next = |steps: &Steps, index: usize| steps.0.get(index + 1).map_or(Lit::FALSE, |&(_, lit)| lit);
        for (i, &(a, a_reached)) in left.0.iter().enumerate() {
            for j in partners(a, if self.direction.forward() { 0 } else { low }) {
                let (b, b_reached) = right.0[j];
                if self.direction.backward() && a + b >= low {
                    sink.clause(&[!a_reached, !b_reached, parent.at_least((a + b).min(self.high))]);
                }
                if self.direction.forward() && a + b < self.high {
                    sink.clause(&[next(left, i), next(right, j), !parent.at_least(a + b + 1)]);
                }
            }
        }
        if !self.uniform {
            for pair in parent.0.windows(2) {
                sink.clause(&[!pair[1].1, pair[0].1]);
            }
        }
        parent
    }
}

/// The same tree over plain literals, with its outputs made only as they are asked for (Martins, Joshi, Manquinho and
/// Lynce 2014). Core-guided search uses it. Its clauses are those of [`Direction::Backward`].
#[derive(Clone, Debug)]
pub struct IncrementalTotalizer {
    input_count: u64,
    /// One for each count so far.
    outputs: Steps,
    halves: Option<Box<[IncrementalTotalizer; 2]>>,
}

impl IncrementalTotalizer {
    /// Makes no clause yet.
    pub fn new(inputs: &[Lit]) -> IncrementalTotalizer {
        let (mut outputs, mut halves) = (Steps::zero(), None);
        if inputs.len() > 1 {
            halves = Some(Box::new(
                <[_; 2]>::from(inputs.split_at(inputs.len() / 2)).map(IncrementalTotalizer::new),
            ));
        } else {
            outputs.0.extend(inputs.first().map(|&only| (1, only)));
        }
        IncrementalTotalizer { input_count: inputs.len() as u64, outputs, halves }
    }

    /// A literal that holds if at least `count` inputs do. It must be the same sink each time.
    pub fn at_least(&mut self, sink: &mut impl ClauseSink, count: u64) -> Lit {
        let low = self.outputs.0.len() as u64;
        if let Some([left, right]) =
            self.halves.as_deref_mut().filter(|_| (low..=self.input_count).contains(&count))
        {
            left.at_least(sink, count.min(left.input_count));
            right.at_least(sink, count.min(right.input_count));
            let tree = Tree { high: count, uniform: true, direction: Direction::Backward };
            self.outputs.0.extend(&tree.add(sink, &left.outputs, &right.outputs, low).0[1..]);
        }
        self.outputs.at_least(count)
    }
}
