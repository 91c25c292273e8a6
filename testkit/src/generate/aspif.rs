//! Random aspif, with every kind of statement that tocsat takes.

use super::{Script, Shape};
use crate::Dice;

pub(super) fn counted<T: ToString>(items: &[T]) -> String {
    items.iter().fold(items.len().to_string(), |text, item| text + " " + &item.to_string())
}

/// A random program in aspif.
pub fn aspif(dice: &mut Dice<'_>) -> Script {
    let shape = Shape::new(dice);
    let mut statements: Vec<String> = (1..=shape.free).map(|atom| free_atom(dice, atom)).collect();
    statements
        .extend(shape.backbone(dice).iter().map(|(head, body)| format!("1 0 1 {head} 0 {}", counted(body))));
    statements.extend((0..shape.rules).map(|_| rule(dice, shape)));
    if dice.one_in(4) {
        let node = |dice: &mut Dice<'_>| dice.below(5);
        let condition = |dice: &mut Dice<'_>| {
            counted(&dice.list(0..=2, |dice| shape.any_atom(dice) * dice.pick(&[1, 1, -1])))
        };
        statements
            .extend(dice.list(1..=8, |dice| format!("8 {} {} {}", node(dice), node(dice), condition(dice))));
    }
    if dice.one_in(2) {
        statements.extend(dice.list(1..=3, |dice| directive(dice, shape)));
    }
    let hide = dice.pick(&[256, 256, 4, 1]);
    let shown = (1..=shape.atoms).filter(|_| !dice.one_in(hide));
    statements.extend(shown.map(|atom| format!("4 {} p{atom} 1 {atom}", atom.to_string().len() + 1)));
    Script { is_aspif: true, statements }
}

fn free_atom(dice: &mut Dice<'_>, atom: i64) -> String {
    match dice.below(12) {
        0 => format!("5 {atom} {}\n5 {atom} {}", dice.below(4), dice.below(3)),
        1 => format!("5 {atom} 0"),
        _ => format!("1 1 1 {atom} 0 0"),
    }
}

fn rule(dice: &mut Dice<'_>, shape: Shape) -> String {
    let heads = |dice: &mut Dice<'_>, most| counted(&dice.list(1..=most, |dice| shape.derived_atom(dice)));
    let head = match dice.below(24) {
        0..=18 => format!("0 {}", heads(dice, 1)),
        19..=21 => format!("1 {}", heads(dice, 3)),
        22 => format!(
            "0 {}",
            counted(
                &[(1..=shape.free).collect(), dice.list(0..=2, |dice| shape.derived_atom(dice))].concat()
            )
        ),
        _ => {
            return format!(
                "1 0 0 0 {}",
                counted(&[shape.literal(dice), -shape.derived_atom(dice)][dice.below(2)..])
            );
        }
    };
    if !dice.one_in(if shape.linear { 12 } else { 3 }) {
        return format!("1 {head} 0 {}", counted(&shape.body(dice)));
    }
    let terms = dice.list(0..=5, |dice| (shape.literal(dice), shape.weight(dice)));
    let bound = shape.bound(dice, terms.iter().map(|term| term.1));
    let terms: Vec<String> = terms.iter().map(|(literal, weight)| format!("{literal} {weight}")).collect();
    format!("1 {head} 1 {bound} {}", counted(&terms))
}

fn directive(dice: &mut Dice<'_>, shape: Shape) -> String {
    let literals = |dice: &mut Dice<'_>, most| counted(&dice.list(0..=most, |dice| shape.literal(dice)));
    match dice.below(7) {
        0..=2 => {
            let term = |dice: &mut Dice<'_>| {
                format!("{} {}", shape.literal(dice), shape.weight(dice) * dice.pick(&[1, 1, -1]))
            };
            format!("2 {} {}", dice.within(-1..=1), counted(&dice.list(0..=4, term)))
        }
        3 => format!("3 {}", counted(&dice.list(1..=3, |dice| shape.any_atom(dice)))),
        4 => format!("4 2 {} {}", dice.pick(&["q1", "q2", "p1"]), literals(dice, 2)),
        5 => format!("6 {}", literals(dice, 1)),
        _ => format!("7 {} {} 1 0 {}", dice.below(6), shape.any_atom(dice), literals(dice, 2)),
    }
}
