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
    folder.write("p.lp", hard_program(40)).write("w", "relax 0.5");
    folder
}

fn weigh(folder: &Folder, counter: &str) -> Outcome {
    folder.run(&["count", "p.lp", "--weights", "w", "--counter", counter])
}

/// A script that prints `on_trial` for the small formula that tests a counter, and else `reply`.
fn answering(on_trial: &str, reply: &str) -> String {
    format!(
        "for file; do :; done\nif grep -q 'p cnf 3 1' \"$file\"; then echo '{on_trial}'; else echo '{reply}'; fi"
    )
}

/// Checks the count, and how many digits a warning says are known.
#[track_caller]
fn gives(run: &Outcome, count: &str, warned_digits: Option<usize>) {
    let warning =
        run.err.split_once("up to significant digit ").map(|(_, digits)| digits.trim().parse().unwrap());
    assert_eq!((run.ends_with(0).trim_end(), warning), (count, warned_digits), "{run:?}");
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

    // The last note comes only from a count that has outlived the failure. Other methods' notes may come before it.
    let mut child = folder.command(TOCSAT, &["count", "p.lp", "--time-limit", "100"]).spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let found = ["going on without ganak", "no working"].map(|text| notes.any(|note| note.contains(text)));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(found, [true, true]);
}

#[test]
fn a_long_count_says_how_to_get_a_counter() {
    Folder::new()
        .pipe(&["count", "--time-limit", "4"], hard_program(24) + ":- relax.")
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

#[test]
fn ganak_gives_its_exact_value_where_it_has_one() {
    let folder = hard_folder();
    let with = |reply: &str| {
        let on_trial = "s SATISFIABLE\nc s exact arb float 2.5000e+00\nc o exact arb 5/2";
        weigh(folder.tool("ganak", &answering(on_trial, &format!("s SATISFIABLE\n{reply}"))), "ganak")
    };
    gives(&with("c s exact arb float 1.2345e+00\nc o exact arb 123456789/100000000"), "1.23456789", None);
    gives(
        &with("c s type wmc\nc o exact quadruple float 1.90000000e+00\nc s exact arb frac 19/10"),
        "1.9",
        None,
    );
    gives(&with("c s type wmc\nc s exact quadruple float 1.23456789e+20"), "1.23456789e20", Some(9));
    let interval = |ends| with(&format!("c s type wmc\nc s exact quadruple float interval [ {ends} ]"));
    gives(&interval("1.23411111e-01 1.23499999e-01"), "0.1235", Some(4));
    interval("0.00000000e+00 9.00000000e-01").fails(69, "no digit");
}

#[test]
fn the_fifty_decimals_of_d4_hold_few_digits_of_a_small_count() {
    let folder = hard_folder();
    let with = |count: String| {
        weigh(folder.tool("d4", &answering(&format!("s {:0<52}", "2.5"), &format!("s {count}"))), "d4")
    };
    gives(&with("0.29999999999999998889776975374843459576368331909180".into()), "0.3", None);
    let small = format!("0.{:0>50}", 1234);
    gives(&with(small.clone()), &small, Some(4));
    with(format!("0.{:0>50}", 0)).fails(69, "too small");
    // d4 takes a formula for unweighted if only its last variable has weights.
    with("1".into()).fails(69, "whole numbers");
    folder.write("w", "relax 0 0");
    gives(&with(format!("0.{:0>50}", 0)), "0", None);
}

#[test]
fn zeros_that_a_counter_leaves_out_are_known_only_for_a_known_counter() {
    let folder = hard_folder();
    let script = "echo 's SATISFIABLE\nc s type wmc\nc s exact arb float 0.25'";
    folder.tool("flow_cutter_pace17", "").tool("sharpSAT", script).tool("other", script);
    gives(&weigh(&folder, "sharpSAT"), "0.25", None);
    gives(&weigh(&folder, "sharpSAT -prec 6"), "0.25", Some(5));
    gives(&weigh(&folder, "other"), "0.25", Some(2));
}

#[test]
fn doubles_lose_digits_to_many_weights_to_logarithms_and_to_their_range() {
    let folder = hard_folder();
    let with = |count: &str| {
        weigh(folder.tool("c", &format!("echo 'c s type wmc\nc s exact double prec-sci {count}'")), "c")
    };
    gives(&with("9.8765432109876543e+00"), "9.876543210988", None);
    assert!(with("9.8765432109876543e+00").err.contains("is rounded to 13 significant digits"));
    gives(&with("9.8765432109876543e+13"), "9.876543210988e13", None);
    with("9.9998886718268301e-321").fails(69, "count is too small");

    folder.tool("tididi", "echo 'weighted count: 9.876543210987654e200'");
    gives(&weigh(&folder, "tididi"), "9.876543211e200", Some(11));

    folder.write("w", "relax 1e-400");
    with("1.0000000000000000e+00").fails(69, "weight is too small");

    let atoms = (0..2000).map(|atom| format!("a({atom})"));
    folder.write(
        "p.lp",
        hard_program(14) + &atoms.clone().map(|atom| format!("{{{atom}}}.")).collect::<String>(),
    );
    folder.write("w", atoms.map(|atom| atom + " 0.9\n").collect::<String>());
    gives(&with("9.8765432109876543e+00"), "9.87654321099", Some(12));
}

#[test]
fn an_exact_count_of_cut_weights_is_not_exact() {
    let folder = hard_folder();
    let (third, scale) = ("3".repeat(31), "0".repeat(31));
    folder.write("w", "relax 1/3");
    folder.tool("c", &format!("echo 'c s type wmc\nc s exact arb frac {}/1{scale}'", "9".repeat(31)));
    gives(&weigh(&folder, "c"), "1", None);
    folder.tool("c", &format!("echo 'c s type wmc\nc s exact arb frac {third}/1{scale}'"));
    gives(&weigh(&folder, "c"), &format!("0.{}", &third[..30]), None);
    folder.write("w", "relax 1/4");
    gives(&weigh(&folder, "c"), &format!("0.{third}"), None);
}
