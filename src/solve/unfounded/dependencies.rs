//! The positive dependencies of the recursive atoms and sums of a lazy encoding, indexed both ways.
//!
//! A node is an atom or a sum, by its number in the program.

use tocsat_encodings::Lit;

use crate::cnf::{Encoding, LazyEncoding};
use crate::completion::deferred::Body;
use crate::program::Atom;
use crate::support::flat::{Groups, Span};

pub(in crate::solve) struct Dependencies {
    pub(super) nodes: Vec<Node>,
    /// The nodes that are in a component.
    pub recursive: Vec<u32>,
    pub bodies: Vec<Body>,
    needs: Vec<Atom>,
    pub(super) inputs: Vec<Input>,
    /// By node: its bodies, the bodies that need it, and the inputs that it is.
    pub bodies_of: Groups,
    pub in_bodies: Groups,
    pub as_inputs: Groups,
    /// By literal, the bodies and the inputs that it makes false.
    pub blocked_bodies: Groups,
    pub blocked_inputs: Groups,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    Atom(Lit),
    Sum { bound: u64, inputs: Span },
}

/// A term of a recursive sum.
#[derive(Clone, Copy)]
pub(super) struct Input {
    /// It counts only while this is not false,
    pub lit: Lit,
    /// and this has a source.
    pub node: Option<u32>,
    pub weight: u32,
    pub sum: u32,
}

impl Dependencies {
    pub fn new(lazy: &LazyEncoding<'_>) -> Dependencies {
        let (LazyEncoding { deferred, analysis, .. }, lit_count) =
            (lazy, 2 * (lazy.formula().var_count as usize + 1));
        let (program, components) = (&analysis.program, &analysis.components);
        let recursive: Vec<u32> = components.nodes().map(|node| node.0).collect();
        let (mut nodes, mut inputs) = (vec![Node::Atom(Lit::FALSE); program.atom_count()], Vec::new());
        for atom in components.nodes() {
            let Some(sum) = program.sum(atom) else {
                nodes[atom.index()] = Node::Atom(analysis.lit(atom));
                continue;
            };
            let terms = program.terms(sum).iter().map(|term| {
                let node = components.is_recursive(atom, term.literal).then_some(term.literal.atom().0);
                Input { lit: analysis.lit(term.literal), node, weight: term.weight, sum: atom.0 }
            });
            nodes[atom.index()] = Node::Sum { bound: sum.bound, inputs: Span::append(&mut inputs, terms) };
        }
        let (bodies, needs) = (deferred.bodies.clone(), deferred.needs.clone());
        let (numbered, owned) = (bodies.iter().zip(0..), inputs.iter().zip(0..));
        let needed = numbered
            .clone()
            .flat_map(|(body, id)| needs[body.needs.range()].iter().map(move |need| (need.index(), id)));
        Dependencies {
            bodies_of: Groups::new(nodes.len(), numbered.clone().map(|(body, id)| (body.head.index(), id))),
            in_bodies: Groups::new(nodes.len(), needed),
            as_inputs: Groups::new(
                nodes.len(),
                owned.clone().filter_map(|(input, id)| Some((input.node? as usize, id))),
            ),
            blocked_bodies: Groups::new(lit_count, numbered.map(|(body, id)| ((!body.gate).index(), id))),
            blocked_inputs: Groups::new(lit_count, owned.map(|(input, id)| ((!input.lit).index(), id))),
            nodes,
            recursive,
            bodies,
            needs,
            inputs,
        }
    }

    #[inline]
    pub fn needs(&self, body: u32) -> impl Iterator<Item = u32> + Clone {
        self.needs[self.bodies[body as usize].needs.range()].iter().map(|need| need.0)
    }

    #[inline]
    pub(super) fn inputs(&self, span: Span) -> &[Input] {
        &self.inputs[span.range()]
    }
}
