//! Random ground text.

use super::{Script, Shape};
use crate::Dice;

const NAMES: [&str; 10] =
    ["a", "b", "c(1)", "-a", "d", "e( \"x y\" ,-2)", "f((1,),(g))", "-d", "h'", "_i(())"];

/// A random program in clingo's language. With `directives` it may need a grounder.
pub fn text(dice: &mut Dice<'_>, directives: bool) -> Script {
    let shape = Shape::new(dice);
    let mut statements: Vec<String> = (1..=shape.free).map(|atom| format!("{{{}}}.", name(atom))).collect();
    for (head, body) in shape.backbone(dice) {
        let body: Vec<String> =
            body.iter().map(|&number| negations(dice, number < 0).to_owned() + name(number)).collect();
        statements.push(format!("{} :- {}.", name(head), body.join(", ")));
    }
    statements.extend((0..shape.rules).map(|_| rule(dice, shape)));
    if dice.one_in(4) {
        statements.extend(dice.list(1..=3, |dice| match dice.below(3) {
            0 => format!("#show t({}) : {}.", dice.below(2), element(dice, shape)),
            _ => dice.pick(&["#show a/0.", "#show -a/0.", "#show c/1.", "#show d/0.", "#show."]).to_owned(),
        }));
    }
    if directives && dice.one_in(4) {
        statements.extend(dice.list(1..=2, |dice| not_convex(dice, shape)));
    }
    if directives && dice.one_in(3) {
        statements.extend(dice.list(1..=4, |dice| directive(dice, shape)));
    }
    Script { is_aspif: false, statements }
}

fn name(atom: i64) -> &'static str {
    NAMES[atom.unsigned_abs() as usize - 1]
}

fn negations(dice: &mut Dice<'_>, negative: bool) -> &'static str {
    if negative { dice.pick(&["not ", "not ", "not not "]) } else { "" }
}

fn literal(dice: &mut Dice<'_>, shape: Shape) -> String {
    let number = shape.literal(dice);
    format!("{}{}", negations(dice, number < 0), name(number))
}

fn condition(dice: &mut Dice<'_>, shape: Shape, lengths: &[i64]) -> String {
    let length = dice.pick(lengths);
    let literals = dice.list(length..=length, |dice| literal(dice, shape));
    if literals.is_empty() { String::new() } else { format!(" : {}", literals.join(", ")) }
}

fn bounded(dice: &mut Dice<'_>, shape: Shape, inner: &str, weights: &[i64], additive: bool) -> String {
    let bound = |dice: &mut Dice<'_>| match weights {
        [_, ..] if !additive => dice.pick(weights),
        _ => shape.bound(dice, weights.iter().copied()),
    };
    let sides = dice.pick(&[1, 1, 1, 2, 3, 3]);
    let left = (sides & 1 == 1)
        .then(|| format!("{} {} ", bound(dice), dice.pick(&["", "<=", "<=", "<", "=", ">=", ">"])));
    let right = (sides & 2 == 2)
        .then(|| format!(" {} {}", dice.pick(&["", "<=", "<=", "<", "=", ">=", ">"]), bound(dice)));
    format!("{}{inner}{}", left.unwrap_or_default(), right.unwrap_or_default())
}

fn aggregate(dice: &mut Dice<'_>, shape: Shape) -> String {
    let function = dice.pick(&["", "", "#count", "#sum", "#sum", "#sum", "#sum+", "#min", "#max"]);
    let signs: &[i64] = if dice.one_in(5) { &[1, -1] } else { &[1] };
    let elements = dice.list(0..=5, |dice| match function {
        "" => (1, literal(dice, shape) + &condition(dice, shape, &[0, 0, 0, 1])),
        _ => {
            let weight = shape.weight(dice) * dice.pick(signs);
            let text = format!("{weight},{}{}", dice.below(4), condition(dice, shape, &[1, 1, 1, 1, 2, 0]));
            (if function == "#count" { 1 } else { weight }, text)
        }
    });
    let (weights, elements): (Vec<i64>, Vec<String>) = elements.into_iter().unzip();
    bounded(
        dice,
        shape,
        &format!("{function}{{{}}}", elements.join("; ")),
        &weights,
        !function.starts_with("#m"),
    )
}

fn element(dice: &mut Dice<'_>, shape: Shape) -> String {
    if !dice.one_in(4) {
        return literal(dice, shape);
    }
    let negative = dice.one_in(5);
    format!("{}{}", negations(dice, negative), aggregate(dice, shape))
}

fn rule(dice: &mut Dice<'_>, shape: Shape) -> String {
    let atom = |dice: &mut Dice<'_>| name(shape.derived_atom(dice)).to_owned();
    let head = match dice.below(24) {
        0..=17 => atom(dice),
        18..=21 => {
            let elements = dice.list(0..=3, |dice| atom(dice) + &condition(dice, shape, &[0, 0, 0, 1]));
            let braces = format!("{{{}}}", elements.join("; "));
            if dice.one_in(2) {
                braces
            } else {
                bounded(dice, shape, &braces, &vec![1; elements.len()], true)
            }
        }
        22 => dice.list(2..=3, |dice| name(shape.any_atom(dice))).join(dice.pick(&[" ; ", " | "])),
        _ => String::new(),
    };
    let body = dice.list(1..=3, |dice| element(dice, shape)).join(dice.pick(&[", ", "; "]));
    format!("{head} :- {body}.{}", dice.pick(&["", "", "", " % a.", " %* b. %* c. *% *%", " %* % *%\n*%"]))
}

/// A rule with a sum that must miss a value.
fn not_convex(dice: &mut Dice<'_>, shape: Shape) -> String {
    let element =
        |dice: &mut Dice<'_>| format!("{},{} : {}", dice.within(-1..=2), dice.below(4), literal(dice, shape));
    let elements = dice.list(2..=4, element).join("; ");
    format!("{} :- #sum{{{elements}}} != {}.", name(shape.derived_atom(dice)), dice.within(0..=2))
}

fn directive(dice: &mut Dice<'_>, shape: Shape) -> String {
    let body = literal(dice, shape);
    match dice.below(6) {
        0 => format!(":~ {body}. [{}@{},{}]", dice.within(-2..=4), dice.below(2), dice.below(3)),
        1 => format!("#maximize{{{}@{} : {body}}}.", dice.within(1..=3), dice.below(3)),
        2 => format!(
            "#external x. [{}] {} :- x.",
            dice.pick(&["free", "true", "false"]),
            name(shape.any_atom(dice))
        ),
        3 => format!("#project {}.", name(shape.any_atom(dice))),
        _ => format!("#edge ({},{}) : {body}.", dice.below(3), dice.below(3)),
    }
}
