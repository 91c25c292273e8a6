//! One priority of the objective, rewritten by cores as in OLL (Andres, Kaufmann, Matheis and Schaub 2012).
//!
//! A core is a set of penalties of which one must hold. Its least weight moves from each of them to the floor,
//! and a totalizer over them charges that weight again for the second, third and so on that hold.
//!
//! The cost of a model is at least the floor plus the weights of the remaining penalties that it cannot avoid.
//! If no core is waiting and no remaining penalty holds, it is at most the floor.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tocsat_encodings::bounds::Term;
use tocsat_encodings::{ClauseSink, Lit};

use super::totalizer::Totalizer;

#[derive(Clone, Default)]
pub(super) struct Residue {
    pub floor: u64,
    /// A weight may be 0.
    weights: IndexMap<Lit, u64, FxBuildHasher>,
    totalizers: Vec<Totalizer>,
    /// For an output: its totalizer, and how many inputs it stands for.
    outputs: FxHashMap<Lit, (usize, usize)>,
    /// Cores with their weights, whose totalizers wait while other cores are found (Berg and Järvisalo 2017).
    waiting: Vec<(Vec<Lit>, u64)>,
}

impl Residue {
    pub fn new(terms: &[Term]) -> Residue {
        Residue { weights: terms.iter().map(|term| (term.lit, term.weight)).collect(), ..Residue::default() }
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
        self.floor += least;
        self.waiting.push((core, least));
    }

    /// Takes penalties of the objective itself, of which at most one can be avoided.
    pub fn take_exclusive(&mut self, sink: &mut impl ClauseSink, lits: &[Lit]) {
        let (least, all) = (self.take_least(lits), sink.new_lit());
        self.floor += least * (lits.len() as u64 - 1);
        sink.clause(&lits.iter().map(|&lit| !lit).chain([all]).collect::<Vec<_>>());
        self.weights.insert(all, least);
    }

    /// Makes the penalties that the waiting cores call for. Returns whether there were any cores.
    pub fn relax(&mut self, sink: &mut impl ClauseSink) -> bool {
        let had_cores = !self.waiting.is_empty();
        for (core, weight) in std::mem::take(&mut self.waiting) {
            for lit in &core {
                if let Some(&(totalizer, count)) = self.outputs.get(lit) {
                    self.charge(sink, totalizer, count + 1, weight);
                }
            }
            if core.len() > 1 {
                self.totalizers.push(Totalizer::new(&core));
                self.charge(sink, self.totalizers.len() - 1, 2, weight);
            }
        }
        self.weights.retain(|_, weight| *weight > 0);
        had_cores
    }

    fn charge(&mut self, sink: &mut impl ClauseSink, totalizer: usize, count: usize, weight: u64) {
        let output = self.totalizers[totalizer].at_least(sink, count);
        if output != Lit::FALSE {
            *self.weights.entry(output).or_default() += weight;
            self.outputs.insert(output, (totalizer, count));
        }
    }
}
