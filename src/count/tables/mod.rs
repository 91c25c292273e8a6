//! Counting along a tree decomposition, with sparse tables of canonical states. docs/counting.md gives the method.
//!
//! The program becomes a [`network`] of small factors, and [`plan`] finds a tree in which to join them. The
//! estimates behind a plan can be far off, so planning and running take turns: a [`run`] makes the joins of
//! up to some size, and if larger ones are left, the planner gets time in proportion before they are made.

mod circuit;
mod join;
mod layout;
mod marginals;
mod network;
mod plan;
mod projection;
mod relation;
mod residues;
mod run;
mod sampling;
mod scope;
mod table;
mod total;

use num_rational::BigRational;
use serde_json::json;
use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{Lit, Var};

pub(crate) use circuit::Circuit;
use circuit::Keeper;
use network::{Chains, Network};
use plan::{Plan, Planner};
use projection::Projection;
use run::{Done, Run, Setting, Task};
pub(crate) use sampling::Sampler;
use total::Total;

use super::problem::Problem;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::shortcut::{Shortcut, Shortcuts};

/// The first turn makes the joins of up to this many pairs, and each later turn four times as many.
const FIRST_ALLOWANCE: Threshold<u64> = Threshold { normal: 1 << 16, lowered: 4 };
/// Planning may try one rotation for so many pairs that are to be joined.
const PAIRS_PER_ROTATION: Threshold<f64> = Threshold { normal: 16.0, lowered: 1.0 };
/// Exact weights of so many 64-bit words double the time for a pair, and are taken to raise it at most so often.
const WORDS_PER_PAIR: f64 = 150.0;
const MOST_DEARNESS: f64 = 16.0;
/// A whole plan is taken to cost at most so many of the largest join that is allowed.
const JOINS_PER_PLAN: f64 = 8.0;
/// A run is thrown away for a plan that is estimated to cost this part of its own.
const WORTH_A_RESTART: Threshold<f64> = Threshold { normal: 0.5, lowered: 0.999 };
/// A plan of more pairs than this, about a minute's work, has no claim to the cores.
const DOUBTFUL: f64 = 1e9;
/// A join of more pairs than this would take hours.
pub(super) const HOPELESS: u64 = 1 << 36;

pub(super) struct Tables<'a> {
    pub problem: &'a Problem,
    /// In bytes.
    pub memory: u64,
    /// The most pairs in one join.
    pub most_pairs: u64,
    pub monitor: &'a Monitor,
    /// Called when the plan looks too costly to end soon.
    pub on_doubt: &'a (dyn Fn() + Sync),
    /// The seed of a random plan, to use in place of a good one.
    #[cfg(feature = "unstable-testing")]
    pub odd_plan: Option<u64>,
}

/// A task that is done, with the last table of each independent part.
type Finished<T> = (Plan, T, Vec<Done<<T as Task>::Payload>>);

