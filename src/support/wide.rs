//! Floating-point numbers that are never negative, with 128 bits and an exponent so wide that nothing underflows.
//!
//! Each operation is off by less than one part in 2^124. Nothing is subtracted, so errors only add up: after `n`
//! operations on a decomposable circuit, which uses no gate twice in one product, a result is off by less than
//! `n` such parts. For 2^50 operations, more than any run makes, that leaves 22 digits.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::fraction::parts;
use super::natural::Semiring;

/// A number is rounded to so many digits before it is rounded to fewer. So an exact tie, such as 0.125 at two
/// digits, goes the same way whichever side of it the errors have left the number on.
const SURE_DIGITS: usize = 20;

/// `mantissa * 2^exponent`. The mantissa is zero, or has its highest bit set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wide {
    /// The high and the low half. A `u128` would pad the whole to 32 bytes.
    halves: [u64; 2],
    exponent: i64,
}

impl Wide {
    pub const ZERO: Wide = Wide { halves: [0; 2], exponent: 0 };

    #[inline]
    fn new(mantissa: u128, exponent: i64) -> Wide {
        let shift = mantissa.leading_zeros() % u128::BITS;
        let mantissa = mantissa << shift;
        Wide { halves: [(mantissa >> 64) as u64, mantissa as u64], exponent: exponent - i64::from(shift) }
    }

    #[inline]
    fn mantissa(self) -> u128 {
        u128::from(self.halves[0]) << 64 | u128::from(self.halves[1])
    }

    pub fn is_zero(self) -> bool {
        self.halves[0] == 0
    }

    /// The quotient by a number that is not zero.
    pub fn over(self, other: Wide) -> Wide {
        let quotient = (UBig::from(self.mantissa()) << 127) / other.mantissa();
        let quotient = u128::try_from(quotient).expect("one mantissa is less than twice another");
        Wide::new(quotient, self.exponent - other.exponent - 127)
    }

    /// A uniform draw from the numbers below this one, which is not zero.
    pub fn random_below(self, rng: &mut fastrand::Rng) -> Wide {
        Wide::new(rng.u128(..self.mantissa()), self.exponent)
    }

    /// The binary logarithm of a number that is not zero. It is worked out bit by bit, by squaring, since a
    /// platform's own function may round otherwise.
    pub fn log2(self) -> f64 {
        let (mut logarithm, mut rest) = (0.0, Wide { exponent: -127, ..self });
        for bit in 1..=f64::MANTISSA_DIGITS {
            rest = rest.times(&rest);
            logarithm += (rest.exponent + 127) as f64 / (1u64 << bit) as f64;
            rest.exponent = -127;
        }
        (self.exponent + 127) as f64 + logarithm
    }

    /// What numbers are compared by.
    fn key(self) -> Option<(i64, [u64; 2])> {
        (!self.is_zero()).then_some((self.exponent, self.halves))
    }

    /// The nearest number with so many significant digits, of which there can be up to 19.
    pub fn rounded(self, digits: usize) -> Decimal {
        if self.is_zero() {
            return Decimal::default();
        }
        // The estimate is off by at most one, so the integer has some digits to spare, and fits 128 bits.
        let first_place = ((self.exponent + 127) as f64 * std::f64::consts::LOG10_2).floor() as i64;
        let exponent = first_place - SURE_DIGITS as i64 - 4;
        let scale = Wide::power_of_ten(exponent.unsigned_abs());
        let scaled = if exponent < 0 { self.times(&scale) } else { self.over(scale) };
        let whole = Decimal { digits: scaled.mantissa() >> -scaled.exponent, exponent };
        whole.rounded(SURE_DIGITS).rounded(digits)
    }

    fn power_of_ten(exponent: u64) -> Wide {
        match exponent {
            0..=38 => Wide::new(10u128.pow(exponent as u32), 0),
            _ => {
                let root = Wide::power_of_ten(exponent / 2);
                root.times(&root).times(&Wide::power_of_ten(exponent % 2))
            }
        }
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Wide) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Wide {}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Wide) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Wide {
    fn cmp(&self, other: &Wide) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl From<&UBig> for Wide {
    fn from(number: &UBig) -> Wide {
        let dropped = number.bit_len().saturating_sub(128);
        Wide::new(u128::try_from(number >> dropped).expect("128 bits are left"), dropped as i64)
    }
}

/// Drops the sign.
impl From<&BigRational> for Wide {
    fn from(number: &BigRational) -> Wide {
        let [above, below] = parts(number).each_ref().map(Wide::from);
        above.over(below)
    }
}

impl Semiring for Wide {
    fn one() -> Wide {
        Wide::new(1, 0)
    }

    #[inline]
    fn add_product(&mut self, a: &Wide, b: &Wide) {
        self.add(&a.times(b));
    }

    #[inline]
    fn add(&mut self, other: &Wide) {
        if other.is_zero() {
            return;
        } else if self.is_zero() {
            *self = *other;
            return;
        }
        // Both move down one more bit, which leaves room for the carry.
        let exponent = self.exponent.max(other.exponent) + 1;
        let aligned = |number: &Wide| match exponent - number.exponent {
            shift @ ..128 => number.mantissa() >> shift,
            _ => 0,
        };
        *self = Wide::new(aligned(self) + aligned(other), exponent);
    }

    #[inline]
    fn times(&self, other: &Wide) -> Wide {
        let ([a, b], [c, d]) = (self.halves.map(u128::from), other.halves.map(u128::from));
        Wide::new(a * c + ((a * d) >> 64) + ((b * c) >> 64), self.exponent + other.exponent + 128)
    }
}

/// `digits * 10^exponent`. `Display` writes an exponent only if the number is very small or large.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decimal {
    digits: u128,
    exponent: i64,
}

