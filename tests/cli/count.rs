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
