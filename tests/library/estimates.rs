//! Calibration: over many seeds, intervals miss no more often than they say. The random programs of `shaped` check the
//! estimators and the parts on every kind of rule.

use std::time::Duration;

use tocsat::{Approximation, BigRational, Counting, Method, Monitor, Options, Stop};

use crate::read;

const CONFIDENCE: f64 = 0.7;

fn estimating(method: Method, tolerance: f64, seed: u64) -> Counting {
    let (mut counting, mut approximation) = (Counting::default(), Approximation::default());
    (approximation.tolerance, approximation.confidence, approximation.seed) = (tolerance, CONFIDENCE, seed);
    (counting.method, counting.approximation) = (Some(method), Some(approximation));
    counting
}

fn links(nodes: usize, chance: &str) -> String {
    let pairs = (0..nodes).flat_map(|a| (0..a).map(move |b| (b, a)));
    let link = |(a, b)| {
        format!("{chance}::up({a},{b}). r({a}) :- r({b}), up({a},{b}). r({b}) :- r({a}), up({a},{b}).")
    };
    pairs.map(link).collect::<String>() + "r(0)."
}

fn all(range: std::ops::Range<usize>, text: impl Fn(usize) -> String) -> String {
    range.map(text).collect()
}

/// Two answer sets have most of the weight, and thousands the rest. In the second, a derived atom has that weight.
fn skewed() -> [tocsat::Program; 2] {
    let by_choice = all(0..12, |n| format!("0.01::x({n}).")) + "{y}. :- x(0), not y.";
    let by_rule =
        all(0..9, |n| format!("{{x({n})}}.")) + "top :- " + &all(0..8, |n| format!("x({n}), ")) + "#true.";
    let mut program = read(by_rule).unwrap();
    let weights = tocsat::Conditions::new().weight(
        "top",
        BigRational::from_integer(5000.into()),
        BigRational::from_integer(1.into()),
    );
    weights.apply(&mut program).unwrap();
    [read(by_choice).unwrap(), program]
}

fn check_calibration(
    program: &tocsat::Program,
    options: &Options,
    method: Method,
    tolerance: f64,
    seeds: u64,
) {
    let exact = tocsat::count(program.clone(), options, &Counting::default(), &Monitor::new()).unwrap().value;
    let factor = BigRational::from_float(1.0 + tolerance).unwrap();
    let (mut misses, mut values) = (0, Vec::new());
    for seed in 0..seeds {
        let count =
            tocsat::count(program.clone(), options, &estimating(method, tolerance, seed), &Monitor::new())
                .unwrap();
        let interval = count.interval.unwrap();
        assert!(
            interval.high <= &count.value * &factor && count.value <= &interval.low * &factor,
            "{interval}"
        );
        assert_eq!((count.by, interval.confidence), (method, CONFIDENCE));
        misses += u32::from(exact < interval.low || exact > interval.high);
        values.push(count.value);
    }
    assert!(f64::from(misses) <= (1.0 - CONFIDENCE) * seeds as f64, "{misses} of {seeds} miss {exact}");
    assert!(
        values.iter().any(|value| *value < exact) && values.iter().any(|value| *value > exact),
        "it is biased"
    );
}

#[test]
fn sampled_counts_are_calibrated() {
    let all_reached = links(7, "0.3") + &all(0..7, |n| format!(":- not r({n})."));
    for program in skewed().into_iter().chain([read(all_reached).unwrap()]) {
        check_calibration(&program, &Options::default(), Method::Sampling, 0.2, 200);
    }
    let mut options = Options::default();
    options.project = true;
    let hidden = all(0..10, |n| format!("{{x({n}); h({n})}}. :- x({n}), h({n}), x({}).", (n + 1) % 10));
    let program = read(hidden + ":- not h(0). :- not h(3). #show x/1.").unwrap();
    check_calibration(&program, &options, Method::Sampling, 0.2, 100);
}

