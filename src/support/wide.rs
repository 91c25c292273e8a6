//! Floating-point numbers that are never negative, with an exponent so wide that nothing underflows.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::natural::Semiring;

/// The exponent counts steps of this many bits.
const STEP: i64 = 512;
const UP: f64 = f64::from_bits((1023 + STEP as u64) << 52);
const DOWN: f64 = 1.0 / UP;
/// A mantissa is zero, or lies between this and its inverse, so a product of two fits a double.
const HIGHEST: f64 = f64::from_bits((1023 + STEP as u64 / 2) << 52);

/// `mantissa * 2^(STEP * exponent)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    #[inline]
    fn new(mantissa: f64, exponent: i64) -> Wide {
        if mantissa >= HIGHEST {
            Wide { mantissa: mantissa * DOWN, exponent: exponent + 1 }
        } else if mantissa < 1.0 / HIGHEST {
            Wide { mantissa: mantissa * UP, exponent: exponent - 1 }
        } else {
            Wide { mantissa, exponent }
        }
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// The quotient by a number that is not zero.
    pub fn over(self, other: Wide) -> Wide {
        Wide::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }

    pub fn from_natural(number: &BigUint) -> Wide {
        let steps = (number.bits() as i64 - STEP / 4).max(0) / STEP;
        Wide::new((number >> (steps * STEP)).to_f64().unwrap_or_default(), steps)
    }

    pub fn to_rational(self) -> BigRational {
        let Some(mantissa) = BigRational::from_float(self.mantissa).filter(|_| !self.is_zero()) else {
            return BigRational::default();
        };
        let scale = BigInt::from(1) << (STEP * self.exponent).unsigned_abs();
        if self.exponent >= 0 { mantissa * scale } else { mantissa / scale }
    }
}

impl Semiring for Wide {
    fn one() -> Wide {
        Wide { mantissa: 1.0, exponent: 0 }
    }

    #[inline]
    fn add_product(&mut self, a: &Wide, b: &Wide) {
        let product = Wide::new(a.mantissa * b.mantissa, a.exponent + b.exponent);
        *self = match self.exponent - product.exponent {
            _ if product.is_zero() => return,
            _ if self.is_zero() => product,
            0 => Wide::new(self.mantissa + product.mantissa, self.exponent),
            1 => Wide::new(self.mantissa + product.mantissa * DOWN, self.exponent),
            -1 => Wide::new(self.mantissa * DOWN + product.mantissa, product.exponent),
            2.. => return,
            _ => product,
        };
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;

    use super::*;

    #[test]
    fn digits_are_kept_far_outside_the_range_of_doubles() {
        let powers = [0, 1, 80, 160, 161, 162, 323, 403, 485, 1000, 9000].map(|n| BigUint::from(3u8).pow(n));
        for (a, b) in powers.iter().flat_map(|a| powers.iter().map(move |b| (a, b))) {
            let (mut sum, third) = (Wide::from_natural(a), Wide::one().over(Wide::from_natural(&powers[1])));
            sum.add_product(&Wide::from_natural(b), &third);
            let exact = BigRational::new((a * 3u8).into(), (a * 3u8 + b).into());
            let error = (Wide::from_natural(a).over(sum).to_rational() - &exact).abs() / exact;
            assert!(error.to_f64().unwrap() < 1e-15);
        }
    }
}
