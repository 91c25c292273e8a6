//! Exact rational numbers, read from and written as decimals.

use dashu_int::UBig;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::fraction::{Factored, parts};

/// Exponents beyond this are refused: the number would have too many digits to hold.
const LARGEST_EXPONENT: u32 = 20_000;
/// A number with no finite decimal form is written with this many digits.
const DIGITS: usize = 30;

/// Reads `3`, `-0.25`, `.5`, `1.5e-7` or `1/3`.
pub fn parse(text: &str) -> Option<BigRational> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        let denominator = parse_decimal(denominator).filter(|number| !number.is_zero())?;
        return Some(parse_decimal(numerator)? / denominator);
    }
    parse_decimal(text)
}

fn parse_decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= LARGEST_EXPONENT)?;
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    let digits: BigInt = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())??;
    let digits = if mantissa.starts_with('-') { -digits } else { digits };
    let shift = i64::from(exponent) - fraction.len() as i64;
    let scale = power_of_ten(shift.unsigned_abs() as usize);
    Some(if shift >= 0 { BigRational::from(digits * scale) } else { BigRational::new(digits, scale) })
}

fn power_of_ten(exponent: usize) -> BigInt {
    num_traits::pow(BigInt::from(10), exponent)
}

/// Writes a number as a plain decimal: exactly if it has a finite form, else cut to 30 digits or more.
pub fn decimal(number: &BigRational) -> String {
    if number.denom().is_one() {
        return number.numer().to_string();
    }
    let [numerator, denominator] = parts(number);
    let Factored { twos, fives, rest } = Factored::new(&denominator);
    let (scaled, places) = if rest.is_one() {
        let places = twos.max(fives);
        ((numerator * UBig::from(5u8).pow(places - fives)) << (places - twos), places)
    } else {
        let leading_zeros =
            (number.denom().bits().saturating_sub(number.numer().bits()) as usize * 31).div_ceil(100);
        let places = leading_zeros + DIGITS + 1;
        (numerator * UBig::from(10u8).pow(places) / denominator, places)
    };
    let digits = scaled.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The nearest number with at most this many significant digits.
pub fn rounded(number: &BigRational, digits: usize) -> BigRational {
    let length = |integer: &BigInt| integer.magnitude().to_string().len() as i32;
    let ten = BigRational::from(BigInt::from(10));
    let mut scale = ten.pow(digits as i32 + length(number.denom()) - length(number.numer()));
    if (number * &scale).abs() >= ten.pow(digits as i32) {
        scale /= ten;
    }
    (number * &scale).round() / scale
}

/// Ten to any power.
pub fn ten_to(exponent: i32) -> BigRational {
    BigRational::from(BigInt::from(10)).pow(exponent)
}

/// The power of ten at the first digit of a positive number: 2 for 345, and -1 for 0.5.
pub fn magnitude(number: &BigRational) -> i32 {
    let length = |integer: &BigInt| integer.magnitude().to_string().len() as i32;
    let most = length(number.numer()) - length(number.denom());
    if *number < ten_to(most) { most - 1 } else { most }
}

/// What a 1 is worth at a significant digit of a positive number: 10 at the second digit of 345.
pub fn unit_of_digit(number: &BigRational, digit: usize) -> BigRational {
    ten_to(magnitude(number) + 1 - digit as i32)
}

/// What a 1 is worth at the last digit of a decimal as it is written: 0.01 for `0.50`, and 100 for `1.5e3`.
pub fn last_place(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    parse_decimal(text)?;
    Some(parse_decimal(&format!("1e{exponent}"))? / power_of_ten(places))
}

/// Writes a positive number that is rounded to `digits`, with an exponent where zeros would pass for more.
pub fn significant(number: &BigRational, digits: usize) -> String {
    match magnitude(number) {
        exponent if exponent >= digits as i32 => {
            format!("{}e{exponent}", decimal(&(number / ten_to(exponent))))
        }
        _ => decimal(number),
    }
}

/// A number of bytes, for a message.
pub fn megabytes(bytes: u64) -> String {
    format!("{} MB", bytes.div_ceil(1 << 20))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_come_back_exactly() {
        let cases =
            [("0.250", "0.25"), ("1e3", "1000"), ("-.5", "-0.5"), ("25E-4", "0.0025"), ("3/8", "0.375")];
        for (text, expected) in cases {
            assert_eq!(decimal(&parse(text).unwrap()), expected);
        }
        assert_eq!(decimal(&parse("1e-400").unwrap()), format!("0.{}1", "0".repeat(399)));
        assert!(decimal(&parse("1/3000").unwrap()).starts_with(&format!("0.000{}", "3".repeat(30))));
    }

    #[test]
    fn rounding_counts_significant_digits() {
        for (text, expected) in
            [("3.9999999", "4"), ("0.00123456", "0.00123"), ("98765", "98800"), ("0", "0")]
        {
            assert_eq!(decimal(&rounded(&parse(text).unwrap(), 3)), expected);
        }
    }

    #[test]
    fn places_are_found_on_both_sides_of_a_power_of_ten() {
        for (text, first, last) in [
            ("999", 2, "1"),
            ("1000", 3, "1"),
            ("0.10", -1, "0.01"),
            ("0.099", -2, "0.001"),
            ("1.5E+3", 3, "100"),
        ] {
            assert_eq!((magnitude(&parse(text).unwrap()), last_place(text)), (first, parse(last)), "{text}");
        }
        assert_eq!(last_place("1/3"), None);
        assert_eq!([3, 4].map(|digits| significant(&parse("1230").unwrap(), digits)), ["1.23e3", "1230"]);
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in
            ["", ".", "-", "0,5", "1/0", "1e", "1e99999999", "nan", "inf", "1_0", "1/2/3", "--1", "50%"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
