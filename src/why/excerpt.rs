//! The part of a program that some constraints depend on, as a program of its own.
//!
//! An excerpt is closed under dependency, so its atoms are a splitting set (Lifschitz and Turner 1994). The rest of the
//! program extends each of its answer sets, provided that the rest has no constraint, no loop through an odd number of
//! `not`, and no component with both a disjunction and a loop through `not`. Those are the *background*. An excerpt
//! that has the background therefore has an answer set exactly if the whole program has one, under the same constraints.

use std::collections::VecDeque;

use crate::input::trace::Subject;
use crate::program::{Atom, Definitions, Form, Literal, Program, Term, Truth};
use crate::support::graph::{cyclic_components, on_odd_cycles};

/// A program, with what all its excerpts need to know.
pub(super) struct Whole<'a> {
    pub subject: &'a Subject,
    pub definitions: Definitions,
    /// The well-founded model. An excerpt has only the atoms that it leaves open.
    pub truths: Vec<Truth>,
    /// By atom, a place in the subject's names.
    pub places: Vec<Option<u32>>,
    background: Vec<Atom>,
}

/// Something about a named atom that can be switched off. That only ever adds answer sets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// That a rule or a disjunction, by its number, forces its head. Without this it is a choice.
    Rule(usize),
    /// That the atom is false unless it is derived. Without this it is free.
    Closure(Atom),
}

pub(super) struct Excerpt<'a> {
    whole: &'a Whole<'a>,
    program: Program,
    /// By atom of the whole program.
    copies: Vec<Option<Literal>>,
    /// The atoms whose rules are still to be copied, each with the number of named atoms on the way to it.
    pending: VecDeque<(Atom, usize)>,
}

impl<'a> Whole<'a> {
    pub fn new(subject: &'a Subject) -> Whole<'a> {
        let program = &subject.program;
        let mut places = vec![None; program.atom_count()];
        for (place, (_, literal)) in (0..).zip(&subject.names) {
            if let Some(atom) = literal.positive_atom().filter(|&atom| program.sum(atom).is_none()) {
                places[atom.index()].get_or_insert(place);
            }
        }
        let (definitions, truths) = (Definitions::new(program), program.well_founded_model());
        let mut whole = Whole { subject, definitions, truths, places, background: Vec::new() };
        whole.background = whole.find_background();
        whole
    }

    pub fn truth(&self, literal: Literal) -> Truth {
        Truth::of(literal, &self.truths)
    }

    pub fn has_background(&self) -> bool {
        let program = &self.subject.program;
        let mut constraints = program.rules.iter().filter(|rule| rule.head().is_none());
        !self.background.is_empty() || constraints.any(|rule| self.can_hold(program.literals(rule.body)))
    }

    fn can_hold(&self, body: &[Literal]) -> bool {
        body.iter().all(|&literal| self.truth(literal) != Truth::False)
    }

    /// Whether a definition has a body that can hold, and no head that holds anyway.
    fn matters(&self, number: usize) -> bool {
        self.can_hold(self.subject.program.literals(self.definitions.all()[number].body))
            && self.definitions.heads(number).iter().all(|head| self.truths[head.index()] == Truth::Open)
    }

    fn find_background(&self) -> Vec<Atom> {
        let program = &self.subject.program;
        let (mut edges, mut is_disjunct) = (Vec::new(), vec![false; program.atom_count()]);
        let mut depend = |head: Atom, literal: Literal| {
            if self.truth(literal) == Truth::Open {
                edges.push((head.index() as u32, literal.atom().index() as u32, literal.is_negative()));
            }
        };
        for (number, rule) in
            self.definitions.all().iter().enumerate().filter(|&(number, _)| self.matters(number))
        {
            let heads = self.definitions.heads(number);
            for &literal in program.literals(rule.body) {
                depend(heads[0], literal);
            }
            // The heads of a disjunction depend on each other.
            for other in &heads[1..] {
                is_disjunct[other.index()] = true;
                depend(heads[0], other.positive());
                depend(*other, heads[0].positive());
            }
        }
        for sum in &program.sums {
            for term in program.terms(sum) {
                depend(sum.atom, term.literal);
            }
        }
        let mut is_background = on_odd_cycles(program.atom_count(), &edges);
        if is_disjunct.contains(&true) {
            let mut components = vec![None; program.atom_count()];
            let plain = edges.iter().map(|&(from, to, _)| (from, to)).collect();
            for members in cyclic_components(program.atom_count(), plain) {
                let disjunct = members.iter().find(|&&member| is_disjunct[member as usize]);
                for &member in &members {
                    components[member as usize] = disjunct.copied();
                }
            }
            for &(from, to, is_negative) in &edges {
                let component = components[from as usize];
                is_background[from as usize] |=
                    is_negative && component.is_some() && component == components[to as usize];
            }
        }
        program.atoms().filter(|atom| is_background[atom.index()]).collect()
    }
}

impl<'a> Excerpt<'a> {
    pub fn new(whole: &'a Whole<'a>) -> Excerpt<'a> {
        let copies = vec![None; whole.truths.len()];
        Excerpt { whole, program: Program::new(), copies, pending: VecDeque::new() }
    }

