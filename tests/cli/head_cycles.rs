//! Head cycles in each command.

use tocsat_testkit::clingo::answers_in_json;
use tocsat_testkit::{Dice, generate};

use crate::run::{Folder, project_file};

/// Its answer sets are `a b c`, `a` and `b`.
const HEAD_CYCLE: &str =
    "{c}.\na ; b.\na :- b, c.\nb :- a, c.\nd :- a, b.\nd :- e.\ne :- d.\n#show a/0. #show b/0. #show c/0.";

#[test]
fn each_command_takes_a_head_cycle() {
    let folder = Folder::new();
    let report = folder.run(&["solve", "-n0", &project_file("tests/reports/head-cycle.lp")]);
    assert_eq!(report.answers(), ["milk tea"]);
    for solver in ["auto", "engine", "varisat"] {
        let run = folder.pipe(&["solve", "-n0", "--verify", "--solver", solver], HEAD_CYCLE);
        assert_eq!(run.answers(), ["a", "a b c", "b"]);
        assert!(run.err.contains("verified: the CNF has no other answer set"), "{run:?}");
    }
    assert_eq!(folder.pipe(&["count"], HEAD_CYCLE).ends_with(0), "3\n");
    assert!(folder.pipe(&["query", "--given", "a"], HEAD_CYCLE).ends_with(0).contains("c\t0.5\n"));
    assert_eq!(folder.pipe(&["sample", "-n2", "--given", "c"], HEAD_CYCLE).answers(), ["a b c", "a b c"]);
}

#[test]
fn explanations_and_statistics_show_the_components_that_need_a_check() {
    let folder = Folder::new();
    folder.write("p.lp", HEAD_CYCLE);
    assert!(
        folder.run(&["explain", "p.lp"]).ends_with(0).contains("% Head cycle 1 (p.lp:2): {a, b}\ncheck: ")
    );
    for (command, check) in [("solve", "on each candidate"), ("compile", "expanded 3 times")] {
        let run = folder.run(&[command, "p.lp", "--stats"]);
        assert!(
            run.err.contains(&format!("shared heads 2, through a and b, at p.lp:2, check {check}")),
            "{run:?}"
        );
    }
    let ranks = folder.run(&["solve", "p.lp", "-n0", "--ranks"]);
    assert!(ranks.out.contains("Ranks: d=1 e=2\n"), "{ranks:?}");
    assert_eq!(ranks.err, "note: the atoms of the head cycle through a and b (p.lp:2) have no levels\n");
}

#[test]
fn no_file_is_written_past_the_limit() {
    let folder = Folder::new();
    for limit in ["5", "26"] {
        folder
            .pipe(&["compile", "--max-clauses", limit, "-o", "p.cnf"], HEAD_CYCLE)
            .fails(65, "--format qdimacs");
        assert!(!folder.path("p.cnf").exists());
    }
}

#[test]
fn the_reply_of_a_qbf_solver_is_checked() {
    let (folder, file) = (Folder::new(), project_file("tests/stored/format-1.qdimacs"));
    let decode = |reply: &str| folder.pipe(&["decode", &file], reply);
    assert_eq!(decode(include_str!("../stored/format-1.qdimacs.reply")).answers(), ["a b c"]);
    assert!(decode("s cnf 0 9 9\n").ends_with(20).starts_with("UNSATISFIABLE"));
    assert!(decode("s cnf -1 9 9\n").ends_with(0).starts_with("UNKNOWN"));
    decode("s cnf 1 9 9\n").fails(65, "no `V` lines");
    decode("s cnf 1 9 9\nV -1 0\n").fails(65, "breaks a clause");
    decode("s cnf 1 9 9\nV 9999 0\n").fails(65, "standard input:2");
    decode("s SATISFIABLE\nv 1 2 3 4 0\n").fails(65, "no verdict of a QBF solver");
}

