//! The search. It branches on the first variable of a component, propagates, splits what is left, and looks each part
//! up in a cache. Its trace is a d-DNNF (Huang and Darwiche 2005): a component is a gate, with a link for each value of
//! that variable.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tocsat_encodings::{Lit, Var};

use super::components::{Component, Splitter};
use super::task::{Role, Task};
use crate::count::circuit::{Circuit, FALSE, Node, TRUE};
use crate::count::method::Job;
use crate::error::{Attempt, Failure};
use crate::monitor::Stop;
use crate::sat::cdcl::Propagation;
use crate::shortcut::Shortcut;
use crate::support::number::megabytes;

const BYTES_PER_ENTRY: u64 = 40;

pub(super) struct Search<'a> {
    roles: &'a [Role],
    /// Whether it splits after each decision, and not only at the start.
    keeps_splitting: bool,
    state: Propagation,
    splitter: Splitter,
    pub circuit: Circuit,
    /// A `u128` would pad an entry from 24 bytes to 32.
    cache: FxHashMap<[u64; 2], Node>,
    /// For each open branch, the components that are still to be compiled, and the nodes that it has so far.
    parts: Vec<Component>,
    nodes: Vec<Node>,
    /// By input, a gate for both of its values.
    either: Vec<Node>,
    /// By number, a gate for so many free variables that are no inputs.
    powers: FxHashMap<usize, Node>,
    /// The variables that this run has set, or looked at in a split.
    steps: u64,
}

/// A component that is being compiled. It has a decision level of its own.
struct Frame {
    component: Component,
    /// The value that is being tried. False comes first.
    value: bool,
    /// That of the first branch, if it has models.
    first_link: Option<[Node; 2]>,
    /// The heights of the stacks of parts, nodes and variables before a branch.
    heights: [usize; 3],
}

