//! `--approximate` and `--part`.

use serde_json::Value;

use crate::run::Folder;

/// Node 0 reaches node 39 in a complete graph, which no exact method can take. The probability is almost 1.
fn wide_network() -> String {
    let pairs = (0..40).flat_map(|a| (0..a).map(move |b| (b, a)));
    let link =
        |(a, b)| format!("0.5::up({a},{b}). r({a}) :- r({b}), up({a},{b}). r({b}) :- r({a}), up({a},{b}).\n");
    pairs.map(link).collect::<String>() + "r(0). both :- r(39), up(1,2).\n"
}

/// The lower end, the estimate, the upper end and the confidence.
fn estimate(out: &str) -> [f64; 4] {
    let words = Vec::from_iter(out.split_whitespace());
    let ["between", low, "and", high, "with", "probability", confidence, "approximate", "count:", value] =
        words[..]
    else {
        panic!("{out}")
    };
    assert_eq!(out.lines().count(), 3);
    [low, value, high, confidence].map(|number| number.parse().unwrap())
}

#[test]
fn a_wide_program_gets_an_interval_with_nothing_installed() {
    let folder = Folder::new();
    folder.write("p.lp", wide_network() + "query(both).");
    let arguments = ["p.lp", "--approximate=0.05", "--confidence", "0.999", "--seed", "1"];
    let count =
        || folder.run(&[&["count", "--given", "both"], &arguments[..]].concat()).ends_with(0).to_owned();
    let [low, value, high, confidence] = estimate(&count());
    assert!(low < 0.5 && 0.5 < high && high <= 1.05 * value && value <= 1.05 * low && confidence == 0.999);
    assert_eq!(count(), count());

    let out = folder.run(&[&["query"], &arguments[..]].concat()).ends_with(0).to_owned();
    let cells = Vec::from_iter(out.trim_end().split('\t').skip(1).map(|cell| cell.parse::<f64>().unwrap()));
    assert!(
        matches!(cells[..], [value, low, high] if low < value && value < high && low < 0.5 && 0.5 < high),
        "{out}"
    );
    let json: Value = folder.run(&[&["query", "--outf=2"], &arguments[..]].concat()).out.parse().unwrap();
    assert_eq!(json["Intervals"]["both"], serde_json::json!(cells[1..]));
}

#[test]
fn an_exact_result_is_printed_as_exact_and_a_failed_count_names_the_flag() {
    let folder = Folder::new();
    folder.write("small.lp", "{a; b}.").write("wide.lp", wide_network() + ":- not both.");
    assert_eq!(folder.run(&["count", "small.lp", "--approximate"]).ends_with(0), "4\n");
    assert_eq!(folder.run(&["query", "small.lp", "--approximate"]).ends_with(0), "a\t0.5\nb\t0.5\n");
    folder.run(&["count", "wide.lp", "--time-limit", "0.5"]).fails(1, "--approximate");
    folder.run(&["count", "wide.lp", "--method", "tables", "--max-memory", "1"]).fails(65, "--approximate");
    folder.run(&["count", "small.lp", "--method", "sampling"]).fails(65, "needs --approximate");
    for bad in [
        &["--approximate=0"][..],
        &["--approximate", "--confidence=1"],
        &["--confidence=0.9"],
        &["--part=0/2"],
    ] {
        folder.run(&[&["count", "small.lp"], bad].concat()).ends_with(2);
    }
}

#[test]
fn the_time_limit_gives_the_interval_so_far_and_with_no_estimator_there_are_sure_bounds() {
    let folder = Folder::new();
    folder.write("wide.lp", wide_network() + ":- not both.");
    let run =
        folder.run(&["count", "wide.lp", "--approximate=0.0001", "--confidence=0.9999", "--time-limit=3"]);
    let [low, _, high, _] = estimate(run.ends_with(0));
    assert!(low < 0.5 && 0.5 < high && run.err.contains("warning"), "{run:?}");
    let run = folder.write("p.lp", "{a; b; c}. :- a, b.").run(&[
        "count",
        "p.lp",
        "--approximate",
        "--method=hashing",
    ]);
    assert_eq!(estimate(run.ends_with(0)), [0.0, 0.0, 8.0, 1.0]);
    assert!(run.err.contains("sure bounds") && run.err.contains("pip install pyapproxmc"), "{run:?}");
}

#[test]
fn with_no_answer_set_there_are_no_probabilities() {
    let folder = Folder::new();
    let estimate = |command: &str, text: &str, more: &str| {
        folder.pipe(&[command, "--approximate", "--method=sampling", more], text)
    };
    assert_eq!(estimate("count", "{a}. b. :- b.", "--seed=1").ends_with(0), "0\n");
    estimate("query", "{a}. b. :- b.", "--seed=1").fails(65, "no answer set");
    let run =
        estimate("query", "{a; b}. :- a, b. :- a, not b. :- not a, b. :- not a, not b.", "--time-limit=0.5");
    assert!(run.status != 0 && run.out.is_empty(), "{run:?}");
    folder.pipe(&["count", "--approximate=1e-7"], "{a}.").fails(65, "at least 0.0001");
}

