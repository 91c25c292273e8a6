//! Unit propagation on the program's completion: the values that every answer set shares.

use super::Rules;
use super::parameters::MOST_SCANS;
use crate::program::{Atom, Literal, Program};
use crate::support::flat::Groups;

pub(super) struct Propagator<'a> {
    pub program: &'a Program,
    pub rules: Rules,
    /// For each literal, the rules whose body has it. Numbers past the rules are places in `Program::terms`.
    occurrences: Groups,
    /// For each term, the place of its sum.
    owners: Vec<u32>,
    values: Vec<Option<bool>>,
    /// For each rule, the body literals that are not yet true.
    open: Vec<u32>,
    /// For each atom, its live rules.
    supports: Vec<u32>,
    sums: Vec<SumState>,
    queue: Vec<Literal>,
    pub conflict: bool,
}

#[derive(Clone, Copy)]
struct SumState {
    reached: u64,
    possible: u64,
    /// No open term is heavier.
    heaviest: u32,
    scans: u8,
}

/// A place where a literal occurs.
pub(super) enum Occurrence {
    Rule(usize),
    /// The place of the sum, and the term's weight.
    Term(usize, u64),
}

impl<'a> Propagator<'a> {
    /// With `enabled` unset, nothing is ever derived.
    pub fn new(program: &'a Program, enabled: bool) -> Propagator<'a> {
        let (rules, occurrences) = rayon::join(
            || Rules::new(program),
            || if enabled { occurrences(program) } else { Groups::default() },
        );
        let mut values = vec![None; program.atom_count()];
        values[0] = Some(true);
        let mut propagator = Propagator {
            program,
            rules,
            occurrences,
            owners: Vec::new(),
            values,
            open: Vec::new(),
            supports: Vec::new(),
            sums: Vec::new(),
            queue: Vec::new(),
            conflict: false,
        };
        if enabled {
            propagator.start();
        }
        propagator
    }

    fn start(&mut self) {
        let program = self.program;
        self.open = program.rules.iter().map(|rule| rule.body.len() as u32).collect();
        self.supports =
            program.atoms().map(|atom| self.rules.by_head.of(atom.index()).len() as u32).collect();
        for (place, sum) in program.sums.iter().enumerate() {
            let weights = || program.terms(sum).iter().map(|term| term.weight);
            let (possible, heaviest) = (weights().map(u64::from).sum(), weights().max().unwrap_or(0));
            self.sums.push(SumState { reached: 0, possible, heaviest, scans: 0 });
            self.owners.resize(sum.terms.range().end, place as u32);
        }
        self.queue.push(Literal::TRUE);
        for id in 0..program.rules.len() {
            if self.open[id] <= 1 {
                self.check_rule(id);
            }
        }
        for atom in program.atoms() {
            if self.supports[atom.index()] == 0 && program.sum(atom).is_none() {
                self.assign(!atom);
            }
        }
    }

    /// The rules, each atom's value, and whether there was a conflict.
    pub fn finish(self) -> (Rules, Vec<Option<bool>>, bool) {
        (self.rules, self.values, self.conflict)
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.atom().index()].map(|value| value != literal.is_negative())
    }

    #[inline]
    pub fn occurrences(&self, literal: Literal) -> impl Iterator<Item = Occurrence> {
        self.occurrences.of(literal.index()).iter().map(|&entry| self.occurrence(entry))
    }

    #[inline]
    fn occurrence(&self, entry: u32) -> Occurrence {
        match (entry as usize).checked_sub(self.program.rules.len()) {
            None => Occurrence::Rule(entry as usize),
            Some(term) => {
                Occurrence::Term(self.owners[term] as usize, self.program.terms[term].weight.into())
            }
        }
    }

    #[inline]
    pub fn assign(&mut self, literal: Literal) {
        match self.value(literal) {
            Some(value) => self.conflict |= !value,
            None => {
                self.values[literal.atom().index()] = Some(!literal.is_negative());
                self.queue.push(literal);
            }
        }
    }

