//! The replies of Glucose and RC2, as their sources print them, through `decode` and `solve --solver`.

use crate::run::Folder;

const PROGRAM: &str = "{a; b}. :- a, b.";

/// A folder with `p.cnf`, and with `p.wcnf`, in which `c` costs 1 if it is false and is in no hard clause.
fn compiled() -> Folder {
    let folder = Folder::new();
    folder.pipe(&["compile", "-o", "p.cnf"], PROGRAM).ends_with(0);
    let aspif = "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 0 0 2 1 2\n2 0 1 -3 1\n4 1 a 1 1\n4 1 b 1 2\n4 1 c 1 3\n0\n";
    folder.pipe(&["compile", "--format", "wcnf", "-o", "p.wcnf"], aspif).ends_with(0);
    folder
}

#[test]
fn the_result_file_of_glucose_is_a_bare_model() {
    let folder = compiled();
    let decode = |reply: &str| folder.pipe(&["decode", "p.cnf"], reply);
    let whole = "1 -2 3 0";
    assert_eq!(decode(&format!("{whole}\n")).answers(), ["b"]);
    for length in 1..whole.len() {
        decode(&whole[..length]).fails(65, "");
        decode(&format!("{}\n", &whole[..length])).fails(65, "");
    }
    decode("1 2 3 0\n").fails(65, "breaks clause");
    decode("1 -2 3 0\n0\n").fails(65, "no verdict");
}

#[test]
fn glucose_is_given_a_result_file() {
    let folder = Folder::new();
    let finds = "echo 's SATISFIABLE'; test -z \"$2\" || { echo SAT; echo '1 2 -3 0' > \"$2\"; }; exit 10";
    for name in ["glucose", "renamed"] {
        assert_eq!(folder.tool(name, finds).pipe(&["solve", "--solver", name], PROGRAM).answers(), ["a"]);
    }
    let with = |script| folder.tool("glucose", script).pipe(&["solve", "--solver", "glucose"], PROGRAM);
    with("echo 's UNSATISFIABLE'; echo UNSAT > \"$2\"; exit 20").ends_with(20);
    with("echo 's INDETERMINATE'; : > \"$2\"").fails(69, "gave up");
}

#[test]
fn a_list_of_models_from_rc2_does_not_end_with_the_optimum() {
    let folder = compiled();
    let decode = |models: &str| folder.pipe(&["decode", "p.wcnf"], format!("s OPTIMUM FOUND\no 0\n{models}"));
    for models in ["v 1 2 -3 4\nc cost: 1; core sz: 1; soft sz: 0\nv 1 -2 3 -4\n", "v 1101\nv 1010\nv\n"] {
        let run = decode(models);
        assert!(!run.ends_with(10).contains("OPTIMUM") && run.answers() == ["a c", "b"], "{run:?}");
    }
    for one in ["v 1 2 -3 4\nc models found: 1\n", "v 1 2\nv -3 4", "v 1101\nv\n"] {
        assert!(decode(one).ends_with(30).contains("Optimization: 0\nOPTIMUM FOUND"), "{one}");
    }
    let improving = "o 1\nv 1 -2 3 -4\no 0\nv 1 2 -3 4\ns OPTIMUM FOUND\n";
    folder.pipe(&["decode", "p.wcnf"], improving).ends_with(30);
}

#[test]
fn a_model_with_no_zero_is_not_taken_when_it_is_cut() {
    let folder = compiled();
    for (before, line) in [("", "v 1 2 -3 4"), ("", "v 1101"), ("v 1 2 -3 4\n", "v 1 -2 3 -4")] {
        for length in "v 1".len()..line.len() {
            let reply = format!("s OPTIMUM FOUND\no 0\n{before}{}", &line[..length]);
            folder.pipe(&["decode", "p.wcnf"], reply).fails(65, "");
        }
    }
    folder.pipe(&["decode", "p.cnf"], "s SATISFIABLE\nv 1 2 -3\nv 1 -2 3 0\n").fails(65, "cut short");
}

#[test]
fn rc2_can_stand_in_for_a_sat_solver() {
    let folder = compiled();
    let with = |reply: &str| {
        let script = format!("echo 's OPTIMUM FOUND\n{reply}'");
        folder.tool("rc2.py", &script).pipe(&["solve", "--solver", "rc2.py -vv -e 2"], PROGRAM)
    };
    assert_eq!(with("o 0\nv 1 2 -3\nv 1 2 3").answers(), ["a"]);
    with("o 1\nv 1 2 3").ends_with(20);
    with("o 0\nv 1 2 3").fails(69, "breaks clause");
    with("o 0\nv 1 2").fails(69, "cut short");
    // This could be the reply to a WCNF of the same program.
    folder.pipe(&["decode", "p.cnf"], "s OPTIMUM FOUND\no 1\nv 1 2 3\n").fails(65, "breaks clause");
}
