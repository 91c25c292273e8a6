//! Weights as integers over a denominator, so that sums need no reduction on the way.

use num_rational::BigRational;
use rustc_hash::FxHashMap;
use tocsat_encodings::Var;

use crate::analysis::Weights;
use crate::support::fraction::{Product, over_common_denominator};
use crate::support::natural::{Natural, Semiring};
use crate::support::wide::Wide;

/// For each variable with weights: those when false and when true, and their denominator.
#[derive(Clone, Default)]
pub(crate) struct Scaled(FxHashMap<Var, ([Natural; 2], Natural)>);

impl Scaled {
    pub fn new(weights: Option<&Weights>) -> Scaled {
        let scaled = |(var, [when_true, when_false]): &(Var, [BigRational; 2])| {
            (*var, over_common_denominator([when_false, when_true]))
        };
        Scaled(weights.into_iter().flatten().map(scaled).collect())
    }

    /// The variables that have weights, but for variable 1.
    pub fn vars(&self) -> Vec<Var> {
        self.0.keys().copied().filter(|var| var.number() > 1).collect()
    }

    pub fn of(&self, var: Var) -> ([Natural; 2], Natural) {
        self.0.get(&var).cloned().unwrap_or(([Natural::one(), Natural::one()], Natural::one()))
    }

    /// About how many 64-bit words the count over so many variables can have.
    pub fn words(&self, var_count: u32) -> u64 {
        let bits = |(numerators, _): &([Natural; 2], Natural)| numerators.iter().map(Natural::bits).max();
        (self.0.values().filter_map(bits).sum::<u64>() + u64::from(var_count) / 2) / 64
    }

    /// The weights when false and when true.
    pub fn floating(&self, var: Var) -> [Wide; 2] {
        let Some((numerators, denominator)) = self.0.get(&var) else { return [Wide::one(); 2] };
        numerators.each_ref().map(|numerator| Wide::from(numerator).over(denominator.into()))
    }

    /// The weight of the atoms that have one value in all answer sets.
    pub fn floating_fixed(&self) -> Wide {
        self.floating(Var::new(1))[1]
    }

    /// A product, times the weight of those atoms.
    pub fn with_fixed(&self, mut product: Product) -> BigRational {
        let ([_, when_true], denominator) = self.of(Var::new(1));
        product.times(when_true, denominator);
        product.value()
    }
}
