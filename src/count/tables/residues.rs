//! Joins whose exact weights are so long that they are worked out later, and all at once.
//!
//! A product of two numbers of `n` words takes up to `n^2` steps. Modulo `2n` small numbers it takes `2n`,
//! and the Chinese remainder theorem puts the one result together. That is exact because the moduli are
//! coprime, and their product passes a bound on the result. docs/benchmarks.md compares it with long numbers alone.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;

use super::parameters::*;
use crate::error::Attempt;
use crate::support::natural::{self, Semiring};

/// Each modulus is a little less than two to this power.
const BITS: u32 = 62;
/// How many moduli go through the joins together.
const LANES: usize = 4;

/// A step of a calculation on a stack of tables.
pub(super) enum Operation {
    /// Pushes the weights of some rows.
    Known(Vec<UBig>),
    /// Replaces the top two by their join. The links are sorted by the row that they give.
    Join(Vec<[u32; 3]>),
}

/// A calculation that leaves one table of one row.
pub(super) struct Calculation(pub Vec<Operation>);

impl Calculation {
    /// Whether residues are estimated to be quicker than long numbers.
    pub fn suits_residues(&self) -> bool {
        let moduli = self.bits() as f64 / f64::from(BITS);
        let (mut direct, mut modular, mut words) = (0.0, GARNER_COST * moduli * moduli, Vec::new());
        for step in &self.0 {
            match step {
                Operation::Known(rows) => {
                    words.push(1.0 + longest(rows) as f64 / 64.0);
                    modular += REDUCTION_COST * rows.len() as f64 * words[words.len() - 1] * moduli;
                }
                Operation::Join(links) => {
                    let [a, b] = [words.pop(), words.pop()].map(Option::unwrap_or_default);
                    direct += links.len() as f64
                        * a
                        * b
                        * (KARATSUBA_WORDS / a.min(b)).min(1.0).powf(KARATSUBA_SAVING);
                    modular += LINK_COST * links.len() as f64 * moduli;
                    words.push(a + b);
                }
            }
        }
        direct > modular * DIRECT_ALLOWANCE.get()
    }

    /// A bound on the result. It is a sum of products of one row of each known table, each at most once.
    fn bits(&self) -> u64 {
        let bits = |step: &Operation| match step {
            Operation::Known(rows) => longest(rows) + u64::from(rows.len().next_power_of_two().ilog2()),
            Operation::Join(_) => 0,
        };
        self.0.iter().map(bits).sum()
    }

    fn evaluate<T: Send>(
        &self,
        known: impl Fn(&UBig) -> T,
        join: impl Fn(&[T], &[T], &[[u32; 3]]) -> Attempt<Vec<T>>,
    ) -> Attempt<T> {
        let mut stack: Vec<Vec<T>> = Vec::new();
        for step in &self.0 {
            let rows = match step {
                Operation::Known(rows) => rows.iter().map(&known).collect(),
                Operation::Join(links) => {
                    let [right, left] = [stack.pop(), stack.pop()].map(Option::unwrap_or_default);
                    join(&left, &right, links)?
                }
            };
            stack.push(rows);
        }
        Ok(stack.pop().and_then(|mut rows| rows.pop()).expect("the last table has a row"))
    }

    pub fn directly(&self, look: &(dyn Fn() -> Attempt<()> + Sync)) -> Attempt<UBig> {
        self.evaluate(UBig::clone, |left, right, links| {
            let row = |links: &[[u32; 3]]| {
                let mut sum = UBig::ZERO;
                for &[a, b, _] in links {
                    look()?;
                    sum.add_product(&left[a as usize], &right[b as usize]);
                }
                Ok(sum)
            };
            links.par_chunk_by(|x, y| x[2] == y[2]).map(row).collect()
        })
    }

    pub fn by_residues(&self, look: &(dyn Fn() -> Attempt<()> + Sync)) -> Attempt<UBig> {
        let moduli = coprime_moduli(self.bits(), look)?;
        let residues = moduli.par_chunks_exact(LANES).map(|moduli| {
            let moduli: [Modulus; LANES] = std::array::from_fn(|lane| moduli[lane].0);
            let known = |number: &UBig| {
                let number = natural::to_big(number);
                moduli.map(|modulus| modulus.of(&number))
            };
            self.evaluate(known, |left, right, links| {
                look()?;
                Ok(links
                    .chunk_by(|x, y| x[2] == y[2])
                    .map(|links| sum_of_products(moduli, [left, right], links))
                    .collect())
            })
        });
        let residues = residues.collect::<Attempt<Vec<_>>>()?;
        // Garner's algorithm: each step makes the result right for one more modulus.
        let (mut result, mut product) = (BigUint::ZERO, BigUint::from(1u8));
        for (&(modulus, inverse), &residue) in moduli.iter().zip(residues.as_flattened()) {
            look()?;
            let lacking = residue + modulus.0 - modulus.of(&result);
            result += &product * modulus.reduce(u128::from(lacking) * u128::from(inverse));
            product *= modulus.0;
        }
        Ok(natural::from_big(&result))
    }
}

