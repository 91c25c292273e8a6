//! The command `why`.

use serde_json::{Value, json};

use crate::grounders::{clingo_6, each_grounder};
use crate::run::{Folder, TOCSAT, hard_program, project_file};

const GRAPH: &str = include_str!("../../examples/graph.lp");

fn why(text: &str, arguments: &[&str], status: i32) -> String {
    let run = Folder::with_tools().write("p.lp", text).run(&[&["why", "p.lp"], arguments].concat());
    assert!(!run.out.contains("__"), "{run:?}");
    run.ends_with(status).to_owned()
}

#[track_caller]
fn has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

fn instances(json: &str, key: &str) -> Vec<String> {
    let json: Value = json.parse().unwrap();
    json[key].as_array().unwrap().iter().map(|each| each["Instance"].as_str().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs gringo, clingo, python3 with clingo, and python-with-clingo-6"]
fn the_rota_has_the_same_conflict_under_each_grounder() {
    for (name, folder) in each_grounder().into_iter().chain(clingo_6()) {
        folder.write("rota.lp", std::fs::read(project_file("tests/reports/rota.lp")).unwrap());
        let out = folder.run(&["why", "rota.lp", "--outf=2"]).ends_with(20).to_owned();
        let bound = json!({
            "File": "rota.lp",
            "Line": 3,
            "Statement": "1 { work(N,D) : nurse(N) } 1 :- day(D).",
            "Instance": "1 { work(N,2) : nurse(N) } 1 :- day(2).",
        });
        assert_eq!(out.parse::<Value>().unwrap()["Conflict"][0], bound, "{name}");
        let mut constraints = instances(&out, "Conflict").split_off(1);
        constraints.sort();
        assert_eq!(constraints, [":- work(ann,2), off(ann,2).", ":- work(bob,2), off(bob,2)."], "{name}");
        has(&instances(&out, "Facts").join(" "), &["off(ann,2).", "off(bob,2)."]);
    }
}

#[test]
#[ignore = "needs gringo"]
fn the_picture_in_the_manual_is_what_is_printed() {
    let folder = Folder::with_tools();
    folder.write("rota.lp", std::fs::read(project_file("examples/rota.lp")).unwrap());
    let picture = folder.run(&["why", "rota.lp", "--dot"]).out;
    assert_eq!(picture.matches("shape=box").count(), 3, "{picture}");
    let labels = picture.split("label=\"").skip(1).map(|rest| rest.split(['"', '\\']).next().unwrap());
    for label in labels {
        assert!(include_str!("../../docs/why.svg").contains(&label.replace('-', "&#45;")), "{label}");
    }
}

#[test]
#[ignore = "needs gringo"]
fn a_contradiction_of_the_grounder_is_followed_to_its_facts() {
    let out =
        why("bad :- not ok.\nok :- not broken(_).\nbroken(3). broken(4,4).\n:- bad.", &["--outf=2"], 20);
    assert_eq!(instances(&out, "Conflict"), [":- bad."]);
    assert_eq!(instances(&out, "Facts"), ["broken(3)."]);
    let text = "n(a;b). off(a). off(b).\n1 { work(N) : n(N), not off(N) }.";
    has(&why(text, &[], 20), &["p.lp:2:", "p.lp:1: off(a). off(b).", "so this element has no instance"]);
}

#[test]
#[ignore = "needs gringo"]
fn with_no_constraint_to_blame_the_conflict_is_a_loop() {
    let text = "n(1..3). {x}. :- x.\nq :- not r. r :- not q.\np(X) :- n(X), not p(X\\3+1).";
    has(&why(text, &[], 20), &["a loop through `not`", "p.lp:3:", "with X=3"]);
    assert_eq!(instances(&why(text, &["--outf=2"], 20), "Conflict").len(), 3);
    has(
        &why("{a}. :- not a.\nf :- a, not f.", &[], 20),
        &["p.lp:1: :- not a.", "loop through `not`:\n\np.lp:2:"],
    );
    // No loop is odd here, but the disjunction excludes with no `not`.
    has(&why("a; b. a :- not c. c :- not a. b :- not d. d :- not b. a :- b. b :- a.", &[], 10), &["a", "b"]);
}

#[test]
#[ignore = "needs gringo"]
fn a_given_literal_is_a_member_of_the_conflict_or_holds() {
    let out = why(GRAPH, &["--given", "pick(1)", "--given", "pick(2)", "--given", "many", "--outf=2"], 20);
    let conflict = &out.parse::<Value>().unwrap()["Conflict"];
    assert_eq!(
        conflict.as_array().unwrap()[1..],
        [json!({"Instance": "pick(1)"}), json!({"Instance": "pick(2)"})]
    );
    assert_eq!(why(GRAPH, &["--given", "pick(3)"], 10), "This answer set has `pick(3)`:\npick(3)\n");
    has(&why(GRAPH, &["--atom", "reach(6)"], 20), &["No answer set has `reach(6)`", "unfounded loop"]);
    has(&why("{a(1..2)}. s(S) :- S = #sum{ 2*X : a(X) }.", &["--given", "s(3)"], 20), &["can never hold"]);
}

#[test]
#[ignore = "needs gringo"]
fn an_absent_atom_has_its_reasons() {
    has(&why(GRAPH, &["--atom", "not raech(6)"], 10), &["no rule defines raech/1", "is reach/1"]);
    has(
        &why(GRAPH, &["--atom", "not all"], 10),
        &["fails at pick(X) : start(X)", "does not choose the atom"],
    );
    has(&why("v(X+1) :- n(X), X > 2. n(1).", &["--atom", "not v(2)"], 10), &["with X=1  fails at 1 > 2"]);
}

#[test]
#[ignore = "needs gringo"]
fn includes_constants_externals_and_classical_negation_keep_their_places() {
    let folder = Folder::with_tools();
    folder.write("items.lp", "\nitem(1..k).");
    folder.write("p.lp", "#include \"items.lp\".\n#external on. [true]\na(X); -a(X) :- item(X), on.\n#show.");
    let run = folder.run(&["why", "p.lp", "-c", "k=3", "--atom", "-a(3)"]);
    has(
        run.ends_with(10),
        &["-a(3)  chosen by p.lp:3:", "item(3)  fact at items.lp:2", "external at p.lp:2"],
    );
    has(&why("{a}. {-a}. :- not a. :- not -a.", &[], 20), &["classical negation: :- a, -a."]);
    has(&why("e(1,2;2,1). o(X,Y) :- e(X,Y).\n#edge (X,Y) : o(X,Y).", &[], 20), &["#edge (2,1) : o(2,1)."]);
}

#[test]
#[ignore = "needs gringo"]
fn probabilities_are_explained_in_both_languages() {
    let text =
        "0.3::rain.\n0.9::wet(X) :- rain, lawn(X).\nlawn(1).\nevidence(wet(1),true).\nevidence(rain,false).";
    for language in ["clingo", "problog"] {
        let out = why(text, &["--language", language], 20);
        has(&out, &["p.lp:4: evidence(wet(1),true).", "p.lp:5:", "p.lp:2: 0.9::wet(X)", "p.lp:3: lawn(1)."]);
        let out = why(text.rsplit_once('\n').unwrap().0, &["--language", language, "--atom", "wet(1)"], 10);
        has(&out, &["wet(1)  drawn by p.lp:2:", "rain  drawn by p.lp:1: 0.3::rain."]);
    }
}

#[test]
#[ignore = "needs gringo"]
fn a_choice_with_an_undefined_bound_is_gone_as_it_is_for_the_grounder() {
    for text in ["{ a } n-1.", "c(0). { a } 10/C :- c(C).", "1 { a } 2..1."] {
        has(&why(&format!("{text}\n:- not a."), &[], 20), &["p.lp:2: :- not a.", "fails at"]);
        why(text, &["--atom", "a"], 20);
    }
    has(&why("2 { q(1); p(Z) : q(Z) }.", &[], 20), &["ground rule:"]);
}

#[test]
#[ignore = "needs gringo"]
fn a_conflict_has_the_facts_behind_each_kind_of_condition() {
    let blocked = "off(1). d(1). w(X) :- d(X), not off(X).";
    for (text, fact) in [
        (&*format!("{blocked} idle :- not w(_). :- idle."), "off(1)."),
        (&format!("{blocked} idle :- #count{{ X : w(X) }} < 1. :- idle."), "off(1)."),
        ("n(1..3). large :- not #count{ X : n(X) } <= 2. :- large.", "n(3)."),
        ("a. b :- not not a. :- b.", "a."),
        ("a. 2 { not a; b }.", "a."),
        ("e(a). p(1). :- p(1..2), e(_).", "e(a)."),
        ("e(1,2). e(2,2). v(X); v(Y) :- e(X,Y). :- v(2).", "e(2,2)."),
        ("d(1). p(X) : d(X). :- p(1).", "d(1)."),
    ] {
        let out = why(text, &["--outf=2"], 20);
        assert!(
            instances(&out, "Facts").iter().any(|each| each == fact) && !out.contains("not found"),
            "{text}\n{out}"
        );
    }
}

#[test]
#[ignore = "needs gringo"]
fn aggregates_fail_with_their_true_values_and_can_be_on_loops() {
    let not = |text: &str, atom: &str| why(text, &["--atom", &format!("not {atom}")], 10);
    has(&not("n(a). { x(1..3) } :- n(_).", "x(2)"), &["does not choose the atom"]);
    has(&not("e(a). p(1..2). q :- p(1..2), #count{ 1 : e(_) } > 5.", "q"), &["whose value is 1"]);
    has(&not("d(1..2). c :- 4 { #true : d(X), d(Y) }.", "c"), &["whose value is 1"]);
    has(
        &not("d(1). e(1,1). p(Z) :- d(Z), d(X), X = #count{ Y : e(X,Y), f }.", "p(1)"),
        &["whose value is 0"],
    );
    has(&not("a :- 1 { b }. b :- a.", "a"), &["unfounded loop: a, b"]);
    has(&not("a :- b : c. b :- a. c.", "a"), &["unfounded loop: a, b"]);
    has(&not("p(X) :- n(X), 1 { p(X+1) }. n(1..3).", "p(1)"), &["fails at n(4)"]);
    has(&not("p(X) :- 1 { p(X+1) }, X = 1..50.", "p(1)"), &["not p(2)"]);
}

#[test]
#[ignore = "needs gringo"]
fn ground_input_has_its_sums_and_each_of_its_constraints() {
    let folder = Folder::with_tools();
    let ground = |format: &str, text: &str| folder.run_program("gringo", &["-o", format], text).out;
    let aspif = ground("intermediate", "{a; b; c}. d :- 2 {a; b; c}.");
    has(
        folder.pipe(&["why", "--atom", "d"], &aspif).ends_with(10),
        &["d  by d :- 2 { a; b; c }.", "chosen by"],
    );
    assert!(!folder.pipe(&["why", "--atom", "not d"], &aspif).ends_with(10).contains("loop"));
    let smodels = ground("smodels", "{a; b; c}. :- a. :- not a. :- b. :- c.");
    let mut conflict = instances(folder.pipe(&["why", "--outf=2"], smodels).ends_with(20), "Conflict");
    conflict.sort();
    assert_eq!(conflict, [":- a.", ":- not a."]);
}

#[test]
fn aspif_has_ground_rules_and_no_numbers() {
    // {a}. hidden :- a. :- hidden. :- not a.
    let aspif = "asp 1 0 0\n1 1 1 71 0 0\n1 0 1 72 0 1 71\n1 0 0 0 1 72\n1 0 0 0 1 -71\n4 1 a 1 71\n0\n";
    let out = Folder::new().pipe(&["why"], aspif).ends_with(20).to_owned();
    has(&out, &["ground rule: :- not a."]);
    assert!(!out.contains('7') && !out.contains('#'), "{out}");
}

#[test]
#[ignore = "needs gringo"]
fn a_large_conflict_is_grouped_and_a_long_derivation_goes_on_at_the_margin() {
    let pigeons = "p(1..11). h(1..10).\n1 { in(P,H) : h(H) } :- p(P).\n:- in(P,H), in(Q,H), P < Q.\n:- in(1,1), in(1,2).";
    let out = why(pigeons, &[], 20);
    has(&out, &["These 561 cannot", "545 more instances, 550 in all"]);
    assert!(out.lines().count() < 30 && !out.contains("p.lp:4"), "{out}");
    let out = why("n(0). n(X+1) :- n(X), X < 20000.", &["--atom", "n(20000)"], 10);
    has(&out, &["n(0)  fact at p.lp:1", "see below"]);
    assert!(out.lines().skip(2).all(|line| line.len() < 120));
}

#[test]
fn at_the_time_limit_there_is_the_conflict_so_far_or_an_error() {
    let folder = Folder::new();
    folder.write("hard.lp", hard_program(16) + ":- relax.");
    folder.run(&["why", "hard.lp", "--time-limit", "0.5"]).fails(1, "the time limit was reached before");
    // This solver refutes once, and then never answers.
    folder.tool("once", "[ -e asked ] && exec sleep 100; touch asked; echo 's UNSATISFIABLE'; exit 20");
    folder.write("p.lp", "{a; b}.\n:- a.\n:- not a.\n:- b.");
    let run = folder.run(&["why", "p.lp", "--solver", "once", "--time-limit", "2"]);
    has(run.ends_with(20), &["p.lp:2: :- a.", "p.lp:3: :- not a.", "may not be minimal"]);
}

#[test]
#[ignore = "needs gringo"]
fn faults_are_told_in_the_terms_of_the_source() {
    let folder = Folder::with_tools();
    folder.write("unsafe.lp", "a.\n:- not p(X).").run(&["why", "unsafe.lp"]).fails(65, "unsafe.lp:2");
    folder
        .write("p.lp", GRAPH)
        .run(&["why", "p.lp", "--atom", "reach(X)"])
        .fails(65, "`reach(X)` is no ground atom");
    folder
        .write("p.lp", "{c}. #show t(1) : c.")
        .run(&["why", "p.lp", "--atom", "t(1)"])
        .fails(65, "is a shown term");
    let out = folder.write("p.lp", r#"-p("\"__Local")."#).run(&["why", "p.lp"]).out;
    has(&out, &[r#"-p("\"__Local")"#]);
}

#[test]
#[ignore = "needs script, from util-linux"]
fn solve_mentions_why_on_a_terminal_and_only_there() {
    let folder = Folder::with_tools();
    folder.write("none.lp", "a. :- a.").write("one.lp", "a.");
    let on_terminal = |file| {
        folder.run_program("script", &["-qc", &format!("'{TOCSAT}' solve {file}"), "/dev/null"], "").out
    };
    assert_eq!(on_terminal("none.lp").matches("tocsat why").count(), 1);
    assert!(!on_terminal("one.lp").contains("why"));
    assert_eq!(folder.run(&["solve", "none.lp"]).err, "");
}

#[test]
#[ignore = "needs gringo"]
fn the_query_of_an_incremental_program_is_an_atom_like_any_other() {
    let text = "#include <incmode>.\n0.5::a. evidence(a).\n#program check(t). :- query(t), t < 2.";
    let run = Folder::with_tools().write("p.lp", text).run(&["why", "p.lp", "-c", "imax=3"]);
    has(&run.out, &["\na query(2)\n"]);
    assert_eq!(run.err, "");
}
