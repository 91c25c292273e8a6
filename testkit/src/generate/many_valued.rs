//! Networks of many-valued variables, in the forms that people write Bayesian networks in.
//!
//! Some are a little off: a row is missing, has two values or overlaps another, or a value feeds back into a parent.
//! Then the atoms look like the values of a variable and are none.

use crate::Dice;
use crate::ground::{Ground, Head, Literal};

/// Gives a variable one of its `values` where the body of the row holds.
type Row = fn(&mut Ground, &mut Dice<'_>, &[Literal], &[Literal], &mut Vec<Literal>);

/// Each variable has up to two earlier ones as parents, and a row for each combination of their values.
pub(super) fn network(program: &mut Ground, dice: &mut Dice<'_>) {
    let forms: [Row; 4] = [chain, pick, bound, disjunction];
    let (usual, fault_rarity) = (dice.pick(&forms), dice.pick(&[256, 256, 24]));
    let (mut variables, mut coins) = (Vec::<Vec<Literal>>::new(), Vec::new());
    for _ in 0..dice.within(3..=5) {
        let values = program.atoms(dice.pick(&[2, 2, 3, 3, 4]));
        let mut parents = dice.list(0..=2, |dice| dice.below(variables.len().max(1)));
        parents.retain(|&parent| parent < variables.len());
        parents.dedup();
        let mut rows = vec![Vec::new()];
        for &parent in &parents {
            let longer =
                |row: &Vec<Literal>| variables[parent].iter().map(|&v| [&row[..], &[v]].concat()).collect();
            rows = rows.iter().flat_map(|row| -> Vec<Vec<Literal>> { longer(row) }).collect();
        }
        let form = if dice.one_in(4) { dice.pick(&forms) } else { usual };
        for mut row in rows {
            match (dice.one_in(fault_rarity), dice.below(4)) {
                (true, 0) => continue,
                (true, 1) => drop(row.pop()),
                (true, 2) => program.rule(dice.pick(&values), &row),
                (true, _) => row.iter_mut().take(1).for_each(|literal| *literal = -*literal),
                _ => {}
            }
            // Few values in a row, as where most entries are zero, keep the answer sets few.
            let mut possible = dice.list(1..=3, |dice| dice.pick(&values));
            possible.sort_unstable();
            possible.dedup();
            form(program, dice, &row, &possible, &mut coins);
        }
        variables.push(values);
    }
    let value = |dice: &mut Dice<'_>| {
        let values = &variables[dice.below(variables.len())];
        dice.pick(values)
    };
    if dice.one_in(5) {
        program.rule(value(dice), &[value(dice), value(dice)]);
    }
    if dice.one_in(2) {
        // Evidence on a variable that later ones are likely to read.
        program.forbid(&[-dice.pick(&variables[1])]);
    }
    for _ in 0..dice.below(3) {
        program.forbid(&[value(dice) * dice.pick(&[1, -1, -1])]);
    }
}

/// Annotated disjunctions that share their heads, so that those are no variable.
pub(super) fn causes(program: &mut Ground, dice: &mut Dice<'_>) {
    let (effects, mut coins) = (program.atoms(4), Vec::new());
    for cause in program.free_atoms(2) {
        chain(program, dice, &[cause], &effects, &mut coins);
    }
    program.forbid(&[dice.pick(&effects), -dice.pick(&effects)]);
}

/// As an annotated disjunction: the first coin that comes up picks the value. Past a few coins, rows share them.
fn chain(
    program: &mut Ground,
    dice: &mut Dice<'_>,
    row: &[Literal],
    values: &[Literal],
    coins: &mut Vec<Literal>,
) {
    let mut body = row.to_vec();
    for &value in &values[1..] {
        let coin = if coins.len() < 6 { program.free_atoms(1)[0] } else { dice.pick(coins) };
        coins.push(coin);
        program.rule(value, &[&body[..], &[coin]].concat());
        body.push(-coin);
    }
    program.rule(values[0], &body);
}

/// `1 { entry } 1 :- row.` with a rule from each entry to its value.
fn pick(
    program: &mut Ground,
    dice: &mut Dice<'_>,
    row: &[Literal],
    values: &[Literal],
    coins: &mut Vec<Literal>,
) {
    if program.atom_count > 60 {
        return program.rule(values[0], row);
    }
    let entries = program.atoms(values.len());
    bound(program, dice, row, &entries, coins);
    for (&value, entry) in values.iter().zip(entries) {
        program.rule(value, &[entry]);
    }
}

/// `1 { value } 1 :- row.` as gringo grounds it.
fn bound(program: &mut Ground, _: &mut Dice<'_>, row: &[Literal], values: &[Literal], _: &mut Vec<Literal>) {
    if program.atom_count > 75 {
        return program.rule(values[0], row);
    }
    let [some, too_many, right] = [(); 3].map(|()| program.atom());
    program.add(Head::Choice, values, row);
    program.at_least(&[some], 1, values);
    program.at_least(&[too_many], 2, values);
    program.rule(right, &[some, -too_many]);
    program.forbid(&[row, &[-right]].concat());
}

/// `value ; value :- row.`
fn disjunction(
    program: &mut Ground,
    _: &mut Dice<'_>,
    row: &[Literal],
    values: &[Literal],
    _: &mut Vec<Literal>,
) {
    program.add(Head::Disjunction, values, row);
}
