//! The command as other programs call it: their flags, their signals, their limits and their folders.

use std::io::{BufRead, BufReader};

use crate::run::{Folder, Outcome, TOCSAT, hard_program, project_file};

#[test]
fn files_and_values_can_be_given_as_wrappers_do() {
    let folder = Folder::new();
    folder.write("p.lp", "{ a; _b }.").write("-q.lp", "c.");
    let answers = |arguments: &[&str]| folder.run(arguments).answers();
    for files in [&["-f", "p.lp"][..], &["--file", "p.lp"], &["--file=p.lp"], &["-fp.lp"], &["-f p.lp"]] {
        assert_eq!(answers(&[files, &["-n 0"]].concat()), ["", "_b", "_b a", "a"], "{files:?}");
    }
    assert_eq!(answers(&["--file=-q.lp", "--models 0", "--opt-mode optN "]), ["c"]);
    assert_eq!(answers(&["p.lp", "0", "--out-hide"]), ["", "", "a", "a"]);
    assert!(folder.run(&["p.lp", "-e", "brave", "--out-hide-aux"]).out.contains("Consequences : 1\n"));
}

#[test]
fn each_signal_that_clasp_stops_on_prints_the_best_answer_so_far() {
    let folder = Folder::new();
    let rules = hard_program(14);
    // Only `relax` gives an answer, and it costs 1.
    let program = format!("{rules} #show relax/0.");
    folder.write("p.lp", program);
    let tight = folder.run(&["compile", "p.lp", "--format", "aspif"]).out;
    let relax = tight.lines().find_map(|line| line.strip_prefix("4 5 relax 1 ")).unwrap();
    folder.write("p.aspif", format!("{}2 0 1 {relax} 1\n0\n", tight.strip_suffix("0\n").unwrap()));
    for signal in ["-XCPU", "-USR1", "-USR2", "-QUIT"] {
        let arguments = ["p.aspif", "--quiet=1,0", "--sign-def=pos"];
        let mut child = folder.command(TOCSAT, &arguments).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        output.read_line(&mut String::new()).unwrap();
        Folder::with_tools().run_program("kill", &[signal, &child.id().to_string()], "").ends_with(0);
        let out = std::io::read_to_string(output).unwrap();
        let status = Outcome::of(child.wait_with_output().unwrap()).status;
        assert!(
            status == 11 && out.contains("\nrelax\n") && out.contains("INTERRUPTED"),
            "{signal}: {status} {out}"
        );
    }
}

fn within_memory(folder: &Folder, megabytes: u32, arguments: &str) -> Outcome {
    let script = format!("ulimit -v {}; exec '{TOCSAT}' {arguments} -t2", megabytes << 10);
    folder.run_program("/bin/sh", &["-c", &script], "")
}

#[test]
#[cfg(target_os = "linux")]
fn the_end_of_memory_is_reported_in_order() {
    let folder = Folder::new();
    // A grounder that never ends fills the memory with no warning.
    folder.tool("gringo", "echo asp 1 0 0; exec yes 1 0 1 1 0 0").write("endless.lp", "\u{feff}p(1..2).");
    let terms = Vec::from_iter((0..6000).map(|atom| format!("a{atom}"))).join(";");
    folder.write("large.lp", format!("3000 {{ {terms} }}."));
    for (file, cause) in
        [("endless.lp", "out of memory"), ("large.lp --pb=sequential", "the CNF would take about")]
    {
        let solved = within_memory(&folder, 400, &format!("solve {file} --outf=2"));
        let json: serde_json::Value = serde_json::from_str(solved.ends_with(33)).unwrap();
        assert!(json["Result"] == "UNKNOWN" && solved.err.contains(cause), "{solved:?}");
        within_memory(&folder, 400, &format!("compile {file} -o tmp/p.cnf")).fails(33, cause);
        assert_eq!(folder.list("tmp"), [""; 0]);
    }
    folder.write("small.lp", "a.");
    assert_eq!(within_memory(&folder, 400, "small.lp").answers(), ["a"]);
}

#[test]
fn compile_keeps_an_old_output_at_its_time_limit() {
    let folder = Folder::new();
    folder.tool("gringo", "exec sleep 600").write("p.lp", "p(1..2).").write("tmp/p.cnf", "old");
    folder
        .run(&["compile", "p.lp", "-o", "tmp/p.cnf", "--time-limit=0.2"])
        .fails(1, "the time limit was reached");
    assert_eq!((folder.list("tmp"), folder.read("tmp/p.cnf")), (vec!["p.cnf".to_owned()], "old".to_owned()));
}