fn longest(rows: &[UBig]) -> u64 {
    rows.iter().map(UBig::bit_len).max().unwrap_or(0) as u64
}

#[inline]
fn sum_of_products(
    moduli: [Modulus; LANES],
    [left, right]: [&[[u64; LANES]]; 2],
    links: &[[u32; 3]],
) -> [u64; LANES] {
    let mut sums = [0u128; LANES];
    // Eight products of 124 bits and a residue fit in 128.
    for links in links.chunks(8) {
        for &[a, b, _] in links {
            for (sum, (&a, &b)) in sums.iter_mut().zip(left[a as usize].iter().zip(&right[b as usize])) {
                *sum += u128::from(a) * u128::from(b);
            }
        }
        sums = std::array::from_fn(|lane| moduli[lane].reduce(sums[lane]).into());
    }
    sums.map(|sum| sum as u64)
}

/// A number within 2^28 below 2^62.
#[derive(Clone, Copy)]
struct Modulus(u64);

impl Modulus {
    #[inline]
    fn reduce(self, number: u128) -> u64 {
        let gap = u128::from((1 << BITS) - self.0);
        let fold = |number: u128| (number >> BITS) * gap + (number & ((1 << BITS) - 1));
        let folded = fold(fold(number)) as u64;
        if folded >= self.0 { folded - self.0 } else { folded }
    }

    fn of(self, number: &BigUint) -> u64 {
        number
            .iter_u64_digits()
            .rev()
            .fold(0, |rest, word| self.reduce(u128::from(rest) << 64 | u128::from(word)))
    }
}

/// Moduli whose product has more than so many bits, each with the inverse of the product of those before it.
fn coprime_moduli(bits: u64, look: &(dyn Fn() -> Attempt<()> + Sync)) -> Attempt<Vec<(Modulus, u64)>> {
    let (mut moduli, mut product) = (Vec::new(), BigUint::from(1u8));
    // Numbers with a small factor would mostly be tried in vain.
    let has_small_factor = |number: &u64| (2..100).any(|factor| number.is_multiple_of(&factor));
    let mut candidates =
        ((1 << BITS) - (1 << 28)..1 << BITS).rev().filter(|number| !has_small_factor(number));
    while product.bits() <= bits + 1 || !moduli.len().is_multiple_of(LANES) {
        look()?;
        let modulus = Modulus(candidates.next().expect("millions of moduli would never be quicker"));
        let euclid = i128::from(modulus.of(&product)).extended_gcd(&modulus.0.into());
        if euclid.gcd == 1 {
            moduli.push((modulus, euclid.x.rem_euclid(modulus.0.into()) as u64));
            product *= modulus.0;
        }
    }
    Ok(moduli)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_give_what_long_numbers_do_up_to_the_bound() {
        let mut rng = fastrand::Rng::with_seed(3);
        for bits in [0, 1, 61, 62, 63, 64, 124, 125, 248, 1000, 9000] {
            let largest = (UBig::ONE << bits) - 1u8;
            let mut known = |rows: usize| {
                let row = |_| {
                    if bits < 2 || rng.u8(..4) > 0 {
                        largest.clone()
                    } else {
                        natural::random_below(&largest, &mut rng)
                    }
                };
                Operation::Known((0..rows).map(row).collect())
            };
            let all =
                |a: u32, b: u32, rows: u32| (0..a * b).map(|n| [n / b, n % b, n * rows / (a * b)]).collect();
            let steps = vec![
                known(8),
                known(4),
                Operation::Join(all(8, 4, 2)),
                known(16),
                Operation::Join(all(2, 16, 1)),
            ];
            let calculation = Calculation(steps);
            assert_eq!(
                calculation.by_residues(&|| Ok(())).unwrap(),
                calculation.directly(&|| Ok(())).unwrap()
            );
        }
    }
}
