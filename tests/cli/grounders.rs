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

/// The same for clingo 6, as a module and as a program. `python-with-clingo-6` has the package clingo-funasp.
pub fn clingo_6() -> [(&'static str, Folder); 2] {
    let as_program = "-c 'import sys, clingo_funasp.app as app
sys.modules.update({n.replace(\"_funasp\", \"\"): m for n, m in sys.modules.items() if \"clingo_funasp\" in n})
sys.exit(app._pyclingo())'";
    [("the module 6", "python3", ""), ("the program 6", "clingo", as_program)].map(
        |(name, file, arguments)| {
            let folder = Folder::new();
            folder.tool(
                file,
                &format!("exec '{}' {arguments} \"$@\"", which("python-with-clingo-6").display()),
            );
            (name, folder)
        },
    )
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

#[test]
fn where_a_grounder_fails_the_next_is_tried_unless_one_is_named() {
    let folder = Folder::new();
    folder.tool("gringo", "echo 'p.lp:1:1: error: python support not available' >&2; exit 1");
    folder.pipe(&["solve"], "p(1..2).").fails(65, "clingo's Python module can ground this");
    folder.tool("clingo", "echo \"$@\" > arguments; echo 'asp 1 0 0\n4 1 a 0\n0'");
    let run = folder.pipe(&["solve", "--stats", "-W", "none", "--warn=other"], "p(1..2).");
    assert!(run.answers() == ["a"] && run.err.contains("grounder    command clingo\n"), "{run:?}");
    assert!(folder.read("arguments").starts_with("--mode=gringo -Wnone -Wother "));
    folder
        .pipe(&["solve", "--grounder", "gringo --fast"], "p(1..2).")
        .fails(65, "gringo --fast could not ground");
    folder.pipe(&["solve", "--grounder", "missing"], "p(1..2).").fails(65, "`missing`: no such program");
}

#[test]
fn a_grounder_never_writes_unbuffered() {
    let folder = Folder::new();
    folder.tool("gringo", "test -z \"$PYTHONUNBUFFERED\" && echo 'asp 1 0 0\n0'");
    let mut command = folder.command(TOCSAT, &["solve", &project_file("tests/reports/large-grounding.lp")]);
    Outcome::of(command.env("PYTHONUNBUFFERED", "1").output().unwrap()).ends_with(30);
}

#[test]
fn a_main_that_solves_is_refused_and_unused_parts_get_a_note() {
    let folder = Folder::new();
    folder.tool("gringo", "echo 'asp 1 0 0\n0'");
    let main = "a.\n#script (python)\ndef main(control):\n    control.solve()\n#end.";
    folder.pipe(&["solve"], main).fails(65, "input:2: not supported: a `main` script that calls the solver");
    folder.tool("clingo", "echo 'asp 1 0 0\n4 17 __tocsat_job(0,0) 0\n0'");
    let configured = folder.pipe(&["solve"], main.replace("solve()", "configuration.solve.models = 0"));
    assert!(
        configured.err.contains("input:2: what `main` sets in the solver's configuration"),
        "{configured:?}"
    );
    let notes = folder.pipe(&["solve"], "a.\n#program step(t). b.\n#program other. c. #program base.").err;
    assert_eq!(notes.lines().count(), 2, "{notes}");
    assert!(notes.contains("input:3: the part `#program other/0` is not ground"), "{notes}");
}

/// `library` is the first parameter of a function in clingo 6.
fn check_scripts(name: &str, folder: &Folder, library: &str) {
    let script = |code: &str, rules: &str| {
        folder.pipe(&["solve"], format!("#script (python)\n{code}\n#end.\n{rules}"))
    };
    let noisy = script(
        &format!(
            "print('0')\nprint('step 1: error: 0.03')\ndef same({library}x):\n    print('4 1 x 0')\n    return x"
        ),
        "p(@same(1)).",
    );
    assert!(noisy.answers() == ["p(1)"] && noisy.err.contains("4 1 x 0"), "{name}: {noisy:?}");
    let main = format!("def main({library}control):\n    control.ground([('base', []), ('more', [])])");
    assert_eq!(script(&main, "a. #program more. b. #program other. c.").answers(), ["a b"], "{name}");
    script(&main, "a. :- a.").ends_with(20);
    folder.write("my_functions.py", format!("def first({library}x, y): return x"));
    assert_eq!(script("from my_functions import first", "p(@first(1,2)).").answers(), ["p(1)"], "{name}");
    script(&format!("{main}\n    getattr(control, 'solve')()"), "a.")
        .fails(65, "a `main` script that calls the solver");
    script(&format!("def broken({library}x):\n    return 1 / 0"), "p(@broken(1)).")
        .fails(65, "division by zero");
}

#[test]
#[ignore = "needs gringo, clingo and clingo's Python module"]
fn scripts_work_with_each_grounder() {
    let lua = "#script (lua)\nfunction twice(x) print('0') return 2 * x.number end\n#end.\np(@twice(2)).";
    for (name, folder) in each_grounder() {
        check_scripts(name, &folder, "");
        let report = folder.run(&["solve", &project_file("tests/reports/script-function.lp")]);
        assert_eq!(report.answers(), ["size(8)"], "{name}");
        match name {
            "python3" => folder.pipe(&["solve"], lua).fails(65, "`apt install gringo`"),
            _ => {
                assert_eq!(folder.pipe(&["solve"], lua).answers(), ["p(4)"], "{name}");
                folder
                    .pipe(&["solve"], "#script (lua)\n_G.main = print\n#end.")
                    .fails(65, "`main` script in Lua");
            }
        }
    }
}

#[test]
#[ignore = "needs gringo, and clingo 6"]
fn clingo_6_grounds_as_the_others_do() {
    for (name, folder) in clingo_6() {
        check_scripts(name, &folder, "library, ");
        let report = project_file("tests/reports/script-function.lp");
        folder.run(&["solve", &report]).fails(65, "`pip install clingo` gives 5.8");
        folder.pipe(&["solve"], "a.\np(X).").fails(65, "program:\nstandard input:2:1");
        let shown = "{p(1..2)}. q(\"a\\nb\",-f(1),(1,)). #show q/3. #show t(X) : p(X). #show 7.";
        assert_eq!(
            folder.pipe(&["solve", "0"], shown).answers(),
            Folder::with_tools().pipe(&["solve", "0"], shown).answers()
        );
        let marginals = folder.run(&["query", &project_file("examples/backbone.lp")]);
        assert!(marginals.out.contains("reach(athens)\t0.949011459858\n"), "{name}: {marginals:?}");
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
