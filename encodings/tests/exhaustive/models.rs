//! A plain model counter, and the checks built on it.

use tocsat_encodings::ranks::{Notation, Rank};
use tocsat_encodings::{ClauseBuffer, Direction, Lit};

pub const DIRECTIONS: [Direction; 3] = [Direction::Forward, Direction::Backward, Direction::Both];

/// The number of models in which the `assumed` literals hold, counted up to `most`.
pub fn count(cnf: &ClauseBuffer, assumed: &[Lit], most: u64) -> u64 {
    let mut values = vec![None; cnf.var_count() as usize + 1];
    values[0] = Some(true);
    for &lit in assumed {
        if value(&values, lit) == Some(false) {
            return 0;
        }
        values[lit.var_number() as usize] = Some(!lit.is_negative());
    }
    search(&cnf.clauses().collect::<Vec<_>>(), values, most)
}

fn value(values: &[Option<bool>], lit: Lit) -> Option<bool> {
    values[lit.var_number() as usize].map(|value| value != lit.is_negative())
}

fn search(clauses: &[&[Lit]], mut values: Vec<Option<bool>>, most: u64) -> u64 {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for clause in clauses {
            let mut open = clause.iter().filter(|&&lit| value(&values, lit) != Some(false));
            match (open.next(), open.next()) {
                (None, _) => return 0,
                (Some(&lit), None) if value(&values, lit).is_none() => {
                    values[lit.var_number() as usize] = Some(!lit.is_negative());
                    changed = true;
                }
                _ => {}
            }
        }
    }
    let Some(free) = values.iter().position(Option::is_none) else { return 1 };
    let mut found = 0;
    for choice in [false, true] {
        if found < most {
            values[free] = Some(choice);
            found += search(clauses, values.clone(), most - found);
        }
    }
    found
}

/// Every assignment to `inputs`, as the literals that it makes true.
pub fn assignments(inputs: &[Lit]) -> impl Iterator<Item = Vec<Lit>> {
    (0..1u32 << inputs.len())
        .map(|bits| inputs.iter().enumerate().map(|(i, lit)| lit.negated_if(bits >> i & 1 == 0)).collect())
}

/// The literals that spell a rank's value, written here from the documented layout.
pub fn spell(notation: Notation, highest: u32, rank: Rank, value: u32) -> Vec<Lit> {
    let digit = |index: u32, set: bool| rank.0.positive().shifted(index).negated_if(!set);
    match notation {
        Notation::Unary => (0..highest).map(|index| digit(index, value > index)).collect(),
        Notation::Binary => {
            (0..=highest.ilog2()).map(|place| digit(place, value >> place & 1 == 1)).collect()
        }
    }
}

pub fn holds(assignment: &[Lit], lit: Lit) -> bool {
    lit == Lit::TRUE || assignment.contains(&lit)
}

/// Checks that under `input`, the outputs can take their right values, and no wrong value that the
/// direction rules out.
#[track_caller]
pub fn check(cnf: &ClauseBuffer, input: &[Lit], outputs: &[(Lit, bool)], direction: Direction, what: &str) {
    check_by(count, cnf, input, outputs, direction, what);
}

/// The same, with another counter in place of [`count`].
#[track_caller]
pub fn check_by(
    count: fn(&ClauseBuffer, &[Lit], u64) -> u64,
    cnf: &ClauseBuffer,
    input: &[Lit],
    outputs: &[(Lit, bool)],
    direction: Direction,
    what: &str,
) {
    let right = outputs.iter().map(|&(output, expected)| output.negated_if(!expected));
    let assumed: Vec<Lit> = input.iter().copied().chain(right).collect();
    assert_eq!(count(cnf, &assumed, 1), 1, "{what}: the right value is lost on {input:?}, {direction:?}");
    for &(output, expected) in outputs {
        if if expected { direction.backward() } else { direction.forward() } {
            let wrong = count(cnf, &[input, &[output.negated_if(expected)]].concat(), 1);
            assert_eq!(wrong, 0, "{what}: a wrong value is allowed on {input:?}, {direction:?}");
        }
    }
    if direction == Direction::Both {
        assert_eq!(count(cnf, input, 2), 1, "{what}: not one model on {input:?}");
    }
}
