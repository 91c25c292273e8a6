//! The reduct of a component as a monotone circuit, which tells whether a candidate has a smaller model.
//!
//! A few *pivots* meet every cycle: the heads that share a disjunction, and a feedback set of the rest. Once some
//! pivots are removed from a candidate, gates give the least values of all other atoms. That is a smaller model
//! of the reduct unless there is an *objection*: a pivot's rule is broken, or no shared head was lost.
//!
//! A candidate is founded once its shared heads are given. So each smaller model lacks one of those, and a
//! candidate is an answer set exactly if every removal meets an objection.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::Lit;
use tocsat_encodings::bounds::Term;

use super::logic::Logic;
use crate::program::{Atom, HeadCycleComponent, Literal, Program};
use crate::support::flat::{Groups, Span};
use crate::support::graph::feedback_set;

#[derive(Debug, Default)]
pub(crate) struct Reduct {
    /// The atoms and sums whose values in the candidate are read: the shared heads, the other pivots, the rest.
    reads: Vec<Atom>,
    shared_count: usize,
    pivot_count: usize,
    /// Each comes after its inputs.
    gates: Vec<Gate>,
    rules: Vec<Rule>,
    inputs: Vec<(Input, u32)>,
    heads: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
enum Input {
    /// A place in `reads`, and whether it is negated.
    Read(u32, bool),
    /// A pivot, in the smaller model.
    Kept(u32),
    Gate(u32),
}

#[derive(Debug)]
struct Gate {
    inputs: Span,
    bound: u64,
    /// The place in `reads` of the atom that it gives. That is its value if no pivot below it is removed.
    atom: Option<u32>,
}

/// A rule for pivots. That of a choice reads its head.
#[derive(Debug)]
struct Rule {
    heads: Span,
    body: Span,
}

impl Reduct {
    /// The disjunctions with a head in the component must have all their heads in it.
    pub(super) fn new(program: &Program, rules: &Groups, component: &HeadCycleComponent) -> Reduct {
        let mut builder = Builder {
            program,
            rules,
            nodes: &component.nodes,
            values: vec![None; component.nodes.len()],
            reads: IndexSet::default(),
            reduct: Reduct::default(),
        };
        let disjunctions = || component.disjunctions.iter().map(|&place| &program.disjunctions[place]);
        for head in disjunctions().flat_map(|rule| program.literals(rule.heads)) {
            builder.add_pivot(head.atom());
        }
        builder.reduct.shared_count = builder.reads.len();
        let order = builder.cut_cycles();
        builder.reduct.pivot_count = builder.reads.len();
        for place in order {
            builder.define(place);
        }
        for pivot in 0..builder.reduct.pivot_count {
            for body in builder.bodies(builder.reads[pivot]) {
                builder.add_rule([pivot as u32], body);
            }
        }
        for rule in disjunctions() {
            let body = builder.body(program.literals(rule.body));
            let heads = program.literals(rule.heads).iter().map(|head| builder.read(head.atom()));
            let heads: Vec<u32> = heads.collect();
            builder.add_rule(heads, body);
        }
        Reduct { reads: builder.reads.into_iter().collect(), ..builder.reduct }
    }

    pub fn reads(&self) -> &[Atom] {
        &self.reads
    }

    /// The heads of its disjunctions, which are the first pivots.
    pub fn shared_heads(&self) -> &[Atom] {
        &self.reads[..self.shared_count]
    }

    /// The heads of each disjunction, as places among the shared heads.
    pub(super) fn disjunctions(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.rules.iter().map(|rule| &self.heads[rule.heads.range()]).filter(|heads| heads.len() > 1)
    }

    pub fn pivot_count(&self) -> usize {
        self.pivot_count
    }

    /// The number of inputs in all gates and rules.
    pub fn size(&self) -> u64 {
        (self.inputs.len() + self.heads.len()) as u64
    }

    /// The objections to removing some pivots, each as a conjunction.
    ///
    /// `reads` has two literals for each read: that it is true, and that it is false. The objections are
    /// monotone in all of those.
    pub fn objections(&self, logic: &mut impl Logic, reads: &[[Lit; 2]], removed: &[Lit]) -> Vec<Vec<Lit>> {
        self.objections_split(0, logic, reads, removed)
    }

