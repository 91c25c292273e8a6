//! One priority of the objective, reformulated by cores as in OLL (Andres, Kaufmann, Matheis and Schaub 2012).
//!
//! A core's least weight moves from each of its penalties to the lower bound. A totalizer over them charges that weight
//! again for the second, third and so on that hold. With the core `a | b | c`:
//!
//! ```text
//! 2a + 3b + 5c  =  2 + b + 3c + 2[a+b+c >= 2] + 2[a+b+c >= 3]
//! ```
//!
//! The last term is left out until the one before it is in a core, as it cannot hold without that. So a model costs at
//! least the lower bound plus the remaining penalties that it cannot avoid. If no core is waiting and no remaining
//! penalty holds, it costs at most the lower bound.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tocsat_encodings::bounds::{IncrementalTotalizer, Term};
use tocsat_encodings::{ClauseSink, Lit};

#[derive(Clone, Default)]
pub(super) struct ReformulatedObjective {
    pub lower_bound: u64,
    /// A weight may be 0.
    weights: IndexMap<Lit, u64, FxBuildHasher>,
    totalizers: Vec<IncrementalTotalizer>,
    /// For an output: its totalizer, and how many inputs it stands for.
    outputs: FxHashMap<Lit, (usize, u64)>,
    /// Cores with their weights, whose totalizers wait while other cores are found (Berg and Järvisalo 2017).
    waiting: Vec<(Vec<Lit>, u64)>,
}

impl ReformulatedObjective {
    pub fn new(terms: &[Term]) -> ReformulatedObjective {
        ReformulatedObjective {
            weights: terms.iter().map(|term| (term.lit, term.weight)).collect(),
            ..ReformulatedObjective::default()
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.weights.iter().map(|(&lit, &weight)| Term { lit, weight }).filter(|term| term.weight > 0)
    }

    pub fn weight(&self, lit: Lit) -> u64 {
        self.weights.get(&lit).copied().unwrap_or(0)
    }

    /// Takes the least weight of some penalties off each of them, and returns it.
    fn take_least(&mut self, lits: &[Lit]) -> u64 {
        let least = lits.iter().map(|&lit| self.weight(lit)).min().unwrap_or(0);
        for &lit in lits {
            *self.weights.entry(lit).or_default() -= least;
        }
        least
    }

    pub fn take_core(&mut self, core: Vec<Lit>) {
        let least = self.take_least(&core);
        self.lower_bound += least;
        self.waiting.push((core, least));
    }

    /// Takes penalties of the objective itself, of which at most one can be avoided.
    pub fn take_at_most_one(&mut self, sink: &mut impl ClauseSink, lits: &[Lit]) {
        let (least, all) = (self.take_least(lits), sink.new_lit());
        // All but one of them hold in any case. The new penalty holds if the last one does too.
        self.lower_bound += least * (lits.len() as u64 - 1);
        sink.clause(&lits.iter().map(|&lit| !lit).chain([all]).collect::<Vec<_>>());
        self.weights.insert(all, least);
    }

    /// Makes the penalties that the waiting cores call for. Returns whether there were any cores.
    pub fn relax(&mut self, sink: &mut impl ClauseSink) -> bool {
        let had_cores = !self.waiting.is_empty();
        for (core, weight) in std::mem::take(&mut self.waiting) {
            for lit in &core {
                // An output has lost this weight, and the next output of its totalizer takes it over.
                if let Some(&(totalizer, count)) = self.outputs.get(lit) {
                    self.charge(sink, totalizer, count + 1, weight);
                }
            }
            if core.len() > 1 {
                self.totalizers.push(IncrementalTotalizer::new(&core));
                self.charge(sink, self.totalizers.len() - 1, 2, weight);
            }
        }
        self.weights.retain(|_, weight| *weight > 0);
        had_cores
    }

    fn charge(&mut self, sink: &mut impl ClauseSink, totalizer: usize, count: u64, weight: u64) {
        let output = self.totalizers[totalizer].at_least(sink, count);
        if output != Lit::FALSE {
            *self.weights.entry(output).or_default() += weight;
            self.outputs.insert(output, (totalizer, count));
        }
    }
}
