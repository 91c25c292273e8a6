//! Weights as integers over a denominator, so that sums need no reduction on the way.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use tocsat_encodings::Var;

use crate::analysis::Weights;
use crate::support::natural::{Natural, Semiring};
use crate::support::wide::Wide;

/// For each variable with weights: those when false and when true, and their denominator.
#[derive(Clone, Default)]
pub(crate) struct Scaled(FxHashMap<Var, ([Natural; 2], Natural)>);

impl Scaled {
    pub fn new(weights: Option<&Weights>) -> Scaled {
        let scaled = |(var, [when_true, when_false]): &(Var, [BigRational; 2])| {
            let common = when_true.denom().lcm(when_false.denom());
            let natural = |number: &BigInt| Natural::from(number.magnitude().clone());
            let numerators =
                [when_false, when_true].map(|weight| natural(&(weight.numer() * &common / weight.denom())));
            (*var, (numerators, natural(&common)))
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
        let denominator = Wide::from_natural(&denominator.big());
        numerators.each_ref().map(|numerator| Wide::from_natural(&numerator.big()).over(denominator))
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

/// A product of many fractions, which is reduced once.
#[derive(Default)]
pub(crate) struct Product {
    numerators: Vec<Natural>,
    denominators: Vec<Natural>,
}

impl Product {
    pub fn times(&mut self, numerator: Natural, denominator: Natural) {
        if numerator != denominator {
            self.numerators.push(numerator);
            self.denominators.push(denominator);
        }
    }

    pub fn value(&self) -> BigRational {
        let [numerator, denominator] =
            [&self.numerators, &self.denominators].map(|factors| Natural::product(factors));
        let integer = |number: &Natural| BigInt::from(number.big().into_owned());
        match denominator {
            Natural::Small(1) => integer(&numerator).into(),
            _ => BigRational::new(integer(&numerator), integer(&denominator)),
        }
    }
}
