//! `query`, `sample` and `--given`, and what happens when the tables do not fit.

use serde_json::{Value, json};

use crate::count::reliability;
use crate::run::Folder;

const LAMP: &str = "{a; b; c}. lit :- a. lit :- b. :- not lit. #show a/0. #show c/0. #show dark : not lit.";

#[test]
fn query_prints_each_symbols_share() {
    let folder = Folder::new();
    assert_eq!(folder.pipe(&["query"], LAMP).ends_with(0), "dark\t0\na\t0.6666666666667\nc\t0.5\n");
    let weighted = folder.write("w", "a 0.9\nb 0.5").pipe(&["query", "--weights", "w", "--outf=2"], LAMP);
    let json: Value = serde_json::from_str(weighted.ends_with(0)).unwrap();
    assert_eq!(json["Probabilities"], json!({ "dark": 0, "a": 0.9473684210526, "c": 0.5 }));
    assert_eq!(
        folder.pipe(&["query"], format!("{LAMP} query(b). query(lit).")).ends_with(0),
        "b\t0.6666666666667\nlit\t1\n"
    );
}

#[test]
fn evidence_holds_for_count_query_and_sample() {
    let folder = Folder::new();
    let given =
        |command: &str, more: &[&str]| folder.pipe(&[&[command, "--given", "not b"], more].concat(), LAMP);
    assert_eq!(given("count", &[]).ends_with(0), "2\n");
    assert_eq!(given("query", &["--given", "c"]).ends_with(0), "dark\t0\na\t1\nc\t1\n");
    assert_eq!(given("sample", &["--given", "not c", "-n", "2"]).answers(), ["a", "a"]);

    assert_eq!(given("count", &["--given", "not a"]).ends_with(0), "0\n");
    given("query", &["--given", "not a"]).fails(65, "no answer set meets the evidence");
    assert_eq!(given("sample", &["--given", "not a"]).ends_with(20), "UNSATISFIABLE\n\nModels       : 0\n");
    given("count", &["--given", "typo"]).fails(65, "the evidence `typo` names no atom");
    folder
        .write("w", "a 0")
        .pipe(&["query", "--weights", "w", "--given", "a"], LAMP)
        .fails(65, "weight above zero");
    assert_eq!(
        folder
            .pipe(&["count", "--given", "-p(1, 2)", "--given", "not -p(1,3)"], "{-p(1,2); q}.")
            .ends_with(0),
        "2\n"
    );
}

#[test]
fn evidence_in_a_program_without_probabilities_is_special_only_to_questions() {
    let (folder, program) = (Folder::new(), "{a; b}. evidence(a, true).");
    assert_eq!(folder.pipe(&["count"], program).ends_with(0), "4\n");
    assert_eq!(folder.pipe(&["query"], program).ends_with(0), "a\t1\nb\t0.5\n");
    assert_eq!(folder.pipe(&["count"], "0.3::a. evidence(a, true).").ends_with(0), "0.3\n");
}

#[test]
fn a_seed_repeats_the_samples() {
    let (folder, program) = (Folder::new(), reliability(4, 4));
    let draw = |more: &[&str]| {
        folder.pipe(&[&["sample", "-n", "5"], more].concat(), &program).ends_with(10).to_owned()
    };
    let first = draw(&["--seed", "1"]);
    assert!(
        first.starts_with("Answer: 1\nup(") && first.ends_with("SATISFIABLE\n\nModels       : 5+\n"),
        "{first}"
    );
    assert_eq!(first, draw(&["--seed", "1", "-t", "1"]));
    assert!(first != draw(&["--seed", "2"]) && draw(&[]) != draw(&[]));
}

#[test]
fn query_says_when_it_normalises() {
    let folder = Folder::new();
    assert_eq!(folder.pipe(&["query"], "0.5::a. b :- \\+ a.").err, "");
    let none = folder.pipe(&["query"], "0.5::a. 0.5::b. :- a, b. query(a).");
    assert!(
        none.ends_with(0) == "a\t0.3333333333333\n"
            && none.err.contains("normalised by the weight of all answer sets, 0.75"),
        "{none:?}"
    );
    let several = folder.pipe(&["query"], "0.5::a. b :- a, \\+ c. c :- a, \\+ b. query(a).");
    assert!(
        several.ends_with(0) == "a\t0.6666666666667\n"
            && several.err.contains("has no answer set or several"),
        "{several:?}"
    );
}

/// Exactly one of many atoms, by pairs: as wide as it is long, with few answer sets.
fn wide(atoms: usize) -> String {
    let all: Vec<String> = (0..atoms).map(|a| format!("a({a})")).collect();
    let pairs: String = (0..atoms).flat_map(|a| (0..a).map(move |b| format!(":- a({a}), a({b})."))).collect();
    format!("1 {{{}}}. {pairs}", all.join("; "))
}

#[test]
fn where_the_tables_do_not_fit_other_methods_answer() {
    let folder = Folder::new();
    folder.write("p.lp", wide(200));
    folder
        .run(&["count", "p.lp", "--method", "tables"])
        .fails(65, "tables gave up: the narrowest tree found has a width");
    assert_eq!(folder.run(&["count", "p.lp"]).ends_with(0), "200\n");
    assert!(folder.run(&["query", "p.lp"]).ends_with(0).lines().all(|line| line.ends_with("\t0.005")));
    assert_eq!(folder.run(&["sample", "p.lp", "--given", "a(7)"]).answers(), ["a(7)"]);
    assert_eq!(folder.run(&["sample", "p.lp", "-n", "3"]).answers().len(), 3);
}

#[test]
fn when_no_method_is_left_the_width_and_the_remedies_are_named() {
    let run = Folder::new().pipe(&["count", "--max-memory", "3"], reliability(12, 12));
    for part in [
        "no way to count is left",
        "has width 1",
        "need more than 2 MB",
        "too many answer sets to list",
        "--max-memory",
    ] {
        run.fails(65, part);
    }
}

#[test]
#[ignore = "needs pyganak"]
fn an_outside_counter_answers_questions_too() {
    let folder = Folder::with_tools();
    let by_counter = |command: &[&str]| {
        folder.pipe(&[command, &["--method", "counter", "--counter", "pyganak"]].concat(), LAMP)
    };
    assert_eq!(by_counter(&["query"]).ends_with(0), folder.pipe(&["query"], LAMP).out);
    assert_eq!(by_counter(&["sample", "--given", "not b", "--given", "c"]).answers(), ["a c"]);
}

#[test]
fn dpll_can_also_be_asked_for_by_its_released_name() {
    for name in ["dpll", "sweep"] {
        let run = Folder::new().pipe(&["count", "--method", name, "--stats=json"], "{a; b}. :- a, b.");
        assert!(run.out == "3\n" && run.err.contains(r#""count":{"by":"sweep"}"#), "{run:?}");
    }
}
