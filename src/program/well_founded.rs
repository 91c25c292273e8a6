//! The well-founded model. Its true atoms are those that a grounder could make facts.
//!
//! It is found as an alternating fixpoint (Van Gelder 1993). Constraints play no part.

use std::ops::Not;

use super::{Atom, External, Literal, Program};
use crate::support::flat::Groups;

/// A value of three-valued logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    False,
    Open,
    True,
}

impl Truth {
    /// That of a literal, given those of the atoms.
    pub fn of(literal: Literal, truths: &[Truth]) -> Truth {
        let truth = truths[literal.atom().index()];
        if literal.is_negative() { !truth } else { truth }
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Truth {
        if value { Truth::True } else { Truth::False }
    }
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        if self == Truth::Open { self } else { (self == Truth::False).into() }
    }
}

/// A head, and the weight that its body must reach.
struct Derivation {
    head: Atom,
    /// Whether it only makes the head possible, as a choice does.
    is_optional: bool,
    bound: u64,
}

impl Program {
    /// By atom, whether it is true in the well-founded model, whatever the values of the externals are.
    pub(super) fn facts(&self) -> Vec<bool> {
        let truths = self.alternate(self.open_externals().into_keys().map(|atom| (atom, true)));
        truths.into_iter().map(|truth| truth == Truth::True).collect()
    }

    /// By atom. Every answer set agrees with it.
    pub(crate) fn well_founded_model(&self) -> Vec<Truth> {
        let externals = self.open_externals().into_iter();
        let possible = externals.filter(|(_, value)| matches!(value, External::Free | External::True));
        self.alternate(possible.map(|(atom, value)| (atom, value == External::Free)))
    }

    /// Each of the `externals` comes with whether it is optional.
    fn alternate(&self, externals: impl Iterator<Item = (Atom, bool)>) -> Vec<Truth> {
        let (mut derivations, mut terms) = (Vec::new(), Vec::new());
        let mut add = |head: Atom, is_optional: bool, body: &[Literal]| {
            terms.extend(body.iter().map(|&literal| (literal, derivations.len(), 1)));
            derivations.push(Derivation { head, is_optional, bound: body.len() as u64 });
        };
        for (head, rule) in self.rules.iter().filter_map(|rule| Some((rule.head()?, rule))) {
            add(head, rule.is_choice(), self.literals(rule.body));
        }
        for rule in &self.disjunctions {
            for head in self.literals(rule.heads) {
                add(head.atom(), true, self.literals(rule.body));
            }
        }
        for (atom, is_optional) in externals {
            add(atom, is_optional, &[]);
        }
        for sum in &self.sums {
            terms.extend(self.terms(sum).iter().map(|term| (term.literal, derivations.len(), term.weight)));
            derivations.push(Derivation { head: sum.atom, is_optional: false, bound: sum.bound });
        }
        let uses = terms.iter().map(|&(literal, place, weight)| (literal.index(), (place, weight)));
        let uses = Groups::new(2 * self.atom_count(), uses);
        let mut facts = vec![false; self.atom_count()];
        loop {
            let possible = self.derived(&derivations, &uses, &facts, true);
            let more = self.derived(&derivations, &uses, &possible, false);
            if more == facts {
                let truth = |(is_fact, is_possible)| {
                    if is_fact == is_possible { Truth::from(is_fact) } else { Truth::Open }
                };
                return facts.into_iter().zip(possible).map(truth).collect();
            }
            facts = more;
        }
    }

    /// The least model, where `not a` holds unless `a` is `assumed`.
    fn derived(
        &self,
        derivations: &[Derivation],
        uses: &Groups<(usize, u32)>,
        assumed: &[bool],
        with_optional: bool,
    ) -> Vec<bool> {
        let mut lacking = Vec::from_iter(derivations.iter().map(|derivation| derivation.bound));
        let mut is_derived = vec![false; self.atom_count()];
        let mut fire = |place: usize, pending: &mut Vec<Literal>| {
            let Derivation { head, is_optional, .. } = derivations[place];
            if (with_optional || !is_optional) && !std::mem::replace(&mut is_derived[head.index()], true) {
                pending.push(head.positive());
            }
        };
        let mut pending =
            Vec::from_iter(self.atoms().filter(|atom| !assumed[atom.index()]).map(|atom| !atom));
        for place in (0..lacking.len()).filter(|&place| lacking[place] == 0) {
            fire(place, &mut pending);
        }
        while let Some(literal) = pending.pop() {
            for &(place, weight) in uses.of(literal.index()) {
                lacking[place] = lacking[place].saturating_sub(weight.into());
                if lacking[place] == 0 {
                    fire(place, &mut pending);
                }
            }
        }
        is_derived
    }
}
