//! `count` with stand-ins for outside counters. A stand-in for a known counter prints what its source does.

use crate::run::{Folder, hard_program};

#[test]
fn a_counter_that_fails_never_gives_a_number() {
    let folder = Folder::new();
    folder.write("p.lp", hard_program(14)).write("w", "relax 0.5");
    let with = |script: &str, more: &[&str]| {
        folder.tool("c", script).run(&[&["count", "p.lp", "--counter", "c"], more].concat())
    };
    assert_eq!(with("echo 'c s exact arb int 12'", &[]).ends_with(0), "12\n");
    with("echo 's 12'; exit 3", &[]).fails(69, "exit status: 3");
    with("echo 's 12'; kill -KILL $$", &[]).fails(69, "signal");
    with("echo 'c done'", &[]).fails(69, "no count");
    with("echo 's 12'", &["--project"]).fails(69, "does not project");
    with("echo 's 12'", &["--weights", "w"]).fails(69, "does not weigh");
    with("echo 'c s type mc\nc s exact arb int 12'", &["--project"]).fails(69, "does not project");
    with("echo 'c s type wmc\nc s exact double float 0.0'", &["--weights", "w"]).fails(69, "too small");
    with("sleep 600", &["--time-limit", "0.5"]).fails(1, "time limit");
    assert_eq!(with("echo 'c s approx arb int 96'", &[]).ends_with(0), "approximate count:\n96\n");
    assert_eq!(
        with("echo 'c s exact double prec-sci 1.5e3'", &[]).ends_with(0),
        "approximate count:\n1500\n"
    );
    assert_eq!(folder.list("tmp"), [""; 0]);
}

#[test]
fn the_first_to_finish_gives_the_count() {
    let folder = Folder::new();
    folder.tool("ganak", "sleep 600");
    assert_eq!(folder.pipe(&["count"], "{a; b}.").ends_with(0), "4\n");
    assert_eq!(folder.pipe(&["count", "--counter", "ganak"], "{a; b}.").ends_with(0), "4\n");
    folder.tool("ganak", "exit 1").tool("tididi", "echo 'model count: 77'");
    assert_eq!(folder.pipe(&["count"], hard_program(14) + ":- relax.").ends_with(0), "77\n");
}

#[test]
fn a_long_count_says_how_to_get_a_counter() {
    Folder::new()
        .pipe(&["count", "--time-limit", "4"], hard_program(14) + ":- relax.")
        .fails(1, "pip install pyganak");
}
