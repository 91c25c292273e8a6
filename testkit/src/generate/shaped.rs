//! Programs of 15 to 200 atoms: problems as people write them, mutated, with atoms hidden or shown twice.

use super::families::FAMILIES;
use crate::Dice;
use crate::ground::{Ground, Head, Literal};

const FEWEST_ATOMS: i64 = 15;

/// A random program that is large enough to reach the shortcuts that small ones never do.
pub fn shaped(dice: &mut Dice<'_>) -> Ground {
    let mut program = Ground::default();
    dice.pick(&FAMILIES)(&mut program, dice);
    if dice.one_in(12) {
        dice.pick(&FAMILIES)(&mut program, dice);
    }
    while program.atom_count < FEWEST_ATOMS || dice.one_in(4) && program.atom_count < 180 {
        add_loop(&mut program, dice);
    }
    for _ in 0..dice.pick(&[0, 0, 1, 1, 2, 4]) {
        mutate(&mut program, dice);
    }
    show(&mut program, dice);
    if dice.one_in(4) {
        let cost = |dice: &mut Dice<'_>| {
            let weight = dice.pick(&[1, 1, 1, 1, 2, 3, -2, 7, 40]);
            (dice.pick(&[0, 0, 0, 1]), literal(&program, dice), weight)
        };
        program.costs = dice.list(1..=14, cost);
    }
    program
}

fn atom(program: &Ground, dice: &mut Dice<'_>) -> Literal {
    dice.within(1..=program.atom_count)
}

fn literal(program: &Ground, dice: &mut Dice<'_>) -> Literal {
    atom(program, dice) * dice.pick(&[1, 1, 1, -1])
}

/// A ring of new atoms that hangs on the program. It may have no way in, or be a fact.
fn add_loop(program: &mut Ground, dice: &mut Dice<'_>) {
    let (entries, guard) = (dice.list(0..=2, |dice| literal(program, dice)), literal(program, dice));
    let ring = program.atoms(dice.within(2..=5) as usize);
    for (place, &head) in ring.iter().enumerate() {
        program.rule(head, &[ring[(place + 1) % ring.len()], guard][..dice.pick(&[1, 2])]);
    }
    for entry in entries {
        program.rule(dice.pick(&ring), &[entry][..dice.pick(&[1, 1, 1, 0])]);
    }
}

fn mutate(program: &mut Ground, dice: &mut Dice<'_>) {
    let place = (dice.below(256) * 256 + dice.below(256)) % program.rules.len();
    let (new_atom, new_literal) = (atom(program, dice), literal(program, dice));
    let rule = &mut program.rules[place];
    match (dice.below(9), rule.terms.first_mut()) {
        (0, _) => drop(program.rules.remove(place)),
        (1, _) => rule.terms.push((new_literal, 1)),
        (2, Some(term)) => term.0 = -term.0,
        (3, Some(term)) => term.0 = new_literal,
        (4, _) if !rule.atoms.is_empty() => rule.head = Head::Choice,
        (5, _) if rule.atoms.is_empty() => rule.atoms.push(new_atom),
        (6, _) => {
            let body = dice.list(13..=16, |dice| atom(program, dice));
            program.add(Head::Disjunction, &[new_atom][..dice.below(2)], &body);
        }
        (7, _) => program.forbid(&[new_literal, -new_atom]),
        _ => {
            let body = dice.list(1..=3, |dice| literal(program, dice));
            program.rule(new_atom, &body);
        }
    }
}

/// Shows all atoms, those that are chosen, a few or none, as `s1`, `s2` and so on.
fn show(program: &mut Ground, dice: &mut Dice<'_>) {
    let mut atoms: Vec<Literal> = match dice.below(5) {
        0 => (1..=program.atom_count).collect(),
        1 | 2 => {
            let choices = program.rules.iter().filter(|rule| rule.head == Head::Choice);
            choices.flat_map(|rule| rule.atoms.clone()).collect()
        }
        _ => dice.list(0..=6, |dice| atom(program, dice)),
    };
    atoms.sort_unstable();
    atoms.dedup();
    program.shown = atoms.iter().map(|&atom| (format!("s{atom}"), atom)).collect();
    if dice.one_in(3) {
        for _ in 0..dice.within(2..=4) {
            let output = (dice.pick(&["twice", "twice", "_draft"]).to_owned(), literal(program, dice));
            program.shown.push(output);
        }
    }
}
