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
    let program = state.program;
    let mut derived = vec![false; program.atom_count()];
    // What each rule and sum still lacks; 0 once it has fired, or if it never can.
    let mut rule_lacks = vec![0u32; program.rules.len()];
    let mut sum_lacks = vec![0u64; program.sums.len()];
    let mut queue: Vec<Atom> = Vec::new();
    for atom in components.nodes().filter(|atom| state.value(atom.positive()) != Some(false)) {
        let given =
            |literal: Literal| !components.is_recursive(atom, literal) && passes(state.value(literal));
        if let Some(place) = program.sum_place(atom) {
            let sum = &program.sums[place];
            let weight =
                program.terms(sum).iter().filter(|term| given(term.literal)).map(|t| u64::from(t.weight));
            sum_lacks[place] = sum.bound.saturating_sub(weight.sum());
            if sum_lacks[place] == 0 {
                queue.push(atom);
            }
        }
        for id in state.rules.live(atom) {
            let rule = &program.rules[id];
            if !rule.is_choice() || passes(state.value(atom.into())) {
                rule_lacks[id] = program.literals(rule.body).iter().filter(|&&l| !given(l)).count() as u32;
                if rule_lacks[id] == 0 {
                    queue.push(atom);
                }
            }
        }
    }
    while let Some(atom) = queue.pop() {
        if std::mem::replace(&mut derived[atom.index()], true) {
            continue;
        }
        for occurrence in state.occurrences(atom.into()) {
            let inside = |user: &Atom| components.is_recursive(*user, atom.into());
            match occurrence {
                Occurrence::Rule(id) if rule_lacks[id] > 0 => {
                    if let Some(head) = program.rules[id].head().filter(inside) {
                        rule_lacks[id] -= 1;
                        if rule_lacks[id] == 0 {
                            queue.push(head);
                        }
                    }
                }
                Occurrence::Term(place, weight)
                    if sum_lacks[place] > 0 && inside(&program.sums[place].atom) =>
                {
                    sum_lacks[place] = sum_lacks[place].saturating_sub(weight);
                    if sum_lacks[place] == 0 {
                        queue.push(program.sums[place].atom);
                    }
                }
                _ => {}
            }
        }
    }
    derived
}