    /// A new atom that is free.
    pub fn selector(&mut self) -> Atom {
        let selector = self.program.hidden_atom();
        self.program.choice(&[selector], &[]);
        selector
    }

    /// Adds a constraint of the subject, which counts where `switch` holds.
    pub fn add_constraint(&mut self, place: usize, switch: Literal) {
        let constraint = self.whole.subject.constraints[place];
        let Some(body) = self.body(&[constraint.body], switch, 0) else { return };
        match constraint.edge {
            Some((from, to)) => self.program.edge(from, to, &body),
            None => self.program.constraint(&body),
        }
    }

    /// Has a constraint violated where `switch` does not hold. An edge is left alone.
    pub fn violate_unless(&mut self, place: usize, switch: Literal) {
        let constraint = self.whole.subject.constraints[place];
        if constraint.edge.is_none() && switch != Literal::TRUE {
            let body = self.copy(constraint.body, 0);
            self.program.constraint(&[switch.complement(), body.complement()]);
        }
    }

    pub fn add_background(&mut self) {
        let (whole, source) = (self.whole, &self.whole.subject.program);
        for atom in &whole.background {
            self.copy(atom.positive(), 0);
        }
        for rule in source.rules.iter().filter(|rule| rule.head().is_none()) {
            if let Some(body) = self.body(source.literals(rule.body), Literal::TRUE, 0) {
                self.program.constraint(&body);
            }
        }
    }

    /// Adds the rules. `switch` is told each part with its distance from the constraints, and gives the literal under
    /// which that part counts.
    pub fn finish(mut self, mut switch: impl FnMut(Part, usize) -> Literal) -> Program {
        let (whole, source) = (self.whole, &self.whole.subject.program);
        let mut is_copied = vec![false; whole.definitions.all().len()];
        while let Some((atom, depth)) = self.pending.pop_front() {
            // An atom with no name belongs to whatever uses it, and so is never switched.
            let is_named = whole.places[atom.index()].is_some();
            let mut switch = |part| if is_named { switch(part, depth) } else { Literal::TRUE };
            let rules = || whole.definitions.of(atom).filter(|&(number, _)| whole.matters(number));
            let is_free = rules().any(|(_, rule)| {
                matches!(rule.form, Form::Choice | Form::External(_))
                    && source.literals(rule.body).iter().all(|&literal| whole.truth(literal) == Truth::True)
            });
            let closure = if is_free { Literal::FALSE } else { switch(Part::Closure(atom)) };
            let (head, below) = (self.copy(atom.positive(), depth).atom(), depth + usize::from(is_named));
            if closure != Literal::TRUE {
                let unless = (closure != Literal::FALSE).then(|| closure.complement());
                self.program.choice(&[head], unless.as_slice());
            }
            for (number, rule) in rules() {
                let can_force = matches!(rule.form, Form::Rule | Form::Disjunction);
                let force = if can_force { switch(Part::Rule(number)) } else { Literal::FALSE };
                let body = source.literals(rule.body);
                if force != Literal::TRUE
                    && closure != Literal::FALSE
                    && let Some(body) = self.body(body, Literal::TRUE, below)
                {
                    self.program.choice(&[head], &body);
                }
                if force != Literal::FALSE
                    && !is_copied[number]
                    && let Some(body) = self.body(body, force, below)
                {
                    is_copied[number] = true;
                    let heads = whole.definitions.heads(number).iter();
                    let heads = Vec::from_iter(heads.map(|head| self.copy(head.positive(), below).atom()));
                    self.program.disjunction(&heads, &body);
                }
            }
        }
        self.program
    }

    /// The copies of some literals, and the switch. `None` if they cannot hold.
    fn body(&mut self, literals: &[Literal], switch: Literal, depth: usize) -> Option<Vec<Literal>> {
        if !self.whole.can_hold(literals) {
            return None;
        }
        let copies = literals.iter().map(|&literal| self.copy(literal, depth));
        Some(copies.chain([switch]).filter(|&literal| literal != Literal::TRUE).collect())
    }

    fn copy(&mut self, literal: Literal, depth: usize) -> Literal {
        let (whole, atom) = (self.whole, literal.atom());
        let copy = match (whole.truth(literal), self.copies[atom.index()]) {
            (Truth::True, _) => return Literal::TRUE,
            (Truth::False, _) => return Literal::FALSE,
            (Truth::Open, Some(copy)) => copy,
            (Truth::Open, None) => self.first_copy(atom, depth),
        };
        self.copies[atom.index()] = Some(copy);
        if literal.is_negative() { self.program.not(copy) } else { copy }
    }

    fn first_copy(&mut self, atom: Atom, depth: usize) -> Literal {
        let source = &self.whole.subject.program;
        if let Some(sum) = source.sum(atom) {
            let copy = |term: &Term| Term { literal: self.copy(term.literal, depth), weight: term.weight };
            let terms = Vec::from_iter(source.terms(sum).iter().map(copy));
            return self.program.at_least(&terms, sum.bound as i64);
        }
        // The queue stays sorted by depth, since an atom with no name adds none.
        match self.whole.places[atom.index()] {
            Some(_) => self.pending.push_back((atom, depth)),
            None => self.pending.push_front((atom, depth)),
        }
        self.program.hidden_atom().positive()
    }
}
