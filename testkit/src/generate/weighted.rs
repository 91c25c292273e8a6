//! Optimisation problems of 20 to 60 choices, whose optimum takes some search.

use crate::Dice;
use crate::ground::{Ground, Literal};

/// Random constraints, groups with one choice each and a loop, under up to three priorities.
pub fn weighted(dice: &mut Dice<'_>) -> Ground {
    let mut program = Ground::default();
    let mut atoms = program.free_atoms(dice.within(20..=60) as usize);
    let (count, group_size) = (atoms.len() as i64, dice.within(3..=6) as usize);
    for group in atoms.clone().chunks(group_size).take(dice.below(8)) {
        program.at_least(&[], 2, group);
        program.forbid(&group.iter().map(|atom| -atom).collect::<Vec<_>>());
    }
    let ring = program.atoms(dice.below(6));
    for (place, &head) in ring.iter().enumerate() {
        program.rule(head, &[ring[(place + 1) % ring.len()], dice.pick(&atoms)]);
        program.rule(head, &[dice.pick(&atoms), dice.pick(&atoms)]);
    }
    atoms.extend(ring);
    let signs = dice.pick(&[[-1, -1, -1], [-1, -1, 1], [-1, 1, 1]]);
    for _ in 0..dice.within(count / 2..=count + count / 2) {
        let body: Vec<Literal> = dice.list(2..=4, |dice| dice.pick(&atoms) * dice.pick(&signs));
        program.forbid(&body);
    }
    let (levels, heaviest) = (dice.pick(&[0, 0, 1, 2]), dice.pick(&[1, 1, 4, 20]));
    for _ in 0..dice.within(count / 2..=count) {
        let weight = dice.within(1..=heaviest) * dice.pick(&[1, 1, 1, 1, 1, -1]);
        program.costs.push((dice.within(0..=levels), dice.pick(&atoms) * -dice.pick(&signs), weight));
    }
    program
}