#[test]
#[ignore = "needs python3 with pyapproxmc"]
fn hashed_counts_are_calibrated_also_with_free_atoms() {
    let free = all(0..16, |n| format!("{{x({n}); free({n})}}. :- x({n}), x({}).", (n + 1) % 16));
    let few_heavy = all(0..7, |n| format!("0.125::x({n}). :- x({n}), x({}).", (n + 1) % 7));
    for text in [free, few_heavy] {
        check_calibration(&read(text).unwrap(), &Options::default(), Method::Hashing, 0.9, 12);
    }
}

#[test]
fn a_rare_failure_has_an_interval_of_relative_width() {
    // About 2 * 0.0266^4, which is one in a million.
    let program = read(links(5, "0.9734") + ":- r(4).").unwrap();
    let exact =
        tocsat::count(program.clone(), &Options::default(), &Counting::default(), &Monitor::new()).unwrap();
    let count =
        tocsat::count(program, &Options::default(), &estimating(Method::Sampling, 2.0, 1), &Monitor::new());
    let interval = count.unwrap().interval.unwrap();
    assert!(exact.value < BigRational::new(2.into(), 1_000_000.into()));
    assert!(interval.low <= exact.value && exact.value <= interval.high, "{interval}");
    assert!(interval.high <= interval.low * BigRational::from_integer(9.into()));
}

#[test]
fn sampled_marginals_hold_all_together_and_an_impossible_one_is_zero() {
    let text = links(5, "0.3") + "{x}. never :- r(1), not r(1), x. :- not r(4). #show r/1. #show never/0.";
    let (program, options) = (read(text).unwrap(), Options::default());
    let exact = tocsat::query(program.clone(), &options, &Counting::default(), &Monitor::new()).unwrap();
    let misses = (0..200).filter(|&seed| {
        let counting = estimating(Method::Sampling, 0.1, seed);
        let found = tocsat::query(program.clone(), &options, &counting, &Monitor::new()).unwrap();
        assert_eq!(found.len(), 6);
        found.iter().zip(&exact).any(|(found, exact)| {
            let interval = found.interval.as_ref().unwrap();
            assert!(found.symbol != "never" || interval.high == BigRational::default());
            exact.value < interval.low || exact.value > interval.high
        })
    });
    assert!(misses.count() <= 60);
}

#[test]
fn hamiltonian_cycles_are_estimated_from_cycle_covers() {
    let others = |a: usize| (0..9).filter(move |&b| b != a);
    let text = all(0..9, |a| {
        let list = |arc: &dyn Fn(usize) -> String| Vec::from_iter(others(a).map(arc)).join("; ");
        let reach = String::from_iter(others(a).map(|b| format!("r({b}) :- r({a}), hc({a},{b}).")));
        let (out, into) = (list(&|b| format!("hc({a},{b})")), list(&|b| format!("hc({b},{a})")));
        format!("1 {{{out}}} 1. :- not 1 {{{into}}} 1. {reach} :- not r({a}).")
    });
    let monitor = Monitor::new().with_statistics();
    let counting = estimating(Method::Sampling, 0.1, 1);
    let count =
        tocsat::count(read(text + "r(0).").unwrap(), &Options::default(), &counting, &monitor).unwrap();
    let (interval, exact) = (count.interval.unwrap(), BigRational::from_integer(40_320.into()));
    assert!(interval.low <= exact && exact <= interval.high, "{interval}");
    assert!(monitor.statistics().unwrap().to_json().contains("trials_from_relaxation"));
}

#[test]
fn a_stopped_estimate_has_an_interval() {
    let stop = Stop::after(Duration::from_secs(60));
    let heard = stop.clone();
    let monitor = Monitor::new().with_stop(stop).with_listener(move |event| {
        if matches!(event, tocsat::Event::Progress(doing) if doing.starts_with("sampling")) {
            heard.request();
        }
    });
    let counting = estimating(Method::Sampling, 1e-4, 1);
    let program = read(all(0..20, |n| format!("{{x({n})}}.")) + ":- x(0), x(1).").unwrap();
    let interval =
        tocsat::count(program, &Options::default(), &counting, &monitor).unwrap().interval.unwrap();
    let exact = BigRational::from_integer((3 << 18).into());
    assert!(interval.low < exact && exact < interval.high && interval.confidence == CONFIDENCE, "{interval}");
}
