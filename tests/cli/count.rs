//! `count`, in-process.

use num_bigint::BigUint;

use crate::run::{Folder, project_file};

/// The sets of links of a grid that connect two opposite corners.
pub fn reliability(width: usize, height: usize) -> String {
    let mut text = format!("r(0). :- not r({}). #show up/2.\n", width * height - 1);
    let across = (0..width * height).filter(|a| (a + 1) % width != 0).map(|a| (a, a + 1));
    for (a, b) in across.chain((0..width * (height - 1)).map(|a| (a, a + width))) {
        text += &format!("{{up({a},{b})}}. r({a}) :- r({b}), up({a},{b}). r({b}) :- r({a}), up({a},{b}).\n");
    }
    text
}

#[test]
fn counts_are_exact_at_any_size_with_no_counter() {
    let folder = Folder::new();
    assert_eq!(
        folder.run(&["count", &project_file("examples/power.lp"), "--threads", "1"]).ends_with(0),
        "8\n"
    );
    assert_eq!(folder.pipe(&["count"], "a :- not a.").ends_with(0), "0\n");
    for start in ["", "r(24) :- r(24).", "r(12) :- r(12)."] {
        assert_eq!(
            folder.pipe(&["count"], start.to_owned() + &reliability(5, 5)).ends_with(0),
            "167176484530\n"
        );
    }
    let parts: String = (0..3000).map(|i| format!("{{a({i}); b({i})}} 1.\n")).collect();
    assert_eq!(folder.pipe(&["count"], parts).ends_with(0), format!("{}\n", BigUint::from(3u8).pow(3000)));
    assert_eq!(
        folder.pipe(&["count", "--project"], "{a; b; c}. d :- a, b. #show d/0. #show c/0.").ends_with(0),
        "4\n"
    );
}

#[test]
fn weights_hold_for_fixed_merged_and_hidden_atoms() {
    let folder = Folder::new();
    let program = "{a; p(1,\"x y\")}. same :- a. other :- not a. fact. never :- not fact. #show a/0.";
    let count = |weights: &str| folder.write("w", weights).pipe(&["count", "--weights", "w"], program);
    assert_eq!(count("a 0.3\np( 1, \"x y\" )\t1/4 % a comment").ends_with(0), "1\n");
    assert_eq!(
        count("a 2 3\nsame 5 7\nother 11 13").ends_with(0),
        format!("{}\n", 2 * (2 * 5 * 13 + 3 * 7 * 11))
    );
    assert_eq!(count("# fixed\r\n\r\nfact 0.5\r\nnever 1e-1").ends_with(0), "1.8\n");
    count("a 0.5\nb 0.5").fails(65, "w:2: unknown atom `b`");
    count("a 0.5\na 0.5").fails(65, "w:2: `a` already has weights");
    count("a 1.5").fails(65, "w:1: a probability cannot be above 1");
    count("a -1 2").fails(65, "w:1: a weight cannot be negative");
    count("a 0.5%").fails(65, "w:1: expected an atom");
    assert!(count("% none").err.contains("gives no weights"));
    count("a 0,5").fails(65, "w:1: expected an atom");
    folder
        .write("w", "p(1,\"x y\") 0.5")
        .pipe(&["count", "--weights", "w", "--project"], program)
        .fails(65, "projected");
}
