//! Which variables need a guess, and which derived atoms matter.
//!
//! A variable is left out under this condition: one thing defines it, that does not depend on the variable
//! through any truth value, and nothing that stays reads it. It then has exactly one value for each choice
//! of the others. A constraint reads a derived atom without its truth value, and so does another derived atom.

use bitvec::vec::BitVec;
use tocsat_encodings::{Lit, Var};

use super::logic::Logic;
use crate::program::{Atom, Literal};
use crate::support::flat::Groups;
use crate::support::graph::cyclic_components;

/// The vertices of its graph are the variables by number, and then the atoms and sums.
pub(super) struct Relevance {
    first_atom: u32,
    is_reached: BitVec,
    /// By variable: a derived atom that has it, and whether as its negation.
    owners: Vec<Option<(Atom, bool)>>,
}

impl Relevance {
    pub fn new(logic: &Logic<'_>, guessed: &[Var], asked: &[Lit]) -> Relevance {
        let first_atom = logic.analysis.var_count + 1;
        let vertices = first_atom as usize + logic.analysis.program.atom_count();
        let mut this = Relevance {
            first_atom,
            is_reached: BitVec::repeat(false, vertices),
            owners: vec![None; first_atom as usize],
        };
        let mut roots: Vec<u32> = guessed.iter().chain(&logic.equated).map(|var| var.number()).collect();
        let edges = this.dependencies(logic, &mut roots);
        let successors = Groups::new(vertices, edges.iter().map(|&(from, to)| (from as usize, to)));
        roots.extend(
            cyclic_components(vertices, edges).into_iter().flatten().filter(|&vertex| vertex < first_atom),
        );
        roots.extend(logic.graphs.iter().flat_map(|graph| &graph.arcs).map(|(_, lit)| lit.var_number()));
        roots.extend(asked.iter().map(|&lit| this.vertex(lit)));
        for lits in &logic.constraints {
            // A constraint can demand derived atoms or forbid them. To do both takes a guess.
            let forbids = lits.iter().any(|&lit| this.owner(lit).is_some_and(|(_, is_negated)| !is_negated));
            let needs_guess = |lit: Lit| forbids && this.owner(lit).is_some_and(|(_, is_negated)| is_negated);
            roots.extend(
                lits.iter().map(|&lit| if needs_guess(lit) { lit.var_number() } else { this.vertex(lit) }),
            );
        }
        while let Some(vertex) = roots.pop() {
            if !this.is_reached.replace(vertex as usize, true) {
                roots.extend(successors.of(vertex as usize));
            }
        }
        this
    }

    /// What each vertex reads. Adds those to `roots` that are fixed, or not defined exactly once.
    fn dependencies(&mut self, logic: &Logic<'_>, roots: &mut Vec<u32>) -> Vec<(u32, u32)> {
        let (analysis, program) = (logic.analysis, &logic.analysis.program);
        let (mut edges, mut definers) = (Vec::new(), vec![0u32; self.first_atom as usize]);
        for definition in &logic.definitions {
            let defined = definition.truth.var_number();
            definers[defined as usize] += 1;
            edges.extend(definition.reads().map(|var| (defined, var.number())));
        }
        for atom in logic.is_derived.iter_ones().map(|index| Atom(index as u32)) {
            let vertex = self.first_atom + atom.0;
            if let Some(truth) = logic.checked_truth(atom) {
                edges.push((truth.var_number(), vertex));
                // Derived atoms that share a variable follow from each other, unless it is `equated`.
                if self.owners[truth.var_number() as usize].replace((atom, truth.is_negative())).is_none() {
                    definers[truth.var_number() as usize] += 1;
                }
            }
            let read = |literal: Literal| match logic.derived(atom, literal) {
                Some(other) => (vertex, self.first_atom + other.0),
                None => (vertex, analysis.lit(literal).var_number()),
            };
            edges.extend(
                program.sum(atom).iter().flat_map(|sum| program.terms(sum)).map(|term| read(term.literal)),
            );
            for rule in analysis.rules_of(atom) {
                edges.extend(program.literals(rule.body).iter().map(|&literal| read(literal)));
                if rule.is_choice() {
                    edges.push((vertex, analysis.lit(atom).var_number()));
                }
            }
        }
        // Vertex 0 stands for the constants. It is a root, and to read it is to read nothing.
        edges.retain(|&(_, to)| to != 0);
        self.owners[0] = None;
        roots.push(0);
        roots.extend((2..self.first_atom).filter(|&var| definers[var as usize] != 1));
        edges
    }

    /// A derived atom that has the value of a literal, or with `true` the opposite value.
    pub fn owner(&self, lit: Lit) -> Option<(Atom, bool)> {
        self.owners[lit.var_number() as usize]
            .map(|(atom, is_negated)| (atom, is_negated != lit.is_negative()))
    }

    /// The vertex that gives a literal's value with the least guessing.
    fn vertex(&self, lit: Lit) -> u32 {
        self.owner(lit).map_or(lit.var_number(), |(atom, _)| self.first_atom + atom.0)
    }

    pub fn is_guessed(&self, var: Var) -> bool {
        self.is_reached[var.number() as usize]
    }

    /// Whether the literal is a constant or guessed.
    pub fn is_known(&self, lit: Lit) -> bool {
        self.is_reached[lit.var_number() as usize]
    }

    /// Whether a derived atom or sum can reach a constraint or a question.
    pub fn matters(&self, atom: Atom) -> bool {
        self.is_reached[(self.first_atom + atom.0) as usize]
    }
}