impl Decimal {
    /// Rounds a half up, and drops the zeros at the end. The number must not be zero.
    fn rounded(self, most: usize) -> Decimal {
        let dropped = (self.digits.ilog10() + 1).saturating_sub(most as u32);
        let unit = 10u128.pow(dropped);
        let (mut digits, mut exponent) =
            ((self.digits + unit / 2) / unit, self.exponent + i64::from(dropped));
        while digits.is_multiple_of(10) {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Decimal { digits, exponent }
    }

    pub fn is_one(self) -> bool {
        (self.digits, self.exponent) == (1, 0)
    }

    pub fn to_rational(self) -> BigRational {
        let power = |base: u8, exponent: u64| num_traits::Pow::pow(BigInt::from(base), exponent);
        let places = self.exponent.unsigned_abs();
        if self.exponent >= 0 {
            return BigRational::from(power(10, places) * self.digits);
        }
        // Only twos and fives can cancel, so no greatest common divisor is needed.
        let twos = u64::from(self.digits.trailing_zeros()).min(places);
        let (mut numerator, mut fives) = (self.digits >> twos, places);
        while fives > 0 && numerator.is_multiple_of(5) {
            (numerator, fives) = (numerator / 5, fives - 1);
        }
        BigRational::new_raw(numerator.into(), power(5, fives) << (places - twos))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.to_string();
        let first_place = self.exponent + digits.len() as i64 - 1;
        match first_place {
            ..-6 | 12.. if digits.len() == 1 => write!(f, "{digits}e{first_place}"),
            ..-6 | 12.. => write!(f, "{}.{}e{first_place}", &digits[..1], &digits[1..]),
            ..0 => write!(f, "0.{}{digits}", "0".repeat((-first_place - 1) as usize)),
            _ if self.exponent >= 0 => write!(f, "{digits}{}", "0".repeat(self.exponent as usize)),
            _ => {
                let (whole, fraction) = digits.split_at(first_place as usize + 1);
                write!(f, "{whole}.{fraction}")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::natural::to_big;
    use crate::support::number;

    #[test]
    fn digits_are_right_far_outside_the_range_of_doubles() {
        let powers = [0, 1, 40, 80, 81, 161, 162, 323, 1000].map(|n| UBig::from(3u8).pow(n));
        for (a, b) in powers.iter().flat_map(|a| powers.iter().map(move |b| (a, b))) {
            let (mut sum, third) = (Wide::from(a), Wide::one().over(Wide::from(&powers[1])));
            sum.add_product(&Wide::from(b), &third);
            let exact = BigRational::new(to_big(&(a * 3u8)).into(), to_big(&(a * 3u8 + b)).into());
            let found = Wide::from(a).over(sum).rounded(15).to_rational();
            assert_eq!(found.into_raw(), number::rounded(&exact, 15).into_raw());
        }
    }

    #[test]
    fn a_million_products_lose_no_digit() {
        let factor = Wide::from(&number::parse("0.9995").unwrap());
        let power = (0..1_000_000).fold(Wide::one(), |power, _| power.times(&factor));
        assert_eq!(power.rounded(19).to_string(), "6.287154542665988183e-218");
    }

    #[test]
    fn ties_round_up_and_only_extremes_get_an_exponent() {
        for (text, digits, expected) in [
            ("0", 13, "0"),
            ("0.125", 2, "0.13"),
            ("0.15", 1, "0.2"),
            ("0.99999", 3, "1"),
            ("2/3", 13, "0.6666666666667"),
            ("0.000001", 13, "0.000001"),
            ("0.00000012", 13, "1.2e-7"),
            ("12.5", 13, "12.5"),
            ("1200", 13, "1200"),
            ("1e12", 13, "1e12"),
            ("7.5e-4000", 13, "7.5e-4000"),
        ] {
            let rounded = Wide::from(&number::parse(text).unwrap()).rounded(digits);
            assert_eq!(rounded.to_string(), expected);
            assert_eq!(rounded.to_rational().into_raw(), number::parse(expected).unwrap().into_raw());
        }
    }
}
