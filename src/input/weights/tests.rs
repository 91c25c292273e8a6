//! Random files against the first released reader, whose files must keep their meaning.

use std::collections::BTreeMap;

use num_traits::Zero;

use super::*;
use crate::input::text::{normal_term, string_length};
use crate::support::number;

/// Symbols of aspif can be any text, also what a table would take for its own syntax.
const SYMBOLS: [&str; 17] = [
    "a",
    "b",
    "\"a\"",
    "a,",
    "a;",
    "a,0",
    "a;0,5",
    "a b",
    "p(1,2)",
    "p(\"x %\")",
    "sep=;",
    "atom",
    "1",
    "#a",
    "50%",
    "(",
    "\"",
];
const OTHER_WORDS: [&str; 10] = ["p( 1, 2 )", "(b)", "Title", "\"\"", "0,5", "1,234", "é", "%", "#", "\\"];
const NUMBERS: [&str; 10] = ["0", "1", "0.5", ".25", "1/3", "2", "50", "1.234", "1e-2", "-0"];
const GAPS: [&str; 8] = [" ", " ", " ", "\t", "  ", "\u{a0}", ",", ";"];
const ENDS: [&str; 10] = ["", "", "", " %", "\t% note", " % 5", " % 99 %", " %;1", "%", "\r"];

/// The weights by symbol, or `None` for a file that was refused.
fn first_release(file: &str) -> Option<BTreeMap<usize, [BigRational; 2]>> {
    fn last_number(text: &str) -> Option<(&str, BigRational)> {
        let (before, last) = text.trim().rsplit_once(char::is_whitespace)?;
        Some((before.trim(), number::parse(last)?))
    }
    let mut found = BTreeMap::new();
    for line in file.split('\n').map(str::trim_ascii) {
        if line.is_empty() || line == "#" || line.starts_with('%') || line.starts_with("# ") {
            continue;
        }
        let (bytes, mut end) = (line.as_bytes(), 0);
        while end < bytes.len() && !(bytes[end] == b'%' && bytes[end - 1].is_ascii_whitespace()) {
            end += if bytes[end] == b'"' { string_length(&bytes[end..]).unwrap_or(1) } else { 1 };
        }
        let (before, last) = last_number(&line[..end])?;
        let (atom, pair) = match last_number(before) {
            Some((atom, first)) => (atom, [first, last]),
            None => (before, [last.clone(), BigRational::one() - last]),
        };
        let place = |text: &str| SYMBOLS.iter().position(|&symbol| symbol == text);
        let place = place(atom).or_else(|| place(&normal_term(atom)?))?;
        if pair.iter().any(|weight| *weight < BigRational::zero()) || found.insert(place, pair).is_some() {
            return None;
        }
    }
    Some(found)
}

fn random_line(rng: &mut fastrand::Rng) -> String {
    let words: &[&str] = if rng.u8(..5) == 0 { &OTHER_WORDS } else { &SYMBOLS };
    let mut line = (*rng.choice(words).unwrap()).to_owned();
    for _ in 0..rng.choice([0, 1, 1, 1, 2, 2, 3]).unwrap() {
        let values: &[&str] = if rng.u8(..8) == 0 { &OTHER_WORDS } else { &NUMBERS };
        line += rng.choice(GAPS).unwrap();
        line += rng.choice(values).unwrap();
    }
    line + rng.choice(ENDS).unwrap() + "\n"
}

#[test]
fn every_file_of_the_first_release_keeps_its_meaning() {
    let mut program = Program::new();
    let literals = SYMBOLS.map(|symbol| program.shown_atom(symbol).positive());
    let mut compared = 0;
    for seed in 0..20_000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let file: String = (0..rng.usize(1..4)).map(|_| random_line(&mut rng)).collect();
        let (source, mut program) = (Source::from_bytes("w", file.clone().into()).unwrap(), program.clone());
        let weighing = Weighing::File(Arc::new(source));
        weighing.symbols();
        let result = assign(&[weighing], &mut program);
        if let Some(expected) = first_release(&file) {
            assert!(result.is_ok(), "{file:?}: {result:?}");
            let place = |literal| literals.iter().position(|&other| other == literal).unwrap();
            let found = program.weights.unwrap().into_iter().map(|(literal, pair)| (place(literal), pair));
            assert_eq!(found.collect::<BTreeMap<_, _>>(), expected, "{file:?}");
            compared += 1;
        }
    }
    assert!(compared > 2000, "only {compared} files were compared");
}
