//! `solve` and `decode`: what they print, outside solvers, and stopping early.

use std::time::Duration;

use serde_json::{Value, json};

use crate::run::{Folder, Outcome, TOCSAT, hard_program};

const OBJECTIVE: &str =
    "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 0 0 2 -1 -2\n2 1 2 1 3 2 2\n2 0 1 2 -5\n4 1 a 1 1\n4 1 b 1 2\n0\n";

#[test]
fn results_are_printed_as_clingo_prints_them() {
    let folder = Folder::new();
    assert_eq!(
        folder.pipe(&["solve"], "a. b :- a.").ends_with(30),
        "Answer: 1\na b\nSATISFIABLE\n\nModels       : 1\n"
    );
    assert_eq!(
        folder.pipe(&["solve", "-q", "-n", "3"], "{a; b}.").ends_with(10),
        "SATISFIABLE\n\nModels       : 3+\n"
    );
    assert_eq!(folder.pipe(&["solve"], "a :- not a.").ends_with(20), "UNSATISFIABLE\n\nModels       : 0\n");
    let best = folder.pipe(&["solve"], OBJECTIVE);
    assert!(best.ends_with(30).contains("\nb\nOptimization: 2 -5\nOPTIMUM FOUND\n"), "{best:?}");
}

#[test]
fn json_has_clingos_shape() {
    let json = |arguments: &[&str], input: &str| -> Value {
        serde_json::from_str(&Folder::new().pipe(arguments, input).out).unwrap()
    };
    let best = json(&["solve", "--outf=2"], OBJECTIVE);
    let last = best["Call"][0]["Witnesses"].as_array().unwrap().last().unwrap();
    assert_eq!(
        [&last["Value"], &last["Costs"], &best["Result"]],
        [&json!(["b"]), &json!([2, -5]), &json!("OPTIMUM FOUND")]
    );
    assert_eq!(
        [&best["Models"]["Optimum"], &best["Models"]["More"], &best["Input"]],
        [&json!("yes"), &json!("no"), &json!(["stdin"])]
    );
    assert_eq!(json(&["solve", "--outf=2"], ":- .")["Result"], "UNSATISFIABLE");
    assert_eq!(json(&["solve", "--outf=2", "-q", "-n0"], "{a}.")["Models"]["Number"], 2);
}

#[test]
fn projection_needs_the_flag_and_prefers_the_directive() {
    let (folder, rules) = (Folder::new(), "asp 1 0 0\n1 1 3 1 2 3 0 0\n4 1 a 1 1\n4 1 b 1 2\n");
    let count = |flag: &str, more: &str| {
        folder.pipe(&["solve", "-n0", flag], format!("{rules}{more}0\n")).answers().len()
    };
    assert_eq!([count("-n0", "3 1 3\n"), count("--project", ""), count("--project", "3 1 3\n")], [8, 4, 2]);
}

#[test]
fn heuristics_get_one_note() {
    let run = Folder::new().pipe(&["solve"], "asp 1 0 0\n7 0 1 1 0 0\n7 4 1 1 0 0\n0\n");
    assert_eq!((run.status, run.err.matches("#heuristic takes effect only").count()), (30, 1));
}

#[test]
fn decode_prints_like_solve() {
    let folder = Folder::new();
    folder.pipe(&["compile", "-o", "p.cnf"], "{a; b}. :- a, b.").ends_with(0);
    assert_eq!(
        folder.pipe(&["decode", "p.cnf"], "s SATISFIABLE\nv 1 2 -3 0\n").ends_with(10),
        "Answer: 1\na\nSATISFIABLE\n\nModels       : 1+\n"
    );
    assert!(
        folder
            .write("result", "UNSAT\n")
            .run(&["decode", "p.cnf", "result"])
            .ends_with(20)
            .starts_with("UNSATISFIABLE")
    );
    folder
        .pipe(&["decode", "p.cnf"], "s SATISFIABLE\nv 1 2 3 0\n")
        .fails(65, "standard input:2: the model is wrong");
    folder
        .write("other.cnf", "p cnf 1 1\n1 0\n")
        .pipe(&["decode", "other.cnf"], "UNSAT")
        .fails(65, "other.cnf:1");
}

