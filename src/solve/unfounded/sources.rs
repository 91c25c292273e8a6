//! Source pointers (Simons, Niemelä and Soininen 2002): for each recursive atom that is not false, a body that can
//! still derive it.
//!
//! A body becomes a source only when all that it needs has one, so the pointers never form a cycle. The source of a sum
//! is a set of inputs that reach its bound. When a source becomes false, its atom loses it, and so does all that relies on that
//! atom. Each of those then looks for another. The ones that find none are unfounded.
//!
//! Backtracking makes nothing false, so all sources stay good, and only lost ones ever cost anything.

use std::collections::VecDeque;

use tocsat_encodings::Lit;

use super::dependencies::{Dependencies, Input, Node};
use crate::sat::Model;
use crate::sat::cdcl::Trail;
use crate::solve::parameters::MOST_STEPS_TO_MEND;

const NONE: u32 = u32::MAX;
/// What a sum has for a source.
const ENOUGH: u32 = NONE - 1;

/// A node without a source is in one of `unchecked`, `failed` and `parked`, or can never have one.
#[derive(Clone, Default)]
pub(super) struct SourcePointers {
    /// By node, a body.
    sources: Vec<u32>,
    /// By body, how many of its needs have no source.
    missing: Vec<u32>,
    /// By input, whether it is in the source of its sum, if that has one.
    is_used: Vec<bool>,
    /// By parked sum, how many inputs at least must get a source before it can have one.
    awaited: Vec<u32>,
    /// How much of the trail has been seen.
    seen: usize,
    unchecked: VecDeque<u32>,
    is_unchecked: Vec<bool>,
    /// Atoms that can have no source until another node gets one, or the solver backtracks.
    failed: Vec<u32>,
    /// By level, the nodes that need no look until that level is left.
    parked: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    /// The steps since the caller took them.
    pub work: u64,
    /// The same for the calls of [`SourcePointers::mend`] that succeeded.
    pub mended: usize,
}

impl SourcePointers {
    pub fn new(graph: &Dependencies) -> SourcePointers {
        SourcePointers {
            sources: vec![NONE; graph.nodes.len()],
            missing: graph.bodies.iter().map(|body| body.needs.len() as u32).collect(),
            is_used: vec![false; graph.inputs.len()],
            awaited: vec![0; graph.nodes.len()],
            unchecked: graph.recursive.iter().copied().collect(),
            is_unchecked: vec![true; graph.nodes.len()],
            ..SourcePointers::default()
        }
    }

    #[inline]
    pub fn has_source(&self, node: u32) -> bool {
        self.sources[node as usize] != NONE
    }

    pub fn backtrack(&mut self, trail: &Trail) {
        self.seen = self.seen.min(trail.lits().len());
        while let Some(node) = self.failed.pop() {
            self.check_later(node);
        }
        while self.parked.len() > trail.level() as usize + 1 {
            for node in self.parked.pop().unwrap_or_default() {
                self.check_later(node);
            }
        }
    }

