//! The planner's tree for plain clauses, which DPLL branches along.

use tocsat_encodings::Lit;

use super::network::Network;
use super::plan::Planner;
use super::scope::{self, Entry};
use crate::error::Attempt;
use crate::monitor::Stop;

/// Where the variables stand in a tree of joins.
pub(in crate::count) struct Decomposition {
    /// By variable, how far below a root the join is that has all its clauses.
    pub depths: Vec<u32>,
    /// An estimate, in pairs of rows.
    pub cost: f64,
}

/// The clauses as the planner sees them.
pub(in crate::count) struct Clauses(Network);

impl Clauses {
    pub fn new<'a>(var_count: u32, clauses: impl Iterator<Item = &'a [Lit]>) -> Clauses {
        Clauses(Network::of_clauses(var_count, clauses))
    }

    /// A function that gives the best tree after so many rotations in all. Each call goes on from the last.
    pub fn decomposer(&self, stop: &Stop) -> Attempt<impl FnMut(u64) -> Attempt<Decomposition>> {
        let mut planner = Planner::new(&self.0, stop)?;
        Ok(move |rotations: u64| {
            planner.improve(|cost| cost.min(rotations as f64), stop)?;
            Ok(Decomposition { depths: depths(&self.0, &planner.plan().joins), cost: planner.cost() })
        })
    }
}

fn depths(network: &Network, joins: &[[u32; 2]]) -> Vec<u32> {
    let mut scopes: Vec<Vec<Entry>> = network.factors.iter().map(|factor| network.uses(factor)).collect();
    // A variable of one clause goes with that clause's table.
    let mut homes = vec![0; network.var_count as usize + 1];
    for (table, scope) in scopes.iter().enumerate() {
        for entry in scope {
            homes[entry.field as usize] = table;
        }
    }
    for parts in joins {
        let ([a, b], mut scope) = (parts.map(|part| std::mem::take(&mut scopes[part as usize])), Vec::new());
        scope::merge(&a, &b, |entry, is_in_both| match network.is_shared(entry) {
            true => scope.push(entry),
            false if is_in_both => homes[entry.field as usize] = scopes.len(),
            false => {}
        });
        scopes.push(scope);
    }
    let mut depths = vec![0; scopes.len() + 1];
    for (table, parts) in (network.factors.len()..scopes.len()).zip(joins).rev() {
        for &part in parts {
            depths[part as usize] = depths[table] + 1;
        }
    }
    homes.into_iter().map(|table| depths[table]).collect()
}
