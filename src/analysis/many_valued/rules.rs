//! The rules that propagation has left, and their bodies with the atoms that only name a conjunction written out.

use rustc_hash::FxHashSet;

use crate::analysis::parameters::LONGEST_EXPANSION;
use crate::analysis::{Components, Propagator};
use crate::program::{Atom, Literal, Program, Rule};

#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub program: &'a Program,
    state: &'a Propagator<'a>,
    components: &'a Components,
}

/// What an atom or sum implies, since it has only one way to hold.
pub(super) struct SoleBody {
    pub literals: Vec<Literal>,
    /// If so, the literals do not imply it in turn.
    pub is_choice: bool,
}

/// What [`Rules::expand`] does with an atom that has a sole body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expansion {
    Keep,
    AddBody,
    /// As `AddBody` for a choice.
    Replace,
}

impl<'a> Rules<'a> {
    pub fn new(state: &'a Propagator<'a>, components: &'a Components) -> Rules<'a> {
        Rules { program: state.program, state, components }
    }

    pub fn value(self, literal: Literal) -> Option<bool> {
        self.state.value(literal)
    }

    pub fn is_open(self, atom: Atom) -> bool {
        self.value(atom.into()).is_none()
    }

    pub fn is_tight(self, atom: Atom) -> bool {
        self.components.of(atom).is_none()
    }

    /// The live rules of an atom. Those of atom 0 are the constraints.
    pub fn of(self, head: Atom) -> impl Iterator<Item = &'a Rule> + Clone {
        self.state.rules.live(head).map(move |id| &self.program.rules[id])
    }

    pub fn all_live(self) -> impl Iterator<Item = &'a Rule> {
        self.state.rules.all_live(self.program)
    }

    /// The body of a live rule, less the literals that always hold.
    pub fn open_body(self, rule: &Rule) -> impl Iterator<Item = Literal> + Clone + use<'a> {
        self.program
            .literals(rule.body)
            .iter()
            .copied()
            .filter(move |&literal| self.value(literal) != Some(true))
    }

    pub fn sole_body(self, atom: Atom) -> Option<SoleBody> {
        if let Some(sum) = self.program.sum(atom) {
            let terms = self.program.terms(sum);
            let is_conjunction = terms.iter().map(|term| u64::from(term.weight)).sum::<u64>() == sum.bound;
            let open =
                terms.iter().map(|term| term.literal).filter(|&literal| self.value(literal) != Some(true));
            return is_conjunction.then(|| SoleBody { literals: open.collect(), is_choice: false });
        }
        let mut rules = self.of(atom);
        let only = rules.next().filter(|_| rules.next().is_none())?;
        Some(SoleBody { literals: self.open_body(only).collect(), is_choice: only.is_choice() })
    }

    /// A conjunction that is equivalent to `literals` in all answer sets, sorted. `how` gets each positive atom, and the
    /// number of expansions that have led to it.
    pub fn expand(
        self,
        literals: impl Iterator<Item = Literal>,
        how: impl Fn(Atom, usize) -> Expansion,
    ) -> Vec<Literal> {
        let (mut pending, mut done) = (Vec::from_iter(literals.map(|literal| (literal, 0))), Vec::new());
        let mut expanded = FxHashSet::default();
        while let Some((literal, depth)) = pending.pop() {
            // Only a tight atom is equivalent to its body with no circle in the argument.
            let atom = literal.positive_atom().filter(|&atom| self.is_tight(atom));
            let how = atom.map_or(Expansion::Keep, |atom| how(atom, depth));
            let may_expand = how != Expansion::Keep && expanded.len() < LONGEST_EXPANSION.get();
            let Some(body) = atom.filter(|_| may_expand).and_then(|atom| self.sole_body(atom)) else {
                done.push(literal);
                continue;
            };
            if expanded.insert(literal) {
                pending.extend(body.literals.into_iter().map(|literal| (literal, depth + 1)));
            }
            if body.is_choice || how == Expansion::AddBody {
                done.push(literal);
            }
        }
        done.sort_unstable();
        done.dedup();
        done
    }
}
