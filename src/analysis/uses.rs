//! What the literals of atoms and sums are needed for.

use bitvec::vec::BitVec;
use tocsat_encodings::{Direction, Lit, Var};

use super::equivalence::Classes;
use super::{Analysis, Purpose, Rules};
use crate::program::{Atom, Literal, Program, Rule};

/// How much of a variable's value matters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    None,
    /// Only constraints read it, as a positive atom, so being true without cause gains nothing.
    Forbidding,
    Exact,
}

/// For each sum, the implications between it and its literal that something relies on.
pub(super) fn sum_directions(
    analysis: &Analysis,
    classes: &Classes,
    unique: bool,
    purpose: Purpose,
) -> Vec<Option<Direction>> {
    let Analysis { program, components, .. } = analysis;
    let is_counted = purpose.is_counting();
    let mut directions: Vec<Option<Direction>> = vec![None; program.sums.len()];
    let need = |directions: &mut [Option<Direction>], literal: Literal, direction: Direction| {
        if let Some(place) = program.sum_place(literal.atom()) {
            let direction = if literal.is_negative() { direction.flipped() } else { direction };
            let direction = if unique || is_counted { Direction::Both } else { direction };
            directions[place] = Some(directions[place].map_or(direction, |other| other.with(direction)));
        }
    };
    // Strong ranks read a recursive sum only through `dep` and `gap`.
    let is_read =
        |user: Atom, literal: Literal| !unique || is_counted || !components.is_recursive(user, literal);
    if program.sums.len() > 1 {
        for rule in analysis.live_rules() {
            let direction = body_direction(rule, classes);
            for &literal in program.literals(rule.body) {
                if program.sum(literal.atom()).is_some()
                    && rule.head().is_none_or(|head| is_read(head, literal))
                {
                    need(&mut directions, literal, direction);
                }
            }
        }
        for literal in analysis.observed() {
            need(&mut directions, literal, Direction::Both);
        }
    }
    for (place, sum) in program.sums.iter().enumerate().rev() {
        match classes.value(sum.atom.into()) {
            Some(value) => {
                need(&mut directions, sum.atom.positive().complemented_if(!value), Direction::Forward)
            }
            None if classes.is_merged(sum.atom) => need(&mut directions, sum.atom.into(), Direction::Both),
            None => {}
        }
        let (defined, recursive) = (directions[place].is_some(), components.of(sum.atom).is_some());
        for term in program.terms(sum) {
            if defined || recursive && is_read(sum.atom, term.literal) {
                need(&mut directions, term.literal, Direction::Both);
            }
        }
    }
    directions
}

/// A body that only supports its head must be true if its literal is, and the other way round for a body
/// that is only forbidden.
fn body_direction(rule: &Rule, classes: &Classes) -> Direction {
    match rule.head().map_or(Some(false), |head| classes.value(head.into())) {
        _ if rule.is_choice() => Direction::Forward,
        Some(true) => Direction::Forward,
        Some(false) => Direction::Backward,
        None => Direction::Both,
    }
}

/// The atoms that fix the reduct: no two answer sets agree on all of them.
pub(super) fn deciding_atoms(program: &Program, rules: &Rules) -> Vec<Atom> {
    let mut deciding = vec![false; program.atom_count()];
    for rule in rules.all_live(program) {
        let Some(head) = rule.head() else { continue };
        deciding[head.index()] |= rule.is_choice();
        for literal in program.literals(rule.body) {
            deciding[literal.atom().index()] |= literal.is_negative();
        }
    }
    for sum in program.sums.iter().rev() {
        let negated = deciding[sum.atom.index()];
        let terms = program.terms(sum).iter().map(|term| term.literal);
        for literal in terms {
            deciding[literal.atom().index()] |= negated || literal.is_negative();
        }
    }
    program.atoms().filter(|&atom| deciding[atom.index()] && program.sum(atom).is_none()).collect()
}

impl Analysis {
    /// The literals that are read from a model.
    fn observed(&self) -> impl Iterator<Item = Literal> {
        let shown = self.program.outputs.iter().map(|output| output.condition);
        let costs = self.program.objective.values().flatten().map(|&(literal, _)| literal);
        let weighted = self.program.weights.iter().flatten().map(|(literal, _)| *literal);
        let checked = self.unchecked().flat_map(|cycle| cycle.reduct.reads()).map(|atom| atom.positive());
        let shown = shown.chain(self.program.assumable.iter().copied());
        shown.chain(costs).chain(weighted).chain(checked).chain(self.projection.iter().flatten().copied())
    }

    /// By variable number, how a variable is read, apart from being a recursive body atom.
    pub fn readings(&self) -> Vec<Reading> {
        let least = if self.definition.is_some() { Reading::Exact } else { Reading::None };
        let mut readings = vec![least; self.var_count as usize + 1];
        let mut read = |literal: Literal, how: Reading| {
            let reading = &mut readings[self.lit(literal).var_number() as usize];
            *reading = how.max(*reading);
        };
        for literal in self.observed().chain([Literal::TRUE]) {
            read(literal, Reading::Exact);
        }
        for rule in self.live_rules() {
            let forbids = rule.head().is_none_or(|head| self.lit(head) == Lit::FALSE);
            for &literal in self.program.literals(rule.body) {
                if !rule.head().is_some_and(|head| self.components.is_recursive(head, literal)) {
                    read(
                        literal,
                        if forbids && !literal.is_negative() { Reading::Forbidding } else { Reading::Exact },
                    );
                }
            }
            if let Some(head) = rule.head().filter(|_| rule.is_choice()) {
                read(head.into(), Reading::Exact);
            }
        }
        for sum in &self.program.sums {
            let literals =
                self.program.terms(sum).iter().map(|term| term.literal).chain([sum.atom.positive()]);
            for literal in literals {
                read(literal, Reading::Exact);
            }
        }
        let structural = self.structure.clauses.iter().flatten().map(|&literal| self.lit(literal));
        for lit in self.implied_clauses.iter().flatten().copied().chain(structural) {
            readings[lit.var_number() as usize] = Reading::Exact;
        }
        readings
    }

    /// By atom, whether it must be true or a constraint asks for it.
    pub fn demanded_atoms(&self) -> BitVec {
        let mut demanded: BitVec = self.program.atoms().map(|atom| self.lit(atom) == Lit::TRUE).collect();
        let literals =
            self.constraints(0..self.constraint_count()).flat_map(|rule| self.program.literals(rule.body));
        for literal in literals.filter(|literal| literal.is_negative()) {
            demanded.set(literal.atom().index(), true);
        }
        demanded
    }

    /// The variables of some literals, sorted, each once.
    pub fn variables_of<L: Into<Literal>>(&self, literals: impl Iterator<Item = L>) -> Vec<Var> {
        sorted_distinct(literals.filter_map(|literal| self.lit(literal).var()), self.var_count)
    }
}

/// Sorts variables up to `var_count` and drops repeats, in linear time.
pub(crate) fn sorted_distinct(vars: impl Iterator<Item = Var>, var_count: u32) -> Vec<Var> {
    let mut present: BitVec = BitVec::repeat(false, var_count as usize + 1);
    for var in vars {
        present.set(var.number() as usize, true);
    }
    present.iter_ones().map(|number| Var::new(number as u32)).collect()
}
