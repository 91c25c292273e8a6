//! Finds a minimal conflict: first among the statements, and then among the instances of those.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::excerpt::{Excerpt, Whole};
use super::shrink::{Means, Shrinking};
use crate::error::{Error, Result};
use crate::program::{Literal, Truth};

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
    let mut result = shrink(whole, &mut groups, means);
    if result.is_ok() && groups.is_unsatisfiable && groups.items.iter().any(|group| group.len() > 1) {
        let instances = groups.items.iter().flatten().map(|&place| vec![place]);
        groups = Shrinking::new(instances.collect(), true);
        result = shrink(whole, &mut groups, means);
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

fn shrink(whole: &Whole<'_>, groups: &mut Shrinking<Vec<usize>>, means: Means<'_>) -> Result<()> {
    groups.run(
        usize::MAX,
        means,
        || Excerpt::new(whole),
        |mut excerpt, groups, switches| {
            for (group, &switch) in groups.iter().zip(switches) {
                for &place in group {
                    excerpt.add_constraint(place, switch);
                }
            }
            excerpt.add_background();
            excerpt.finish(|_, _| Literal::TRUE)
        },
    )
}
