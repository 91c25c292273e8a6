//! Finds a minimal conflict: a core of the statements, and then a minimal set of the instances of those.
//!
//! The statements are not shrunk further. To see that one is needed takes an answer set under all instances of the
//! others, which can be as hard to find as one of the program.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::excerpt::{Excerpt, Whole};
use super::shrink::{Builder, Means, Shrinking};
use crate::error::{Error, Result};
use crate::program::{Literal, Program, Truth};

/// Constraints that leave no answer set, even with all others gone.
pub(super) struct Conflict {
    /// Their places in the subject, sorted.
    pub constraints: Vec<usize>,
    /// It is, unless the search was stopped.
    pub is_minimal: bool,
}

/// `None` if there is an answer set. `is_unsatisfiable` tells whether the opposite is known.
pub(super) fn find(whole: &Whole<'_>, is_unsatisfiable: bool, means: Means<'_>) -> Result<Option<Conflict>> {
    means.monitor.stage("conflict", "looking for a conflict")?;
    let constraints = &whole.subject.constraints;
    let is_broken = |place: &usize| {
        constraints[*place].edge.is_none() && whole.truth(constraints[*place].body) == Truth::True
    };
    let mut groups = match (0..constraints.len()).find(is_broken) {
        Some(broken) => Shrinking::new(vec![vec![broken]], true),
        None => Shrinking::new(statements(whole), is_unsatisfiable),
    };
    let mut result = if groups.items.len() > 1 { groups.run(&whole, 0, means) } else { Ok(()) };
    if result.is_ok() && (groups.is_unsatisfiable || groups.items.len() <= 1) {
        let instances = groups.items.iter().flatten().map(|&place| vec![place]);
        groups = Shrinking::new(instances.collect(), groups.is_unsatisfiable);
        result = groups.run(&whole, usize::MAX, means);
    }
    let is_minimal = match result {
        Ok(()) => true,
        Err(Error::Stopped | Error::TimeLimit) if groups.is_unsatisfiable => false,
        Err(error) => return Err(error),
    };
    let mut constraints = groups.items.concat();
    constraints.sort_unstable();
    Ok(groups.is_unsatisfiable.then_some(Conflict { constraints, is_minimal }))
}

/// The instances of each statement that can be violated. The large statements come last, to be left out first.
fn statements(whole: &Whole<'_>) -> Vec<Vec<usize>> {
    let mut statements: IndexMap<usize, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (place, constraint) in whole.subject.constraints.iter().enumerate() {
        if whole.truth(constraint.body) != Truth::False {
            statements.entry(constraint.statement).or_default().push(place);
        }
    }
    let mut statements = Vec::from_iter(statements.into_values());
    statements.sort_by_key(Vec::len);
    statements
}

/// An item is a group of constraints.
impl<'a> Builder<'a, Vec<usize>> for &'a Whole<'a> {
    fn start(&self) -> Excerpt<'a> {
        Excerpt::new(self)
    }

    fn finish(&self, mut excerpt: Excerpt<'a>, groups: &[Vec<usize>], switches: &[Literal]) -> Program {
        for (group, &switch) in groups.iter().zip(switches) {
            for &place in group {
                excerpt.add_constraint(place, switch);
            }
            if let [place] = group[..] {
                excerpt.violate_unless(place, switch);
            }
        }
        excerpt.add_background();
        excerpt.finish(|_, _| Literal::TRUE)
    }
}
