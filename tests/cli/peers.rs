//! Real solvers, counters and clingo. `.ci/run` installs them all.

use tocsat_testkit::clingo::{self, Outcome, answers_in_json};
use tocsat_testkit::{Dice, generate};

use crate::count::reliability;
use crate::run::{Folder, project_file};

/// Random aspif programs, and clingo's answer sets for each.
fn random_programs(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, clingo::Answers)> {
    let sources = seeds.map(|seed| generate::aspif(&mut Dice::seeded(seed)).source());
    sources.map(|source| (source.clone(), clingo::answers(&source)))
}

#[test]
#[ignore = "needs clingo's Python module"]
fn random_programs_agree_with_clingo_as_text_and_as_aspif() {
    let mut agreed = 0;
    for seed in 0..500 {
        let (script, options) = clingo::case(seed);
        match clingo::compare(&script, &options) {
            Outcome::Disagree(how) => panic!("seed {seed}\n{}\n{how}", script.source()),
            outcome => agreed += u32::from(outcome == Outcome::Agree),
        }
    }
    assert!(agreed > 400, "only {agreed} programs were compared");
}

#[test]
#[ignore = "needs clingo's Python module"]
fn a_head_cycle_through_a_sum_that_never_holds_gives_each_answer_set_once() {
    let text = "{b; c}. d :- c. :- d. h :- #sum{2,0 : h; -1,1 : not not b; 2,0 : not d} != 2.";
    let run = Folder::with_tools().pipe(&["solve", "0", "--outf=2"], text);
    let symbols: Vec<_> = answers_in_json(run.out.as_bytes()).into_iter().map(|answer| answer.0).collect();
    assert_eq!(symbols, [vec![], vec!["b", "h"]]);
}

#[test]
#[ignore = "needs gringo"]
fn gringos_aspif_and_smodels_output_mean_what_the_text_does() {
    let folder = Folder::with_tools();
    for name in [
        "acyclic-edges",
        "company-control",
        "externals",
        "optimise-two-levels",
        "bounded-choice",
        "double-negation",
    ] {
        let file = project_file(&format!("tests/cases/{name}.lp"));
        // With an objective, the way to the optimum may differ.
        let summary = |mut run: crate::run::Outcome| {
            if run.out.contains("OPTIMUM FOUND") {
                run.out = run.out.split_off(run.out.rfind("Answer:").unwrap());
            }
            (run.status, run.answers())
        };
        let expected = summary(folder.run(&["solve", "-n0", &file]));
        for format in ["intermediate", "smodels"] {
            let ground = folder.run_program("gringo", &["--output", format, &file], "").out;
            assert_eq!(summary(folder.pipe(&["solve", "-n0"], ground)), expected, "{name} as {format}");
        }
    }
}

#[test]
#[ignore = "needs kissat, cadical, cryptominisat5, picosat and minisat"]
fn sat_solvers_work_directly_and_through_decode() {
    let (folder, file) = (Folder::with_tools(), project_file("examples/power.lp"));
    let all = folder.run(&["solve", "-n0", &file]).answers();
    folder.run(&["compile", &file, "-o", "sat.cnf"]).ends_with(0);
    folder.pipe(&["compile", "-o", "unsat.cnf", "--no-simplify"], "a :- b. b :- a. :- not a.").ends_with(0);
    for solver in ["kissat --strict", "cadical --strict", "cryptominisat5", "picosat", "minisat"] {
        assert_eq!(folder.run(&["solve", "-n0", &file, "--solver", solver]).answers(), all, "{solver}");
        let decode = |cnf: &str| {
            let script = if solver == "minisat" {
                format!("minisat {cnf} result")
            } else {
                format!("{solver} {cnf} > result")
            };
            folder.run_program("sh", &["-c", &script], "");
            folder.run(&["decode", cnf, "result"])
        };
        assert!(all.contains(&decode("sat.cnf").answers()[0]), "{solver}");
        decode("unsat.cnf").ends_with(20);
    }
}

