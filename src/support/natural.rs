//! What counting needs of natural numbers. They are dashu's, which take no allocation up to 128 bits.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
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

impl Semiring for UBig {
    fn one() -> UBig {
        UBig::ONE
    }

    #[inline]
    fn add_product(&mut self, a: &UBig, b: &UBig) {
        // Most factors give their rows the weight 1, and a long product with that would be a needless copy.
        match (a.is_one(), b.is_one()) {
            (true, _) => *self += b,
            (_, true) => *self += a,
            _ => *self += a * b,
        }
    }
}

/// The public API has num-bigint's numbers.
pub fn from_big(number: &BigUint) -> UBig {
    u128::try_from(number).map_or_else(|_| UBig::from_le_bytes(&number.to_bytes_le()), UBig::from)
}

pub fn to_big(number: &UBig) -> BigUint {
    u128::try_from(number).map_or_else(|_| BigUint::from_bytes_le(&number.to_le_bytes()), BigUint::from)
}

/// About the memory of some numbers that are all of similar length.
pub fn bytes(numbers: &[UBig]) -> u64 {
    let sample = [numbers.first(), numbers.get(numbers.len() / 2), numbers.last()];
    let bits = sample.into_iter().flatten().map(UBig::bit_len).max().unwrap_or(0);
    // dashu allocates an eighth more than a number needs.
    (numbers.len() * (size_of::<UBig>() + if bits > 128 { 32 + bits / 7 } else { 0 })) as u64
}

/// A uniform draw from the numbers below one that is not zero.
pub fn random_below(number: &UBig, rng: &mut fastrand::Rng) -> UBig {
    if let Ok(small) = u128::try_from(number) {
        return rng.u128(..small).into();
    }
    let words = number.bit_len().div_ceil(32);
    loop {
        let bytes: Vec<u8> = (0..words).flat_map(|_| rng.u32(..).to_le_bytes()).collect();
        let draw = UBig::from_le_bytes(&bytes) >> (32 * words - number.bit_len());
        if draw < *number {
            return draw;
        }
    }
}

/// Multiplies in a balanced tree, which keeps a product of many factors quick.
pub fn product(factors: &[UBig]) -> UBig {
    match factors {
        [] => UBig::ONE,
        [only] => only.clone(),
        _ => product(&factors[..factors.len() / 2]) * product(&factors[factors.len() / 2..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_draws_are_spread_evenly() {
        let (third, mut rng) = (UBig::ONE << 200, fastrand::Rng::with_seed(0));
        let (whole, mut counts) = (&third * 3u8, [0; 3]);
        for _ in 0..3000 {
            counts[usize::try_from(random_below(&whole, &mut rng) / &third).unwrap()] += 1;
        }
        assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
    }
}
