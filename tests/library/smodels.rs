//! The names that stand for edges in smodels format.

use std::process::Command;

use crate::answers;

/// Two names, and whether they make a cycle.
const PAIRS: [(&str, &str, bool); 17] = [
    ("_edge(a,b)", "_edge(b,a)", true),
    ("_edge(a,b)", "_edge(b,c)", false),
    ("_edge((1,2),f(x,y))", "_edge(f(x,y),(1,2))", true),
    (r#"_edge("a,\")",-1)"#, r#"_edge(-1,"a,\")")"#, true),
    ("_edge(a, b)", "_edge(b,a)", false),
    ("_edge(a,b,c)", "_edge(b,a)", false),
    ("_edge(,b)", "_edge(b,)", false),
    ("_edge(a,b", "_edge(b,a)", false),
    ("_edge(\"a,b)", "_edge(b,\"a)", false),
    ("_edge(a,b)x", "_edge(b,a)", true),
    ("_acyc_1_2_3", "_acyc_1_3_2", true),
    ("_acyc_1_2_3", "_acyc_7_3_2", true),
    ("_acyc_1_2_3x", "_acyc_1_3_2_9", true),
    ("_acyc_1_02_3", "_acyc_1_3_2", false),
    ("_acyc_1_-2_3", "_edge(3,-2)", true),
    ("_acyc_1_a_b", "_acyc_1_b_a", false),
    ("_acyc_2_3", "_acyc_3_2", false),
];

/// A free choice of atoms with these names.
fn choice(names: &[&str]) -> String {
    let numbers: String = (2..names.len() + 2).map(|number| format!("{number} ")).collect();
    let symbols: String = (2..).zip(names).map(|(number, name)| format!("{number} {name}\n")).collect();
    format!("3 {} {numbers}0 0\n0\n{symbols}0\nB+\n0\nB-\n0\n1\n", names.len())
}

#[test]
fn edges_must_be_acyclic_and_their_names_are_shown() {
    for (first, second, is_cycle) in PAIRS {
        let found = answers(choice(&[first, second]));
        assert_eq!(found.len(), if is_cycle { 3 } else { 4 }, "{first} {second}");
        assert!(found.contains(&first.to_owned()) && found.contains(&second.to_owned()), "{found:?}");
    }
    assert_eq!(answers(choice(&["_edge(a,a)"])), [""]);
}

#[test]
fn gringos_own_names_for_edges_stay_hidden() {
    assert_eq!(answers(choice(&["_edge(0,1)", "_acyc_0_1_0"])), ["", "", "_acyc_0_1_0"]);
}

#[test]
#[ignore = "needs clasp"]
fn edges_are_read_and_shown_as_by_clasp() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let triangle = ["_acyc_1_1_2", "_acyc_2_2_-3", "_edge(-3,1)", "_acyc_1_2_1", "_edge(x,x)", "a"];
    let pairs = PAIRS.map(|(first, second, _)| choice(&[first, second]));
    for source in pairs.into_iter().chain([choice(&triangle)]) {
        std::fs::write(&file, &source).unwrap();
        let mut clasp = Command::new("clasp");
        let output =
            clasp.args(["--parse-ext", "0", "-V0", "--out-ifs=|"]).arg(file.path()).output().unwrap();
        let sorted = |line: &str| {
            let mut symbols: Vec<&str> = line.split('|').collect();
            symbols.sort_unstable();
            symbols.join(" ")
        };
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut expected: Vec<String> =
            printed.strip_suffix("SATISFIABLE\n").unwrap().lines().map(sorted).collect();
        expected.sort();
        assert_eq!(answers(&source), expected, "{source}");
    }
}
