//! Model-improving search: the best cost so far is a pseudo-Boolean bound, so each new model is a better one.
//!
//! Several tactics take turns on one engine, and share what it learns. They are scheduled like the arms of a bandit:
//! each has a share of the ticks, which grows with what it has gained of late, and the one that is furthest behind
//! its share goes next.

use std::sync::Arc;

use tocsat_encodings::bounds::Term;
use tocsat_encodings::{Lit, Var};

use super::neighbourhood::{Kind, Neighbourhood};
use super::parameters::*;
use super::worker::{Side, Worker};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Outcome, Style};
use crate::sat::pseudo_boolean::PseudoBoolean;
use crate::sat::{Cdcl, Phases};
use crate::shortcut::Shortcut;

enum Tactic {
    /// Branch and bound, which can prove the optimum.
    Free,
    /// The same, but deciding as the best model does, and against all penalties.
    Guided,
    /// The same, but deciding the penalties first, from the heaviest.
    Greedy,
    /// Large neighbourhood search: most of the best model is assumed.
    Neighbourhood(Neighbourhood),
}

struct Arm {
    tactic: Tactic,
    allowance: Allowance,
    /// The ticks that it has had, each divided by its share at the time.
    debt: f64,
    /// What it has gained, and in how many ticks. Both fade with time.
    gain: f64,
    ticks: f64,
}

struct Turn {
    arm: usize,
    first_tick: u64,
    last_tick: u64,
    last_conflict: u64,
}

impl Turn {
    fn goes_on(&self, engine: &Cdcl) -> bool {
        engine.meter().conflicts < self.last_conflict && engine.ticks() < self.last_tick
    }
}

pub(super) struct ModelImproving {
    pub worker: Worker,
    deciding: Vec<Var>,
    /// The negations of the penalties, by priority and then by weight.
    savings: Arc<[Lit]>,
    arms: Vec<Arm>,
    turn: Option<Turn>,
    rng: fastrand::Rng,
}

impl ModelImproving {
    pub fn new(mut worker: Worker, deciding: &[Var], seed: u64) -> ModelImproving {
        let bounds = worker.objective.bounds_below(&worker.best.model);
        worker.engine.add_propagator(PseudoBoolean::lexicographic(&worker.objective.levels, &bounds));
        let near = |kind| Tactic::Neighbourhood(Neighbourhood::new(kind));
        let tactics = [
            (Tactic::Greedy, GREEDY),
            (Tactic::Guided, GUIDED),
            (Tactic::Free, FREE),
            (near(Kind::Scattered), NEIGHBOURHOOD),
            (near(Kind::Linked), LINKED_NEIGHBOURHOOD),
            (near(Kind::Runs), NEIGHBOURHOOD),
            (near(Kind::Penalties), NEIGHBOURHOOD),
        ];
        let arm = |(tactic, allowance)| Arm { tactic, allowance, debt: 0.0, gain: 0.0, ticks: 1.0 };
        let (arms, rng) = (tactics.into_iter().map(arm).collect(), fastrand::Rng::with_seed(seed));
        let by_weight = |terms: &Vec<Term>| {
            let mut terms = terms.clone();
            terms.sort_by_key(|term| std::cmp::Reverse(term.weight));
            terms
        };
        let savings = worker.objective.levels.iter().flat_map(by_weight).map(|term| !term.lit).collect();
        ModelImproving { worker, deciding: deciding.to_vec(), savings, arms, turn: None, rng }
    }

    fn begin_turn(&mut self) -> Turn {
        let arm = (0..self.arms.len())
            .min_by(|&a, &b| self.arms[a].debt.total_cmp(&self.arms[b].debt))
            .unwrap_or(0);
        let first_tick = self.worker.engine.ticks();
        let Arm { ref tactic, allowance: Allowance(_, units), .. } = self.arms[arm];
        let assumptions = match tactic {
            Tactic::Neighbourhood(near) => near.draw(&self.worker, &self.deciding, &mut self.rng),
            _ => Vec::new(),
        };
        let Worker { engine, best, objective, .. } = &mut self.worker;
        if matches!(tactic, Tactic::Free) {
            engine.set_style(Style::Alternating);
        } else {
            engine.set_style(Style::Guided);
            engine.start_near(&best.model);
            for term in objective.levels.iter().flatten() {
                engine.prefer(!term.lit);
            }
        }
        let is_greedy = matches!(tactic, Tactic::Greedy);
        engine.decide_first(if is_greedy { Arc::clone(&self.savings) } else { Arc::default() });
        engine.assume(&assumptions);
        let last_conflict = engine.meter().conflicts + units * TURN_UNIT.get();
        let ticks = (units * TICKS_PER_UNIT).max(u64::from(self.worker.var_count) * TICKS_PER_VARIABLE);
        Turn { arm, first_tick, last_tick: first_tick + ticks, last_conflict }
    }

    fn end_turn(&mut self, turn: &Turn, gain: f64) {
        let ticks = (self.worker.engine.ticks() - turn.first_tick) as f64;
        let fading = (-ticks / GAIN_MEMORY).exp();
        for arm in &mut self.arms {
            (arm.gain, arm.ticks) = (arm.gain * fading, arm.ticks * fading + 1.0);
        }
        self.arms[turn.arm].gain += gain;
        self.arms[turn.arm].ticks += ticks;
        let best_rate = self.arms.iter().map(|arm| arm.gain / arm.ticks).fold(LEAST_RATE, f64::max);
        let arm = &mut self.arms[turn.arm];
        arm.debt += ticks / (arm.allowance.0 + BONUS_SHARE * arm.gain / arm.ticks / best_rate);
    }
}

/// The share of the cost that went, at the first priority that changed. Lower priorities count less.
fn gain(old: &[i64], new: &[i64]) -> f64 {
    let changed = (0..).zip(old.iter().zip(new)).find(|(_, (old, new))| old != new);
    changed.map_or(0.0, |(level, (&old, &new))| {
        ((old - new) as f64 / old as f64).min(MOST_GAIN) * PRIORITY_DISCOUNT.powi(level)
    })
}

impl Side for ModelImproving {
    fn worker(&mut self) -> &mut Worker {
        &mut self.worker
    }

    fn on_better(&mut self) {
        let bounds = self.worker.objective.bounds_below(&self.worker.best.model);
        self.worker.engine.propagator_mut::<PseudoBoolean>().expect("it has the bound").tighten(&bounds);
        if let Some(turn) = self.turn.take() {
            self.end_turn(&turn, 0.0);
        }
    }

    fn step(&mut self, until: u64, stop: &Stop) -> Result<()> {
        let turn = self.turn.take().unwrap_or_else(|| self.begin_turn());
        let (outcome, old) = (self.worker.engine.search(until, stop)?, Arc::clone(&self.worker.best));
        match (outcome, &mut self.arms[turn.arm].tactic) {
            (Outcome::Paused, _) if turn.goes_on(&self.worker.engine) => {
                self.turn = Some(turn);
                return Ok(());
            }
            (Outcome::Paused, Tactic::Neighbourhood(near)) => near.shrink(),
            (Outcome::Refuted, Tactic::Neighbourhood(near)) => near.grow(),
            (Outcome::Model, tactic) => {
                let is_near = matches!(tactic, Tactic::Neighbourhood(_));
                self.worker.engine.count(Shortcut::NearbyImprovement, usize::from(is_near));
                self.worker.offer();
                self.on_better();
            }
            // A refutation with no assumptions proves the optimum, which the caller sees in the engine.
            _ => {}
        }
        self.end_turn(&turn, gain(&old.penalties, &self.worker.best.penalties));
        Ok(())
    }
}