    /// The same, where a disjunction of at most `most_heads` has one for the removal of each head. A solver that
    /// forbids those sees by propagation that the only true head must stay.
    pub fn objections_split(
        &self,
        most_heads: usize,
        logic: &mut impl Logic,
        reads: &[[Lit; 2]],
        removed: &[Lit],
    ) -> Vec<Vec<Lit>> {
        let keep = |(read, &removed): (&[Lit; 2], &Lit)| logic.all(&[read[0], !removed]);
        let kept: Vec<Lit> = reads.iter().zip(removed).map(keep).collect();
        let is_at_stake = |heads: &[u32]| heads.iter().any(|&head| removed[head as usize] != Lit::FALSE);
        let mut objections = Vec::new();
        for (heads, mut body) in self.bodies(logic, reads, &kept, is_at_stake) {
            let removals: Vec<Lit> = heads.iter().map(|&head| removed[head as usize]).collect();
            // The candidate is a model, so a rule can be broken only by the removal of a head.
            let is_split = (2..=most_heads).contains(&heads.len());
            body.extend((!is_split).then(|| logic.any(&removals)));
            let first_lack = body.len();
            if heads.len() > 1 {
                let lack = |&head: &u32| logic.any(&[removed[head as usize], reads[head as usize][1]]);
                body.extend(heads.iter().map(lack));
            }
            if is_split {
                let with_removal = |(place, removal): (usize, Lit)| {
                    let mut objection = body.clone();
                    objection[first_lack + place] = removal;
                    objection
                };
                objections.extend(removals.into_iter().enumerate().map(with_removal));
            } else {
                objections.push(body);
            }
        }
        let no_loss = |head: usize| logic.any(&[!removed[head], reads[head][1]]);
        objections.push((0..self.shared_count).map(no_loss).collect());
        objections
    }

    /// A clause that says that there is some objection. Every answer set meets it, whatever is removed.
    pub fn clause(&self, logic: &mut impl Logic, reads: &[[Lit; 2]], removed: &[Lit]) -> Vec<Lit> {
        self.objections(logic, reads, removed).iter().map(|objection| logic.all(objection)).collect()
    }

    /// The parts of a removal that have no rule in common, as lists of pivots. Each can be removed by itself.
    pub fn independent_parts(&self, is_removed: &[bool]) -> Vec<Vec<usize>> {
        // The elements are the pivots, and then the gates.
        let mut linked = UnionFind::<usize>::new(self.pivot_count + self.gates.len());
        let is_changed = self.changed_gates(|pivot| is_removed[pivot]);
        let removed_heads = |rule: &Rule| {
            self.heads[rule.heads.range()].iter().map(|&head| head as usize).filter(|&head| is_removed[head])
        };
        let changed = |inputs: Span| {
            self.inputs(inputs).iter().filter_map(|&(input, _)| match input {
                Input::Kept(pivot) if is_removed[pivot as usize] => Some(pivot as usize),
                Input::Gate(place) if is_changed[place as usize] => Some(self.pivot_count + place as usize),
                _ => None,
            })
        };
        let at_stake = || self.rules.iter().filter_map(|rule| Some((removed_heads(rule).next()?, rule)));
        for (first, rule) in at_stake() {
            for other in removed_heads(rule).chain(changed(rule.body)) {
                linked.union(first, other);
            }
        }
        let is_needed = self.needed_gates(at_stake().map(|(_, rule)| rule.body), |place| !is_changed[place]);
        for (place, gate) in self.gates.iter().enumerate().filter(|&(place, _)| is_needed[place]) {
            for input in changed(gate.inputs) {
                linked.union(self.pivot_count + place, input);
            }
        }
        let mut parts: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for pivot in (0..self.pivot_count).filter(|&pivot| is_removed[pivot]) {
            parts.entry(linked.find_mut(pivot)).or_default().push(pivot);
        }
        parts.into_values().collect()
    }

