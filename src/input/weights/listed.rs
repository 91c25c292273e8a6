//! Weights that a caller of the library lists.

use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::unknown;
use crate::error::{Error, Result};
use crate::input::Symbols;
use crate::program::{Literal, Program, Rule};

/// Gives symbols their weights when true and when false.
pub(crate) fn assign(listed: &[(String, [BigRational; 2])], program: &mut Program) -> Result<()> {
    if listed.is_empty() {
        return Ok(());
    }
    let (symbols, mut seen, mut found) = (Symbols::new(program), FxHashSet::default(), Vec::new());
    for (text, weights) in listed {
        let symbol = symbols.find(text).ok_or_else(|| Error::Usage(unknown(text)))?;
        if weights.iter().any(Signed::is_negative) {
            return Err(Error::Usage(format!(
                "`{text}`: a weight cannot be negative, or a probability above 1"
            )));
        } else if !seen.insert(symbol.name) {
            return Err(Error::Usage(format!("`{}` has weights twice", symbol.name)));
        }
        found.push((symbol.conditions, weights.clone()));
    }
    let facts = probabilistic_facts(program);
    for (conditions, weights) in found {
        let literal = program.any(&conditions);
        let all = program.weights.get_or_insert_default();
        match facts.get(&literal) {
            Some(&place) => all[place].1 = weights,
            None => all.push((literal, weights)),
        }
    }
    Ok(())
}

/// The atoms whose only rule is `atom :- choice.`, where no other rule reads that weighted choice. Each has the
/// place of its weights.
fn probabilistic_facts(program: &Program) -> FxHashMap<Literal, usize> {
    let weights = program.weights.iter().flatten().take(program.chance_count);
    let places: FxHashMap<Literal, usize> =
        weights.enumerate().map(|(place, &(choice, _))| (choice, place)).collect();
    let (mut rule_counts, mut uses) = (vec![0u32; program.atom_count()], vec![0u32; program.atom_count()]);
    for rule in &program.rules {
        rule_counts[rule.head().map_or(0, |head| head.index())] += 1;
        for literal in program.literals(rule.body) {
            uses[literal.atom().index()] += 1;
        }
    }
    for head in program.disjunctions.iter().flat_map(|rule| program.literals(rule.heads)) {
        rule_counts[head.atom().index()] += 1;
    }
    let fact = |rule: &Rule| {
        let (Some(head), &[choice]) = (rule.head(), program.literals(rule.body)) else { return None };
        let is_alone =
            !rule.is_choice() && rule_counts[head.index()] == 1 && uses[choice.atom().index()] == 1;
        Some((head.positive(), *places.get(&choice).filter(|_| is_alone)?))
    };
    program.rules.iter().filter_map(fact).collect()
}
