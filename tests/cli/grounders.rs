//! Text that goes to a grounder.

use crate::files::variants;
use crate::run::{Folder, Outcome, TOCSAT, project_file, which};

/// For each real grounder, a folder in which it is the only one.
pub fn each_grounder() -> [(&'static str, Folder); 3] {
    ["gringo", "clingo", "python3"].map(|name| {
        let folder = Folder::new();
        folder.tool(name, &format!("exec '{}' \"$@\"", which(name).display()));
        (name, folder)
    })
}

#[test]
fn with_no_grounder_the_line_and_the_remedy_are_named() {
    let run = Folder::new().write("p.lp", "a.\nb(X) :- c(X).").run(&["solve", "p.lp"]);
    run.fails(65, "p.lp:2: the variable `X`: this line needs a grounder");
    run.fails(65, "pip install clingo");
}

#[test]
fn names_and_constants_reach_the_grounder_untouched_by_a_shell() {
    let folder = Folder::new();
    folder
        .tool("gringo", "printf '%s\\n' \"$@\" > arguments; echo 'a note' >&2; echo 'asp 1 0 0\n4 1 a 0\n0'");
    folder.write("$(touch x); y.lp", "p(X).").write("-o", "q.");
    let run = folder.run(&["solve", "-c", "n=\"`touch x`\"", "--", "$(touch x); y.lp", "-o"]);
    assert_eq!((run.answers(), &*run.err), (vec!["a".to_owned()], "a note\n"));
    assert_eq!(folder.read("arguments"), "-c\nn=\"`touch x`\"\n./$(touch x); y.lp\n./-o\n");
    assert!(!folder.path("x").exists());
}

#[test]
fn a_grounder_that_fails_in_any_way_is_an_error() {
    let scripts = [
        "echo 'asp 1 0 0\n0'; exit 1",
        "echo 'asp 1 0 0 incremental'",
        "echo 'asp 1 0 0\n0'; echo '<cmd>: error: file could not be opened:' >&2",
        "echo 'asp 1 0 0'; kill -KILL $$",
    ];
    for script in scripts {
        Folder::new()
            .tool("gringo", script)
            .pipe(&["solve"], "p(1..2).")
            .fails(65, "gringo could not ground");
    }
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn each_grounder_takes_every_form_of_a_file_and_reports_errors() {
    for (name, folder) in each_grounder() {
        folder.write("my dir/more.lp", "q.");
        let mut forms = variants("% café\n#include \"more.lp\".\n#const n = 1.\np(1..n, \"é\").\n");
        forms.push(b"% caf\xe9\n#include \"more.lp\". p(1..n, \"\xc3\xa9\").".to_vec());
        for bytes in forms {
            let run = folder.write("my dir/p.lp", bytes).run(&["solve", "my dir/p.lp", "-c", "n=2"]);
            assert_eq!(run.answers(), ["p(1,\"é\") p(2,\"é\") q"], "{name}: {run:?}");
        }
        folder.pipe(&["solve"], "a.\np(X).").fails(65, "standard input:2:1");
        folder.pipe(&["solve"], "#include \"missing.lp\".").fails(65, "missing.lp");
        let warned = folder.pipe(&["solve"], "p(1..2) :- typo.");
        assert!(warned.status == 30 && warned.err.contains("typo"), "{warned:?}");
        assert_eq!(folder.list("tmp"), [""; 0]);
    }
}

const INCREMENTAL: &str = "not supported: `#include <incmode>.`";

fn check_that_incmode_is_refused(folder: &Folder) {
    let report = project_file("tests/reports/incremental.lp");
    folder.run(&["solve", &report]).fails(65, &format!("incremental.lp:2: {INCREMENTAL}"));
    let texts = [
        "p(X) :- q(X).\n\n#include %* mode *% < incmode\n> .",
        "#script (python)\nx = '\"%*' #end.\n#include<incmode>.",
        "#! %*\np(\"%*\").\n#include <incmode>.",
    ];
    for text in texts {
        folder.pipe(&["count"], text).fails(65, &format!("standard input:3: {INCREMENTAL}"));
    }

    // Files are found beside the one that names them, in the working directory, and on CLINGOPATH.
    folder.write("d/e/beside.lp", "#include \"../p.lp\". #include \"beside.lp\". #include \"w\\\"d.lp\".");
    folder.write("w\"d.lp", "#include \"last.lp\".").write("library/last.lp", "a.\n#include <incmode>.");
    for bytes in variants("#include \"e/beside.lp\".\n") {
        let mut command = folder.write("d/p.lp", bytes).command(TOCSAT, &["compile", "d/p.lp"]);
        let run = Outcome::of(command.env("CLINGOPATH", "library").output().unwrap());
        run.fails(65, &format!("library/last.lp:2: {INCREMENTAL}"));
    }
}

#[test]
fn an_incremental_program_is_refused_by_name_with_no_grounder() {
    check_that_incmode_is_refused(&Folder::new());
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn an_incremental_program_is_refused_by_name_with_each_grounder() {
    for (_, folder) in each_grounder() {
        check_that_incmode_is_refused(&folder);
    }
}

#[test]
fn incmode_counts_only_where_the_grounder_would_read_it() {
    let folder = Folder::new();
    folder.tool("gringo", "echo 'asp 1 0 0\n4 1 a 0\n0'");
    folder.write("more.lp", "").write("d/more.lp", "#include <incmode>.");
    let texts = [
        "% #include <incmode>.",
        "%* %* *%\n#include <incmode>. *%",
        "#! #include <incmode>.",
        "p(\"\\\" #include <incmode>.\").",
        "#script (python)\n#include <incmode>.\n#end.",
        "% #include \"d/more.lp\".",
        "#include \"more.lp\".",
    ];
    for text in texts {
        let run = folder.write("d/p.lp", format!("p(1..2).\n{text}")).run(&["solve", "d/p.lp"]);
        assert_eq!(run.answers(), ["a"], "{text}: {run:?}");
    }
}

#[test]
fn a_choice_can_be_conditioned_on_its_own_atom() {
    let report = project_file("tests/reports/choice-conditioned-on-itself.lp");
    assert_eq!(Folder::new().run(&["solve", "-n0", &report]).answers(), ["d p"]);
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn grounders_lose_that_choice_unless_it_is_written_as_the_manual_says() {
    for (name, folder) in each_grounder() {
        let solve = |text: &str| folder.pipe(&["solve", "-n0"], format!("#const n = 1. {text}"));
        solve("2 {p; d : p}.").ends_with(20);
        assert_eq!(solve("{p}. {d} :- p. :- not 2 {p; d : p}.").answers(), ["d p"], "{name}");
    }
}
