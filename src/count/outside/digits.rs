//! How many digits of a counter's weighted count are known.
//!
//! Digits are lost in three places: the CNF cuts weights such as 1/3, the counter may compute in floating
//! point, and it prints only so many. A digit is known if the three errors together stay within one unit of it.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::reply::{Arithmetic, Reply};
use crate::cnf::Formula;
use crate::count::Precision;
use crate::support::number;

/// A count in floating point has this many digits at most, and usually just as many.
pub(crate) const FLOAT_DIGITS: usize = 13;
/// A weight with no finite decimal form has at least this many digits in the CNF.
const WEIGHT_DIGITS: usize = 30;

/// What is known about a counter's floating point, and does not show in its output.
#[derive(Default)]
pub(super) struct Habits {
    /// It prints this many significant digits, less the zeros at their end.
    pub printed_digits: Option<usize>,
    /// It computes with logarithms, whose errors grow with their size.
    pub uses_logarithms: bool,
}

/// The count with only its known digits. The error says why there is none.
pub(super) fn known(
    reply: &Reply,
    formula: &Formula,
    habits: &Habits,
) -> Result<(BigRational, Precision), &'static str> {
    let (error, most_digits) = match reply.arithmetic {
        // d4 can fall back on integers, and then cuts each weight to one.
        Arithmetic::Integers if !weights(formula).all(BigRational::is_integer) => {
            return Err("it counted in whole numbers, and the weights are not whole");
        }
        Arithmetic::Integers | Arithmetic::Fractions => {
            (&reply.value * cutting_error(formula), WEIGHT_DIGITS)
        }
        // This error dwarfs that of the cut weights.
        Arithmetic::Doubles | Arithmetic::Floats => {
            check_range(reply, formula)?;
            let computing = &reply.value * computing_error(&reply.value, formula, habits);
            (computing + printing_error(reply, habits), FLOAT_DIGITS)
        }
    };
    if error.is_zero() {
        return Ok((reply.value.clone(), Precision::Exact));
    }
    for digits in (1..=most_digits).rev() {
        let rounded = number::rounded(&reply.value, digits);
        if (&rounded - &reply.value).abs() + &error <= number::unit_of_digit(&rounded, digits) {
            return Ok((rounded, Precision::Rounded { digits }));
        }
    }
    Err("no digit of its weighted count is certain")
}

fn weights(formula: &Formula) -> impl Iterator<Item = &BigRational> {
    formula.weights.iter().flatten().flat_map(|(_, pair)| pair)
}

/// The relative error from cut weights. None is negative, so their relative errors at worst add up.
fn cutting_error(formula: &Formula) -> BigRational {
    let cut =
        weights(formula).filter(|&weight| number::parse(&number::decimal(weight)).as_ref() != Some(weight));
    BigRational::from_integer(cut.count().into()) * number::ten_to(-(WEIGHT_DIGITS as i32))
}

/// Even counters with wider numbers read the weights as doubles.
fn check_range(reply: &Reply, formula: &Formula) -> Result<(), &'static str> {
    let fits = |number: &BigRational| number.to_f64().is_some_and(f64::is_normal);
    if reply.value.is_zero() || reply.arithmetic == Arithmetic::Doubles && !fits(&reply.value) {
        return Err("the weighted count is too small for the numbers that it uses or prints");
    }
    if !weights(formula).all(|weight| weight.is_zero() || fits(weight)) {
        return Err("a weight is too small or too large for its floating-point numbers");
    }
    Ok(())
}

/// An estimate of the relative error of counting in doubles. Reading a weight and multiplying by it can err
/// the same way for every weight. The roundings of the sums, one for each variable, mostly cancel.
fn computing_error(value: &BigRational, formula: &Formula, habits: &Habits) -> BigRational {
    let pairs = formula.weights.as_deref().unwrap_or_default();
    let mut roundings = pairs.len() as f64 + f64::from(formula.var_count).sqrt();
    if habits.uses_logarithms {
        // Large and small factors can cancel in the count, after each has left its error.
        let sums = pairs.iter().filter_map(|(_, [when_true, when_false])| (when_true + when_false).to_f64());
        let of_factors: f64 = sums.filter(|sum| sum.is_normal()).map(|sum| sum.ln().abs()).sum();
        let of_count = f64::from(number::magnitude(value).abs()) * std::f64::consts::LN_10;
        roundings *= of_count.max(of_factors).max(1.0);
    }
    BigRational::from_float(roundings * f64::EPSILON).expect("the estimate is finite")
}

fn printing_error(reply: &Reply, habits: &Habits) -> BigRational {
    let as_printed = reply.error.clone();
    match habits.printed_digits {
        Some(digits) => as_printed.min(number::unit_of_digit(&reply.value, digits)),
        None => as_printed,
    }
}
