//! The record of an elimination: which arcs each step joins.

use super::Arc;

/// Stands for the joined arc where it would be a loop.
pub(super) const LOOP: u32 = u32::MAX;

/// An elimination order with all its fill worked out. [`Plan::new`] makes one.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The given arcs, then the fill. Steps refer to arcs by their place here.
    pub(super) arcs: Vec<Arc>,
    /// For each step: the vertex, and its numbers of arcs in and out.
    pub(super) steps: Vec<[u32; 3]>,
    /// For each step: the arcs in, the arcs out, and the joined arc for each pair of them.
    pub(super) links: Vec<u32>,
    pub(super) eliminated: Vec<bool>,
    pub(super) joins: u64,
}

/// How far a plan had come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    steps: usize,
    links: usize,
    arcs: usize,
    joins: u64,
}

/// One vertex being taken out.
pub(super) struct Step<'a> {
    pub vertex: u32,
    pub ins: &'a [u32],
    pub outs: &'a [u32],
    joined: &'a [u32],
}

impl Step<'_> {
    /// Each arc in, arc out, and the arc that they make or [`LOOP`].
    pub fn joins(&self) -> impl Iterator<Item = [u32; 3]> {
        let pairs = self.ins.iter().flat_map(|&into| self.outs.iter().map(move |&out| (into, out)));
        pairs.zip(self.joined).map(|((into, out), &joined)| [into, out, joined])
    }
}

impl Plan {
    /// The number of pairs of arcs that are joined, which is about the number of gates.
    pub fn joins(&self) -> u64 {
        self.joins
    }

    /// The most arcs that enter or leave a vertex when it is taken out.
    pub fn width(&self) -> u32 {
        self.steps.iter().map(|&[_, ins, outs]| ins.max(outs)).max().unwrap_or(0)
    }

    /// The vertices that are taken out, in order.
    pub fn order(&self) -> impl Iterator<Item = u32> {
        self.steps.iter().map(|step| step[0])
    }

    /// The vertices that are left in, in rising order.
    pub fn core(&self) -> impl Iterator<Item = u32> {
        (0..self.eliminated.len() as u32).filter(|&vertex| !self.eliminated[vertex as usize])
    }

    /// The arcs between the vertices of the core, each with its place in the list of all arcs.
    pub fn core_arcs(&self) -> impl Iterator<Item = (usize, Arc)> {
        let kept = |vertex: u32| !self.eliminated[vertex as usize];
        self.arcs.iter().copied().enumerate().filter(move |&(_, (from, to))| kept(from) && kept(to))
    }

    /// For each arc, by its place, whether some join leads to it.
    pub fn joined_arcs(&self) -> Vec<bool> {
        let mut joined = vec![false; self.arcs.len()];
        let targets = self.steps().flat_map(|step| step.joined).filter(|&&arc| arc != LOOP);
        for &arc in targets {
            joined[arc as usize] = true;
        }
        joined
    }

    pub(super) fn progress(&self) -> Progress {
        Progress {
            steps: self.steps.len(),
            links: self.links.len(),
            arcs: self.arcs.len(),
            joins: self.joins,
        }
    }

    /// Undoes the steps since `progress`.
    pub(super) fn go_back(&mut self, progress: Progress) {
        for [vertex, ..] in self.steps.drain(progress.steps..) {
            self.eliminated[vertex as usize] = false;
        }
        self.links.truncate(progress.links);
        self.links.shrink_to_fit();
        self.arcs.truncate(progress.arcs);
        self.joins = progress.joins;
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let mut rest = &self.links[..];
        self.steps.iter().map(move |&[vertex, ins, outs]| {
            let mut take = |count: usize| {
                let (taken, after) = rest.split_at(count);
                rest = after;
                taken
            };
            let (ins, outs) = (take(ins as usize), take(outs as usize));
            Step { vertex, ins, outs, joined: take(ins.len() * outs.len()) }
        })
    }
}
