//! Definitions and plain constraints as factors: a table if they are short, and else a tally.
//!
//! Their conjunctions are drafts at first, so that those of one [`block`](super::blocks) can share their prefixes.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tocsat_encodings::{Lit, Var};

use super::logic::{Equivalence, Logic};
use super::relevance::Relevance;
use super::{Draft, Effect, Factor, Network, Tally};
use crate::count::tables::parameters::*;
use crate::shortcut::Shortcut;

impl Network {
    pub(super) fn add_definitions(&mut self, logic: &Logic<'_>, relevance: &Relevance) {
        let mut by_field: IndexMap<Var, Vec<&Equivalence>, FxBuildHasher> = IndexMap::default();
        for definition in &logic.definitions {
            let field = definition.truth.var().map(|var| self.domains.home(var).0);
            match field.filter(|&field| Some(field) != definition.truth.var()) {
                _ if !relevance.is_known(definition.truth) => {
                    self.shortcuts.add(Shortcut::DroppedDefinition, 1)
                }
                Some(field) if definition.bound == 1 && !definition.terms.is_empty() => {
                    by_field.entry(field).or_default().push(definition);
                }
                _ => self.define(definition),
            }
        }
        for (field, definitions) in by_field {
            match definitions[..] {
                [only] => self.define(only),
                _ => self.define_values(field, &definitions),
            }
        }
    }

    /// Defines several values of one field with one tally: each body implies its own value, and one of these values
    /// is taken exactly if some body holds. That body can then only be one of this value.
    fn define_values(&mut self, field: Var, definitions: &[&Equivalence]) {
        self.shortcuts.add(Shortcut::SharedSupport, 1);
        let total = definitions.iter().map(|definition| definition.terms.len() as u64).sum();
        let is_sure = definitions.len() == usize::from(self.domains.size(field));
        let any =
            if is_sure { vec![Lit::TRUE] } else { definitions.iter().map(|other| other.truth).collect() };
        let tally = self.add_tally(1, total, any);
        for &&Equivalence { truth: implies, ref terms, .. } in definitions {
            let effect = Effect::Adds { tally, weight: 1, implies };
            self.drafts.extend(terms.iter().map(|(lits, _)| Draft { lits: lits.clone(), effect }));
        }
    }

    pub(super) fn define(&mut self, definition: &Equivalence) {
        let Equivalence { truth, bound, ref terms } = *definition;
        let total = terms.iter().map(|term| term.1).sum();
        if !terms.is_empty() && total >= bound && terms.iter().all(|term| total - term.1 < bound) {
            return self
                .define_conjunction(truth, &Vec::from_iter(terms.iter().flat_map(|term| term.0.clone())));
        }
        if !self.write_out(definition) {
            let tally = self.add_tally(bound, total, vec![truth]);
            let draft = |&(ref lits, weight): &(Vec<Lit>, u64)| Draft {
                lits: lits.clone(),
                effect: Effect::Adds { tally, weight, implies: Lit::TRUE },
            };
            self.drafts.extend(terms.iter().map(draft));
        }
    }

    /// Makes `truth` hold exactly if all the literals do. `Lit::FALSE` gives a constraint.
    pub(super) fn define_conjunction(&mut self, truth: Lit, lits: &[Lit]) {
        self.drafts.push(Draft { lits: lits.to_vec(), effect: Effect::Defines(truth) });
    }

    /// Makes factors of all drafts.
    pub(super) fn finish_drafts(&mut self) {
        while !self.drafts.is_empty() {
            for Draft { lits, effect } in std::mem::take(&mut self.drafts) {
                match effect {
                    Effect::Adds { tally, weight, implies } => {
                        let lits = self.short_guard(lits);
                        self.add(Factor::Term { tally, weight, lits, implies });
                    }
                    Effect::Defines(truth) => self.add_conjunction(truth, &lits),
                }
            }
        }
    }

    /// A long one is false exactly if some literal is, which a tally tells.
    fn add_conjunction(&mut self, truth: Lit, lits: &[Lit]) {
        let negation = Equivalence::new(!truth, 1, lits.iter().map(|&lit| (vec![!lit], 1)));
        if !self.write_out(&negation) {
            let tally = self.add_tally(1, negation.terms.len() as u64, vec![negation.truth]);
            for (lits, weight) in negation.terms {
                self.add(Factor::Term { tally, weight, lits, implies: Lit::TRUE });
            }
        }
    }

    /// Adds a definition as one table, and says so, if that is small. One with no terms always is.
    fn write_out(&mut self, definition: &Equivalence) -> bool {
        let written = definition.written_out();
        let Some((vars, rows)) =
            written.filter(|(vars, _)| self.is_small(vars.iter().map(|var| var.positive())))
        else {
            return false;
        };
        self.add(Factor::Allowed { vars, rows });
        true
    }

    fn is_small(&self, lits: impl Iterator<Item = Lit>) -> bool {
        let fields = self.domains.fields_of(lits);
        fields.len() <= 2 || self.domains.room(&fields) <= MOST_LEAF_ROWS
    }

    /// A tally that reaches its bound exactly if any of these literals holds.
    fn add_tally(&mut self, bound: u64, total: u64, any: Vec<Lit>) -> u32 {
        self.shortcuts.add(Shortcut::Tally, 1);
        let (tally, verdict) =
            (self.tallies.len() as u32, any[0].is_constant().then_some(any[0] == Lit::TRUE));
        self.tallies.push(Tally { bound, total, verdict });
        if verdict.is_none() {
            self.add(Factor::Verdict { tally, any });
        }
        tally
    }

    pub(super) fn is_short(&self, lits: &[Lit]) -> bool {
        lits.len() <= LONGEST_GUARD.get() && self.is_small(lits.iter().copied())
    }

    /// The same conjunction, in a few literals.
    pub(super) fn short_guard(&mut self, lits: Vec<Lit>) -> Vec<Lit> {
        if self.is_short(&lits) {
            return lits;
        }
        self.shortcuts.add(Shortcut::NamedGuard, 1);
        vec![self.name(&lits)]
    }

    /// A new variable for a conjunction. It has one value in each answer set and no weights, so it needs no input.
    pub(super) fn name(&mut self, lits: &[Lit]) -> Lit {
        let all = self.new_var();
        self.define_conjunction(all.positive(), lits);
        all.positive()
    }
}