#[test]
fn an_external_atom_that_has_a_rule_stays_defined_in_every_way_to_count() {
    let folder = Folder::new();
    // `#external e. [free]  {a}.  e :- a.`
    folder
        .write("p.aspif", "asp 1 0 0\n5 2 0\n1 1 1 1 0 0\n1 0 1 2 0 1 1\n4 1 a 1 1\n0\n")
        .write("w", "a 0\n");
    for option in ["--part=1/2", "--part=2/2", "--weights=w"] {
        assert_eq!(folder.run(&["count", "p.aspif", option]).ends_with(0), "1\n", "{option}");
    }
    // A disjunction defines atom 1, but none of its shifted rules would. If that atom were true, the edges had a cycle.
    let shifted = "asp 1 0 0\n5 1 1\n1 0 1 3 0 1 1\n1 0 3 1 5 2 0 3 3 -4 -2\n1 0 1 4 1 -1 2 -4 1 1 0\n8 4 0 1 3\n8 0 4 0\n0\n";
    assert_eq!(folder.pipe(&["count"], shifted).ends_with(0), "1\n");
    let run = folder.pipe(&["count", "--approximate", "--method=sampling", "--time-limit=5"], shifted);
    assert_eq!(estimate(run.ends_with(0))[1], 1.0);
}

#[test]
fn the_fingerprint_of_a_part_tells_projections_apart() {
    let fingerprint = |shown: u32| {
        let text = format!("asp 1 0 0\n1 1 2 1 2 0 0\n4 1 a 1 {shown}\n0\n");
        let run = Folder::new().pipe(&["count", "--project", "--part=1/2", "--stats=json"], text);
        let stats: Value = run.err.parse().unwrap();
        stats["part"]["fingerprint"].as_str().unwrap().to_owned()
    };
    assert_eq!(fingerprint(1), fingerprint(1));
    assert_ne!(fingerprint(1), fingerprint(2));
}

#[test]
fn the_program_approxmc_gets_the_guarantee_and_its_failure_leaves_the_others() {
    let folder = Folder::new();
    folder.write("p.lp", "{a; b; c; d; e; f; g; h; i; j}. :- a, b.");
    folder.tool("approxmc", "echo \"$@\" >> calls; echo 's mc 768'");
    let run = folder.run(&["count", "p.lp", "--approximate=0.5", "--method=hashing"]);
    assert_eq!(estimate(run.ends_with(0)), [514.0, 768.0, 1148.0, 0.95]);
    assert!(folder.read("calls").contains("--epsilon 0.495 --delta 0.006"), "{}", folder.read("calls"));
    let run = folder.tool("approxmc", "exit 3").run(&["count", "p.lp", "--approximate", "--method=hashing"]);
    assert!(run.ends_with(0).contains("probability 1\n") && run.err.contains("exit status: 3"), "{run:?}");
}

#[test]
#[ignore = "needs python3 with pyapproxmc"]
fn a_named_approxmc_counts_free_atoms() {
    let folder = Folder::with_tools();
    let count = |text: &str, more: &[&str]| {
        let out = folder
            .pipe(&[&["count", "--counter", "approxmc", "--method", "counter"], more].concat(), text)
            .out;
        out.strip_prefix("approximate count:\n").unwrap().trim().parse::<f64>().unwrap()
    };
    let free = Vec::from_iter((0..20).map(|n| format!("free({n})"))).join("; ");
    let ratio = count(&format!("{{a; b; {free}}}. :- a, b."), &[]) / f64::from(3 << 20);
    assert!((1.0 / 1.8..1.8).contains(&ratio), "{ratio}");
    assert_eq!(count("{a; b}. :- a. :- b. #show a/0.", &["--project", "--no-simplify"]), 1.0);
    assert_eq!(count("{a; b}. :- a, b. :- not a. :- not b.", &["--no-simplify"]), 0.0);
    assert_eq!(count("0.25::a. 0.5::b. :- a, b.", &[]), 0.875);
    let query = ["query", "--approximate", "--counter=approxmc", "--method=hashing"];
    let run = folder.pipe(&query, "{a; b}. :- a, b. :- a, not b. :- not a, b.");
    assert_eq!(run.ends_with(0), "a\t0\t0\t0\nb\t0\t0\t0\n");
}

#[test]
fn parts_add_up_and_are_the_same_at_each_thread_count() {
    let folder = Folder::new();
    let cell =
        |n: usize| format!("{{x({n})}}. :- x({n}), x({}). :- x({n}), x({}).\n", (n + 1) % 36, (n + 6) % 36);
    folder.write("p.lp", (0..36).map(cell).collect::<String>());
    let count = |more: &[&str]| {
        folder.run(&[&["count", "p.lp"], more].concat()).ends_with(0).trim().parse::<u64>().unwrap()
    };
    for of in [1, 2, 7] {
        let parts = |threads| {
            Vec::from_iter(
                (1..=of).map(|number| count(&["--part", &format!("{number}/{of}"), "-t", threads])),
            )
        };
        assert_eq!(parts("1").iter().sum::<u64>(), count(&[]));
        assert!(parts("1") == parts("3") && parts("1").iter().all(|&part| part > 0));
    }
    let run = folder.write("p.lp", "asp 1 0 0\n1 1 1 1 0 0\n2 0 1 1 1\n0\n").run(&[
        "count",
        "p.lp",
        "--part=1/2",
        "--opt-mode=optN",
    ]);
    run.fails(65, "an optimum of its own");
}
