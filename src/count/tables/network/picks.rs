//! Picks: which one of several rules fires, where their bodies exclude each other but their heads do not.
//!
//! ```text
//! a :- p, c.    b :- p, not c, d.    e :- p, not c, not d.    and other rules for a, b and e
//! ```
//!
//! That is an annotated disjunction whose heads have other causes too. Its table has one row for each head, but the
//! estimates would double it with each. So the bodies become the values of one new field, and the estimates are right.
//! The condition is that each two bodies have a literal and its complement, once defined variables are written out.

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::Lit;

use super::{Draft, Effect, Kind, Network};
use crate::count::tables::parameters::{FEWEST_PICKS, MOST_PICKS};
use crate::shortcut::Shortcut;

impl Network {
    pub(super) fn find_picks(&mut self) {
        let bodies = self.written_out_bodies();
        let mut users: FxHashMap<Lit, Vec<usize>> = FxHashMap::default();
        for (id, (_, lits)) in bodies.iter().enumerate() {
            for &lit in lits {
                users.entry(lit).or_default().push(id);
            }
        }
        // The first choice of a chain is taken by one body, and declined by all the others.
        let chain = |(lit, own): (&Lit, &Vec<usize>)| {
            let others = users.get(&!*lit).filter(|_| own.len() == 1)?;
            (FEWEST_PICKS.get()..=MOST_PICKS)
                .contains(&(others.len() + 1))
                .then(|| [&own[..], others].concat())
        };
        let mut chains = Vec::from_iter(users.iter().filter_map(chain));
        chains.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
        let clash = |a: usize, b: usize| a != b && bodies[a].1.iter().any(|&lit| bodies[b].1.contains(&!lit));
        let mut is_taken = vec![false; bodies.len()];
        for chain in chains {
            if chain.iter().any(|&id| is_taken[id]) {
                continue;
            }
            // One that fails is not tried again from its second body.
            for &id in &chain {
                is_taken[id] = true;
            }
            if (0..chain.len()).all(|place| chain[..place].iter().all(|&other| clash(chain[place], other))) {
                self.add_pick(&Vec::from_iter(chain.iter().map(|&id| bodies[id].0)));
            }
        }
    }

    /// For each body that adds to a tally outside the blocks: the place of its draft, and literals that it implies.
    fn written_out_bodies(&self) -> Vec<(usize, FxHashSet<Lit>)> {
        let definition = |draft: &'_ Draft| match draft.effect {
            Effect::Defines(truth) if !truth.is_constant() => Some(truth),
            _ => None,
        };
        let definitions: FxHashMap<Lit, &[Lit]> =
            self.drafts.iter().filter_map(|draft| Some((definition(draft)?, &draft.lits[..]))).collect();
        let inner = self
            .inner
            .iter()
            .filter_map(|(kind, _)| if let Kind::Variable(var) = kind { Some(*var) } else { None });
        let inner: FxHashSet<_> = inner.collect();
        let mut bodies = Vec::new();
        for (place, Draft { lits, effect }) in self.drafts.iter().enumerate() {
            let is_outside = lits.iter().filter_map(|lit| lit.var()).all(|var| !inner.contains(&var));
            if matches!(effect, Effect::Adds { implies: Lit::TRUE, .. }) && lits.len() > 1 && is_outside {
                let (mut pending, mut all) = (lits.clone(), FxHashSet::default());
                while let Some(lit) = pending.pop().filter(|_| all.len() < 3 * MOST_PICKS) {
                    if all.insert(lit) {
                        pending.extend(definitions.get(&lit).copied().unwrap_or_default());
                    }
                }
                bodies.push((place, all));
            }
        }
        bodies
    }

    fn add_pick(&mut self, places: &[usize]) {
        self.shortcuts.add(Shortcut::Pick, 1);
        let mut values = Vec::new();
        for &place in places {
            let lits = std::mem::take(&mut self.drafts[place].lits);
            let value = self.name(&lits);
            self.drafts[place].lits = vec![value];
            values.extend(value.var());
        }
        self.add_field(&values, true);
    }
}
