//! Stand-ins for what grounders do on Windows.

use crate::run::{Folder, project_file};

const HANOI: [&str; 3] = ["-c", "n=3", "-q"];

#[test]
fn a_step_may_end_with_a_carriage_return_even_in_a_piece_of_its_own() {
    let folder = Folder::new();
    let program = r"asp 1 0 0\r\n1 1 2 1 2 0 0\r\n4 4 a(1) 1 1\r\n4 4 a(2) 1 2\r\n";
    folder.tool("gringo", &format!(r"printf '{program}0\r'; sleep 0.1; printf '\n'"));
    assert_eq!(folder.pipe(&["solve", "0"], "{ a(1..2) }.").answers(), ["", "a(1)", "a(1) a(2)", "a(2)"]);
}

#[test]
#[ignore = "needs gringo"]
fn an_incremental_program_goes_on_after_each_step_that_ends_with_crlf() {
    let folder = Folder::new();
    folder.tool("gringo", r#"gringo "$@" | sed -u 's/$/\r/'"#);
    let hanoi = project_file("examples/hanoi.lp");
    let run = folder.run(&[&["solve", &hanoi], &HANOI[..]].concat());
    assert!(run.ends_with(10).contains("Calls        : 8\n"), "{run:?}");
}

#[test]
#[ignore = "needs clingo's Python module"]
fn the_script_that_takes_steps_loads_the_c_library_by_name() {
    let folder = Folder::with_tools();
    folder.write(
        "windows.lp",
        r#"#script (python)
import ctypes, sys
load, sys.platform = ctypes.CDLL, "win32"
ctypes.CDLL = lambda name: {"ucrtbase": load(None)}[name]
#end."#,
    );
    let hanoi = project_file("examples/hanoi.lp");
    let run =
        folder.run(&[&["solve", "windows.lp", &hanoi, "--grounder=python3 -m clingo"], &HANOI[..]].concat());
    assert!(run.ends_with(10).contains("Calls        : 8\n"), "{run:?}");
}
