//! Unfounded sets, as a propagator (Gebser, Kaufmann and Schaub 2012). It stands in for ranks in a lazy encoding.
//!
//! The clauses say that a true atom has a true body, which still lets atoms support each other in a circle. A set of
//! atoms is *unfounded* if each body of each is false, or needs an atom of the set. No answer set has any of them:
//!
//! ```text
//! a :- b.   b :- a.   a :- c.      once c is false, {a, b} is unfounded, so -a and -b are implied
//! ```
//!
//! Their reason is the loop formula of Lin and Zhao: one of them holds only if an *external* body does, one that
//! needs none of them. Here that is `-a | c` and `-b | c`.
//!
//! [`sources`] finds an atom that nothing can derive any more, and this file grows a small unfounded set around it.

mod dependencies;
mod sources;

use std::ops::Range;
use std::sync::Arc;

pub(super) use dependencies::Dependencies;
use dependencies::Node;
use sources::SourcePointers;
use tocsat_encodings::Lit;

use super::parameters::{COSTLY_IN_A_ROW, COSTLY_UNFOUNDED_SET};
use crate::sat::cdcl::{Context, Meter, Propagator, Stage, Trail};
use crate::shortcut::Shortcut;

#[derive(Clone)]
pub(super) struct UnfoundedSets {
    graph: Arc<Dependencies>,
    sources: SourcePointers,
    set: NodeSet,
    reason: Vec<Lit>,
    /// The costly conflicts in a row, and the solver's count of all at the last one.
    costly: (u32, u64),
    /// The places in `graph.recursive` of the atoms whose sources are still to be suggested.
    unsuggested: Range<usize>,
}

#[derive(Clone)]
struct NodeSet {
    nodes: Vec<u32>,
    /// By node.
    has: Vec<bool>,
}

impl NodeSet {
    fn add(&mut self, node: u32) {
        if !self.has[node as usize] {
            self.has[node as usize] = true;
            self.nodes.push(node);
        }
    }

    fn is_external(&self, graph: &Dependencies, body: u32) -> bool {
        graph.needs(body).all(|need| !self.has[need as usize])
    }
}

impl UnfoundedSets {
    pub fn new(graph: Dependencies) -> UnfoundedSets {
        let set = NodeSet { nodes: Vec::new(), has: vec![false; graph.nodes.len()] };
        UnfoundedSets {
            sources: SourcePointers::new(&graph),
            graph: Arc::new(graph),
            set,
            reason: Vec::new(),
            costly: (0, 0),
            unsuggested: 0..0,
        }
    }

    /// Adds nodes without a source to the set, until all its external bodies are false.
    fn close_set(&mut self, trail: &Trail) {
        let UnfoundedSets { graph, sources, set, .. } = self;
        let mut next = 0;
        while let Some(&node) = set.nodes.get(next) {
            next += 1;
            if let Node::Sum { inputs, .. } = graph.nodes[node as usize] {
                // Its inputs that have sources are too light, or it would have one too.
                let possible = graph.inputs(inputs).iter().filter(|input| !trail.holds(!input.lit));
                for input in
                    possible.filter_map(|input| input.node).filter(|&input| !sources.has_source(input))
                {
                    set.add(input);
                }
            }
            for &body in graph.bodies_of.of(node as usize) {
                if !trail.holds(!graph.bodies[body as usize].gate) && set.is_external(graph, body) {
                    // One need is enough to make the body internal, and keeps the set small.
                    let need = graph.needs(body).find(|&need| !sources.has_source(need));
                    set.add(need.expect("a body whose needs all have sources would be a source"));
                }
            }
        }
    }

    /// Decisions that cut one source after another, each with much behind it, take quadratic time. After a run of such
    /// conflicts, all sources are suggested once. To make those true cannot leave anything unfounded by itself.
    fn note_conflict(&mut self, work: u64, meter: &mut Meter) {
        let (run, last) = self.costly;
        let earlier = if meter.conflicts == last + 1 { run } else { 0 };
        let is_costly = work >= COSTLY_UNFOUNDED_SET.get().max(self.graph.recursive.len() as u64);
        self.costly = (if is_costly { earlier + 1 } else { 0 }, meter.conflicts);
        if self.costly.0 >= COSTLY_IN_A_ROW.get() {
            (self.costly.0, self.unsuggested) = (0, 0..self.graph.recursive.len());
            meter.shortcuts.add(Shortcut::DecidedSources, 1);
        }
    }

    /// Finds the false literals that cut the set off: its external bodies, and the false inputs of its sums.
    fn find_reason(&mut self, trail: &Trail) {
        let UnfoundedSets { graph, sources, set, reason, .. } = self;
        reason.clear();
        for &node in &set.nodes {
            if let Node::Sum { inputs, .. } = graph.nodes[node as usize] {
                reason.extend(
                    graph.inputs(inputs).iter().map(|input| input.lit).filter(|&lit| trail.holds(!lit)),
                );
            }
            let bodies = graph.bodies_of.of(node as usize);
            sources.work += 2 * bodies.len() as u64;
            let external = bodies.iter().filter(|&&body| set.is_external(graph, body));
            reason.extend(external.map(|&body| graph.bodies[body as usize].gate));
        }
    }
}

impl Propagator for UnfoundedSets {
    fn stage(&self) -> Stage {
        Stage::Costly
    }

    /// Makes one unfounded set false, if there is one. Unit propagation then often takes care of others.
    fn propagate(&mut self, context: &mut Context<'_>) -> Option<Vec<Lit>> {
        let first = self.sources.find_unfounded(&self.graph, context.trail());
        let work = std::mem::take(&mut self.sources.work);
        context.meter.ticks += work / 2;
        context.meter.shortcuts.add(Shortcut::MendedSource, std::mem::take(&mut self.sources.mended));
        self.set.add(first?);
        self.close_set(context.trail());
        self.find_reason(context.trail());
        context.meter.shortcuts.add(Shortcut::UnfoundedSet, 1);
        let (reason, mut true_atoms) = (context.store_reason(&self.reason), Vec::new());
        while let Some(node) = self.set.nodes.pop() {
            self.set.has[node as usize] = false;
            match self.graph.nodes[node as usize] {
                Node::Sum { .. } => context.meter.shortcuts.add(Shortcut::UnfoundedSum, 1),
                Node::Atom(truth) if context.trail().is_open(truth) => context.imply_by(!truth, reason),
                Node::Atom(truth) if context.trail().holds(truth) => true_atoms.push(truth),
                Node::Atom(_) => {}
            }
        }
        // A true atom is a conflict. The one that was true first gives the clause that jumps back furthest.
        let first_true = true_atoms.into_iter().min_by_key(|&truth| context.trail().position_of(truth))?;
        self.note_conflict(work, context.meter);
        Some([&self.reason[..], &[!first_true]].concat())
    }

    fn suggest(&mut self, trail: &Trail) -> Option<Lit> {
        self.unsuggested
            .find_map(|place| self.sources.open_support(&self.graph, self.graph.recursive[place], trail))
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.sources.backtrack(trail);
    }
}
