//! Weights as integers over a denominator, so that sums need no reduction on the way.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use tocsat_encodings::{Lit, Var};

use crate::analysis::Weights;
use crate::support::fraction::{Product, over_common_denominator};
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

/// For each positive literal with weights: those when false and when true, and their denominator.
#[derive(Clone, Default)]
pub(crate) struct Scaled(FxHashMap<Lit, ([UBig; 2], UBig)>);

impl Scaled {
    pub fn new(weights: Option<&Weights>) -> Scaled {
        let scaled = |(lit, [when_true, when_false]): &(Lit, [BigRational; 2])| {
            (*lit, over_common_denominator([when_false, when_true]))
        };
        Scaled(weights.into_iter().flatten().map(scaled).collect())
    }

    /// The same, where the negation of each of these literals weighs zero.
    pub fn given(&self, lits: &[Lit]) -> Scaled {
        let mut scaled = self.clone();
        for &lit in lits {
            let positive = lit.negated_if(lit.is_negative());
            let (numerators, _) = scaled.0.entry(positive).or_insert_with(|| self.of(positive));
            numerators[usize::from(lit.is_negative())] = UBig::ZERO;
        }
        scaled
    }

    /// The variables that have weights.
    pub fn vars(&self) -> Vec<Var> {
        self.0.keys().filter_map(|lit| lit.var()).collect()
    }

    pub fn of(&self, positive: Lit) -> ([UBig; 2], UBig) {
        self.0.get(&positive).cloned().unwrap_or(([UBig::ONE, UBig::ONE], UBig::ONE))
    }

    /// About how many 64-bit words the count over so many variables can have.
    pub fn words(&self, var_count: u32) -> u64 {
        let bits = |(numerators, _): &([UBig; 2], UBig)| numerators.iter().map(UBig::bit_len).max();
        (self.0.values().filter_map(bits).sum::<usize>() as u64 + u64::from(var_count) / 2) / 64
    }

    /// The weights when false and when true.
    pub fn floating(&self, positive: Lit) -> [Wide; 2] {
        let Some((numerators, denominator)) = self.0.get(&positive) else { return [Wide::one(); 2] };
        numerators.each_ref().map(|numerator| Wide::from(numerator).over(denominator.into()))
    }

    /// The weight of the atoms that have one value in all answer sets.
    pub fn floating_fixed(&self) -> Wide {
        self.floating(Lit::TRUE)[1]
    }

    /// A product, times the weight of those atoms.
    pub fn with_fixed(&self, mut product: Product) -> BigRational {
        let ([_, when_true], denominator) = self.of(Lit::TRUE);
        product.times(when_true, denominator);
        product.value()
    }
}
