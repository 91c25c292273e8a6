//! DPLL with formula caching (Bacchus, Dalmao and Pitassi 2003). It branches along a linear order of the program, on a
//! CNF whose eliminations follow that order.
//!
//! It is kept beside the tables for wide programs on which unit propagation is strong, such as a transitive
//! closure with two recursive atoms in a body.

mod residual;
mod search;

use tocsat_encodings::{Lit, Var};

use super::Method;
use super::method::{CountingMethod, Job};
use super::parameters::MOST_CLAUSES;
use super::results::Count;
use crate::analysis::LinearOrder;
use crate::cnf::{Cnf, Encoding};
use crate::completion::{Completion, Module};
use crate::error::Attempt;
use crate::options::Options;

/// From its first count on, it has its CNF and the variables to branch on.
#[derive(Default)]
pub(super) struct Dpll(Option<(Cnf, Vec<Var>)>);

impl CountingMethod for Dpll {
    fn count(&mut self, given: &[Lit], job: &mut Job<'_>) -> Attempt<Count> {
        let (cnf, order) = match &mut self.0 {
            Some(compiled) => compiled,
            empty => empty.insert(compile(job)?),
        };
        Ok(Count::exact(Method::DPLL, search::count(cnf.formula(), given, order.clone(), job)?))
    }
}

fn compile(Job { problem, monitor, shortcuts, .. }: &mut Job<'_>) -> Attempt<(Cnf, Vec<Var>)> {
    let (analysis, max_clauses) = (problem.expanded()?, problem.options.max_clauses.min(MOST_CLAUSES));
    let options = Options { unique: true, max_clauses, ..problem.options.clone() };
    let linear_order = LinearOrder::new(analysis);
    monitor.stop.check()?;
    let completion = Completion::along(analysis, &options, Some(&linear_order)).map_err(|failure| {
        failure.map_reason(|_| format!("its CNF would have over {max_clauses} clauses"))
    })?;
    let cnf = Cnf::new(&completion, &monitor.quiet())?;
    *shortcuts += &cnf.formula().shortcuts;
    // A guess at an atom that is not eliminated is not checked until all else is known.
    let mut order = linear_order.variables;
    if completion.modules.iter().any(Module::has_core) {
        order.sort_by_key(|var| cnf.formula().deciding.binary_search(var).is_err());
    }
    order.extend((analysis.var_count + 1..=cnf.var_count()).map(Var::new));
    let closed = analysis.variables_of(completion.only_closed());
    assert!(can_stay_open(&cnf, &closed, analysis.var_count), "only rules and constraints read closed atoms");
    order.retain(|var| closed.binary_search(var).is_err());
    Ok((cnf, order))
}

/// The condition for not branching on the `closed` variables, which are sorted: no gate reads them, so they
/// decide nothing that is counted, and their clauses are Horn, so these have a model whenever propagation
/// finds no conflict. Gates come after `last_atom`.
fn can_stay_open(cnf: &Cnf, closed: &[Var], last_atom: u32) -> bool {
    let is_closed = |lit: &&Lit| lit.var().is_some_and(|var| closed.binary_search(&var).is_ok());
    cnf.clauses().filter(|clause| clause.iter().any(|lit| is_closed(&lit))).all(|clause| {
        let heads = clause.iter().filter(is_closed).filter(|lit| !lit.is_negative());
        heads.count() <= 1 && clause.iter().all(|lit| lit.var_number() <= last_atom)
    })
}