impl<'a> Tables<'a> {
    pub fn new(problem: &'a Problem, memory: u64, monitor: &'a Monitor) -> Tables<'a> {
        Tables {
            problem,
            memory,
            most_pairs: HOPELESS,
            monitor,
            on_doubt: &|| {},
            #[cfg(feature = "unstable-testing")]
            odd_plan: None,
        }
    }

    pub fn count(&self, shortcuts: &mut Shortcuts) -> Result<BigRational> {
        let weights = &self.problem.weights;
        let Some(projected) = self.problem.projected() else {
            let network = self.network(&weights.vars(), &[])?;
            let words = weights.words(network.var_count);
            let dearness = 1.0 + words as f64 / WORDS_PER_PAIR;
            let (_, total, roots) =
                self.run(&network, dearness, |_| Total::new(weights, words), shortcuts)?;
            return Ok(total.result(roots, shortcuts));
        };
        shortcuts.add(Shortcut::SetsOfRows, 1);
        let network = self.network(&projected, &[])?;
        let task = |_: &Plan| Projection { network: &network, weights, projected: &projected };
        let (_, projection, roots) = self.run(&network, 1.0, task, shortcuts)?;
        Ok(projection.result(roots))
    }

    /// The circuit in which the `weighted` variables are inputs, and the `asked` literals can be read.
    pub fn compile(&self, weighted: &[Var], asked: &[Lit], shortcuts: &mut Shortcuts) -> Result<Circuit> {
        let network = self.network(weighted, asked)?;
        let (plan, keeper, roots) = self.run(&network, 1.0, |plan| Keeper::new(&network, plan), shortcuts)?;
        let gates = keeper.into_gates(&plan, roots);
        Ok(Circuit { network, plan, gates })
    }

    /// A long recursive sum becomes a chain, which follows a plan for the network without it.
    fn network(&self, guessed: &[Var], asked: &[Lit]) -> Result<Network> {
        self.monitor.progress("looking for a tree");
        let analysis = self.problem.expanded()?;
        let sketch = Network::new(analysis, guessed, asked, Chains::Sketched)?;
        self.monitor.stop.check()?;
        if sketch.sketched.is_empty() {
            return Ok(sketch);
        }
        let places = Planner::new(&sketch, &self.monitor.stop)?.plan().factor_places(sketch.factors.len());
        let keys: Vec<u32> = sketch.sketched.iter().map(|&factor| places[factor as usize]).collect();
        Network::new(analysis, guessed, asked, Chains::By(&keys))
    }

    /// A pair of rows costs the task `dearness` times as much as usual, and planning is worth that much more.
    fn run<T: Task>(
        &self,
        network: &Network,
        dearness: f64,
        task: impl Fn(&Plan) -> T,
        shortcuts: &mut Shortcuts,
    ) -> Result<Finished<T>> {
        let implications = self.problem.analysis.implications.as_ref();
        let setting = Setting { network, implications, memory: self.memory, monitor: self.monitor };
        let start = |plan: Plan| {
            let task = task(&plan);
            Run::new(setting, plan, task)
        };
        let mut planner = Planner::new(network, &self.monitor.stop)?;
        let mut allowed = FIRST_ALLOWANCE.get().min(self.most_pairs);
        self.improve(&mut planner, allowed, dearness)?;
        let (mut run, mut planned) = (start(self.plan(&planner)?), planner.cost());
        while let Some(pairs) = self.advance(&mut run, allowed)? {
            if allowed == self.most_pairs || pairs > HOPELESS && allowed > FIRST_ALLOWANCE.get() << 6 {
                return Err(give_up(&run.plan, format!("one join has {pairs} pairs of rows")));
            }
            allowed = (4 * allowed).min(self.most_pairs);
            self.improve(&mut planner, allowed, dearness)?;
            if planner.cost() < planned * WORTH_A_RESTART.get() {
                shortcuts.add(Shortcut::NewPlan, 1);
                (run, planned) = (start(self.plan(&planner)?), planner.cost());
            }
        }
        let roots = run.take_roots()?;
        *shortcuts += &self.problem.analysis.shortcuts;
        *shortcuts += &network.shortcuts;
        *shortcuts += &run.record.shortcuts;
        Ok((run.plan, run.task, roots))
    }

    fn improve(&self, planner: &mut Planner<'_>, allowed: u64, dearness: f64) -> Result<()> {
        // After the first turn, the real joins are known to cost something, whatever the estimate says.
        let at_least = if allowed > FIRST_ALLOWANCE.get() { allowed as f64 } else { 0.0 };
        let rotations = |cost: f64| {
            dearness.min(MOST_DEARNESS) * cost.clamp(at_least, JOINS_PER_PLAN * allowed as f64)
                / PAIRS_PER_ROTATION.get()
        };
        planner.improve(rotations, &self.monitor.stop)?;
        if planner.cost() > DOUBTFUL {
            (self.on_doubt)();
        }
        Ok(())
    }

    fn plan(&self, planner: &Planner<'_>) -> Result<Plan> {
        #[cfg(feature = "unstable-testing")]
        if let Some(seed) = self.odd_plan {
            return Plan::random(planner.network, seed);
        }
        let plan = planner.plan();
        if plan.is_possible() { Ok(plan) } else { Err(give_up(&plan, layout::too_wide())) }
    }

    fn advance<T: Task>(&self, run: &mut Run<'_, T>, allowed: u64) -> Result<Option<u64>> {
        let left = run.advance(allowed);
        self.monitor.record("tables", || {
            json!({
                "width": run.plan.width,
                "joins": run.plan.joins.len(),
                "largest_table": run.record.most_rows,
                "pairs": run.record.pairs,
                "estimated_pairs": run.plan.cost() as u64,
            })
        });
        left.map_err(|error| if let Error::Limit(why) = error { give_up(&run.plan, why) } else { error })
    }
}

fn give_up(plan: &Plan, why: impl std::fmt::Display) -> Error {
    Error::Limit(format!("the best tree found has width {}, and {why}", plan.width))
}
