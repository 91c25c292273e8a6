//! `explain` and `--stats`.

use serde_json::Value;

use crate::run::{Folder, project_file};

const LOOP: &str = "{s; t}. a :- s. a :- 2 {b; t; not s}. b :- a. c :- a, not t. :- c, s.";

#[test]
fn explain_gives_the_formulas_with_names() {
    let run = Folder::new().pipe(&["explain", "--unique", "--no-simplify", "--ranking", "binary"], LOOP);
    let expected = [
        "s is free",
        "c <-> a and not t",
        "% Component 1: {a, b}, by binary ranks",
        "a <-> int(a,1) or int(a,2)",
        "  int(a,2) <-> 2 <= {dep(a,b); t; not s}",
        "  ext(a,2) <-> 2 <= {false; t; not s}",
        "  int(a,2) -> ext(a,2) or not (2 <= {gap(a,b); t; not s})",
        "  gap(b,a) <-> a and x[b] > x[a] + 1",
        "  not a -> x[a] = 3",
        "not (c and s)",
    ];
    for line in expected {
        assert!(run.ends_with(0).lines().any(|other| other == line), "{line}\n{}", run.out);
    }
    let edges = Folder::new().pipe(&["explain"], "asp 1 0 0\n1 1 2 1 2 0 0\n8 0 1 1 1\n8 1 0 1 2\n0\n").out;
    assert!(
        edges.contains("int(#acyclic_from(0),1) <-> 1 <= {dep(#acyclic_from(0),#acyclic_from(1)); not #1}"),
        "{edges}"
    );
    let weak = Folder::new().pipe(&["explain"], LOOP).out;
    assert!(weak.contains("\nb = a\n") && weak.contains("\n  s -> a\n") && !weak.contains("gap"), "{weak}");
}

#[test]
fn dot_boxes_the_components() {
    let dot = Folder::new()
        .pipe(&["explain", "--dot", "--ranking", "unary"], "{s}. p(\"x\") :- q. q :- p(\"x\"). q :- s.")
        .out;
    let cluster = "  subgraph cluster_1 {\n    label=\"component 1: unary ranks\";\n    n2 [label=\"p(\\\"x\\\")\"];\n    n3 [label=\"q\"];\n  }\n";
    assert_eq!(
        dot,
        format!(
            "digraph dependencies {{\n{cluster}  n1 [label=\"s\"];\n  n2 -> n3;\n  n3 -> n1;\n  n3 -> n2;\n}}\n"
        )
    );
}

#[test]
fn dot_has_the_edges_of_a_head_cycle() {
    let dot = Folder::new().pipe(&["explain", "--dot"], "a; b. a :- b. b :- a.").out;
    assert!(dot.contains("  n1 -> n2;\n  n2 -> n1;\n"), "{dot}");
}

#[test]
fn statistics_go_to_standard_error_and_add_up() {
    let (folder, file) = (Folder::new(), project_file("examples/power.lp"));
    let (plain, json) = (folder.run(&["compile", &file]), folder.run(&["compile", "--stats=json", &file]));
    assert_eq!((&plain.out, &*plain.err), (&json.out, ""));
    let stats: Value = serde_json::from_str(&json.err).unwrap();
    assert!(
        plain.out.contains(&format!("p cnf {} {}\n", stats["cnf"]["variables"], stats["cnf"]["clauses"]))
    );
    let parts = ["completion", "ranks", "bounds"].map(|part| stats["clauses"][part].as_u64().unwrap());
    assert!(parts.iter().all(|&part| part > 0) && stats["cnf"]["clauses"] == parts.iter().sum::<u64>());
    assert_eq!(
        (&stats["program"]["atoms"], &stats["components"]["largest"][0]["atoms"]),
        (&8.into(), &3.into())
    );
    let text = folder.run(&["solve", "--stats", &file]).err;
    assert!(["elimination circuit", "booleanize", "solve"].iter().all(|word| text.contains(word)), "{text}");
}

#[test]
#[ignore = "needs script, from util-linux"]
fn progress_shows_on_a_terminal_and_only_there() {
    let folder = Folder::with_tools();
    folder.write("p.lp", crate::run::hard_program(14) + ":- relax.");
    let command = format!("TERM=xterm '{}' solve p.lp --time-limit 2", crate::run::TOCSAT);
    assert!(
        folder
            .run_program("script", &["-qc", &format!("stty cols 80; {command}"), "/dev/null"], "")
            .out
            .contains("solving")
    );
    assert_eq!(folder.run_program("sh", &["-c", &command], "").err, "");
}
