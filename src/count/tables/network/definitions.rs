//! Definitions and plain constraints as factors: a table if they are short, and else a tally.

use tocsat_encodings::{Lit, Var};

use super::logic::{Equivalence, Logic};
use super::relevance::Relevance;
use super::{Factor, Network, Tally};
use crate::count::tables::parameters::*;
use crate::shortcut::Shortcut;

impl Network {
    pub(super) fn add_definitions(&mut self, logic: &Logic<'_>, relevance: &Relevance) {
        for definition in &logic.definitions {
            if relevance.is_known(definition.truth) {
                self.define(definition);
            } else {
                self.shortcuts.add(Shortcut::DroppedDefinition, 1);
            }
        }
    }

    pub(super) fn define(&mut self, definition: &Equivalence) {
        let Equivalence { truth, bound, ref terms } = *definition;
        if let Some((vars, rows)) = definition.written_out() {
            self.add(Factor::Allowed { vars, rows });
            return;
        }
        if let [(lits, weight)] = &terms[..]
            && *weight >= bound
        {
            return self.define_conjunction(truth, lits);
        }
        self.shortcuts.add(Shortcut::Tally, 1);
        let (tally, total) = (self.tallies.len() as u32, terms.iter().map(|term| term.1).sum());
        self.tallies.push(Tally { bound, total, verdict: truth.is_constant().then_some(truth == Lit::TRUE) });
        if !truth.is_constant() {
            self.add(Factor::Verdict { tally, lit: truth });
        }
        for (lits, weight) in terms {
            let lits = self.short_guard(lits.clone());
            self.add(Factor::Term { tally, weight: *weight, lits });
        }
    }

    /// Makes `truth` hold exactly if all the literals do. `Lit::FALSE` gives a constraint.
    pub(super) fn define_conjunction(&mut self, truth: Lit, lits: &[Lit]) {
        self.define(&Equivalence::new(!truth, 1, lits.iter().map(|&lit| (vec![!lit], 1))));
    }

    /// The same conjunction, in a few literals.
    pub(super) fn short_guard(&mut self, lits: Vec<Lit>) -> Vec<Lit> {
        if lits.len() <= LONGEST_GUARD.get() {
            return lits;
        }
        self.shortcuts.add(Shortcut::NamedGuard, 1);
        self.var_count += 1;
        let all = Var::new(self.var_count);
        self.add(Factor::Input(all));
        self.define_conjunction(all.positive(), &lits);
        vec![all.positive()]
    }
}