    #[inline]
    fn check_later(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_unchecked[node as usize], true) {
            self.unchecked.push_back(node);
        }
    }

    fn park(&mut self, node: u32, level: u32) {
        if self.parked.len() <= level as usize {
            self.parked.resize_with(level as usize + 1, Vec::new);
        }
        self.parked[level as usize].push(node);
    }

    /// An atom that is not false and can have no source. Unit propagation must be complete.
    pub fn find_unfounded(&mut self, graph: &Dependencies, trail: &Trail) -> Option<u32> {
        let values = trail.values();
        // First, the sources that have become false are withdrawn.
        for &lit in &trail.lits()[self.seen..] {
            for &body in graph.blocked_bodies.of(lit.index()) {
                let head = graph.bodies[body as usize].head.0;
                if self.sources[head as usize] == body {
                    self.withdraw(graph, head);
                }
            }
            for &input in graph.blocked_inputs.of(lit.index()) {
                let sum = graph.inputs[input as usize].sum;
                if self.is_used[input as usize]
                    && self.has_source(sum)
                    && !self.mend(graph, sum, input, values)
                {
                    self.withdraw(graph, sum);
                }
            }
            self.work += 1;
        }
        self.seen = trail.lits().len();
        // Then each node without one looks for another, and passes it on to those that wait for it.
        while let Some(node) = self.unchecked.pop_front() {
            self.is_unchecked[node as usize] = false;
            if self.has_source(node) {
                continue;
            }
            match (self.find_source(graph, node, values), graph.nodes[node as usize]) {
                (Some(source), _) => self.spread(graph, node, source, values),
                (None, Node::Atom(_)) => self.failed.push(node),
                (None, Node::Sum { .. }) => self.park(node, trail.level()),
            }
        }
        // An atom that failed may have got one since. A false one needs none for as long as it is false.
        while let Some(&node) = self.failed.last() {
            match graph.nodes[node as usize] {
                _ if self.has_source(node) => {}
                Node::Atom(truth) if values.holds(!truth) => self.park(node, trail.level_of(truth)),
                _ => return Some(node),
            }
            self.failed.pop();
        }
        None
    }

    /// Tries to put another input in the place of one that a sum has `lost`, so that nothing need be withdrawn. It must
    /// be as heavy, and a short walk along its sources must show that it does not rely on the sum.
    fn mend(&mut self, graph: &Dependencies, sum: u32, lost: u32, values: &Model) -> bool {
        let Node::Sum { inputs, .. } = graph.nodes[sum as usize] else { return false };
        let mut steps = MOST_STEPS_TO_MEND;
        let spare = inputs.range().take(MOST_STEPS_TO_MEND).find(|&place| {
            let Input { lit, node, weight, .. } = graph.inputs[place];
            !self.is_used[place]
                && !values.holds(!lit)
                && weight >= graph.inputs[lost as usize].weight
                && node.is_none_or(|node| self.stands_without(graph, node, sum, &mut steps))
        });
        self.work += (MOST_STEPS_TO_MEND - steps) as u64;
        let Some(spare) = spare else { return false };
        (self.is_used[lost as usize], self.is_used[spare]) = (false, true);
        self.mended += 1;
        true
    }

    /// Whether a node has a source that is known, within so many `steps`, not to rely on `other`.
    fn stands_without(&self, graph: &Dependencies, node: u32, other: u32, steps: &mut usize) -> bool {
        let size = if let Node::Sum { inputs, .. } = graph.nodes[node as usize] { inputs.len() } else { 1 };
        if node == other || !self.has_source(node) || *steps < size {
            return false;
        }
        *steps -= size;
        let mut stands = |need: u32| self.stands_without(graph, need, other, steps);
        match graph.nodes[node as usize] {
            Node::Atom(_) => graph.needs(self.sources[node as usize]).all(stands),
            Node::Sum { inputs, .. } => {
                let used = inputs.range().filter(|&place| self.is_used[place]);
                used.filter_map(|place| graph.inputs[place].node).all(&mut stands)
            }
        }
    }

    /// The gate of the source of a true atom, if that is open.
    pub fn open_support(&self, graph: &Dependencies, node: u32, trail: &Trail) -> Option<Lit> {
        let is_true = matches!(graph.nodes[node as usize], Node::Atom(truth) if trail.holds(truth));
        let body = graph.bodies.get(self.sources[node as usize] as usize).filter(|_| is_true)?;
        trail.is_open(body.gate).then_some(body.gate)
    }

    /// Takes the source from a node, and from all that rely on it.
    fn withdraw(&mut self, graph: &Dependencies, first: u32) {
        self.sources[first as usize] = NONE;
        self.queue.push_back(first);
        while let Some(node) = self.queue.pop_front() {
            self.check_later(node);
            let bodies = graph.in_bodies.of(node as usize);
            self.work += 4 + bodies.len() as u64;
            for &body in bodies {
                self.missing[body as usize] += 1;
                let head = graph.bodies[body as usize].head.0;
                if self.sources[head as usize] == body {
                    self.sources[head as usize] = NONE;
                    self.queue.push_back(head);
                }
            }
            for &input in graph.as_inputs.of(node as usize) {
                let sum = graph.inputs[input as usize].sum;
                if self.is_used[input as usize]
                    && std::mem::replace(&mut self.sources[sum as usize], NONE) != NONE
                {
                    self.queue.push_back(sum);
                }
            }
        }
    }

    fn find_source(&mut self, graph: &Dependencies, node: u32, values: &Model) -> Option<u32> {
        match graph.nodes[node as usize] {
            Node::Atom(truth) if values.holds(!truth) => None,
            Node::Atom(_) => {
                let bodies = graph.bodies_of.of(node as usize);
                self.work += 4 + bodies.len() as u64 / 2;
                let gate = |body: u32| graph.bodies[body as usize].gate;
                let ready = bodies
                    .iter()
                    .copied()
                    .filter(|&body| self.missing[body as usize] == 0 && !values.holds(!gate(body)));
                // A body that holds, or relies on nothing, is the least likely to be lost. Ties go by a hash, so
                // that no order of decisions takes one source after another.
                ready.max_by_key(|&body| {
                    (
                        values.holds(gate(body)),
                        graph.bodies[body as usize].needs.len() == 0,
                        body.wrapping_mul(0x9e37_79b9),
                    )
                })
            }
            Node::Sum { bound, inputs } => {
                self.work += 4 + inputs.len() as u64;
                let (mut total, mut heaviest) = (0, 1);
                self.is_used[inputs.range()].fill(false);
                // The inputs that rely on nothing are taken first.
                for is_recursive in [false, true] {
                    for (input, is_used) in graph.inputs(inputs).iter().zip(&mut self.is_used[inputs.range()])
                    {
                        if input.node.is_some() != is_recursive || values.holds(!input.lit) || total >= bound
                        {
                            continue;
                        }
                        *is_used = input.node.is_none_or(|node| self.sources[node as usize] != NONE);
                        match *is_used {
                            true => total += u64::from(input.weight),
                            false => heaviest = heaviest.max(u64::from(input.weight)),
                        }
                    }
                }
                // To look again at each new source of an input would be quadratic.
                let awaited = bound.saturating_sub(total).div_ceil(heaviest);
                self.awaited[node as usize] = u32::try_from(awaited).unwrap_or(u32::MAX);
                (total >= bound).then_some(ENOUGH)
            }
        }
    }

    /// Gives a node its source, and then the atoms that were waiting for it.
    fn spread(&mut self, graph: &Dependencies, first: u32, source: u32, values: &Model) {
        self.sources[first as usize] = source;
        self.queue.push_back(first);
        while let Some(node) = self.queue.pop_front() {
            let bodies = graph.in_bodies.of(node as usize);
            self.work += 4 + bodies.len() as u64;
            for &id in bodies {
                self.missing[id as usize] -= 1;
                let body = &graph.bodies[id as usize];
                let is_wanted =
                    || matches!(graph.nodes[body.head.index()], Node::Atom(truth) if !values.holds(!truth));
                if self.missing[id as usize] == 0
                    && !self.has_source(body.head.0)
                    && !values.holds(!body.gate)
                    && is_wanted()
                {
                    self.sources[body.head.index()] = id;
                    self.queue.push_back(body.head.0);
                }
            }
            for &input in graph.as_inputs.of(node as usize) {
                let sum = graph.inputs[input as usize].sum;
                let awaited = &mut self.awaited[sum as usize];
                *awaited = awaited.saturating_sub(1);
                if *awaited == 0 && !self.has_source(sum) {
                    self.check_later(sum);
                }
            }
        }
    }
}