#[test]
fn an_outside_solver_is_checked() {
    let folder = Folder::new();
    let with = |script: &str| {
        folder.tool("solver", script).pipe(&["solve", "--solver", "solver 'an argument'"], "{a; b}. :- a, b.")
    };
    assert_eq!(
        with("test \"$1\" = 'an argument' && grep -q 'p cnf 3' \"$2\" && echo 's SATISFIABLE\nv 1 -2 3 0'")
            .answers(),
        ["b"]
    );
    assert_eq!(with("echo SATISFIABLE; test -z \"$3\" || echo 'SAT\n1 2 -3 0' > \"$3\"").answers(), ["a"]);
    with("echo 's SATISFIABLE\nv 1 2 3 0'").fails(69, "breaks clause");
    with("echo 's SATISFIABLE\nv 1 2'").fails(69, "cut short");
    with("echo 's UNSATISFIABLE'; kill -SEGV $$").fails(69, "signal");
    with("echo 's UNKNOWN'").fails(69, "gave up");
    folder.pipe(&["solve", "--solver", "missing"], "a.").fails(65, "no such program");
    assert_eq!(folder.list("tmp"), [""; 0]);
}

#[test]
fn the_time_limit_gives_the_best_result_so_far() {
    let folder = Folder::new();
    let unknown = folder.pipe(&["solve", "--time-limit", "0.3"], hard_program(14) + ":- relax.");
    assert!(unknown.ends_with(1).starts_with("UNKNOWN\n\nTIME LIMIT"), "{unknown:?}");
    let endless: String = (0..60).map(|atom| format!("{{a({atom})}}.")).collect();
    let some = folder.pipe(&["solve", "-q", "-n0", "--time-limit", "3", "--stats"], endless);
    assert!(some.err.contains("booleanize"), "{some:?}");
    assert!(some.ends_with(11).starts_with("SATISFIABLE"), "{some:?}");
}

fn wait_until(condition: impl Fn() -> bool) {
    let met = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(met, "gave up waiting");
}

#[test]
fn a_signal_leaves_no_process_and_no_file() {
    let commands: [(&[&str], &str); 3] = [
        (&["solve", "ground.lp", "--solver", "slow"], "-INT"),
        (&["count", "hard.lp", "--counter", "slow"], "-TERM"),
        (&["compile", "open.lp", "-o", "tmp/p.cnf"], "-INT"),
    ];
    for (arguments, signal) in commands {
        let (folder, script) = (Folder::new(), "sleep 600 & echo $! > started; mv started pid; wait");
        folder.tool("slow", script).tool("gringo", script).write("hard.lp", hard_program(14));
        folder.write("ground.lp", "{a}.").write("open.lp", "\u{feff}p(1..2).");
        let child = folder.command(TOCSAT, arguments).spawn().unwrap();
        wait_until(|| folder.path("pid").exists());
        let shell = |script: String| Folder::with_tools().run_program("sh", &["-c", &script], "");
        shell(format!("kill {signal} {}", child.id())).ends_with(0);
        let outcome = Outcome::of(child.wait_with_output().unwrap());
        assert_eq!(
            (outcome.status, outcome.out.starts_with("UNKNOWN")),
            (1, arguments[0] == "solve"),
            "{outcome:?}"
        );
        assert_eq!(folder.list("tmp"), [""; 0]);
        wait_until(|| {
            matches!(
                shell(format!("ps -o stat= -p {}", folder.read("pid"))).out.trim().chars().next(),
                None | Some('Z')
            )
        });
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_solver_is_asked_to_end_so_that_it_can_end_its_own_children() {
    // Like mpirun, this starts its worker in a process group of its own, and passes a termination on.
    let folder = Folder::new();
    folder.tool(
        "launcher",
        "setsid sleep 600 & trap \"kill $!; wait; exit\" TERM; echo $! > started; mv started pid; wait",
    );
    let child = folder
        .write("p.lp", "{a}.")
        .command(TOCSAT, &["solve", "p.lp", "--solver", "launcher"])
        .spawn()
        .unwrap();
    wait_until(|| folder.path("pid").exists());
    let worker = std::path::Path::new("/proc").join(folder.read("pid").trim());
    assert!(worker.exists());
    Folder::with_tools().run_program("kill", &[&child.id().to_string()], "").ends_with(0);
    Outcome::of(child.wait_with_output().unwrap()).ends_with(1);
    assert!(!worker.exists());

    folder.tool("deaf", "trap '' TERM; echo $$ > pid; while true; do sleep 1; done");
    folder.run(&["solve", "p.lp", "--solver", "deaf", "--time-limit", "2"]).ends_with(1);
    assert!(!std::path::Path::new("/proc").join(folder.read("pid").trim()).exists());
}

#[cfg(feature = "cadical")]
#[test]
fn cadical_runs_in_process() {
    let folder = Folder::new();
    assert_eq!(
        folder.pipe(&["solve", "-n0", "--solver", "cadical"], "{a}. b :- c. c :- b. b :- a.").answers(),
        ["", "a b c"]
    );
    assert!(
        folder
            .pipe(&["solve", "--solver", "cadical"], OBJECTIVE)
            .ends_with(30)
            .contains("Optimization: 2 -5\nOPTIMUM")
    );
}