#[test]
#[ignore = "needs clingo's Python module, RC2 from python-sat, and kissat"]
fn rc2_and_an_outside_solver_find_clingos_optimum() {
    let (folder, mut compared) = (Folder::with_tools(), 0);
    for (source, answers) in random_programs(0..80) {
        let Some(best) = answers.iter().map(|answer| &answer.1).min().filter(|costs| !costs.is_empty())
        else {
            continue;
        };
        let line = format!(
            "Optimization: {}\nOPTIMUM FOUND",
            best.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
        );
        assert!(
            folder.pipe(&["solve", "--solver", "kissat"], &source).ends_with(30).contains(&line),
            "{source}"
        );
        folder.pipe(&["compile", "--format", "wcnf", "-o", "p.wcnf"], &source).ends_with(0);
        for style in ["-vv", "--vnew"] {
            let reply =
                folder.run_program("python3", &["-m", "pysat.examples.rc2", "-vv", style, "p.wcnf"], "").out;
            assert!(folder.pipe(&["decode", "p.wcnf"], reply).ends_with(30).contains(&line), "{source}");
        }
        compared += 1;
    }
    assert!(compared >= 10, "only {compared} programs had an objective");
}

#[test]
#[ignore = "needs gringo, and RC2 from python-sat"]
fn rc2_lists_models_and_solves_plain_cnfs() {
    let (folder, program) = (Folder::with_tools(), "{a; b; c}. :- a, b. :- not a, not b, not c.");
    let all = folder.pipe(&["solve", "-n0"], program).answers();
    let with_costs = format!("{program} #minimize {{1,a : a; 2,b : b; 3,c : c}}.");
    folder.pipe(&["compile", "--format", "wcnf", "-o", "p.wcnf"], with_costs).ends_with(0);
    for style in ["-vv", "-vv --vnew"] {
        let rc2 = format!("python3 -m pysat.examples.rc2 {style}");
        let reply = folder.run_program("sh", &["-c", &format!("{rc2} -e all p.wcnf")], "").out;
        let listed = folder.pipe(&["decode", "p.wcnf"], reply);
        assert!(!listed.ends_with(10).contains("OPTIMUM") && listed.answers() == all, "{listed:?}");
        let solved = folder.pipe(&["solve", "-n0", "--solver", &format!("{rc2} -e 2")], program);
        assert_eq!((solved.status, solved.answers()), (30, all.clone()), "{solved:?}");
    }
}

#[test]
#[ignore = "needs clasp and clingo's Python module"]
fn the_aspif_output_is_tight_and_has_the_same_answer_sets() {
    let folder = Folder::with_tools();
    for (index, (source, mut expected)) in random_programs(100..160).enumerate() {
        let ranking = ["auto", "unary", "binary"][index % 3];
        for kind in ["--unique", "--no-simplify"] {
            let tight =
                folder.pipe(&["compile", "--format", "aspif", "--ranking", ranking, kind], &source).out;
            let report = folder.run_program("clasp", &["--stats", "-q"], &tight).out;
            assert!(report.contains("UNSATISFIABLE") || report.contains("Tight        : Yes"), "{report}");
            let projection = if kind == "--unique" { "--project=no" } else { "--project=show" };
            let arguments = ["--mode=clasp", "0", "--opt-mode=enum", "--outf=2", projection];
            let mut found = answers_in_json(&clingo::run(&arguments, tight.as_bytes()));
            if kind != "--unique" {
                for answers in [&mut found, &mut expected] {
                    answers.iter_mut().for_each(|answer| answer.1.clear());
                    answers.dedup();
                }
            }
            assert_eq!(found, expected, "{ranking} {kind}\n{source}");
        }
    }
}

