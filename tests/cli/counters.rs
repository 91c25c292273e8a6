//! `count` with stand-ins for outside counters. A stand-in for a known counter prints what its source does.

use std::io::{BufRead, BufReader};

use crate::count::reliability;
use crate::run::{Folder, Outcome, TOCSAT, hard_program};

/// Of what `d4 --help` prints, the lines by which the forms could be told apart.
const D4_ONE: &str = "USAGE: d4 <input-file> [options]\n  -mc, -no-mc        (default: off)";
const D4_OF_2023: &str =
    "USAGE: d4 -i INPUT -m METH [OPTIONS]\n  -m [ --method ] arg\n  -f [ --float ] arg (=0)";
const D4_COUNTER: &str = "USAGE: d4 -i INPUT -m METH [OPTIONS]\n  --cache-method arg (=list)";

/// A folder with a program that no in-process method can count, so that any count is a stand-in's.
fn hard_folder() -> Folder {
    let folder = Folder::new();
    folder.write("p.lp", hard_program(14)).write("w", "relax 0.5");
    folder
}

fn weigh(folder: &Folder, counter: &str) -> Outcome {
    folder.run(&["count", "p.lp", "--weights", "w", "--counter", counter])
}

#[test]
fn a_counter_that_fails_never_gives_a_number() {
    let folder = hard_folder();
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
}

#[test]
fn a_counter_that_was_only_found_may_fail() {
    let folder = hard_folder();
    folder.tool("ganak", "echo 'out of memory' >&2; exit 1").tool("tididi", "echo 'model count: 77'");
    folder.tool("python3", "test \"$3\" = pyganak && test -z \"$4\"");
    let run = folder.run(&["count", "p.lp"]);
    assert_eq!(run.ends_with(0), "77\n");
    for note in ["going on without ganak: it failed", "out of memory", "going on without pyganak: it failed"]
    {
        assert!(run.err.contains(note), "{run:?}");
    }
    folder.run(&["count", "p.lp", "--counter", "ganak"]).fails(69, "out of memory");
}

#[test]
fn counting_goes_on_in_process_when_every_counter_has_failed() {
    let folder = hard_folder();
    folder.tool("ganak", "exit 1");
    assert_eq!(folder.pipe(&["count"], reliability(5, 5)).ends_with(0), "167176484530\n");

    // The second note comes only from a count that has outlived the failure.
    let mut child = folder.command(TOCSAT, &["count", "p.lp", "--time-limit", "100"]).spawn().unwrap();
    let notes: Vec<String> = BufReader::new(child.stderr.take().unwrap()).lines().take(2).flatten().collect();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(notes[0].contains("going on without ganak") && notes[1].contains("no working"), "{notes:?}");
}

#[test]
fn a_long_count_says_how_to_get_a_counter() {
    Folder::new()
        .pipe(&["count", "--time-limit", "4"], hard_program(14) + ":- relax.")
        .fails(1, "pip install pyganak");
}

#[test]
fn needed_arguments_are_added_to_the_users() {
    let cases = [
        ("ganak --verb 0", "", "", "--verb 0 FILE"),
        ("ganak --verb 0", "", "w", "--mode 1 --verb 0 FILE"),
        ("ganak --mode=7", "", "w", "--mode=7 FILE"),
        ("d4 -no-luby", D4_ONE, "", "-mc -no-luby FILE"),
        ("d4", D4_OF_2023, "", "-m counting -i FILE"),
        ("d4 --float-precision 256", D4_OF_2023, "w", "-m counting --float 1 --float-precision 256 -i FILE"),
        ("d4 --method projMC -f1 --input={}", D4_OF_2023, "w", "--method projMC -f1 --input=FILE"),
        ("d4", D4_COUNTER, "w", "-i FILE"),
        ("d4 -p equiv -i", D4_COUNTER, "", "-p equiv -i FILE"),
        ("d4 {} --input-type cnf", D4_COUNTER, "", "-i FILE --input-type cnf"),
        ("sharpSAT -decot 9 -tmpdir .", "", "w", "-decow 100 -cs 3500 -WE -decot 9 -tmpdir . FILE"),
        ("sharpSAT -WD -tmpdir .", "", "w", "-decot 0.5 -decow 100 -cs 3500 -WD -tmpdir . FILE"),
    ];
    let folder = hard_folder();
    folder.tool("flow_cutter_pace17", "");
    for (counter, help, weights, expected) in cases {
        let script = format!(
            "test \"$1\" = --help && echo '{help}' && exit\necho \"got $*.\" | sed 's,/.*p.cnf,FILE,'; exit 1"
        );
        folder.tool(counter.split(' ').next().unwrap(), &script);
        let run = match weights {
            "" => folder.run(&["count", "p.lp", "--counter", counter]),
            _ => weigh(&folder, counter),
        };
        run.fails(69, &format!("got {expected}."));
    }
}

#[test]
fn a_counter_is_not_given_a_task_that_it_cannot_do() {
    let folder = hard_folder();
    folder.tool("flow_cutter_pace17", "").tool("sharpSAT", "kill -ABRT $$");
    folder.run(&["count", "p.lp", "--project", "--counter", "sharpSAT"]).fails(69, "does not project");
    folder.tool("d4", &format!("test \"$1\" = --help && echo '{D4_ONE}'"));
    weigh(&folder, "d4").fails(69, "does not weigh");
}
