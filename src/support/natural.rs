//! Natural numbers of any size that take no allocation while they are small.

use std::borrow::Cow;

use num_bigint::BigUint;

/// What sums of products can be worked out in. The default is zero.
pub trait Semiring: Clone + Default + Send + Sync {
    fn one() -> Self;

    /// Adds `a * b`.
    fn add_product(&mut self, a: &Self, b: &Self);

    fn add(&mut self, other: &Self) {
        self.add_product(other, &Self::one());
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(self, other);
        product
    }
}

/// A number is `Large` only if it does not fit the other form, so the derived order is that of numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Natural {
    Small(u128),
    Large(BigUint),
}

impl Default for Natural {
    fn default() -> Natural {
        Natural::Small(0)
    }
}

impl From<BigUint> for Natural {
    fn from(number: BigUint) -> Natural {
        u128::try_from(&number).map_or(Natural::Large(number), Natural::Small)
    }
}

impl Natural {
    pub fn is_zero(&self) -> bool {
        *self == Natural::Small(0)
    }

    pub fn big(&self) -> Cow<'_, BigUint> {
        match self {
            Natural::Small(number) => Cow::Owned(BigUint::from(*number)),
            Natural::Large(number) => Cow::Borrowed(number),
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Natural::Small(number) => (u128::BITS - number.leading_zeros()).into(),
            Natural::Large(number) => number.bits(),
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        size_of::<Natural>() as u64
            + if let Natural::Large(number) = self { 24 + number.bits() / 8 } else { 0 }
    }

    /// About the memory of some numbers that are all of similar length.
    pub fn estimate_bytes(numbers: &[Natural]) -> u64 {
        let sample = [numbers.first(), numbers.get(numbers.len() / 2), numbers.last()];
        numbers.len() as u64 * sample.into_iter().flatten().map(Natural::bytes).max().unwrap_or(0)
    }

    /// A uniform draw from the numbers below this one, which is not zero.
    pub fn random_below(&self, rng: &mut fastrand::Rng) -> Natural {
        let number = match self {
            Natural::Small(number) => return Natural::Small(rng.u128(..*number)),
            Natural::Large(number) => number,
        };
        let words = number.bits().div_ceil(32);
        loop {
            let draw =
                BigUint::new((0..words).map(|_| rng.u32(..)).collect()) >> (32 * words - number.bits());
            if draw < *number {
                return draw.into();
            }
        }
    }

    /// Multiplies in a balanced tree, which keeps a product of many factors quick.
    pub fn product(factors: &[Natural]) -> Natural {
        match factors {
            [] => Natural::one(),
            [only] => only.clone(),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                Natural::product(left).times(&Natural::product(right))
            }
        }
    }

    /// Adds a number that is too large for the small form, or makes the sum so.
    fn add_large(&mut self, other: Cow<'_, BigUint>) {
        match self {
            Natural::Large(sum) => *sum += &*other,
            Natural::Small(sum) => *self = Natural::Large(other.into_owned() + *sum),
        }
    }
}

impl Semiring for Natural {
    fn one() -> Natural {
        Natural::Small(1)
    }

    #[inline]
    fn add_product(&mut self, a: &Natural, b: &Natural) {
        use Natural::{Large, Small};
        match (a, b) {
            (Small(0), _) | (_, Small(0)) => {}
            (Small(a), Small(b)) => match (a.checked_mul(*b), &mut *self) {
                (Some(product), Large(sum)) => *sum += product,
                (Some(product), Small(sum)) if product <= u128::MAX - *sum => *sum += product,
                _ => self.add_large(Cow::Owned(BigUint::from(*a) * *b)),
            },
            (Large(large), Small(1)) | (Small(1), Large(large)) => self.add_large(Cow::Borrowed(large)),
            (Large(large), Small(small)) | (Small(small), Large(large)) => {
                self.add_large(Cow::Owned(large * *small))
            }
            (Large(a), Large(b)) => self.add_large(Cow::Owned(a * b)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_products_are_exact_on_both_sides_of_128_bits() {
        let numbers = [0, 1, 63, 64, 65, 127, 128, 129, 300].map(|bits| BigUint::from(2u8).pow(bits));
        let numbers: Vec<BigUint> =
            numbers.into_iter().flat_map(|power: BigUint| [&power - 1u8, power]).collect();
        for (sum, a) in numbers.iter().flat_map(|sum| numbers.iter().map(move |a| (sum, a))) {
            for b in &numbers {
                let mut natural = Natural::from(sum.clone());
                natural.add_product(&a.clone().into(), &b.clone().into());
                assert_eq!(natural, Natural::from(sum + a * b));
            }
        }
    }

    #[test]
    fn large_draws_are_spread_evenly() {
        let (third, mut rng) = (BigUint::from(2u8).pow(200), fastrand::Rng::with_seed(0));
        let (whole, mut counts) = (Natural::from(&third * 3u8), [0; 3]);
        for _ in 0..3000 {
            counts[usize::try_from(&*whole.random_below(&mut rng).big() / &third).unwrap()] += 1;
        }
        assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
    }
}
