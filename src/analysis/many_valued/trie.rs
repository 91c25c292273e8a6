//! Conjunctions that share their prefixes, so that a clash with all of them is quick to show.

use rustc_hash::FxHashMap;

use super::sets::Sets;
use crate::analysis::parameters::MOST_VALUES;
use crate::program::Literal;

/// They are the paths from the root to the nodes that are ends.
pub(super) struct Trie {
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    children: Vec<(Literal, usize)>,
    is_end: bool,
}

impl Default for Trie {
    fn default() -> Trie {
        Trie { nodes: vec![Node::default()] }
    }
}

impl Trie {
    pub fn extend(&mut self, conjunctions: &[Vec<Literal>]) {
        for conjunction in conjunctions {
            let mut node = 0;
            for &literal in conjunction {
                // The latest children are the likeliest. To miss an older one only makes the trie larger.
                let known =
                    self.nodes[node].children.iter().rev().take(MOST_VALUES).find(|child| child.0 == literal);
                node = known.map(|child| child.1).unwrap_or_else(|| {
                    let child = self.nodes.len();
                    self.nodes.push(Node::default());
                    self.nodes[node].children.push((literal, child));
                    child
                });
            }
            self.nodes[node].is_end = true;
        }
    }

    /// Whether each of the conjunctions clashes with each of its own. It is `false` when the steps run out.
    pub fn excludes(&self, conjunctions: &[Vec<Literal>], sets: &Sets, steps_left: &mut usize) -> bool {
        let (mut signs, mut values, mut pending) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        conjunctions.iter().all(|conjunction| {
            signs.clear();
            signs.extend(conjunction.iter().map(|literal| (literal.atom(), literal.is_negative())));
            values.clear();
            let positive = conjunction.iter().filter_map(|literal| literal.positive_atom());
            values.extend(positive.filter_map(|atom| Some((sets.of(atom)?, atom))));
            let clashes = |literal: Literal| {
                let other_value = literal.positive_atom().and_then(|atom| values.get(&sets.of(atom)?));
                other_value.is_some_and(|&other| other != literal.atom())
                    || signs.get(&literal.atom()) == Some(&!literal.is_negative())
            };
            // Walk the paths that do not clash. None of them may reach an end.
            pending.push(0);
            while let Some(Node { children, is_end }) = pending.pop().map(|node| &self.nodes[node]) {
                *steps_left = steps_left.saturating_sub(1 + children.len() / 4);
                if *is_end || *steps_left == 0 {
                    return false;
                }
                pending.extend(children.iter().filter(|child| !clashes(child.0)).map(|child| child.1));
            }
            true
        })
    }
}
