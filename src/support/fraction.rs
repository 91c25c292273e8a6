//! Long fractions, in close to linear time.
//!
//! `BigRational` reduces after each operation, by a binary algorithm that takes quadratic time with a large
//! constant. Here a product is reduced once, and the long divisions are dashu's.

use dashu_int::UBig;
use dashu_int::ops::Gcd;
use num_rational::BigRational;

use super::natural::{from_big, product, to_big};

/// A positive number as `2^twos * 5^fives * rest`.
pub(super) struct Factored {
    pub twos: usize,
    pub fives: usize,
    pub rest: UBig,
}

impl Factored {
    pub fn new(number: &UBig) -> Factored {
        let twos = number.trailing_zeros().unwrap_or(0);
        let mut rest = number >> twos;
        let fives = rest.remove(&UBig::from(5u8)).unwrap_or(0);
        Factored { twos, fives, rest }
    }
}

/// The greatest common divisor, where `b` is not zero. Lehmer's algorithm is quadratic too, but a product of
/// denominators of decimals leaves it nothing to do.
fn gcd(a: &UBig, b: &UBig) -> UBig {
    if a.is_zero() || b.as_words().len() <= 2 {
        return a.gcd(b);
    }
    let (a, b) = (Factored::new(a), Factored::new(b));
    (a.rest.gcd(b.rest) * UBig::from(5u8).pow(a.fives.min(b.fives))) << a.twos.min(b.twos)
}

/// The numerator, without its sign, and the denominator.
pub fn parts(number: &BigRational) -> [UBig; 2] {
    [number.numer(), number.denom()].map(|part| from_big(part.magnitude()))
}

/// The quotient in lowest terms.
fn reduced(numerator: &UBig, denominator: &UBig) -> BigRational {
    let common = gcd(numerator, denominator);
    let [numerator, denominator] = [numerator, denominator].map(|part| to_big(&(part / &common)).into());
    BigRational::new_raw(numerator, denominator)
}

/// The numerators of two numbers that are not negative over their least common denominator, and that.
pub fn over_common_denominator(pair: [&BigRational; 2]) -> ([UBig; 2], UBig) {
    let [[above_a, a], [above_b, b]] = pair.map(parts);
    if a == b {
        return ([above_a, above_b], a);
    }
    let common = gcd(&a, &b);
    let (for_a, for_b) = (b / &common, &a / common);
    ([above_a * &for_a, above_b * for_b], a * for_a)
}

/// A product of many fractions that are not negative, which is reduced once.
#[derive(Default)]
pub struct Product {
    numerators: Vec<UBig>,
    denominators: Vec<UBig>,
}

impl Product {
    pub fn of(factors: &[&BigRational]) -> BigRational {
        if let [only] = factors {
            return (*only).clone();
        }
        let mut product = Product::default();
        for factor in factors {
            let [above, below] = parts(factor);
            product.times(above, below);
        }
        product.value()
    }

    pub fn times(&mut self, numerator: UBig, denominator: UBig) {
        if numerator != denominator {
            self.numerators.push(numerator);
            self.denominators.push(denominator);
        }
    }

    /// The numerator and the denominator, not reduced.
    pub fn parts(&self) -> [UBig; 2] {
        [&self.numerators, &self.denominators].map(|factors| product(factors))
    }

    pub fn value(&self) -> BigRational {
        let [numerator, denominator] = self.parts();
        reduced(&numerator, &denominator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_and_common_denominators_are_those_of_plain_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(0);
        for length in 0..60 {
            let mut draw = || {
                let denominator = *rng.choice(&[1, 3, 64, 625, 1_000_000_000, 999_983]).unwrap();
                BigRational::new((rng.u32(0..200) * 25).into(), denominator.into())
            };
            let (factors, other) = (Vec::from_iter((0..length).map(|_| draw())), draw());
            let product = Product::of(&Vec::from_iter(&factors));
            assert_eq!(product.clone().into_raw(), factors.iter().product::<BigRational>().into_raw());
            let ([a, b], common) = over_common_denominator([&product, &other]);
            assert_eq!([reduced(&a, &common), reduced(&b, &common)], [product, other]);
        }
    }
}
