//! Abstract convex aggregates, given by their satisfying sets.

use std::collections::BTreeSet;

use super::{Literal, Monotone, Program};
use crate::error::{Error, Result};

type Set = BTreeSet<usize>;

impl Program {
    /// A body literal that holds when the set of true `literals` is one of the `satisfying` sets.
    ///
    /// A set lists positions in `literals`. The aggregate may be recursive.
    ///
    /// # Errors
    /// [`Error::NotConvex`], with three sets that show it, if a set between two satisfying sets is not
    /// satisfying; [`Program::aggregate_from_sets`] takes those. [`Error::Usage`] if a position is out of range.
    pub fn convex_from_sets(&mut self, literals: &[Literal], satisfying: &[Vec<usize>]) -> Result<Literal> {
        let family: BTreeSet<Set> = satisfying.iter().map(|set| set.iter().copied().collect()).collect();
        if let Some(position) = family.iter().flatten().find(|&&position| position >= literals.len()) {
            let count = literals.len();
            return Err(Error::Usage(format!(
                "a satisfying set names position {position} of {count} literals"
            )));
        }
        self.check_depth(literals.iter().copied())?;
        let maximal = maximal_sets(&family);
        check_convex(&family, &maximal)?;
        // In a convex family, a set with a satisfying subset has one that is smaller by one element.
        let is_minimal =
            |set: &&Set| set.iter().all(|position| !family.contains(&(*set - &Set::from([*position]))));
        let minimal = family.iter().filter(is_minimal);
        let required = minimal.map(|set| set.iter().map(|&position| literals[position]).collect()).collect();
        let escapes: Vec<Literal> = maximal
            .iter()
            .map(|set| {
                let outside = (0..literals.len()).filter(|position| !set.contains(position));
                self.any(&outside.map(|position| literals[position]).collect::<Vec<_>>())
            })
            .collect();
        self.convex(&Monotone::Covers(required), &Monotone::Covers(vec![escapes]))
    }
}

fn maximal_sets(family: &BTreeSet<Set>) -> Vec<&Set> {
    let mut largest_first: Vec<&Set> = family.iter().collect();
    largest_first.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut maximal: Vec<&Set> = Vec::new();
    for set in largest_first {
        if !maximal.iter().any(|larger| set.is_subset(larger)) {
            maximal.push(set);
        }
    }
    maximal
}

/// A family is convex exactly if each single step from a member toward a maximal member stays inside.
fn check_convex(family: &BTreeSet<Set>, maximal: &[&Set]) -> Result<()> {
    for below in family {
        for above in maximal.iter().filter(|above| below.is_subset(above)) {
            let mut steps = above.difference(below).map(|&position| below | &Set::from([position]));
            if let Some(between) = steps.find(|step| !family.contains(step)) {
                let list = |set: &Set| set.iter().copied().collect();
                return Err(Error::NotConvex {
                    below: list(below),
                    between: list(&between),
                    above: list(above),
                });
            }
        }
    }
    Ok(())
}
