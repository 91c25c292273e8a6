//! Intervals for the chance of a hit, from independent trials.
//!
//! The chance that `n` trials show a rate of `r` or beyond is at most `exp(-n D(r, p))`, where `D` is the relative
//! entropy (Chernoff 1952; Hoeffding 1963, Theorem 1). So the `p` for which that is not below a risk form an interval. Its
//! width is relative to `r`, however small that is.
//!
//! The trials are looked at only at sizes that are fixed in advance, and look number `j` takes `1 / (j (j + 1))` of the
//! risk. Those parts add up to one, so all intervals hold together, and it does no harm to stop at the first that is
//! narrow enough.

/// The interval after `look` earlier looks. It misses with a chance of at most its part of the `risk`.
pub(super) fn interval(hits: u64, trials: u64, look: u32, risk: f64) -> (f64, f64) {
    if trials == 0 {
        return (0.0, 1.0);
    }
    let parts = f64::from(look + 1) * f64::from(look + 2);
    let (rate, most) = (hits as f64 / trials as f64, (2.0 * parts / risk).ln() / trials as f64);
    // The relative entropy grows with the distance from the rate. Bisection keeps the end that is outside.
    let end = |mut outside: f64| {
        let mut inside = rate;
        for _ in 0..128 {
            let middle = (inside + outside) / 2.0;
            *(if relative_entropy(rate, middle) <= most { &mut inside } else { &mut outside }) = middle;
        }
        outside
    };
    (end(0.0), end(1.0))
}

fn relative_entropy(rate: f64, chance: f64) -> f64 {
    let of_hits = if rate == 0.0 { 0.0 } else { rate * (rate / chance).ln() };
    let of_misses = if rate == 1.0 { 0.0 } else { (1.0 - rate) * ((-rate).ln_1p() - (-chance).ln_1p()) };
    of_hits + of_misses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_of_a_miss_is_within_the_risk_by_the_binomial_law() {
        for (trials, chance) in [(10, 0.5), (50, 0.02), (400, 0.97), (1000, 0.003), (1000, 0.3)] {
            let (mut weight, mut missed) = (f64::powi(1.0 - chance, trials), 0.0);
            let mut log_weight = f64::from(trials) * f64::ln(1.0 - chance);
            for hits in 0..=trials {
                let (low, high) = interval(hits as u64, trials as u64, 0, 0.2);
                missed += if (low..=high).contains(&chance) { 0.0 } else { weight };
                log_weight += (f64::from(trials - hits) / f64::from(hits + 1) * chance / (1.0 - chance)).ln();
                weight = log_weight.exp();
            }
            assert!(missed > 1e-4 && missed <= 0.1, "{missed} for {trials} trials of {chance}");
        }
    }

    #[test]
    fn the_width_is_relative() {
        let (low, high) = interval(3000, 3_000_000_000_000, 40, 0.01);
        assert!(low > 0.9e-9 && low < 1e-9 && high > 1e-9 && high < 1.1e-9, "{low} {high}");
        assert_eq!((interval(0, 9, 0, 0.1).0, interval(9, 9, 0, 0.1).1), (0.0, 1.0));
    }
}
