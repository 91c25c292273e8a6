//! Explanations of seeded random programs, against their definitions.

use std::ops::Range;

use tocsat::{Input, Monitor, Options, Reader, Solving};
use tocsat_testkit::Dice;
use tocsat_testkit::why::{self, Explained};

fn check_seeds(seeds: Range<u64>, has_variables: bool) {
    let all = Vec::from_iter(seeds.map(|seed| why::check(&mut Dice::seeded(seed), has_variables)));
    let kinds: [fn(&&Explained) -> bool; 4] = [
        |explained| matches!(explained, Explained::Conflict(2..)),
        |explained| matches!(explained, Explained::Conflict(0)),
        |explained| matches!(explained, Explained::AnswerSet { depth: 2.., .. }),
        |explained| matches!(explained, Explained::AnswerSet { is_absent: true, .. }),
    ];
    let counts = kinds.map(|is_of_kind| all.iter().filter(is_of_kind).count());
    assert!(
        counts.iter().all(|count| count * 50 > all.len()),
        "some kind is rare: {counts:?} of {}",
        all.len()
    );
}

#[test]
fn explanations_of_ground_text_meet_their_definitions() {
    check_seeds(0..1500, false);
}

#[test]
#[ignore = "needs gringo"]
fn explanations_with_variables_meet_their_definitions() {
    check_seeds(5000..5400, true);
}

/// With no `::` in the text, only the reader says whether `evidence` is special.
fn check_evidence(plain: &Reader) {
    let reader = plain.clone().with_queries();
    let shown = |reader: &Reader, text: &str| why::verdict(reader, "p", text.as_bytes(), None).unwrap();
    assert_eq!(shown(plain, "evidence(a)."), Some(vec!["evidence(a)".to_owned()]));
    assert_eq!(shown(&reader, "evidence(a)."), None);
    assert_eq!(shown(&reader, "{a}. evidence(a). query(a)."), Some(vec!["a".to_owned()]));
    let inputs = [Input::Bytes("p", b"{a}.\nb :- a.\nevidence(a).\nevidence(b,false).")];
    let (options, solving) = (Options::default(), Solving::default());
    let text = tocsat::why(&reader, &inputs, None, &options, &solving, &Monitor::new()).unwrap().to_string();
    for line in ["p:2: b :- a.", "p:3: evidence(a).", "p:4: evidence(b,false)."] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn a_reader_with_queries_blames_the_evidence_of_ground_text() {
    check_evidence(&Reader::new().without_grounder());
}

#[test]
#[ignore = "needs gringo"]
fn a_reader_with_queries_blames_the_evidence_that_a_grounder_finds() {
    check_evidence(&Reader::new());
}
