//! `count`, `query` and `sample` on programs with known results, far beyond what can be listed.

use std::collections::BTreeMap;
use std::time::Duration;

use num_bigint::BigInt;
use tocsat::{BigRational, Counting, Error, Method, Monitor, Options, Program, Stop, testing};

use crate::read;

fn only(method: Method) -> Counting {
    let mut counting = Counting::default();
    counting.method = Some(method);
    counting
}

/// The count by the tables, and the statistics as JSON.
fn by_tables(program: Program) -> (BigRational, serde_json::Value) {
    let monitor = Monitor::new().with_statistics();
    let count = tocsat::count(program, &Options::default(), &only(Method::Tables), &monitor).unwrap();
    (count.value, serde_json::from_str(&monitor.statistics().unwrap().to_json()).unwrap())
}

fn integer(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

/// Links that work with some `chance`, or freely if that is empty, and all that node 0 reaches.
fn network(links: impl IntoIterator<Item = (usize, usize)>, chance: &str) -> String {
    let link = |(a, b): (usize, usize)| {
        let choice =
            if chance.is_empty() { format!("{{up({a},{b})}}.") } else { format!("{chance}::up({a},{b}).") };
        format!("{choice} r({a}) :- r({b}), up({a},{b}). r({b}) :- r({a}), up({a},{b}).\n")
    };
    links.into_iter().map(link).collect::<String>() + "r(0).\n"
}

fn grid(width: usize, height: usize) -> impl Iterator<Item = (usize, usize)> {
    let across = (0..width * height).filter(move |a| (a + 1) % width != 0).map(|a| (a, a + 1));
    across.chain((0..width * (height - 1)).map(move |a| (a, a + width)))
}

#[test]
fn a_tree_of_rings_is_counted_though_no_sweep_over_it_is_narrow() {
    // Each inner node makes a triangle with its two children, and 4 of a triangle's 8 sets connect it.
    let triangles = (0..1023).flat_map(|a| [(a, 2 * a + 1), (a, 2 * a + 2), (2 * a + 1, 2 * a + 2)]);
    let all_reached: String = (0..2047).map(|a| format!(":- not r({a}).")).collect();
    let (count, statistics) = by_tables(read(network(triangles, "") + &all_reached).unwrap());
    assert_eq!(count, integer(BigInt::from(4).pow(1023)));
    assert!(statistics["tables"]["width"].as_u64() <= Some(4), "{statistics}");
}

#[test]
fn symmetric_rules_give_partitions_and_no_more() {
    // The connected graphs on 7 labelled nodes (OEIS A001187). Six nodes and a source have 877 partitions.
    let pairs = (0..7).flat_map(|a| (0..a).map(move |b| (b, a)));
    let all_reached: String = (0..7).map(|a| format!(":- not r({a}).")).collect();
    let (count, statistics) = by_tables(read(network(pairs, "") + &all_reached).unwrap());
    assert_eq!(count, integer(1_866_256));
    assert!(statistics["tables"]["largest_table"].as_u64() <= Some(877), "{statistics}");
}

#[test]
fn acyclic_graphs_are_counted() {
    // The acyclic digraphs on 5 labelled nodes (OEIS A003024).
    let mut program = Program::new();
    for (from, to) in (0..5).flat_map(|a| (0..5).map(move |b| (a, b))).filter(|(a, b)| a != b) {
        let arc = program.hidden_atom();
        program.choice(&[arc], &[]);
        program.edge(from, to, &[arc.into()]);
    }
    assert_eq!(by_tables(program).0, integer(29_281));
}

#[test]
fn a_long_sum_is_one_field() {
    let atoms: Vec<String> = (0..200).map(|n| format!("a({n})")).collect();
    let (count, statistics) = by_tables(read(format!("100 {{{}}} 100.", atoms.join("; "))).unwrap());
    assert_eq!(count, (0..100).map(|n| BigRational::new((200 - n).into(), (n + 1).into())).product());
    assert!(statistics["tables"]["width"].as_u64() <= Some(4), "{statistics}");
}

#[test]
fn two_variables_of_many_values_are_two_fields() {
    let values = Vec::from_iter((0..40).map(|k| format!("x({k})"))).join("; ");
    let mut text = format!("1 {{{values}}} 1. {{stay}}. :- not z.");
    for (k, next) in (0..40).map(|k| (k, (k + 1) % 40)) {
        text += &format!("y({k}) :- x({k}), stay. y({next}) :- x({k}), not stay. z :- x({k}), y({k}).");
    }
    let (count, statistics) = by_tables(read(text).unwrap());
    assert_eq!(count, integer(40));
    assert!(statistics["tables"]["width"].as_u64() <= Some(5), "{statistics}");
}

#[test]
fn heads_with_other_causes_leave_the_tables_small() {
    // If any a(n) holds, some a(0) follows in the end.
    let heads = |n: usize| Vec::from_iter((0..n).map(|k| format!("1/{n}::a({k})"))).join("; ");
    let text: String = (1..=12).map(|n| format!("0.5::a({n}). {} :- a({n}).", heads(n))).collect();
    let (count, statistics) = by_tables(read(text + ":- not a(0).").unwrap());
    assert_eq!(count, BigRational::new(4095.into(), 4096.into()));
    assert!(statistics["tables"]["largest_table"].as_u64() <= Some(1 << 12), "{statistics}");
}

#[test]
fn a_long_recursive_sum_follows_the_tree() {
    // Leaves are written in an order that jumps about a tree, whose inner nodes also need the sum.
    let leaves: Vec<String> = (0..64).map(|n| format!("on({})", 63 + n * 37 % 64)).collect();
    let mut text = format!("{{spark}}. hub :- spark. hub :- 3 {{{}}}. :- not hub.", leaves.join("; "));
    text += "on(0) :- hub.";
    text.extend((1..127).map(|n| format!("{{link({n})}}. on({n}) :- on({}), link({n}).", (n - 1) / 2)));
    assert_eq!(by_tables(read(text).unwrap()).0, integer(BigInt::from(2).pow(126)));
}

#[test]
fn long_exact_weights_agree_with_the_polynomial_that_short_ones_give() {
    let text = network(grid(5, 12), "") + ":- not r(59).";
    let weighed = |when_true: &BigInt, when_false: &BigInt| {
        let mut program = read(&text).unwrap();
        let file: String =
            grid(5, 12).map(|(a, b)| format!("up({a},{b}) {when_true} {when_false}\n")).collect();
        testing::weigh(&mut program, file.as_bytes()).unwrap();
        by_tables(program)
    };
    // With a weight beyond all coefficients, these are the digits of the count. They give it for any other weight.
    let (base, long) = (BigInt::from(2).pow(104), BigInt::from(7).pow(500));
    let (packed, (count, statistics)) = (weighed(&base, &1.into()).0.to_integer(), weighed(&long, &1.into()));
    assert_eq!(
        count,
        integer((0..=103).map(|k| &packed / base.pow(k) % &base * long.pow(k)).sum::<BigInt>())
    );
    assert!(statistics["shortcuts"]["counts_by_residues"].as_u64() > Some(0), "{statistics}");
}

#[test]
fn large_joins_give_the_same_on_any_number_of_threads() {
    let text = network(grid(7, 7), "0.5") + ":- not r(48). #show up/2.";
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let samples = tocsat::sample(
                read(&text).unwrap(),
                &Options::default(),
                &Counting::default(),
                5,
                &Monitor::new(),
            );
            (
                by_tables(read(&text).unwrap()).0,
                samples.unwrap().take(3).map(Result::unwrap).collect::<Vec<_>>(),
            )
        })
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    let text = network((0..1500).map(|a| (a, a + 1)), "0.1") + "query(r(1500)). query(r(1)).";
    let marginals =
        tocsat::query(read(text).unwrap(), &Options::default(), &only(Method::Tables), &Monitor::new());
    let printed: Vec<String> =
        marginals.unwrap().iter().map(|marginal| format!("{} {marginal}", marginal.symbol)).collect();
    assert_eq!(printed[1], "r(1) 0.1");
    assert!(["r(1500) 1e-1500", "r(1500) 9.999999999999e-1501"].contains(&&*printed[0]), "{printed:?}");
}

