//! The most probable answer sets, questions about the optimal ones, and the files of tests/reports/counting.

use crate::probabilities::probabilities;
use crate::run::{Folder, project_file};

const METHODS: [&str; 3] = ["tables", "dpll", "enumeration"];

fn report(name: &str) -> String {
    project_file(&format!("tests/reports/counting/{name}.lp"))
}

/// The lines of each answer: its symbols, and its probability.
fn ranks(output: &str) -> Vec<String> {
    let lines: Vec<&str> = output.lines().collect();
    let answers = lines.windows(3).filter(|three| three[0].starts_with("Answer:"));
    answers.map(|three| format!("{}, {}", three[1], three[2])).collect()
}

#[test]
fn the_most_probable_answer_sets_come_best_first_by_each_method() {
    let (folder, file) = (Folder::new(), report("most-probable"));
    let all = ["b c, Probability: 0.18", "a c, Probability: 0.08", "a b c, Probability: 0.02"];
    for method in METHODS {
        let run = |more: &[&str]| {
            folder.run(&[&["query", &file, "--most-probable", "--method", method], more].concat())
        };
        assert_eq!(ranks(run(&[]).ends_with(10)), all[..1], "{method}");
        assert_eq!(ranks(run(&["-n", "2"]).ends_with(10)), all[..2], "{method}");
        assert_eq!(ranks(run(&["-n", "0"]).ends_with(30)), all, "{method}");
        assert_eq!(ranks(run(&["--given", "a"]).ends_with(10)), all[1..2], "{method}");
        assert!(
            run(&["--given", "not a", "--given", "not b"]).ends_with(20).contains("UNSATISFIABLE"),
            "{method}"
        );
    }
    let json = folder.run(&["query", &file, "--most-probable", "--outf=2"]);
    let json: serde_json::Value = serde_json::from_str(json.ends_with(10)).unwrap();
    assert_eq!(json["Call"][0]["Witnesses"][0]["Probability"], 0.18);
    folder.run(&["query", &file, "-n", "2"]).fails(2, "--most-probable");
}

#[test]
fn a_rule_whose_body_is_false_makes_no_choice() {
    let text = "0.6::a. 0.5::b :- a. 0.5::c :- not a. 0.9::d :- not a.";
    let outcome = Folder::new().pipe(&["query", "--most-probable", "-n", "0"], text);
    let weights =
        Vec::from_iter(outcome.ends_with(30).lines().filter_map(|line| line.strip_prefix("Probability: ")));
    assert_eq!(weights, ["0.3", "0.3", "0.18", "0.18", "0.02", "0.02"]);
}

#[test]
fn a_head_that_is_a_fact_is_no_choice_wherever_it_stands() {
    for heads in ["0.4::b; 0.3::a; 0.2::c", "0.3::a; 0.4::b; 0.2::c", "0.2::c; 0.4::b; 0.3::a"] {
        let outcome = Folder::new().pipe(&["query", "--most-probable", "-n", "0"], format!("a. {heads}."));
        let mut found = ranks(outcome.ends_with(30));
        found[..2].sort();
        assert_eq!(
            found,
            ["a b, Probability: 0.4", "a, Probability: 0.4", "a c, Probability: 0.2"],
            "{heads}"
        );
    }
}

#[test]
fn the_cheapest_model_of_the_wcnf_is_the_most_probable_answer_set() {
    let folder = Folder::new();
    folder.run(&["compile", &report("most-probable"), "--format", "wcnf", "-o", "p.wcnf"]).ends_with(0);
    let file = folder.read("p.wcnf");
    let clause = |line: &str| {
        let (cost, lits) = line.split_once(' ').unwrap();
        (cost.parse::<u128>().ok(), Vec::from_iter(lits.split(' ').map(|lit| lit.parse::<i32>().unwrap())))
    };
    let clauses = Vec::from_iter(file.lines().filter(|line| !line.starts_with('c')).map(clause));
    let vars = clauses.iter().flat_map(|clause| &clause.1).map(|lit| lit.abs()).max().unwrap();
    let model =
        |bits: u32| Vec::from_iter((1..=vars).map(|var| if bits >> (var - 1) & 1 == 1 { var } else { -var }));
    let cost = |model: &Vec<i32>| -> Option<u128> {
        let violated = clauses.iter().filter(|clause| !clause.1.iter().any(|lit| model.contains(lit)));
        violated.map(|clause| clause.0).sum()
    };
    let best = (0..1 << vars).map(model).filter_map(|model| Some((cost(&model)?, model))).min().unwrap().1;
    let reply: String = best.iter().map(|lit| format!(" {lit}")).collect();
    let decoded = folder.pipe(&["decode", "p.wcnf"], format!("s OPTIMUM FOUND\nv{reply} 0\n"));
    assert_eq!(decoded.answers(), ["b c"], "{decoded:?}");
}

#[test]
fn each_question_takes_the_optimal_answer_sets_alone() {
    // Two of a, b and c are chosen at no cost above, and the lower priority then wants a.
    let program = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 0 0 3 1 2 3\n2 1 3 1 -1 2 -1 3 -1\n2 0 1 -1 1\n\
                   4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n0\n";
    let folder = Folder::new();
    folder.write("p.aspif", program).write("weights", "b 3 1\n");
    for method in METHODS {
        let run =
            |more: &[&str]| folder.run(&[more, &["p.aspif", "--opt-mode=optN", "--method", method]].concat());
        assert_eq!(run(&["count"]).ends_with(0), "2\n", "{method}");
        assert_eq!(run(&["count", "--given", "not a"]).ends_with(0), "1\n", "{method}");
        assert_eq!(
            run(&["query", "--weights", "weights"]).ends_with(0),
            "a\t1\nb\t0.75\nc\t0.25\n",
            "{method}"
        );
        let mut samples = run(&["sample", "-n", "40", "--seed", "1"]).answers();
        samples.dedup();
        assert_eq!(samples, ["a b", "a c"], "{method}");
        assert_eq!(run(&["query", "--most-probable", "--weights", "weights"]).answers(), ["a b"], "{method}");
    }
    assert_eq!(folder.run(&["count", "p.aspif"]).ends_with(0), "7\n");
}

#[test]
#[ignore = "needs gringo"]
fn the_reports_have_their_values() {
    let folder = Folder::with_tools();
    assert_eq!(folder.run(&["count", &report("optimal"), "--opt-mode=optN"]).ends_with(0), "31\n");
    let tree = folder.run(&["query", &report("tree-of-three-valued-variables"), "--method", "tables"]);
    assert_eq!(tree.ends_with(0), "x(1,a)\t0.2\n");
    let closure = folder.run(&["query", &report("uncertain-closure"), "-c", "n=4"]);
    assert!((probabilities(closure.ends_with(0))["near(1,2)"] - 0.511414528).abs() < 1e-9, "{closure:?}");
}

#[test]
fn a_head_is_a_fact_whether_or_not_a_grounder_has_made_it_one() {
    for rules in ["f. n :- not f. x :- not n.", "n :- n. x :- not n.", "f. g. x :- 2 { f; g; h }."] {
        let outcome =
            Folder::new().pipe(&["query", "--most-probable", "-n", "0"], format!("0.4::x. {rules}"));
        let found = ranks(outcome.ends_with(30));
        assert!(found.len() == 1 && found[0].ends_with("Probability: 1"), "{rules}: {found:?}");
    }
}
