//! An independent support: variables whose values fix those of all others in an answer set.
//!
//! Most variables are functions of others: a tight atom of its bodies, a sum of its terms, and the atoms of a component
//! of all that this reads from outside, under `not`, or as a choice. Each variable takes one such definition. Those with
//! none are in the support, and so is a feedback set of the circles among the definitions.

use tocsat_encodings::{Lit, Var};

use super::{Analysis, sorted_distinct};
use crate::program::{Atom, Literal};
use crate::support::graph::{cyclic_components, feedback_set};

impl Analysis {
    /// Sorted. It is the deciding atoms if those are fewer.
    pub fn independent_support(&self) -> Vec<Var> {
        // The nodes are the variables, and then the components.
        let first_component = self.var_count + 1;
        let node_count = first_component as usize + self.components.members.len();
        let (mut edges, mut is_defined) = (Vec::new(), vec![false; first_component as usize]);
        let mut define = |var: u32, reads: &[u32]| {
            if var != 0 && !reads.contains(&var) && !std::mem::replace(&mut is_defined[var as usize], true) {
                edges.extend(reads.iter().map(|&read| (var, read)));
            }
        };
        let (mut reads, mut of_components) = (Vec::new(), Vec::new());
        for atom in self.program.atoms().skip(1) {
            let own = self.lit(atom).var_number();
            let is_chosen = self.rules_of(atom).any(|rule| rule.is_choice());
            reads.clear();
            reads.extend(self.reads_of(atom).map(|literal| self.lit(literal).var_number()));
            if let Some(node) = self.components.of(atom).map(|place| first_component + place as u32) {
                let outside =
                    self.reads_of(atom).filter(|&literal| !self.components.is_recursive(atom, literal));
                let outside =
                    outside.map(|literal| self.lit(literal).var_number()).chain(is_chosen.then_some(own));
                of_components.extend(outside.map(|var| (node, var)));
                reads = vec![node];
            }
            if !is_chosen {
                define(own, &reads);
            }
        }
        for (var, other) in self.equivalences() {
            define(var.number(), &[other.number()]);
        }
        let mut support: Vec<u32> = (2..first_component).filter(|&var| !is_defined[var as usize]).collect();
        edges.append(&mut of_components);
        for node in cut_circles(node_count, edges) {
            match node.checked_sub(first_component) {
                None => support.push(node),
                Some(place) => {
                    let atoms = self
                        .components
                        .nodes()
                        .filter(|&atom| self.components.of(atom) == Some(place as usize));
                    support.extend(atoms.filter_map(|atom| self.lit(atom).var()).map(Var::number));
                }
            }
        }
        let support = sorted_distinct(support.into_iter().map(Var::new), self.var_count);
        let deciding = self.variables_of(self.deciding.iter().copied());
        if deciding.len() < support.len() { deciding } else { support }
    }

    /// The literals of an atom's bodies, or of a sum's terms.
    fn reads_of(&self, atom: Atom) -> impl Iterator<Item = Literal> {
        let terms = self.program.sum(atom).into_iter().flat_map(|sum| self.program.terms(sum));
        let bodies = self.rules_of(atom).flat_map(|rule| self.program.literals(rule.body));
        terms.map(|term| term.literal).chain(bodies.copied())
    }

    /// Pairs of variables that two constraints tie together, as they tie a fixed point to its image.
    fn equivalences(&self) -> Vec<(Var, Var)> {
        let pair = |rule| match self.body(rule).filter(|&lit| lit != Lit::TRUE).collect::<Vec<_>>()[..] {
            [a, b] => Some([a.min(b), a.max(b)]),
            _ => None,
        };
        let mut pairs: Vec<[Lit; 2]> =
            self.constraints(0..self.constraint_count()).filter_map(pair).collect();
        pairs.sort_unstable();
        let tied = pairs.iter().filter(|&&[a, b]| pairs.binary_search(&[!a, !b]).is_ok());
        tied.filter_map(|[a, b]| a.var().zip(b.var())).flat_map(|(a, b)| [(a, b), (b, a)]).collect()
    }
}

/// Nodes that meet every cycle. Most of a program is on none, and is not looked at.
fn cut_circles(node_count: usize, mut edges: Vec<(u32, u32)>) -> Vec<u32> {
    let mut nodes = cyclic_components(node_count, edges.clone()).concat();
    nodes.sort_unstable();
    let place = |node: u32| nodes.binary_search(&node).ok().map(|place| place as u32);
    edges = edges.into_iter().filter_map(|(from, to)| place(from).zip(place(to))).collect();
    edges.sort_unstable();
    edges.dedup();
    feedback_set(nodes.len(), &edges).0.into_iter().map(|place| nodes[place as usize]).collect()
}