impl<'a> Search<'a> {
    /// `None` if unit propagation finds that there is no model.
    pub fn new(task: &'a Task, keeps_splitting: bool, stop: &Stop) -> Attempt<Option<Search<'a>>> {
        let Some(state) = Propagation::of(task.var_count(), task.clauses(), stop)? else { return Ok(None) };
        let (mut circuit, mut either) = (Circuit::new(task.inputs(), 0), vec![FALSE; task.roles.len()]);
        for var in task.inputs() {
            let links = [!var.positive(), var.positive()]
                .map(|lit| [circuit.leaf(lit).expect("it is an input"), TRUE]);
            either[var.number() as usize] = circuit.add_gate(links)?;
        }
        let ((cache, parts, nodes, powers, steps), splitter) = (Default::default(), Splitter::new(task));
        let roles = &task.roles;
        Ok(Some(Search {
            roles,
            keeps_splitting,
            state,
            splitter,
            circuit,
            cache,
            parts,
            nodes,
            either,
            powers,
            steps,
        }))
    }

    /// Gives the circuit its root, and says so, unless that takes over `most_steps`. The cache lasts, so a
    /// later run with the same order goes on where this one ends.
    ///
    /// The `order` has all variables that are not gone. It is a recursion with its own stack.
    pub fn run(&mut self, order: &[Var], most_steps: u64, job: &mut Job<'_>) -> Attempt<bool> {
        self.state.backtrack(0, |_| {});
        (self.parts, self.nodes, self.splitter.vars, self.steps) =
            (Vec::new(), Vec::new(), order.to_vec(), 0);
        // Those to count come first, then those of which one value is enough, and then those that need none.
        self.splitter.vars.sort_by_key(|var| self.roles[var.number() as usize].max(Role::Counted));
        self.add_inputs(0);
        self.split(0..order.len(), job)?;
        let (mut frames, mut next_look) = (Vec::<Frame>::new(), 0);
        loop {
            if self.steps >= next_look {
                next_look = self.steps + (1 << 12);
                self.look(job)?;
                if self.steps > most_steps {
                    return Ok(false);
                }
            }
            let [parts, nodes, vars] = frames.last().map_or([0; 3], |frame| frame.heights);
            let has_models = self.nodes[nodes..].last() != Some(&FALSE);
            // Going down: the next part of the current branch is known, or gets a frame.
            if let Some(component) =
                (has_models && self.parts.len() > parts).then(|| self.parts.pop()).flatten()
            {
                if self.role(&component) == Role::Closed {
                    continue;
                } else if let Some(&node) = self.cache.get(&halves(component.key)) {
                    job.shortcuts.add(Shortcut::CachedFormula, 1);
                    self.nodes.extend(Some(node).filter(|&node| node != TRUE));
                } else {
                    let heights = [self.parts.len(), self.nodes.len(), self.splitter.vars.len()];
                    frames.push(Frame { component, value: false, first_link: None, heights });
                    self.branch(&frames[frames.len() - 1], job)?;
                }
                continue;
            }
            // Going up: the branch is done, and so is its component unless the other value is still to be tried.
            let Some(mut frame) = frames.pop() else { break };
            let link = has_models.then(|| self.circuit.link_for(&self.nodes[nodes..])).transpose()?;
            self.parts.truncate(parts);
            self.nodes.truncate(nodes);
            self.splitter.vars.truncate(vars);
            self.state.backtrack(frames.len() as u32, |_| {});
            if !(frame.value || has_models && self.role(&frame.component) == Role::Hidden) {
                (frame.value, frame.first_link) = (true, link);
                self.branch(&frame, job)?;
                frames.push(frame);
                continue;
            }
            let node = match (frame.first_link, link) {
                (None, None) => FALSE,
                (None, Some([TRUE, only])) | (Some([TRUE, only]), None) => only,
                (first, second) => self.circuit.add_gate(first.into_iter().chain(second))?,
            };
            self.cache.insert(halves(frame.component.key), node);
            self.nodes.extend(Some(node).filter(|&node| node != TRUE));
        }
        self.circuit.root = self.circuit.and(&self.nodes)?;
        Ok(true)
    }

    fn look(&self, job: &Job<'_>) -> Attempt<()> {
        let cache = BYTES_PER_ENTRY * self.cache.capacity() as u64;
        if self.circuit.bytes() + cache + size_of_val(&self.splitter.vars[..]) as u64 > job.memory {
            return Err(Failure::GaveUp(format!("it needs more than {}", megabytes(job.memory))));
        }
        Ok(job.monitor.stop.check()?)
    }

    /// That of the variable to branch on. No other variable of the component has an earlier one.
    fn role(&self, component: &Component) -> Role {
        self.roles[self.splitter.vars[component.places.start].number() as usize]
    }

    fn branch(&mut self, Frame { component, value, .. }: &Frame, job: &mut Job<'_>) -> Attempt<()> {
        self.state.trail.decide(self.splitter.vars[component.places.start].positive().negated_if(!value));
        let (has_conflict, level) = (self.state.propagate().is_some(), self.state.trail.level());
        self.steps += self.state.trail.above(level - 1).len() as u64;
        if has_conflict {
            self.nodes.push(FALSE);
            return Ok(());
        }
        self.add_inputs(level);
        if self.keeps_splitting {
            return self.split(component.places.clone(), job);
        }
        self.parts.extend(self.splitter.rest(component.clone(), &self.state.trail));
        Ok(())
    }

    /// Files the inputs that the current level has set.
    fn add_inputs(&mut self, level: u32) {
        let trail = &self.state.trail;
        let lits = if level == 0 { trail.facts() } else { trail.above(level - 1) };
        let is_input = |lit: &&Lit| self.roles[lit.var_number() as usize] == Role::Input;
        self.nodes.extend(lits.iter().filter(is_input).filter_map(|&lit| self.circuit.leaf(lit)));
    }

    /// Files the components that are left of some variables, and the nodes for those that are free.
    fn split(&mut self, places: Range<usize>, job: &mut Job<'_>) -> Attempt<()> {
        let (first_part, mut counted) = (self.parts.len(), 0);
        self.steps += places.len() as u64;
        let free = |var: Var| match self.roles[var.number() as usize] {
            Role::Input => self.nodes.push(self.either[var.number() as usize]),
            role => counted += usize::from(role == Role::Counted),
        };
        self.splitter.split(places, &self.state.trail, &mut self.parts, free);
        job.shortcuts.add(Shortcut::IndependentPart, (self.parts.len() - first_part).saturating_sub(1));
        // The smallest is taken first. If it has no model, the others need no search.
        self.parts[first_part..].sort_by_key(|part| std::cmp::Reverse(part.places.len()));
        if counted > 0 {
            let power = self.power_of_two(counted)?;
            self.nodes.push(power);
        }
        Ok(())
    }

    fn power_of_two(&mut self, exponent: usize) -> Attempt<Node> {
        if let Some(&known) = self.powers.get(&exponent) {
            return Ok(known);
        }
        let gate = if exponent == 1 {
            self.circuit.add_gate([[TRUE, TRUE]; 2])?
        } else {
            let link = [self.power_of_two(exponent / 2)?, self.power_of_two(exponent.div_ceil(2))?];
            self.circuit.add_gate([link])?
        };
        self.powers.insert(exponent, gate);
        Ok(gate)
    }
}

fn halves(key: u128) -> [u64; 2] {
    [key as u64, (key >> 64) as u64]
}