    /// The heads and the body of each rule that is `wanted`, where the pivots have the values `kept`.
    pub(super) fn bodies(
        &self,
        logic: &mut impl Logic,
        reads: &[[Lit; 2]],
        kept: &[Lit],
        wanted: impl Fn(&[u32]) -> bool,
    ) -> Vec<(&[u32], Vec<Lit>)> {
        let rules = || self.rules.iter().filter(|rule| wanted(&self.heads[rule.heads.range()]));
        let is_changed = self.changed_gates(|pivot| kept[pivot] != reads[pivot][0]);
        let own_value = |place: usize| self.gates[place].atom.filter(|_| !is_changed[place]);
        let is_needed = self.needed_gates(rules().map(|rule| rule.body), |place| own_value(place).is_some());
        let mut outputs = vec![Lit::FALSE; self.gates.len()];
        let value = |outputs: &[Lit], input: Input| match input {
            Input::Read(place, is_negated) => reads[place as usize][usize::from(is_negated)],
            Input::Kept(pivot) => kept[pivot as usize],
            Input::Gate(place) => outputs[place as usize],
        };
        let mut terms = Vec::new();
        for (place, gate) in self.gates.iter().enumerate().filter(|&(place, _)| is_needed[place]) {
            if let Some(atom) = own_value(place) {
                outputs[place] = reads[atom as usize][0];
                continue;
            }
            let term =
                |&(input, weight): &(Input, u32)| Term { lit: value(&outputs, input), weight: weight.into() };
            terms.clear();
            terms.extend(self.inputs(gate.inputs).iter().map(term));
            outputs[place] = logic.at_least(&terms, gate.bound);
        }
        let body =
            |rule: &Rule| self.inputs(rule.body).iter().map(|&(input, _)| value(&outputs, input)).collect();
        rules().map(|rule| (&self.heads[rule.heads.range()], body(rule))).collect()
    }

    fn inputs(&self, span: Span) -> &[(Input, u32)] {
        &self.inputs[span.range()]
    }

    /// By gate, whether a changed pivot is below it.
    fn changed_gates(&self, is_pivot_changed: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut is_changed = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            is_changed.push(self.inputs(gate.inputs).iter().any(|&(input, _)| match input {
                Input::Read(..) => false,
                Input::Kept(pivot) => is_pivot_changed(pivot as usize),
                Input::Gate(place) => is_changed[place as usize],
            }));
        }
        is_changed
    }

    /// By gate, whether the `bodies` need it. The inputs of a gate that `is_known` are not needed for it.
    fn needed_gates(
        &self,
        bodies: impl Iterator<Item = Span>,
        is_known: impl Fn(usize) -> bool,
    ) -> Vec<bool> {
        let mut is_needed = vec![false; self.gates.len()];
        let mut pending: Vec<Span> = bodies.collect();
        while let Some(inputs) = pending.pop() {
            for &(input, _) in self.inputs(inputs) {
                if let Input::Gate(place) = input
                    && !std::mem::replace(&mut is_needed[place as usize], true)
                    && !is_known(place as usize)
                {
                    pending.push(self.gates[place as usize].inputs);
                }
            }
        }
        is_needed
    }
}

struct Builder<'a> {
    program: &'a Program,
    rules: &'a Groups,
    nodes: &'a [Atom],
    /// By place in `nodes`, the value in the smaller model, once it is made.
    values: Vec<Option<Input>>,
    reads: IndexSet<Atom, FxBuildHasher>,
    reduct: Reduct,
}

impl<'a> Builder<'a> {
    fn place(&self, literal: Literal) -> Option<usize> {
        self.nodes.binary_search(&literal.positive_atom()?).ok()
    }

    fn read(&mut self, atom: Atom) -> u32 {
        self.reads.insert_full(atom).0 as u32
    }

    fn add_pivot(&mut self, node: Atom) {
        let place = self.place(node.into()).expect("a pivot is in the component");
        self.values[place] = Some(Input::Kept(self.read(node)));
    }

