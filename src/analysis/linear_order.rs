//! A linear order of the program for DPLL, in which few rules join what is done to what is not.

use tocsat_encodings::Var;

use super::Analysis;
use crate::program::{Atom, Literal};
use crate::support::graph;

/// The order, both for eliminating recursive atoms and for branching on variables.
pub(crate) struct LinearOrder {
    /// For each recursive atom, its place.
    pub places: Vec<u32>,
    /// The variables of atoms and sums. Each recursive atom brings along all that its elimination reads.
    pub variables: Vec<Var>,
}

impl LinearOrder {
    pub fn new(analysis: &Analysis) -> LinearOrder {
        let (program, vars) = (&analysis.program, analysis.var_count as usize + 1);
        // The nodes are the variables, the recursive atoms, and then the rules and sums that join them.
        let variable = |literal: Literal| analysis.lit(literal).var().map(Var::number);
        let recursive = |atom: Atom| analysis.components.of(atom).map(|_| (vars + atom.index()) as u32);
        let nodes = |literal: Literal| {
            variable(literal).into_iter().chain(literal.positive_atom().and_then(recursive))
        };
        let (mut edges, mut joint) = (Vec::new(), (vars + program.atom_count()) as u32);
        let mut join = |literals: &mut dyn Iterator<Item = Literal>| {
            edges.extend(literals.flat_map(nodes).map(|node| (node, joint)));
            joint += 1;
        };
        for rule in analysis.live_rules() {
            join(&mut program.literals(rule.body).iter().copied().chain(rule.head().map(Atom::positive)));
        }
        for (sum, direction) in program.sums.iter().zip(&analysis.sum_directions) {
            if direction.is_some() || recursive(sum.atom).is_some() {
                join(&mut program.terms(sum).iter().map(|term| term.literal).chain([sum.atom.positive()]));
            }
        }
        let places = graph::sweep(joint as usize, &edges);

        let mut keys: Vec<Option<(u32, u32)>> = vec![None; vars];
        for &head in analysis.components.members.iter().flatten() {
            for body in analysis.rules_of(head).map(|rule| program.literals(rule.body)) {
                let inside = body.iter().filter(|&&literal| analysis.components.is_recursive(head, literal));
                let first = inside
                    .map(|literal| places[vars + literal.atom().index()])
                    .fold(places[vars + head.index()], u32::min);
                for var in body.iter().copied().chain([head.positive()]).filter_map(variable) {
                    let key = (first, places[var as usize]);
                    keys[var as usize] = Some(keys[var as usize].map_or(key, |other| other.min(key)));
                }
            }
        }
        let mut variables: Vec<Var> = (2..vars as u32).map(Var::new).collect();
        variables
            .sort_by_key(|var| keys[var.number() as usize].unwrap_or((places[var.number() as usize], 0)));
        LinearOrder { places: places[vars..vars + program.atom_count()].to_vec(), variables }
    }
}