#[test]
fn samples_follow_the_weights_by_each_method() {
    let text = network(grid(3, 2), "")
        + ":- not r(5). {extra}. far :- r(2), r(3). #show up/2. #show extra/0. #show far/0. #show r/1.";
    let mut program = read(text).unwrap();
    let answers = tocsat::reference::answer_sets(&program, false).unwrap();
    testing::weigh(&mut program, b"up(0,1) 0.8\nextra 3 1\nr(4) 1 2").unwrap();
    let weight = |symbols: &[String]| {
        let has = |name: &str| symbols.iter().any(|symbol| symbol == name);
        [("up(0,1)", 0.8, 0.2), ("extra", 3.0, 1.0), ("r(4)", 1.0, 2.0)]
            .map(|(name, a, b)| if has(name) { a } else { b })
            .iter()
            .product::<f64>()
    };
    let total: f64 = answers.iter().map(|answer| weight(&answer.symbols)).sum();
    for method in [Method::Tables, Method::Enumeration, Method::DPLL] {
        let (draws, mut seen) = (20_000, BTreeMap::<Vec<String>, f64>::new());
        let samples =
            tocsat::sample(program.clone(), &Options::default(), &only(method), 11, &Monitor::new()).unwrap();
        for mut answer in samples.take(draws).map(Result::unwrap) {
            answer.symbols.sort();
            *seen.entry(answer.symbols).or_default() += 1.0;
        }
        let mut chi_squared = 0.0;
        for answer in &answers {
            let expected = draws as f64 * weight(&answer.symbols) / total;
            chi_squared += (seen.remove(&answer.symbols).unwrap_or(0.0) - expected).powi(2) / expected;
        }
        // Four standard deviations from the mean, to either side.
        let freedom = answers.len() as f64 - 1.0;
        assert!(
            seen.is_empty() && (chi_squared - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
            "{method:?}: {chi_squared}"
        );
    }
}

/// Wide, with far too many answer sets to list.
fn dense() -> Program {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text: String = (0..400).map(|n| format!("{{a({n})}}.")).collect();
    text.extend((0..600).map(|_| {
        format!(
            ":- a({}), not a({}), a({}), not a({}).",
            rng.u32(..400),
            rng.u32(..400),
            rng.u32(..400),
            rng.u32(..400)
        )
    }));
    read(text).unwrap()
}

#[test]
fn each_method_ends_when_it_is_stopped() {
    let pigeons = (0..13).flat_map(|p| (0..12).map(move |h| (p, h)));
    let mut text: String =
        pigeons.clone().map(|(p, h)| format!("{{x({p},{h})}}. in({p}) :- x({p},{h}).")).collect();
    text.extend(
        pigeons.flat_map(|(p, h)| (0..p).map(move |q| format!(":- x({p},{h}), x({q},{h}). :- not in({p})."))),
    );
    let mut options = Options::default();
    options.simplify = false;
    let cases = [
        (Method::Enumeration, read(text).unwrap()),
        (Method::DPLL, dense()),
        (Method::Tables, read(network(grid(14, 14), "") + ":- not r(195).").unwrap()),
    ];
    for (method, program) in cases {
        let monitor = Monitor::new().with_stop(Stop::after(Duration::from_millis(200)));
        let result = tocsat::count(program, &options, &only(method), &monitor);
        assert!(matches!(result, Err(Error::TimeLimit)), "{method:?}: {result:?}");
    }
    let stop = Stop::new();
    stop.request();
    let result = tocsat::count(dense(), &options, &Counting::default(), &Monitor::new().with_stop(stop));
    assert!(matches!(result, Err(Error::Stopped)), "{result:?}");
}