#[test]
#[ignore = "needs gringo"]
fn messages_name_hidden_atoms_and_lines_through_a_grounder() {
    let (folder, report) = (Folder::with_tools(), project_file("tests/reports/saturation.lp"));
    assert_eq!(folder.run(&["solve", "-n0", &report]).answers(), ["done"]);
    folder
        .run(&["compile", "--max-clauses=5", &report])
        .fails(65, &format!("the head cycle through blue(1) and red(1) ({report}:3)"));
    folder.write("p.lp", "p(2) :- p(1).\np(1) :- p(2).\np(1) :- #count { X : p(X) } != 1.\n#show.");
    folder
        .run(&["compile", "--max-clauses=5", "p.lp"])
        .fails(65, "the head cycle through p(1) and p(2) (p.lp:3)");
    assert_eq!(folder.run(&["count", "p.lp"]).ends_with(0), "1\n");
    let steps = "#include <incmode>. #program step(t). #show.\na(t) ; b(t).\na(t) :- b(t). b(t) :- a(t).
                 #program check(t). :- query(t), t < 3.";
    let solved = folder.write("steps.lp", steps).run(&["solve", "--stats", "steps.lp"]);
    assert!(solved.answers() == [""] && solved.err.contains("a(3)"), "{solved:?}");
    folder
        .run(&["compile", "--max-clauses=1", "--imax=4", "steps.lp"])
        .fails(65, "the head cycle through b(3) and a(3) (steps.lp:2)");
}

/// The grounder adds a shared head for each atom in each aggregate, which makes 156 of them.
#[test]
#[ignore = "needs gringo"]
fn a_dozen_atoms_compile_however_many_aggregates_join_them() {
    for seed in 0..2 {
        let (mut dice, mut text) = (Dice::seeded(seed), String::new());
        for head in 0..12 {
            let terms: Vec<String> =
                (0..12).map(|atom| format!("{},{atom} : p{atom}", dice.within(-9..=9))).collect();
            text += &format!("p{head} :- #sum {{ {} }} != {}.\n", terms.join("; "), dice.within(-20..=40));
        }
        let folder = Folder::with_tools();
        folder.write("p.lp", text).run(&["compile", "p.lp", "-o", "p.cnf"]).ends_with(0);
        let reply = folder.run_program("cadical", &["p.cnf"], "").out;
        let (found, all) = (
            folder.pipe(&["decode", "p.cnf"], reply).answers(),
            folder.run(&["solve", "0", "p.lp"]).answers(),
        );
        assert!(
            found.len() == all.len().min(1) && found.iter().all(|answer| all.contains(answer)),
            "{found:?} {all:?}"
        );
    }
}

#[test]
#[ignore = "needs depqbf and kissat"]
fn depqbf_and_outside_solvers_find_the_answer_sets() {
    let (folder, mut verdicts) = (Folder::with_tools(), [0, 0]);
    for seed in 0..120 {
        let source = generate::disjunctive(&mut Dice::seeded(seed)).source();
        let program = tocsat::Reader::new().read_bytes("random", source.as_bytes()).unwrap();
        let expected = tocsat::reference::answer_sets(&program, false).unwrap();
        folder.write("p.lp", &source).run(&["compile", "p.lp", "--format=qdimacs", "-o", "p.q"]).ends_with(0);
        let decoded =
            folder.pipe(&["decode", "p.q"], folder.run_program("depqbf", &["--qdo", "p.q"], "").out);
        decoded.ends_with(if expected.is_empty() { 20 } else { 10 });
        assert!(
            decoded
                .answers()
                .iter()
                .all(|line| expected.iter().any(|answer| answer.symbols.join(" ") == *line)),
            "{source}"
        );
        verdicts[usize::from(expected.is_empty())] += 1;
        if seed % 6 == 0 {
            let listed =
                folder.run(&["solve", "p.lp", "-n0", "--opt-mode=enum", "--outf=2", "--solver", "kissat -q"]);
            let mut expected: Vec<_> =
                expected.into_iter().map(|answer| (answer.symbols, answer.costs)).collect();
            expected.sort();
            assert_eq!(answers_in_json(listed.out.as_bytes()), expected, "{source}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}
