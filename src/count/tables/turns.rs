//! Planning and joining in turns, since the estimates behind a tree can be far off.
//!
//! A run makes the joins of up to some size. If larger ones are left, the planner gets time in proportion before they
//! are made, and a much better tree starts the run over. If one join turns out larger than the whole plan was to be,
//! a wary planner gets a try too.

use serde_json::json;

use super::layout;
use super::parameters::*;
use super::plan::{JoinTree, Planner};
use super::run::{Run, Setting, Task};
use crate::count::parameters::HOPELESS;
use crate::error::{Attempt, Failure, unless_given_up};
use crate::shortcut::Shortcut;
use crate::support::system;

/// A way to find a tree and make all its joins.
pub(super) trait Strategy {
    /// A pair of rows costs the task `dearness` times as much as usual, so planning is worth that much more.
    fn join_all<'a, T: Task>(
        &mut self,
        setting: Setting<'a>,
        dearness: f64,
        task: impl Fn(&JoinTree) -> T,
    ) -> Attempt<Run<'a, T>>;
}

pub(super) struct Turns {
    pub most_pairs: u64,
}

impl Strategy for Turns {
    fn join_all<'a, T: Task>(
        &mut self,
        setting: Setting<'a>,
        dearness: f64,
        task: impl Fn(&JoinTree) -> T,
    ) -> Attempt<Run<'a, T>> {
        let (monitor, most_pairs, mut has_claim) = (setting.monitor, self.most_pairs, setting.shares_cores);
        let start = |planner: &Planner<'_>| match planner.plan() {
            tree if tree.is_possible() => Ok((Run::new(setting, tree, &task), planner.cost())),
            tree => Err(with_width(layout::too_wide(), &tree)),
        };
        let mut improve = |planner: &mut Planner<'_>, allowed: u64| {
            // After the first turn, the real joins are known to cost something, whatever the estimate says.
            let at_least = if allowed > FIRST_ALLOWANCE.get() { allowed as f64 } else { 0.0 };
            let pairs = |cost: f64| cost.clamp(at_least, JOINS_PER_PLAN * allowed as f64);
            planner.improve(
                |cost| dearness.min(MOST_DEARNESS) * pairs(cost) / PAIRS_PER_ROTATION.get(),
                &monitor.stop,
            )?;
            if has_claim && planner.cost() > DOUBTFUL {
                has_claim = false;
                rayon::broadcast(|_| system::lower_priority(2));
            }
            Attempt::Ok(())
        };
        let (mut planner, mut allowed) =
            (Planner::new(setting.network, &monitor.stop)?, FIRST_ALLOWANCE.get().min(most_pairs));
        improve(&mut planner, allowed)?;
        let ((mut run, mut planned), mut restarts) = (start(&planner)?, 0);
        let mut wary: Option<Option<Planner<'_>>> = None;
        loop {
            let left = run.advance(allowed);
            monitor.record("tables", || {
                json!({
                    "width": run.plan.width,
                    "joins": run.plan.joins.len(),
                    "largest_table": run.record.most_rows,
                    "pairs": run.record.pairs,
                    "estimated_pairs": run.plan.cost() as u64,
                })
            });
            let Some(pairs) = left.map_err(|failure| with_width(failure, &run.plan))? else { break };
            if allowed == most_pairs
                || pairs > HOPELESS && allowed > FIRST_ALLOWANCE.get() * GROWTH_BEFORE_GIVING_UP
            {
                return Err(with_width(
                    Failure::GaveUp(format!("one join has {pairs} pairs of rows")),
                    &run.plan,
                ));
            }
            allowed = (ALLOWANCE_GROWTH * allowed).min(most_pairs);
            improve(&mut planner, allowed)?;
            if wary.is_none() && pairs as f64 > run.plan.cost() {
                wary = Some(unless_given_up(Planner::wary(setting.network, &monitor.stop))?);
                wary.iter_mut().flatten().try_for_each(|wary| improve(wary, allowed))?;
            }
            // Its estimate is safe, so it takes over once that is near what one real join costs.
            let is_near = |wary: &mut Planner<'_>| wary.cost() < JOINS_PER_PLAN * pairs as f64;
            if let Some(safe) = wary.as_mut().and_then(|wary| wary.take_if(is_near)) {
                (planner, planned) = (safe, f64::INFINITY);
            }
            if planner.cost() < planned * WORTH_A_RESTART.get() {
                ((run, planned), restarts) = (start(&planner)?, restarts + 1);
            }
        }
        run.record.shortcuts.add(Shortcut::NewPlan, restarts);
        Ok(run)
    }
}

fn with_width(failure: Failure, tree: &JoinTree) -> Failure {
    failure.map_reason(|why| format!("the best tree found has width {}, and {why}", tree.width))
}
