//! Drawing variables independently, each by its own weights.
//!
//! Let the drawn variables tell all answer sets apart. A draw is a hit if it is that of an answer set, and then passes a
//! coin for each other variable with weights: that of its value, over the greater of the two. The chance of a hit is the
//! count over [`Prior::mass`], and each answer set is the hit in proportion to its weight.

use fastrand::Rng;
use tocsat_encodings::Var;

use crate::count::interval::wide;
use crate::count::weights::Scaled;
use crate::support::natural::Semiring;
use crate::support::wide::Wide;

pub(super) struct Prior {
    /// The chance of each to be true.
    pub drawn: Vec<(Var, Coin)>,
    /// The chance to pass when it is false, and when it is true.
    pub weighed: Vec<(Var, [Coin; 2])>,
    pub mass: Wide,
}

/// The smaller of its two chances is kept, so that one near 1 loses no digits.
#[derive(Clone, Copy)]
pub(super) struct Coin {
    /// In parts of 2^64.
    rare: u64,
    rare_is_tails: bool,
}

impl Coin {
    fn new(heads: Wide, tails: Wide) -> Coin {
        let (rare, mut both) = (heads.min(tails), heads);
        both.add(&tails);
        let rare = if rare.is_zero() { 0.0 } else { (rare.over(both).log2() + 64.0).exp2() };
        Coin { rare: rare as u64, rare_is_tails: tails < heads }
    }

    /// One with the chance `part / whole`.
    fn of_part(part: Wide, whole: Wide) -> Coin {
        let chance = if part.is_zero() { 0.0 } else { part.over(whole).log2().exp2().min(1.0) };
        Coin::new(wide(chance), wide(1.0 - chance))
    }

    /// 64 tosses. Each compares a random number with the chance, from the highest bit down and only as far as needed.
    #[inline]
    pub fn toss(self, rng: &mut Rng) -> u64 {
        let (mut below, mut undecided, mut rest) = (0, u64::MAX, self.rare);
        while undecided != 0 && rest != 0 {
            let differing = undecided & rng.u64(..);
            below |= if rest >> 63 == 1 { differing } else { 0 };
            (undecided, rest) = (undecided & !differing, rest << 1);
        }
        if self.rare_is_tails { !below } else { below }
    }
}

impl Prior {
    /// `drawn` is sorted.
    pub fn new(drawn: &[Var], weights: &Scaled) -> Prior {
        let mut prior = Prior { drawn: Vec::new(), weighed: Vec::new(), mass: weights.floating_fixed() };
        for &var in drawn {
            let [when_false, mut both] = weights.floating(var.positive());
            prior.drawn.push((var, Coin::new(both, when_false)));
            both.add(&when_false);
            prior.mass = prior.mass.times(&both);
        }
        let mut others = weights.vars();
        others.sort_unstable();
        for var in others.into_iter().filter(|var| drawn.binary_search(var).is_err()) {
            let both = weights.floating(var.positive());
            let greater = both[0].max(both[1]);
            prior.weighed.push((var, both.map(|weight| Coin::of_part(weight, greater))));
            prior.mass = prior.mass.times(&greater);
        }
        prior
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coin_has_its_chance() {
        let mut rng = Rng::with_seed(1);
        for chance in [0.0, 1e-3, 0.25, 0.5, 0.7, 0.999, 1.0] {
            let (coin, tosses) = (Coin::new(wide(chance), wide(1.0 - chance)), 64.0 * 20_000.0);
            let heads: u32 = (0..20_000).map(|_| coin.toss(&mut rng).count_ones()).sum();
            let deviation = f64::sqrt(tosses * chance * (1.0 - chance));
            assert!((f64::from(heads) - tosses * chance).abs() <= 4.0 * deviation, "{heads} for {chance}");
        }
    }
}
