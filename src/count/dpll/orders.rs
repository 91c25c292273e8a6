//! The order of branching, which follows a decomposition (Korhonen and Järvisalo 2021).

use tocsat_encodings::Var;

use super::search::Search;
use super::simplify::simplify;
use super::task::Task;
use crate::count::circuit::Circuit;
use crate::count::method::Job;
use crate::count::parameters::*;
use crate::count::tables::Clauses;
use crate::error::{Attempt, Failure, unless_given_up};
use crate::shortcut::Shortcut;

/// Along a tree for the simplified clauses, from the root down. Once the variables of a join have values, the formula
/// falls apart there, and its parts recur.
///
/// Planning and searching take turns, and a much better tree starts the search over with its cache kept.
pub(super) fn along_tree(mut task: Task, most_steps: u64, job: &mut Job<'_>) -> Attempt<Circuit> {
    let stop = &job.monitor.stop;
    let may_have_models = !job.problem.options.simplify || simplify(&mut task, &mut job.shortcuts, stop)?;
    let Some(mut search) = may_have_models.then(|| Search::new(&task, true, stop)).transpose()?.flatten()
    else {
        return Ok(Circuit::new(task.inputs(), 0));
    };
    // Where no tree tells variables apart, the one in the most clauses goes first.
    let mut uses = vec![0u32; task.roles.len()];
    for lit in task.clauses().flatten() {
        uses[lit.var_number() as usize] += 1;
    }
    let mut order: Vec<Var> = task.vars().collect();
    order.sort_by_key(|var| !uses[var.number() as usize]);
    let (mut steps, mut cost) = (FIRST_STEPS.get(), f64::INFINITY);
    // A long clause soon holds, and then joins nothing.
    let clauses =
        Clauses::new(task.var_count(), task.clauses().filter(|clause| clause.len() <= LONGEST_PLANNED));
    let mut decomposer = unless_given_up(clauses.decomposer(stop))?;
    loop {
        let rotations = (steps / STEPS_PER_ROTATION).min(MOST_ROTATIONS);
        let tree = decomposer.as_mut().map(|decompose| decompose(rotations)).transpose()?;
        if let Some(tree) = tree.filter(|tree| tree.cost < cost * WORTH_A_NEW_ORDER) {
            order.sort_by_key(|var| (tree.depths[var.number() as usize], !uses[var.number() as usize]));
            cost = tree.cost;
        }
        let is_last = rotations == MOST_ROTATIONS || steps >= most_steps;
        if search.run(&order, if is_last { most_steps } else { steps }, job)? {
            return Ok(search.circuit);
        } else if is_last {
            return Err(too_long());
        }
        job.shortcuts.add(Shortcut::NewTurn, 1);
        steps *= STEP_GROWTH;
    }
}

/// Along a path through the program, which the eliminations of its loops follow too. The gates of those join so many
/// variables that the clauses have no good tree. And a path seldom leaves parts, so none are looked for on the way.
pub(super) fn along_path(task: &Task, path: &[Var], most_steps: u64, job: &mut Job<'_>) -> Attempt<Circuit> {
    job.shortcuts.add(Shortcut::SearchAlongPath, 1);
    let Some(mut search) = Search::new(task, false, &job.monitor.stop)? else {
        return Ok(Circuit::new(task.inputs(), 0));
    };
    let gates = task.vars().skip(path.len() + 1);
    let order: Vec<Var> = [Var::new(1)].into_iter().chain(path.iter().copied()).chain(gates).collect();
    search.run(&order, most_steps, job)?.then_some(search.circuit).ok_or_else(too_long)
}

fn too_long() -> Failure {
    Failure::GaveUp("its search takes too long".into())
}
