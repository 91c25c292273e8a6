//! `solve --verify` and `decode --proof`.

use crate::run::{Folder, hard_program, project_file};

fn unsatisfiable() -> String {
    hard_program(7) + "{escape}. :- relax, escape. :- relax, not escape."
}

#[test]
fn verify_says_what_it_checked() {
    let folder = Folder::new();
    let all = folder.run(&["solve", "-n0", "--verify", "--unique", &project_file("examples/power.lp")]);
    assert_eq!((all.status, all.answers().len()), (30, 8));
    let start =
        "verified: 8 answer sets, against the program as read\nverified: the CNF has no other answer set";
    assert!(all.err.starts_with(start), "{all:?}");
    let one = folder.pipe(&["solve", "--verify"], "{a}.");
    assert_eq!((one.status, &*one.err), (10, "verified: 1 answer set, against the program as read\n"));
    let none = folder.pipe(&["solve", "--verify"], unsatisfiable());
    assert!(none.status == 20 && none.err.contains("no model, by the proof of varisat"), "{none:?}");
    let plain = folder.pipe(&["solve", "--verify"], "a. :- a.");
    assert!(plain.status == 20 && plain.err.starts_with("not verified: simplification"), "{plain:?}");
    assert_eq!(folder.list("tmp"), [""; 0]);
}

#[test]
fn a_solver_that_lies_is_caught() {
    let folder = Folder::new();
    let with = |script: &str, solver: &str, more: &[&str]| {
        folder
            .tool("liar", script)
            .pipe(&[&["solve", "--verify", "--solver", solver], more].concat(), "{a; b}. :- a, b.")
    };
    with("echo 's UNSATISFIABLE'", "liar {} {proof}", &[]).fails(70, "ends without a contradiction");
    with("echo 's UNSATISFIABLE'; echo 0 > $2", "liar {} {proof}", &[]).fails(70, "does not follow");
    let early = with("echo 's UNSATISFIABLE'", "liar", &["-n0", "-q"]);
    early.fails(70, "the search ended, but the CNF has other models");
}

#[test]
fn decode_believes_only_a_whole_proof() {
    let folder = Folder::new();
    folder.write("p.cnf", "c tocsat format 1\np cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
    let with =
        |proof: &str| folder.write("proof", proof).pipe(&["decode", "p.cnf", "--proof", "proof"], "UNSAT");
    let good = with("1 0\n0\n");
    assert!(good.ends_with(20).starts_with("UNSATISFIABLE") && good.err.starts_with("verified"), "{good:?}");
    with("3 0\n0\n").fails(65, "proof:2: this clause does not follow");
    with("").fails(65, "proof:1: the proof ends without");
    folder.pipe(&["decode", "p.cnf", "--proof", "missing"], "UNSAT").fails(65, "missing: cannot be read");
}

#[test]
#[ignore = "needs kissat and cadical"]
fn proofs_of_real_solvers_pass_and_damaged_ones_fail() {
    let folder = Folder::with_tools();
    folder.write("p.lp", unsatisfiable()).run(&["compile", "p.lp", "-o", "p.cnf"]).ends_with(0);
    folder.pipe(&["compile", "-o", "other.cnf"], hard_program(7)).ends_with(0);
    for solver in ["kissat", "cadical"] {
        for form in ["--binary", "--no-binary"] {
            let options: &[&str] = if form == "--binary" { &[] } else { &[form] };
            let reply = folder.run_program(solver, &[options, &["p.cnf", "proof"]].concat(), "").out;
            let proof = std::fs::read(folder.path("proof")).unwrap();
            assert_eq!(proof.contains(&0), form == "--binary");
            let decode = |cnf: &str, proof: &[u8]| {
                folder.write("given", proof).pipe(&["decode", cnf, "--proof", "given"], &reply)
            };
            decode("p.cnf", &proof).ends_with(20);
            decode("other.cnf", &proof).fails(65, "given");
            decode("p.cnf", &proof[..proof.len() / 3]).fails(65, "given");
            decode("p.cnf", &[&proof[..proof.len() / 8], &proof[proof.len() / 8 * 7..]].concat())
                .fails(65, "given");
            std::fs::remove_file(folder.path("proof")).unwrap();
        }
        let run = folder.run(&["solve", "p.lp", "--verify", "--solver", &format!("{solver} -q")]);
        assert!(run.status == 20 && run.err.contains(&format!("the proof of {solver}")), "{run:?}");
    }
}
