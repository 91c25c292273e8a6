//! Well-founded reasoning inside cyclic components: atoms that are always derived, and those that never are.

use super::Components;
use super::propagate::{Occurrence, Propagator};
use crate::program::{Atom, Literal};
use crate::shortcut::{Shortcut, Shortcuts};

/// Makes the unfounded atoms false, and marks those that need no rank as `settled`.
///
/// Returns whether that gave any atom a new value.
pub(super) fn settle(
    state: &mut Propagator<'_>,
    components: &Components,
    settled: &mut Vec<bool>,
    shortcuts: &mut Shortcuts,
) -> bool {
    let (surely, possibly) = rayon::join(
        || derivable(state, components, |value| value == Some(true)),
        || derivable(state, components, |value| value != Some(false)),
    );
    let mut changed = false;
    for atom in components.nodes() {
        if surely[atom.index()] || !possibly[atom.index()] {
            let literal = atom.positive().complemented_if(!surely[atom.index()]);
            changed |= state.value(literal) != Some(true);
            if literal.is_negative() && state.value(literal).is_none() {
                shortcuts.add(Shortcut::UnfoundedAtom, 1);
            }
            state.assign(literal);
        }
    }
    *settled = surely;
    state.propagate();
    changed
}

/// The atoms and sums of components that rules derive when all else counts as true if its value `passes`.
fn derivable(
    state: &Propagator<'_>,
    components: &Components,
    passes: impl Fn(Option<bool>) -> bool,
) -> Vec<bool> {
    let mut derived = vec![false; state.program.atom_count()];
    let mut lacks = Lacks::new(state, components, passes);
    while let Some(atom) = lacks.ready.pop() {
        if !std::mem::replace(&mut derived[atom.index()], true) {
            lacks.supply(state, components, atom);
        }
    }
    derived
}

/// What each rule and sum still lacks: 0 once it has fired, or if it never can.
struct Lacks {
    rules: Vec<u32>,
    sums: Vec<u64>,
    /// The heads and sums that have fired, and have not yet been supplied to others.
    ready: Vec<Atom>,
}

impl Lacks {
    fn new(state: &Propagator<'_>, components: &Components, passes: impl Fn(Option<bool>) -> bool) -> Lacks {
        let program = state.program;
        let (mut rules, mut sums) = (vec![0u32; program.rules.len()], vec![0u64; program.sums.len()]);
        let mut ready = Vec::new();
        for atom in components.nodes().filter(|atom| state.value(atom.positive()) != Some(false)) {
            let given =
                |literal: Literal| !components.is_recursive(atom, literal) && passes(state.value(literal));
            if let Some(place) = program.sum_place(atom) {
                let sum = &program.sums[place];
                let terms = program.terms(sum).iter().filter(|term| given(term.literal));
                sums[place] = sum.bound.saturating_sub(terms.map(|term| u64::from(term.weight)).sum());
                if sums[place] == 0 {
                    ready.push(atom);
                }
            }
            for id in state.rules.live(atom) {
                let rule = &program.rules[id];
                if !rule.is_choice() || passes(state.value(atom.into())) {
                    rules[id] = program.literals(rule.body).iter().filter(|&&l| !given(l)).count() as u32;
                    if rules[id] == 0 {
                        ready.push(atom);
                    }
                }
            }
        }
        Lacks { rules, sums, ready }
    }

    /// Counts a derived atom for the rules and sums of its component.
    fn supply(&mut self, state: &Propagator<'_>, components: &Components, atom: Atom) {
        let (program, inside) = (state.program, |user: &Atom| components.is_recursive(*user, atom.into()));
        for occurrence in state.occurrences(atom.into()) {
            match occurrence {
                Occurrence::Rule(id) if self.rules[id] > 0 => {
                    if let Some(head) = program.rules[id].head().filter(inside) {
                        self.rules[id] -= 1;
                        if self.rules[id] == 0 {
                            self.ready.push(head);
                        }
                    }
                }
                Occurrence::Term(place, weight)
                    if self.sums[place] > 0 && inside(&program.sums[place].atom) =>
                {
                    self.sums[place] = self.sums[place].saturating_sub(weight);
                    if self.sums[place] == 0 {
                        self.ready.push(program.sums[place].atom);
                    }
                }
                _ => {}
            }
        }
    }
}