    /// The rules of an atom, but for those that need the atom itself.
    fn rules_of(&self, atom: Atom) -> impl Iterator<Item = (bool, &'a [Literal])> + use<'a> {
        let program = self.program;
        let rules = self.rules.of(atom.index()).iter().map(|&id| &program.rules[id as usize]);
        rules
            .map(|rule| (rule.is_choice(), program.literals(rule.body)))
            .filter(move |(_, body)| !body.contains(&atom.positive()))
    }

    /// For each node, the places of those that it needs.
    fn needs(&self) -> Vec<(u32, u32)> {
        let mut edges = Vec::new();
        for (user, &node) in (0..).zip(self.nodes) {
            let terms = self.program.sum(node).into_iter().flat_map(|sum| self.program.terms(sum));
            let literals =
                self.rules_of(node).flat_map(|(_, body)| body).chain(terms.map(|term| &term.literal));
            edges.extend(literals.filter_map(|&literal| Some((user, self.place(literal)? as u32))));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// By place, the node that it counts as. A sum with one user counts as that, which is the better pivot: the
    /// user's other rules are then cut too.
    fn owners(&self, needs: &[(u32, u32)]) -> Vec<u32> {
        let users = Groups::new(self.nodes.len(), needs.iter().map(|&(user, need)| (need as usize, user)));
        let mut owners: Vec<u32> = (0..self.nodes.len() as u32).collect();
        // A sum comes after those in it.
        for (place, &node) in self.nodes.iter().enumerate().rev() {
            if let (Some(_), &[user]) = (self.program.sum(node), users.of(place)) {
                owners[place] = owners[user as usize];
            }
        }
        owners
    }

    /// Adds pivots until they meet every cycle. Returns the other owners, each after those that it needs.
    fn cut_cycles(&mut self) -> Vec<usize> {
        let mut edges = self.needs();
        let owners = self.owners(&edges);
        let is_owner = |place: u32| owners[place as usize] == place;
        edges.retain(|&(_, need)| is_owner(need));
        for (user, need) in &mut edges {
            *user = owners[*user as usize];
            if user == need {
                self.add_pivot(self.nodes[*user as usize]);
            }
        }
        edges.retain(|&(user, need)| {
            self.values[user as usize].is_none() && self.values[need as usize].is_none()
        });
        edges.sort_unstable();
        edges.dedup();
        let (cut, order) = feedback_set(self.nodes.len(), &edges);
        for place in cut {
            self.add_pivot(self.nodes[place as usize]);
        }
        let others =
            order.into_iter().filter(|&place| is_owner(place) && self.values[place as usize].is_none());
        others.map(|place| place as usize).collect()
    }

    fn input(&mut self, literal: Literal) -> Input {
        match self.place(literal) {
            // Only a sum that has an owner can still lack its value.
            Some(place) => self.values[place].unwrap_or_else(|| self.define(place)),
            None => Input::Read(self.read(literal.atom()), literal.is_negative()),
        }
    }

    fn body(&mut self, literals: &[Literal]) -> Vec<(Input, u32)> {
        literals.iter().map(|&literal| (self.input(literal), 1)).collect()
    }

    /// The conjunctions that derive an atom or a sum.
    fn bodies(&mut self, node: Atom) -> Vec<Vec<(Input, u32)>> {
        if let Some(sum) = self.program.sum(node) {
            let terms = self.program.terms(sum).iter().map(|term| (self.input(term.literal), term.weight));
            let terms = terms.collect();
            return vec![vec![(self.add_gate(terms, sum.bound, None), 1)]];
        }
        let mut bodies = Vec::new();
        for (is_choice, literals) in self.rules_of(node) {
            let mut body = self.body(literals);
            if is_choice {
                body.push((Input::Read(self.read(node), false), 1));
            }
            bodies.push(body);
        }
        bodies
    }

    fn define(&mut self, place: usize) -> Input {
        let (node, mut ways) = (self.nodes[place], Vec::new());
        for body in self.bodies(node) {
            let length = body.len() as u64;
            ways.push(if length == 1 { body[0] } else { (self.add_gate(body, length, None), 1) });
        }
        // To read a sum would make the candidates' CNF define it.
        let atom = self.program.sum(node).is_none().then(|| self.read(node));
        let value = self.add_gate(ways, 1, atom);
        *self.values[place].insert(value)
    }

    fn add_gate(&mut self, inputs: Vec<(Input, u32)>, bound: u64, atom: Option<u32>) -> Input {
        let Reduct { gates, inputs: all, .. } = &mut self.reduct;
        gates.push(Gate { inputs: Span::append(all, inputs), bound, atom });
        Input::Gate(gates.len() as u32 - 1)
    }

    fn add_rule(&mut self, heads: impl IntoIterator<Item = u32>, body: Vec<(Input, u32)>) {
        let Reduct { rules, inputs, heads: all, .. } = &mut self.reduct;
        rules.push(Rule { heads: Span::append(all, heads), body: Span::append(inputs, body) });
    }
}
