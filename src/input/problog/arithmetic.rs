//! Evaluating ground terms as ProbLog does, which is by the rules of Python: `/` gives a float, and `//` and `mod`
//! round down.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::Zero;

use super::Fault;
use super::term::Term;
use crate::support::number;

#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Real(f64),
}

use Number::{Integer, Real};

/// Integers up to here are doubles too.
const EXACT_IN_A_DOUBLE: u64 = 1 << 53;

impl Number {
    fn real(self) -> Result<f64, Fault> {
        match self {
            Integer(number) if number.unsigned_abs() > EXACT_IN_A_DOUBLE => Err(too_large()),
            Integer(number) => Ok(number as f64),
            Real(number) => Ok(number),
        }
    }

    fn compare(self, other: Number) -> Result<Ordering, Fault> {
        Ok(match (self, other) {
            (Integer(a), Integer(b)) => a.cmp(&b),
            _ => self.real()?.partial_cmp(&other.real()?).unwrap_or(Ordering::Equal),
        })
    }
}

/// ProbLog keeps 15 places of each float that becomes a term.
pub(super) fn rounded_as_problog(value: f64) -> f64 {
    format!("{value:.15}").parse().unwrap_or(value)
}

/// What `is` makes of a term.
pub(super) fn value(term: &Term) -> Result<Term, Fault> {
    match evaluate(term)? {
        Integer(number) => Ok(Term::Integer(number)),
        Real(number) if number.is_finite() => Ok(Term::real(rounded_as_problog(number))),
        Real(_) => Err(Fault::Unsupported("an infinite number as a term".into())),
    }
}

pub(super) fn compare(left: &Term, right: &Term) -> Result<Ordering, Fault> {
    evaluate(left)?.compare(evaluate(right)?)
}

/// The value of a probability. It is exact as far as it is made of decimals and the four basic operations.
pub(in crate::input) fn exact(term: &Term) -> Result<BigRational, Fault> {
    let parse =
        |text: &str| number::parse(text).ok_or_else(|| Fault::Wrong(format!("{text} is out of range")));
    Ok(match (term, term.parts()) {
        (Term::Real(text), _) => parse(text)?,
        (_, ("+", [a, b])) => exact(a)? + exact(b)?,
        (_, ("-", [a, b])) => exact(a)? - exact(b)?,
        (_, ("*", [a, b])) => exact(a)? * exact(b)?,
        (_, ("/", [a, b])) => {
            exact(a)? / Some(exact(b)?).filter(|divisor| !divisor.is_zero()).ok_or_else(division_by_zero)?
        }
        _ => match evaluate(term)? {
            Integer(number) => BigRational::from_integer(number.into()),
            Real(number) => parse(&format!("{number:e}"))?,
        },
    })
}

/// Whether it is a compound that `is` would work out.
pub(super) fn is_function(term: &Term) -> bool {
    let is_known = |result| !matches!(result, Ok(None));
    match term.parts() {
        (name, [_]) => is_known(unary(name, Integer(1))),
        (name, [_, _]) => is_known(binary(name, Integer(1), Integer(1))),
        _ => false,
    }
}

fn evaluate(term: &Term) -> Result<Number, Fault> {
    let result = match (term, term.parts()) {
        (Term::Integer(number), _) => Some(Integer(*number)),
        (Term::Real(text), _) => text.parse().ok().map(rounded_as_problog).map(Real),
        (Term::Text(_), _) => return Err(Fault::Unsupported(format!("the string {term} in arithmetic"))),
        (_, ("pi", [])) => Some(Real(std::f64::consts::PI)),
        (_, ("e", [])) => Some(Real(std::f64::consts::E)),
        (_, ("epsilon", [])) => Some(Real(f64::EPSILON)),
        (_, ("inf", [])) => return Ok(Real(f64::INFINITY)),
        (_, ("nan", []) | ("gamma" | "lgamma" | "erf" | "erfc", [_])) => {
            return Err(Fault::Unsupported(format!("the function `{}`", term.parts().0)));
        }
        (_, (name, [a])) => unary(name, evaluate(a)?)?,
        (_, (name, [a, b])) => binary(name, evaluate(a)?, evaluate(b)?)?,
        _ => None,
    };
    match result {
        Some(Real(number)) if !number.is_finite() => Err(Fault::Wrong(format!("`{term}` has no value"))),
        Some(number) => Ok(number),
        None => Err(Fault::Wrong(format!("`{term}` is not a number"))),
    }
}

