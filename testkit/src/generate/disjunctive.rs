//! Random programs of a dozen atoms that are full of head cycles.

use super::Script;
use crate::Dice;
use crate::ground::{Ground, Head, Literal, Rule};

/// A program with up to three head cycles, which share atoms or read each other, and have choices and sums in them.
pub fn disjunctive(dice: &mut Dice<'_>) -> Script {
    let mut program = Ground::default();
    program.free_atoms(dice.within(0..=3) as usize);
    let sizes: &[usize] = dice.pick(&[&[8][..], &[5], &[3], &[4, 4], &[2, 6], &[3, 3, 3], &[2, 2, 4]]);
    for &size in sizes {
        let atoms = program.atoms(size);
        add_tangle(&mut program, dice, &atoms);
    }
    let all: Vec<Literal> = (1..=program.atom_count).collect();
    for _ in 0..dice.pick(&[0, 0, 1, 2]) {
        let rule = rule(&program, dice, &all);
        program.rules.push(rule);
    }
    let hide = dice.pick(&[256, 256, 3]);
    program.shown =
        all.iter().filter(|_| !dice.one_in(hide)).map(|&atom| (format!("s{atom}"), atom)).collect();
    if dice.one_in(4) {
        let cost = |dice: &mut Dice<'_>| (dice.pick(&[0, 0, 1]), dice.pick(&all), dice.within(-2..=3));
        program.costs = dice.list(1..=5, cost);
    }
    program.script(dice.one_in(2))
}

fn add_tangle(program: &mut Ground, dice: &mut Dice<'_>, atoms: &[Literal]) {
    let guard = |program: &Ground, dice: &mut Dice<'_>| match dice.one_in(3) {
        true => vec![dice.within(1..=program.atom_count) * dice.pick(&[1, -1])],
        false => Vec::new(),
    };
    for _ in 0..dice.within(1..=1 + atoms.len() as i64 / 2) {
        let (heads, body) = (dice.list(2..=3, |dice| dice.pick(atoms)), guard(program, dice));
        program.add(Head::Disjunction, &heads, &body);
    }
    // One atom saturates the others, or they form a ring.
    let saturates = dice.one_in(2);
    for (place, &head) in atoms.iter().enumerate() {
        let source = atoms[if saturates { 0 } else { (place + 1) % atoms.len() }];
        if !dice.one_in(5) {
            program.rule(head, &[guard(program, dice), vec![source]].concat());
        }
    }
    for _ in 0..dice.within(1..=atoms.len() as i64) {
        let mut rule = rule(program, dice, atoms);
        if saturates && dice.one_in(2) {
            rule.atoms = vec![atoms[0]];
        }
        program.rules.push(rule);
    }
    if saturates && dice.one_in(3) {
        program.forbid(&[-atoms[0]]);
    }
}

/// A rule that is mostly over `atoms`.
fn rule(program: &Ground, dice: &mut Dice<'_>, atoms: &[Literal]) -> Rule {
    let literal = |dice: &mut Dice<'_>| match dice.one_in(4) {
        true => dice.within(1..=program.atom_count) * dice.pick(&[1, -1]),
        false => dice.pick(atoms),
    };
    let (head, most) = dice.pick(&[
        (Head::Disjunction, 1),
        (Head::Disjunction, 1),
        (Head::Disjunction, 5),
        (Head::Choice, 2),
    ]);
    let heads = dice.list(1..=most, |dice| literal(dice).abs());
    if !dice.one_in(3) {
        return Rule { head, atoms: heads, terms: dice.list(1..=3, |dice| (literal(dice), 1)), bound: None };
    }
    let terms = dice.list(2..=5, |dice| (literal(dice), dice.within(1..=3)));
    let bound = dice.within(1..=terms.iter().map(|term| term.1).sum());
    Rule { head, atoms: heads, terms, bound: Some(bound) }
}
