//! The answer sets of a [`Ground`] program of some hundred atoms, by a search that shares nothing with tocsat.
//!
//! It narrows a lower and an upper bound on the true atoms, as smodels does. Each set on which they meet
//! is then checked by the definition: it is a model, and no smaller set is a model of its reduct.

use std::collections::BTreeSet;

use crate::clingo::Answers;
use crate::ground::{Ground, Head, Literal, Rule};

/// By atom, whether it is in the set.
type Set = Vec<bool>;

/// The answer sets, or `None` if the search takes more than `steps` steps.
pub fn answers(program: &Ground, mut steps: usize) -> Option<Answers> {
    let slots = program.atom_count as usize + 1;
    let chosen = program.rules.iter().filter(|rule| is_guess(rule)).flat_map(|rule| &rule.atoms);
    let order: Vec<usize> = chosen.map(|&atom| atom as usize).chain(1..slots).collect();
    let (mut pending, mut found) = (vec![(vec![false; slots], vec![true; slots])], Vec::new());
    while let Some((mut lower, mut upper)) = pending.pop() {
        steps = steps.checked_sub(1)?;
        if !narrow(program, &mut lower, &mut upper) {
            continue;
        }
        match order.iter().find(|&&atom| upper[atom] && !lower[atom]) {
            Some(&atom) => {
                let (mut with, mut without) = (lower.clone(), upper.clone());
                (with[atom], without[atom]) = (true, false);
                pending.extend([(with, upper), (lower, without)]);
            }
            None if !has_smaller_model(program, &lower, vec![false; slots]) => {
                found.push(show(program, &lower))
            }
            None => {}
        }
    }
    found.sort();
    Some(found)
}

fn is_guess(rule: &Rule) -> bool {
    rule.head == Head::Choice || rule.atoms.len() > 1
}

/// Whether a literal holds, with atoms read in `positive` and `not` in `negative`.
fn holds(literal: Literal, positive: &Set, negative: &Set) -> bool {
    if literal > 0 { positive[literal as usize] } else { !negative[-literal as usize] }
}

fn fires(rule: &Rule, positive: &Set, negative: &Set) -> bool {
    let is_true = |term: &&(Literal, i64)| holds(term.0, positive, negative);
    match rule.bound {
        None => rule.terms.iter().all(|term| is_true(&term)),
        Some(bound) => rule.terms.iter().filter(is_true).map(|term| term.1).sum::<i64>() >= bound,
    }
}

/// Returns `false` if no answer set lies between the bounds.
fn narrow(program: &Ground, lower: &mut Set, upper: &mut Set) -> bool {
    loop {
        let mut changed = false;
        for rule in program.rules.iter().filter(|rule| rule.head == Head::Disjunction) {
            if fires(rule, lower, upper) {
                let mut possible = rule.atoms.iter().filter(|&&atom| upper[atom as usize]);
                match (possible.next(), possible.next()) {
                    (None, _) => return false,
                    (Some(&atom), None) => changed |= !std::mem::replace(&mut lower[atom as usize], true),
                    _ => {}
                }
            }
        }
        let derivable = derivable(program, lower, upper);
        if lower.iter().zip(&derivable).any(|(&is_true, &can_be)| is_true && !can_be) {
            return false;
        }
        if !changed && derivable == *upper {
            return is_acyclic(program, lower, upper);
        }
        *upper = derivable;
    }
}

fn derivable(program: &Ground, lower: &Set, upper: &Set) -> Set {
    let (mut set, mut grew) = (vec![false; upper.len()], true);
    while std::mem::take(&mut grew) {
        for rule in &program.rules {
            if rule.atoms.iter().any(|&atom| !set[atom as usize]) && fires(rule, &set, lower) {
                for &atom in rule.atoms.iter().filter(|&&atom| upper[atom as usize]) {
                    grew |= !std::mem::replace(&mut set[atom as usize], true);
                }
            }
        }
    }
    set
}

fn is_acyclic(program: &Ground, lower: &Set, upper: &Set) -> bool {
    let mut edges: Vec<_> = program.edges.iter().filter(|edge| holds(edge.2, lower, upper)).collect();
    while let Some(dead_end) = edges.iter().position(|edge| edges.iter().all(|next| next.0 != edge.1)) {
        edges.swap_remove(dead_end);
    }
    edges.is_empty()
}

/// Whether `set` grows to a model of the reduct that is smaller than `model`.
fn has_smaller_model(program: &Ground, model: &Set, mut set: Set) -> bool {
    let in_model = |rule: &Rule| -> Vec<usize> {
        rule.atoms.iter().map(|&atom| atom as usize).filter(|&atom| model[atom]).collect()
    };
    let (mut grew, mut unmet) = (true, None);
    while std::mem::take(&mut grew) {
        unmet = None;
        for rule in &program.rules {
            if !fires(rule, &set, model) {
                continue;
            }
            let heads = in_model(rule);
            if rule.head == Head::Choice || heads.len() == 1 {
                for atom in heads {
                    grew |= !std::mem::replace(&mut set[atom], true);
                }
            } else if heads.iter().all(|&atom| !set[atom]) {
                unmet = Some(heads);
            }
        }
    }
    let Some(heads) = unmet else { return set != *model };
    heads.into_iter().any(|atom| {
        let mut larger = set.clone();
        larger[atom] = true;
        has_smaller_model(program, model, larger)
    })
}

fn show(program: &Ground, model: &Set) -> (Vec<String>, Vec<i64>) {
    let shown = program.shown.iter().filter(|(_, when)| holds(*when, model, model));
    let symbols: BTreeSet<String> = shown.map(|(symbol, _)| symbol.clone()).collect();
    let levels: BTreeSet<i64> = program.costs.iter().map(|cost| cost.0).collect();
    let cost = |&level: &i64| {
        let terms = program.costs.iter().filter(|cost| cost.0 == level && holds(cost.1, model, model));
        terms.map(|cost| cost.2).sum()
    };
    (symbols.into_iter().collect(), levels.iter().rev().map(cost).collect())
}
