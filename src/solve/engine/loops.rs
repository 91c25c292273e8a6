//! The loops that an outline defers, as a propagator: the atoms of an unfounded set are made false.
//!
//! Their reason is the loop formula of Lin and Zhao: one of them holds only if something outside the set can
//! derive one. They share it, and it lasts for as long as they are false.

use std::sync::Arc;

use tocsat_encodings::Lit;

use super::dependencies::{Dependencies, Node};
use super::propagate::Conflict;
use super::sources::Sources;
use super::{Engine, Reason};
use crate::shortcut::Shortcut;
use crate::solve::Model;
use crate::support::flat::Span;

#[derive(Clone, Default)]
pub(super) struct Loops {
    sources: Sources,
    set: Vec<u32>,
    /// By node.
    is_in_set: Vec<bool>,
    /// The false literals of each reason, and its level.
    reasons: Vec<(Span, u32)>,
    lits: Vec<Lit>,
}

impl Loops {
    pub fn new(graph: Dependencies) -> Loops {
        Loops { is_in_set: vec![false; graph.nodes.len()], sources: Sources::new(graph), ..Loops::default() }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    #[inline]
    pub fn reason(&self, id: u32) -> &[Lit] {
        &self.lits[self.reasons[id as usize].0.range()]
    }

    pub fn backtrack(&mut self, level: u32, trail_length: usize) {
        self.sources.backtrack(level, trail_length);
        while let Some((span, _)) = self.reasons.pop_if(|reason| reason.1 > level) {
            self.lits.truncate(span.range().start);
        }
    }

    fn add_to_set(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_in_set[node as usize], true) {
            self.set.push(node);
        }
    }

    /// Adds nodes without a source to the set, until no body that can still hold leads into it from outside.
    fn close_set(&mut self, graph: &Dependencies, values: &Model) {
        let mut next = 0;
        while let Some(&node) = self.set.get(next) {
            next += 1;
            if let Node::Sum { inputs, .. } = graph.nodes[node as usize] {
                let open = graph.inputs(inputs).iter().filter(|input| !values.holds(!input.lit));
                for input in open.filter_map(|input| input.node) {
                    if !self.sources.has_source(input) {
                        self.add_to_set(input);
                    }
                }
            }
            for &body in graph.bodies_of.of(node as usize) {
                if !values.holds(!graph.bodies[body as usize].gate) && !self.leads_within(graph, body) {
                    let need = graph.needs(body).find(|&need| !self.sources.has_source(need));
                    self.add_to_set(need.expect("a body that is no source lacks one"));
                }
            }
        }
    }

    fn leads_within(&self, graph: &Dependencies, body: u32) -> bool {
        graph.needs(body).any(|need| self.is_in_set[need as usize])
    }

    /// Keeps the false literals that cut the set off, and returns the number of that reason.
    fn keep_reason(&mut self, graph: &Dependencies, values: &Model, level: u32) -> u32 {
        let mut lits = std::mem::take(&mut self.lits);
        let start = lits.len();
        for &node in &self.set {
            if let Node::Sum { inputs, .. } = graph.nodes[node as usize] {
                lits.extend(
                    graph.inputs(inputs).iter().map(|input| input.lit).filter(|&lit| values.holds(!lit)),
                );
            }
            let bodies = graph.bodies_of.of(node as usize);
            self.sources.work += 2 * bodies.len() as u64;
            let outside = bodies.iter().filter(|&&body| !self.leads_within(graph, body));
            lits.extend(outside.map(|&body| graph.bodies[body as usize].gate));
        }
        self.reasons.push((Span::new(start, lits.len()), level));
        self.lits = lits;
        self.reasons.len() as u32 - 1
    }
}

impl Engine {
    /// Makes one unfounded set false, if there is one. All other propagation must be complete.
    pub(super) fn propagate_loops(&mut self) -> Option<Conflict> {
        let (level, Engine { loops, trail, values, origins, ticks, .. }) = (self.level(), &mut *self);
        let graph = Arc::clone(&loops.sources.graph);
        let level_of = |lit: Lit| origins[lit.var_number() as usize].level;
        let first = loops.sources.find_unfounded(&graph, trail, values, level, level_of);
        *ticks += std::mem::take(&mut loops.sources.work) / 2;
        loops.add_to_set(first?);
        loops.close_set(&graph, values);
        let (reason, mut conflict) = (loops.keep_reason(&graph, values, level), None);
        self.shortcuts.add(Shortcut::UnfoundedSet, 1);
        while let Some(node) = self.loops.set.pop() {
            self.loops.is_in_set[node as usize] = false;
            match graph.nodes[node as usize] {
                Node::Sum { .. } => self.shortcuts.add(Shortcut::UnfoundedSum, 1),
                Node::Atom(truth) if self.is_open(truth) => self.assign(!truth, Reason::Loop(reason)),
                Node::Atom(truth) if self.values.holds(truth) => {
                    // The atom that was true first gives the clause that jumps back furthest.
                    let earlier =
                        conflict.filter(|&other| self.origin(other).position < self.origin(truth).position);
                    conflict = earlier.or(Some(truth));
                }
                Node::Atom(_) => {}
            }
        }
        conflict.map(|truth| Conflict::Loop(reason, !truth))
    }
}
