//! Random aspif with several steps, whose externals are set, released and defined later.

use super::aspif::counted;
use crate::Dice;

/// Where positive loops may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// As clasp needs it. No rule is then void, either.
    WithinSteps,
    /// Through an external that a later step defines, too.
    Anywhere,
}

/// A whole file. Each step has three new atoms.
pub fn steps(dice: &mut Dice<'_>, loops: Loops) -> String {
    let (mut lines, mut externals) = (vec!["asp 1 0 0 incremental".to_owned()], Vec::<i64>::new());
    for step in 0..dice.within(2..=4) {
        let last = 3 * step + 3;
        let [free, first, second] = [last - 2, last - 1, last];
        let literal = |dice: &mut Dice<'_>| dice.within(1..=last) * dice.pick(&[1, 1, -1]);
        externals.retain(|&atom| match dice.below(6) {
            0 | 1 => {
                let value = dice.below(4);
                lines.push(format!("5 {atom} {value}"));
                value != 3
            }
            2 if loops == Loops::WithinSteps => {
                lines.push(format!("1 {} 1 {atom} 0 1 -{free}", dice.below(2)));
                false
            }
            2 => {
                let heads = [atom, first];
                let heads = counted(&heads[..1 + dice.below(2)]);
                lines.push(format!("1 {} {heads} {}", dice.below(2), body(dice, literal)));
                // A void rule leaves it external.
                dice.one_in(2)
            }
            _ => true,
        });
        if dice.one_in(3) {
            lines.push(format!("1 1 1 {free} 0 0"));
        } else {
            lines.push(format!("5 {free} {}", dice.below(3)));
            externals.push(free);
        }
        for _ in 0..dice.within(1..=4) {
            let head = match dice.below(8) {
                0 => format!("0 2 {first} {second}"),
                kind => format!("{} 1 {}", u8::from(kind < 3), dice.pick(&[first, second])),
            };
            lines.push(format!("1 {head} {}", body(dice, literal)));
        }
        lines.extend(dice.list(0..=2, |dice| match dice.below(6) {
            0 | 1 => format!("1 0 0 0 {}", counted(&dice.list(2..=3, literal))),
            2 => format!("2 0 1 {} {}", literal(dice), dice.within(1..=3)),
            _ => format!("6 1 {}", literal(dice)),
        }));
        lines.extend([free, first, second].map(|atom| format!("4 3 p{atom:02} 1 {atom}")));
        lines.push("0".to_owned());
    }
    lines.join("\n") + "\n"
}

fn body(dice: &mut Dice<'_>, literal: impl Fn(&mut Dice<'_>) -> i64) -> String {
    if !dice.one_in(4) {
        return format!("0 {}", counted(&dice.list(0..=2, literal)));
    }
    let terms = dice.list(2..=4, |dice| format!("{} {}", literal(dice), dice.within(1..=2)));
    format!("1 {} {}", dice.within(1..=3), counted(&terms))
}