#[test]
#[ignore = "needs pyganak, tididi-cnf, d4 and sharpSAT"]
fn real_counters_count_project_and_weigh_or_say_that_they_cannot() {
    let folder = Folder::with_tools();
    folder.write("grid.lp", reliability(3, 3)).write("w", "up(0,1) 0.9\nup(4,5) 2 0.5\nr(0) 3 5\nr(4) 0.25");
    folder
        .write("few.lp", "{a; b; c; d}. x :- y. y :- x. x :- 2 {a; b; c}. #show x/0. #show a/0.")
        .write("v", "x 0.3");
    let tasks: [(&[&str], &[&str]); 4] = [
        (&["grid.lp"], &[]),
        (&["grid.lp", "--weights", "w"], &["d4"]),
        (&["few.lp", "--project"], &["d4", "sharpSAT"]),
        (&["few.lp", "--project", "--weights", "v"], &["d4", "sharpSAT"]),
    ];
    let alone = Folder::new();
    for name in ["grid.lp", "few.lp", "w", "v"] {
        alone.write(name, folder.read(name));
    }
    for (arguments, unable) in tasks {
        let expected = alone.run(&[&["count"], arguments].concat()).out;
        for counter in ["pyganak", "tididi", "d4", "sharpSAT"] {
            let run = folder.run(&[&["count", "--stats", "--counter", counter], arguments].concat());
            if unable.contains(&counter) {
                run.fails(69, "this counter does not");
            } else {
                assert!(
                    run.ends_with(0) == expected && run.err.contains(&format!("by {counter}")),
                    "{expected} {run:?}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs pyganak, tididi-cnf and sharpSAT"]
fn real_counters_print_no_wrong_digit() {
    let (folder, alone) = (Folder::with_tools(), Folder::new());
    for (length, weights) in [(5, "1/3"), (300, "0.3"), (100, "0.001 0.01"), (60, "700/3 11")] {
        let program: String =
            (0..length).map(|i| format!("{{a({i})}}. :- not a({i}), not a({}).", (i + 1) % length)).collect();
        let weights: String = (0..length).map(|i| format!("a({i}) {weights}\n")).collect();
        let exact = alone.write("w", &weights).pipe(&["count", "--weights", "w"], &program);
        let exact: f64 = exact.ends_with(0).trim().parse().unwrap();
        for counter in ["pyganak", "tididi", "sharpSAT"] {
            let run = folder
                .write("w", &weights)
                .pipe(&["count", "--weights", "w", "--counter", counter], &program);
            let text = run.ends_with(0).trim();
            let digits =
                text.split('e').next().unwrap().replace('.', "").trim_start_matches('0').len().min(13);
            let unit = 10f64.powi(exact.log10().floor() as i32 + 1 - digits as i32);
            assert!(digits >= 8 && (text.parse::<f64>().unwrap() - exact).abs() <= unit, "{exact} {run:?}");
        }
    }
}

#[test]
#[ignore = "needs d4, pyganak and clingo's Python module"]
fn two_counters_count_the_written_files_as_clingo_does() {
    let folder = Folder::with_tools();
    let script = project_file("src/count/outside/python_counters.py");
    for (index, (source, answers)) in random_programs(200..240).enumerate() {
        let ranking = ["auto", "unary", "binary", "elimination"][index % 4];
        folder.pipe(&["compile", "--ranking", ranking, "--unique", "-o", "unique.cnf"], &source).ends_with(0);
        folder.pipe(&["compile", "--ranking", ranking, "-o", "plain.cnf"], &source).ends_with(0);
        let last_word = |program, arguments: &[&str]| {
            folder.run_program(program, arguments, "").out.split_whitespace().last().map(str::to_owned)
        };
        let counts = [
            last_word("d4", &["-mc", "unique.cnf"]),
            last_word("python3", &[&script, "pyganak", "unique.cnf"]),
            last_word("python3", &[&script, "pyganak", "plain.cnf"]),
        ];
        assert_eq!(counts, [(); 3].map(|()| Some(answers.len().to_string())), "{source}");
    }
}