    pub fn propagate(&mut self) {
        let occurrences = std::mem::take(&mut self.occurrences);
        while let Some(literal) = self.queue.pop().filter(|_| !self.conflict) {
            for &entry in occurrences.of(literal.index()) {
                match self.occurrence(entry) {
                    Occurrence::Rule(id) => {
                        self.open[id] -= 1;
                        self.check_rule(id);
                    }
                    Occurrence::Term(place, weight) => {
                        self.sums[place].reached += weight;
                        self.check_sum(place);
                    }
                }
            }
            for &entry in occurrences.of(literal.complement().index()) {
                match self.occurrence(entry) {
                    Occurrence::Rule(id) => self.kill(id),
                    Occurrence::Term(place, weight) => {
                        self.sums[place].possible -= weight;
                        self.check_sum(place);
                    }
                }
            }
            let atom = literal.atom();
            match self.program.sum_place(atom) {
                Some(place) => self.check_sum(place),
                None if literal.is_negative() => {
                    for place in 0..self.rules.by_head.of(atom.index()).len() {
                        self.check_rule(self.rules.by_head.of(atom.index())[place] as usize);
                    }
                }
                None => self.check_support(atom),
            }
        }
        self.occurrences = occurrences;
    }

    /// A true body makes the head true, and a false head makes the last open body literal false.
    #[inline]
    fn check_rule(&mut self, id: usize) {
        let rule = self.program.rules[id];
        if rule.is_choice() || self.open[id] > 1 {
            return;
        }
        let head = rule.head().map_or(Literal::FALSE, Atom::positive);
        if self.open[id] == 0 {
            self.assign(head);
        } else if self.value(head) == Some(false) {
            let body = self.program.literals(rule.body);
            if let Some(last) = body.iter().find(|&&literal| self.value(literal) != Some(true)) {
                self.assign(last.complement());
            }
        }
    }

    #[inline]
    fn kill(&mut self, id: usize) {
        if std::mem::replace(&mut self.rules.dead[id], true) {
            return;
        }
        if let Some(head) = self.program.rules[id].head() {
            self.supports[head.index()] -= 1;
            self.check_support(head);
        }
    }

    /// An atom with no rule is false, and the only rule of a true atom has a true body.
    #[inline]
    fn check_support(&mut self, atom: Atom) {
        match self.supports[atom.index()] {
            0 => self.assign(!atom),
            1 if self.value(atom.into()) == Some(true) => {
                let (program, only) = (self.program, self.rules.live(atom).next());
                let body = only.map_or(&[][..], |id| program.literals(program.rules[id].body));
                for &literal in body {
                    self.assign(literal);
                }
            }
            _ => {}
        }
    }

    fn check_sum(&mut self, place: usize) {
        let (sum, state) = (&self.program.sums[place], self.sums[place]);
        if state.reached >= sum.bound || state.possible < sum.bound {
            return self.assign(sum.atom.positive().complemented_if(state.possible < sum.bound));
        }
        let Some(holds) = self.value(sum.atom.into()) else { return };
        let slack = if holds { state.possible - sum.bound } else { sum.bound - 1 - state.reached };
        if u64::from(state.heaviest) <= slack || state.scans == MOST_SCANS.get() {
            return;
        }
        let mut heaviest = 0;
        for term in self.program.terms(sum) {
            match self.value(term.literal) {
                None if u64::from(term.weight) > slack => self.assign(term.literal.complemented_if(!holds)),
                None => heaviest = term.weight.max(heaviest),
                Some(_) => {}
            }
        }
        self.sums[place] = SumState { heaviest, scans: state.scans + 1, ..state };
    }
}

fn occurrences(program: &Program) -> Groups {
    let bodies = (0..).zip(&program.rules);
    let in_rules =
        bodies.flat_map(|(id, rule)| program.literals(rule.body).iter().map(move |l| (l.index(), id)));
    let in_sums =
        (program.rules.len() as u32..).zip(&program.terms).map(|(id, term)| (term.literal.index(), id));
    Groups::new(2 * program.atom_count(), in_rules.chain(in_sums))
}
