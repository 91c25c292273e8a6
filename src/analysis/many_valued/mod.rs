//! Many-valued variables: sets of atoms of which at most one holds in any answer set.
//!
//! A Bayesian network, a pedigree or a hidden Markov model has an atom for each value of each variable. Taken apart,
//! `k` such atoms have `2^k` states, and taken together `k`. The program states some sets by [`bounds`]. Others follow
//! by [`induction`], from rules whose bodies exclude each other. Then [`cover`] tells whether some atom always holds.
//!
//! Heuristics pick the candidates, but each set is proved, so all that is found here is implied by the program.

mod bounds;
mod cover;
mod families;
mod induction;
mod rules;
mod sets;
mod trie;

use rustc_hash::FxHashMap;

use super::parameters::MOST_VALUES;
use super::{Components, Propagator};
use crate::program::{Atom, Literal};
use crate::shortcut::{Shortcut, Shortcuts};
use rules::Rules;
use sets::{Basis, Sets};

/// Two or more atoms, none of them fixed. Each has a variable of its own in the CNF.
pub(crate) struct ManyValued {
    pub values: Vec<Atom>,
    /// Whether one of them always holds.
    pub is_exhaustive: bool,
}

#[derive(Default)]
pub(crate) struct Structure {
    pub variables: Vec<ManyValued>,
    /// Implied clauses. Together with the rules as implications, they imply that each atom of `supported` has a true
    /// body whenever it is true. So a CNF that has them needs no gates for those bodies.
    pub clauses: Vec<Vec<Literal>>,
    /// Sorted.
    pub supported: Vec<Atom>,
}

/// Where one value is known to hold, this also makes the others false.
pub(super) fn find(
    state: &mut Propagator<'_>,
    components: &Components,
    shortcuts: &mut Shortcuts,
) -> Structure {
    let mut sets = Sets::new(state.program.atom_count());
    bounds::add_all(Rules::new(state, components), &mut sets);
    induction::add_all(state, components, &mut sets, shortcuts);
    if state.conflict {
        return Structure::default();
    }
    let rules = Rules::new(state, components);
    drop_useless(rules, &mut sets);
    let mut structure = cover::examine_all(rules, &mut sets, shortcuts);
    for set in &sets.all {
        let values: Vec<Atom> = set.atoms.iter().copied().filter(|&atom| rules.is_open(atom)).collect();
        if values.len() > 1 && !set.atoms.iter().any(|&atom| rules.value(atom.into()) == Some(true)) {
            let is_stated = matches!(set.basis, Basis::Bound { .. });
            shortcuts.add(if is_stated { Shortcut::BoundedVariable } else { Shortcut::InducedVariable }, 1);
            structure.variables.push(ManyValued { values, is_exhaustive: set.is_exhaustive });
        }
    }
    structure
}

/// To take atoms together pays only if they are also read together. The arcs that leave a node of a Hamiltonian cycle
/// are not: each matters somewhere else.
fn drop_useless(rules: Rules<'_>, sets: &mut Sets) {
    if sets.all.is_empty() {
        return;
    }
    // For a set and a field that a rule joins it to, the first of its atoms that was seen in such a rule.
    let (mut met, mut is_read_together) = (FxHashMap::default(), vec![false; sets.all.len()]);
    for rule in rules.all_live().filter(|rule| rule.head().is_none_or(|head| rules.is_tight(head))) {
        let head = rule.head();
        let atoms = || rules.open_body(rule).map(Literal::atom).chain(head);
        // The limit keeps this linear in the length of a body.
        for (atom, set) in atoms().filter_map(|atom| Some((atom, sets.of(atom)?))).take(MOST_VALUES) {
            let others = atoms().filter(|&other| sets.of(other).is_some()).take(MOST_VALUES);
            for other in others.chain(head) {
                if sets.of(other) != Some(set) && *met.entry((set, sets.field(other))).or_insert(atom) != atom
                {
                    is_read_together[set] = true;
                }
            }
        }
    }
    sets.retain(|place, set| {
        let is_useful = match set.basis {
            // It is no variable, but it helps to show that one is exhaustive.
            Basis::Bound { .. } if set.atoms.len() == 1 => return true,
            // Such a choice is one row of a table.
            Basis::Bound { .. } if set.condition().is_some() => {
                set.atoms.iter().all(|&atom| rules.is_tight(atom))
            }
            Basis::Bound { .. } => is_read_together[place],
            Basis::Choices => true,
            // Atoms with one rule each only name the rows of a table.
            Basis::Bodies => set.atoms.iter().any(|&atom| rules.of(atom).nth(1).is_some()),
        };
        is_useful && (2..=MOST_VALUES).contains(&set.atoms.len())
    });
}