#[test]
fn a_partial_model_is_decoded_if_it_satisfies_every_clause() {
    let folder = Folder::new();
    folder.pipe(&["compile", "-o", "p.cnf"], "{ a; b; c }. :- not a, not b. :- b, c, not a.").ends_with(0);
    assert_eq!(folder.pipe(&["decode", "p.cnf"], "s SATISFIABLE\nv 1 2 0\n").answers(), ["a"]);
    folder.pipe(&["decode", "p.cnf"], "s SATISFIABLE\nv 1 3 0\n").fails(65, "does not satisfy clause");
}

#[test]
#[ignore = "needs gringo and clingo's Python module"]
fn a_folder_can_have_a_comma_or_a_colon_in_its_name() {
    for (name, grounder) in
        ["a,b", "c:d"].into_iter().flat_map(|name| [(name, "gringo"), (name, "python3 -m clingo")])
    {
        let (folder, text) = (Folder::with_tools(), "p(1..2). #include \"q.lp\".");
        folder
            .write(&format!("{name}/q.lp"), "q(X) :- p(X), not r.")
            .write(&format!("{name}/plain.lp"), text);
        folder.write(&format!("{name}/marked.lp"), format!("\u{feff}{text}"));
        for file in ["plain", "marked"] {
            let mut command = folder.command(TOCSAT, &[&format!("{name}/{file}.lp"), "--grounder", grounder]);
            let outcome = Outcome::of(command.env("TMPDIR", folder.path(name)).output().unwrap());
            assert_eq!(outcome.answers(), ["p(1) p(2) q(1) q(2)"], "{outcome:?}");
            assert!(outcome.err.contains(&format!("{name}/q.lp:1")), "{outcome:?}");
        }
    }
}

#[test]
#[ignore = "needs clingo, as a program and as a Python module"]
fn no_option_of_clingo_is_unknown() {
    let folder = Folder::with_tools();
    let helps = [
        folder.run_program("clingo", &["--help=3"], ""),
        folder.run_program("python3", &["-m", "clingo", "--help=3"], ""),
    ];
    let lines = helps.iter().flat_map(|help| help.out.split("Default command-line").next().unwrap().lines());
    let mut count = 0;
    for option in lines.filter_map(|line| line.strip_prefix("  --")) {
        let (is_negatable, option) =
            option.strip_prefix("[no-]").map_or((false, option), |rest| (true, rest));
        let name = option.split([' ', ',', '=', '[', ':']).next().unwrap();
        for flag in [format!("--{name}")].into_iter().chain(is_negatable.then(|| format!("--no-{name}"))) {
            assert!(!folder.pipe(&["solve", &flag], "a.").err.contains("unexpected argument"), "{flag}");
            count += 1;
        }
    }
    assert!(count > 200, "{count}");
}

#[test]
#[ignore = "needs aspcud"]
fn aspcud_solves_with_it() {
    let (folder, package) =
        (Folder::with_tools(), |name: &str, more: &str| format!("package: {name}\nversion: 1\n{more}\n"));
    let universe = [
        package("app", "depends: small | large\n"),
        package("small", ""),
        package("large", "depends: extra\n"),
    ];
    folder
        .write("in.cudf", format!("{}{}request: r\ninstall: app\n", universe.concat(), package("extra", "")));
    folder.run_program("aspcud", &["-S", TOCSAT, "in.cudf", "out.cudf", "-new"], "").ends_with(0);
    let solution = folder.read("out.cudf");
    let mut installed = Vec::from_iter(solution.lines().filter_map(|line| line.strip_prefix("package: ")));
    installed.sort_unstable();
    assert_eq!(installed, ["app", "small"]);
}

#[test]
#[ignore = "needs clyngor and gringo"]
fn clyngor_solves_with_it() {
    let script = "import clyngor, sys
found = clyngor.solve(inline='1 { p(1..n) } 1.', constants={'n': 3}, clingo_bin_path=sys.argv[1], use_clingo_module=False)
print(sorted(arguments[0] for answer in found for _, arguments in answer))";
    assert_eq!(
        Folder::with_tools().run_program("python3", &["-c", script, TOCSAT], "").ends_with(0),
        "[1, 2, 3]\n"
    );
}

#[test]
fn a_slip_of_the_pen_in_ground_text_gets_the_notes_that_clingo_gives() {
    let (folder, file) = (Folder::new(), project_file("tests/reports/solving/typo.lp"));
    let notes = [
        ":3: info: atom does not occur in any rule head:\n  egde\n",
        ":4: info: no atoms over signature occur in program:\n  b/0\n",
    ];
    assert_eq!(folder.run(&[&file]).err, notes.map(|note| format!("{file}{note}")).concat());
    assert_eq!(folder.run(&[&file, "-Wnone"]).err, "");
}
