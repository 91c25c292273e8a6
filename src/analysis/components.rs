//! The cyclic components of the positive dependency graph.

use rayon::prelude::*;

use super::propagate::Propagator;
use crate::program::{Atom, Disjunction, Literal, Program};
use crate::support::graph::cyclic_components;

const NONE: u32 = u32::MAX;

pub(crate) struct Components {
    /// The atoms of each component, without its sums.
    pub members: Vec<Vec<Atom>>,
    /// The atoms and sums of each component, sorted.
    nodes: Vec<Vec<u32>>,
    /// For each atom and sum: its component or `NONE`, and for an atom its place among the members.
    places: Vec<[u32; 2]>,
}

impl Components {
    pub(super) fn new(program: &Program) -> Components {
        Components::of_nodes(program, cyclic_components(program.atom_count(), program.positive_edges()))
    }

    fn of_nodes(program: &Program, nodes: Vec<Vec<u32>>) -> Components {
        let mut places = vec![[NONE, 0]; program.atom_count()];
        let mut members = Vec::with_capacity(nodes.len());
        for (component, nodes) in (0..).zip(&nodes) {
            let mut atoms = Vec::with_capacity(nodes.len());
            for node in nodes.iter().copied().map(Atom) {
                places[node.index()] = [component, atoms.len() as u32];
                if program.sum(node).is_none() {
                    atoms.push(node);
                }
            }
            members.push(atoms);
        }
        Components { members, nodes, places }
    }

    /// The atoms and sums of all components.
    pub fn nodes(&self) -> impl Iterator<Item = Atom> {
        self.nodes.iter().flatten().copied().map(Atom)
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The component of an atom or sum.
    #[inline]
    pub fn of(&self, atom: Atom) -> Option<usize> {
        let [component, _] = self.places[atom.index()];
        (component != NONE).then_some(component as usize)
    }

    /// The place of an atom among the members of its component.
    #[inline]
    pub fn index(&self, atom: Atom) -> u32 {
        self.places[atom.index()][1]
    }

    /// Whether `literal` is positive and in the cyclic component of `user`.
    #[inline]
    pub fn is_recursive(&self, user: Atom, literal: Literal) -> bool {
        let component = self.places[user.index()][0];
        !literal.is_negative() && component != NONE && self.places[literal.atom().index()][0] == component
    }

    /// Makes room for new atoms, which are in no cycle.
    pub(super) fn grow(&mut self, atom_count: usize) {
        self.places.resize(atom_count, [NONE, 0]);
    }

    /// Recomputes the components without dead rules, false atoms and the `settled` ones.
    pub(super) fn split(&mut self, state: &Propagator<'_>, settled: &[bool]) {
        let remains = self.nodes.par_iter().map(|nodes| self.remains(nodes, state, settled));
        let remains: Vec<Option<Vec<Vec<u32>>>> = remains.collect();
        if remains.iter().any(Option::is_some) {
            let old = std::mem::take(&mut self.nodes).into_iter();
            let new = remains.into_iter().zip(old).flat_map(|(parts, whole)| parts.unwrap_or(vec![whole]));
            *self = Components::of_nodes(state.program, new.collect());
        }
    }

    /// The components that are left of one, or `None` if it has lost no edge.
    fn remains(&self, nodes: &[u32], state: &Propagator<'_>, settled: &[bool]) -> Option<Vec<Vec<u32>>> {
        let program = state.program;
        let stays = |atom: Atom| !settled[atom.index()] && state.value(atom.positive()) != Some(false);
        let (mut edges, mut lost) = (Vec::new(), false);
        for (place, user) in (0..).zip(nodes.iter().copied().map(Atom)) {
            let mut visit = |literal: Literal, live: bool| {
                if self.is_recursive(user, literal) {
                    let kept = live && stays(user) && stays(literal.atom());
                    if kept {
                        edges.push((place, literal.atom().0));
                    }
                    lost |= !kept;
                }
            };
            for term in program.sum(user).iter().flat_map(|sum| program.terms(sum)) {
                visit(term.literal, true);
            }
            for &id in state.rules.by_head.of(user.index()) {
                let live = !state.rules.dead[id as usize];
                for &literal in program.literals(program.rules[id as usize].body) {
                    visit(literal, live);
                }
            }
        }
        lost.then(|| {
            // With no sum before the last, a node's place is its place among the members.
            let plain = nodes.last().is_some_and(|&last| self.index(Atom(last)) as usize == nodes.len() - 1);
            let place = |node: u32| {
                if plain { self.index(Atom(node)) } else { nodes.partition_point(|&n| n < node) as u32 }
            };
            for edge in &mut edges {
                edge.1 = place(edge.1);
            }
            let mut parts = cyclic_components(nodes.len(), edges);
            for place in parts.iter_mut().flatten() {
                *place = nodes[*place as usize];
            }
            parts
        })
    }

    pub(super) fn has_head_cycle(&self, program: &Program, disjunctions: &[Disjunction]) -> bool {
        let mut cyclic: Vec<usize> = Vec::new();
        disjunctions.iter().any(|rule| {
            cyclic.clear();
            cyclic.extend(program.literals(rule.heads).iter().filter_map(|head| self.of(head.atom())));
            cyclic.sort_unstable();
            cyclic.windows(2).any(|pair| pair[0] == pair[1])
        })
    }
}
