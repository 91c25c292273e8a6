//! `compile`: its formats, and what happens when it cannot finish.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;

use crate::run::{Folder, Outcome, TOCSAT, hard_program};

#[test]
fn the_header_says_how_to_count() {
    let folder = Folder::new();
    let compile = |arguments: &[&str]| {
        folder.pipe(&[&["compile"], arguments].concat(), "{a; b}. c :- a, b. #show c/0.").out
    };
    let clauses = "c 4 c\n1 0\n-2 -3 4 0\n-4 2 0\n-4 3 0\n";
    assert_eq!(compile(&[]), format!("c t pmc\nc tocsat format 1\np cnf 4 4\nc p show 1 2 3 4 0\n{clauses}"));
    assert_eq!(
        compile(&["--unique"]),
        format!("c t mc\nc tocsat format 1\np cnf 4 4\nc ind 1 2 3 0\n{clauses}")
    );
    assert!(
        compile(&["--unique", "--project"])
            .contains("c t pmc\nc tocsat format 1\np cnf 4 4\nc p show 1 4 0\n")
    );
    folder.write("w", "c 0.25");
    let weighted = compile(&["--unique", "--weights", "w"]);
    assert!(
        weighted.starts_with("c t wmc\n") && weighted.contains("c p weight 4 0.25 0\nc p weight -4 0.75 0\n")
    );
}

fn with_objective(statements: &str) -> String {
    format!("asp 1 0 0\n1 1 3 1 2 3 0 0\n{statements}4 1 a 1 1\n0\n")
}

#[test]
fn wcnf_merges_priorities_and_decodes_to_clingos_costs() {
    let (folder, program) = (Folder::new(), with_objective("2 5 1 1 -4\n2 1 2 2 3 -3 2\n"));
    folder.pipe(&["compile", "--format", "wcnf", "-o", "p.wcnf"], &program).ends_with(0);
    assert!(folder.read("p.wcnf").ends_with("h 1 0\n3 -3 0\n2 4 0\n6 2 0\n"), "{}", folder.read("p.wcnf"));
    for model in ["v 1101", "v 1 2 -3 4"] {
        let run = folder.pipe(&["decode", "p.wcnf"], format!("o 0\ns OPTIMUM FOUND\n{model}\n"));
        assert!(
            run.ends_with(30).starts_with("Answer: 1\na\nOptimization: -4 0\nOPTIMUM FOUND\n"),
            "{run:?}"
        );
    }
    for command in ["compile", "count"] {
        let run = folder.pipe(&[command], &program);
        assert!(run.status == 0 && run.err.contains("warning: the objective"), "{run:?}");
    }
}

#[test]
fn wcnf_refuses_weights_that_would_overflow() {
    let levels: String =
        (0..3).map(|priority| format!("2 {priority} 2 1 2147483647 2 2147483646\n")).collect();
    Folder::new().pipe(&["compile", "--format", "wcnf"], with_objective(&levels)).fails(65, "overflow");
}

#[test]
fn a_good_file_outlives_any_failure() {
    let folder = Folder::new();
    folder.write("out/p.cnf", "good").write("big.lp", hard_program(14));
    folder.pipe(&["compile", "-o", "out/p.cnf"], "asp 1 0 0\n1 0").fails(65, "standard input:2");
    folder.run(&["compile", "missing.lp", "-o", "out/p.cnf"]).fails(65, "missing.lp: cannot be read");
    folder.run(&["compile", "-o", "out/p.cnf"]).fails(65, "standard input: it is empty");
    // A limit on file size makes writes fail as a full disk does.
    let full = format!("trap '' XFSZ; ulimit -f 4; exec '{TOCSAT}' compile big.lp -o out/p.cnf");
    folder.run_program("/bin/sh", &["-c", &full], "").fails(74, "out/p.cnf: cannot be written");
    assert_eq!((folder.read("out/p.cnf"), folder.list("out")), ("good".to_owned(), vec!["p.cnf".to_owned()]));
    folder.run(&["compile", "big.lp", "-o", "nowhere/p.cnf"]).fails(74, "nowhere/p.cnf");
    folder.pipe(&["compile", "-o", "big.lp"], "a.").fails(65, "overwrite");
    folder.run(&["compile", "big.lp", "-o", "./big.lp"]).fails(65, "overwrite");
}

#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    let folder = Folder::new();
    folder.write("real.cnf", "old");
    std::fs::set_permissions(folder.path("real.cnf"), std::fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink("real.cnf", folder.path("link.cnf")).unwrap();
    folder.pipe(&["compile", "-o", "link.cnf"], "a.").ends_with(0);
    assert!(folder.read("real.cnf").contains("p cnf") && folder.path("link.cnf").is_symlink());
    assert_eq!(folder.path("real.cnf").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_name_that_ends_in_gz_gets_gzip() {
    let folder = Folder::new();
    folder.pipe(&["compile", "-o", "p.cnf.gz"], "a.").ends_with(0);
    assert!(std::fs::read(folder.path("p.cnf.gz")).unwrap().starts_with(b"\x1f\x8b"));
    assert_eq!(folder.pipe(&["decode", "p.cnf.gz"], "SAT\n1 0").answers(), ["a"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error_in_every_command() {
    let folder = Folder::new();
    folder.write("p.lp", "{a}.").run(&["compile", "p.lp", "-o", "/dev/full"]).fails(74, "No space left");
    for command in ["compile", "solve", "count", "explain"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Outcome::of(folder.command(TOCSAT, &[command, "p.lp"]).stdout(full).output().unwrap())
            .fails(74, "standard output");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write("p.lp", hard_program(40));
    for arguments in [&["compile", "p.lp"][..], &["solve", "-n0", "p.lp"], &["explain", "p.lp"]] {
        let mut child = folder.command(TOCSAT, arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let outcome = Outcome::of(child.wait_with_output().unwrap());
        assert_eq!((outcome.status, &*outcome.err), (141, ""));
    }
}