/// `None` if there is no such function.
fn unary(name: &str, number: Number) -> Result<Option<Number>, Fault> {
    let whole = |round: fn(f64) -> f64| match number {
        Real(real) if real.abs() <= EXACT_IN_A_DOUBLE as f64 => Ok(Integer(round(real) as i64)),
        Real(_) => Err(too_large()),
        Integer(_) => Ok(number),
    };
    Ok(Some(match (name, number) {
        ("+", _) => number,
        ("-", Integer(a)) => Integer(a.checked_neg().ok_or_else(too_large)?),
        ("-", Real(a)) => Real(-a),
        ("abs", Integer(a)) => Integer(a.checked_abs().ok_or_else(too_large)?),
        ("abs", Real(a)) => Real(a.abs()),
        ("\\", Integer(a)) => Integer(!a),
        ("sign", _) => Integer(number.compare(Integer(0))? as i64),
        ("integer" | "truncate" | "float_integer_part", _) => whole(f64::trunc)?,
        ("ceiling", _) => whole(f64::ceil)?,
        ("floor", _) => whole(f64::floor)?,
        ("round", _) => whole(f64::round_ties_even)?,
        ("float_fractional_part", Integer(_)) => Integer(0),
        _ => match real_function(name) {
            Some(function) => Real(function(number.real()?)),
            None => return Ok(None),
        },
    }))
}

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "float" => std::convert::identity,
        "float_fractional_part" => f64::fract,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sqrt" => f64::sqrt,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        _ => return None,
    })
}

fn binary(name: &str, left: Number, right: Number) -> Result<Option<Number>, Fault> {
    if matches!(name, "/" | "//" | "div" | "mod" | "rem") && right.compare(Integer(0))?.is_eq() {
        return Err(division_by_zero());
    }
    if let (Integer(a), Integer(b)) = (left, right)
        && let Some(result) = on_integers(name, a.into(), b.into())
    {
        return result
            .and_then(|result| result.try_into().ok())
            .map(|result| Some(Integer(result)))
            .ok_or_else(too_large);
    }
    Ok(Some(match name {
        "min" => {
            if right.compare(left)?.is_lt() {
                right
            } else {
                left
            }
        }
        "max" => {
            if right.compare(left)?.is_gt() {
                right
            } else {
                left
            }
        }
        "+" => Real(left.real()? + right.real()?),
        "-" => Real(left.real()? - right.real()?),
        "*" => Real(left.real()? * right.real()?),
        "/" => Real(left.real()? / right.real()?),
        "**" | "^" | "exp" => Real(left.real()?.powf(right.real()?)),
        "atan" | "atan2" => Real(left.real()?.atan2(right.real()?)),
        "//" | "div" | "mod" | "rem" => return Err(Fault::Unsupported(format!("`{name}` on a float"))),
        _ => return Ok(None),
    }))
}

/// `None` if the result is no integer, and within that `None` if it is too large.
fn on_integers(name: &str, a: i128, b: i128) -> Option<Option<i128>> {
    let modulo = || (a % b + b) % b;
    Some(Some(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "//" | "div" => (a - modulo()) / b,
        "mod" | "rem" => modulo(),
        "/\\" => a & b,
        "\\/" => a | b,
        "xor" | "#" | "><" => a ^ b,
        ">>" if b >= 0 => a >> b.min(64),
        "<<" if b >= 0 => return Some((b < 64).then(|| a << b)),
        "**" | "^" if b >= 0 => return Some(b.try_into().ok().and_then(|b| a.checked_pow(b))),
        _ => return None,
    }))
}

fn too_large() -> Fault {
    Fault::Unsupported("arithmetic on integers that large".into())
}

fn division_by_zero() -> Fault {
    Fault::Wrong("division by zero".into())
}
