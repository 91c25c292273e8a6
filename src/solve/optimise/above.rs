//! Looking for better models, with the best cost as a limit that the engine propagates.
//!
//! Several tactics take turns on one engine. Each gets a share of the ticks, which grows with what it has
//! gained of late.

use std::sync::Arc;

use tocsat_encodings::bounds::Term;
use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{Lit, Var};

use super::neighbourhood::{Kind, Neighbourhood};
use super::worker::{Side, Worker};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::cdcl::{Outcome, Style};
use crate::sat::pseudo_boolean::PseudoBoolean;
use crate::sat::{Cdcl, Phases};
use crate::shortcut::Shortcut;

/// The conflicts in which the length of a turn is measured.
const TURN_UNIT: Threshold<u64> = Threshold { normal: 50, lowered: 1 };
/// Where conflicts are costly, a turn also ends after so many ticks for each unit, or for each variable if that
/// is more: enough for a few descents.
const TICKS_PER_UNIT: u64 = 1 << 19;
const TICKS_PER_VARIABLE: u64 = 8;
/// A larger gain is luck, which its tactic will not repeat.
const MOST_GAIN: f64 = 0.03;

enum Tactic {
    /// Branch and bound, which can prove the optimum.
    Free,
    /// The same, but deciding as the best model does, and against all penalties.
    Guided,
    /// The same, but deciding the penalties first, from the heaviest.
    Greedy,
    Near(Neighbourhood),
}

struct Arm {
    tactic: Tactic,
    /// Its share when no tactic gains anything.
    base_share: f64,
    /// The ticks that it has had, each divided by its share at the time.
    debt: f64,
    /// Both fade with time.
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

pub(super) struct Above {
    pub worker: Worker,
    deciding: Vec<Var>,
    /// The negations of the penalties, by priority and then by weight.
    savings: Arc<[Lit]>,
    arms: Vec<Arm>,
    turn: Option<Turn>,
    rng: fastrand::Rng,
}

impl Above {
    pub fn new(mut worker: Worker, deciding: &[Var], seed: u64) -> Above {
        let limits = worker.objective.limits_below(&worker.best.model);
        worker.engine.add_propagator(PseudoBoolean::lexicographic(&worker.objective.levels, &limits));
        let near = |kind| Tactic::Near(Neighbourhood::new(kind));
        let tactics = [
            (Tactic::Greedy, 1.0),
            (Tactic::Guided, 1.0),
            (Tactic::Free, 6.0),
            (near(Kind::Scattered), 1.0),
            (near(Kind::Linked), 2.0),
            (near(Kind::Runs), 1.0),
            (near(Kind::Penalties), 1.0),
        ];
        let arm = |(tactic, base_share)| Arm { tactic, base_share, debt: 0.0, gain: 0.0, ticks: 1.0 };
        let (arms, rng) = (tactics.into_iter().map(arm).collect(), fastrand::Rng::with_seed(seed));
        let by_weight = |terms: &Vec<Term>| {
            let mut terms = terms.clone();
            terms.sort_by_key(|term| std::cmp::Reverse(term.weight));
            terms
        };
        let savings = worker.objective.levels.iter().flat_map(by_weight).map(|term| !term.lit).collect();
        Above { worker, deciding: deciding.to_vec(), savings, arms, turn: None, rng }
    }

    fn begin_turn(&mut self) -> Turn {
        let arm = (0..self.arms.len())
            .min_by(|&a, &b| self.arms[a].debt.total_cmp(&self.arms[b].debt))
            .unwrap_or(0);
        let first_tick = self.worker.engine.ticks();
        let (assumptions, units) = match &self.arms[arm].tactic {
            Tactic::Free => (Vec::new(), 20),
            Tactic::Guided => (Vec::new(), 10),
            Tactic::Greedy => (Vec::new(), 2),
            Tactic::Near(near) => (near.draw(&self.worker, &self.deciding, &mut self.rng), 3),
        };
        let Worker { engine, best, objective, .. } = &mut self.worker;
        if matches!(self.arms[arm].tactic, Tactic::Free) {
            engine.set_style(Style::Alternating);
        } else {
            engine.set_style(Style::Guided);
            engine.start_near(&best.model);
            for term in objective.levels.iter().flatten() {
                engine.prefer(!term.lit);
            }
        }
        let is_greedy = matches!(self.arms[arm].tactic, Tactic::Greedy);
        engine.decide_first(if is_greedy { Arc::clone(&self.savings) } else { Arc::default() });
        engine.assume(&assumptions);
        let last_conflict = engine.meter().conflicts + units * TURN_UNIT.get();
        let ticks = (units * TICKS_PER_UNIT).max(u64::from(self.worker.var_count) * TICKS_PER_VARIABLE);
        Turn { arm, first_tick, last_tick: first_tick + ticks, last_conflict }
    }

    fn end_turn(&mut self, turn: &Turn, gain: f64) {
        let ticks = (self.worker.engine.ticks() - turn.first_tick) as f64;
        let fading = (-ticks / 2e7).exp();
        for arm in &mut self.arms {
            (arm.gain, arm.ticks) = (arm.gain * fading, arm.ticks * fading + 1.0);
        }
        self.arms[turn.arm].gain += gain;
        self.arms[turn.arm].ticks += ticks;
        let best_rate = self.arms.iter().map(|arm| arm.gain / arm.ticks).fold(1e-13, f64::max);
        let arm = &mut self.arms[turn.arm];
        arm.debt += ticks / (arm.base_share + 12.0 * arm.gain / arm.ticks / best_rate);
    }
}

/// The share of the cost that went, at the first priority that changed. Lower priorities count less.
fn gain(old: &[i64], new: &[i64]) -> f64 {
    let changed = (0..).zip(old.iter().zip(new)).find(|(_, (old, new))| old != new);
    changed.map_or(0.0, |(level, (&old, &new))| {
        ((old - new) as f64 / old as f64).min(MOST_GAIN) * 0.3_f64.powi(level)
    })
}

impl Side for Above {
    fn worker(&mut self) -> &mut Worker {
        &mut self.worker
    }

    fn on_better(&mut self) {
        let limits = self.worker.objective.limits_below(&self.worker.best.model);
        self.worker.engine.propagator_mut::<PseudoBoolean>().expect("it has the bound").tighten(&limits);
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
            (Outcome::Paused, Tactic::Near(near)) => near.shrink(),
            (Outcome::Refuted, Tactic::Near(near)) => near.grow(),
            (Outcome::Model, tactic) => {
                let is_near = matches!(tactic, Tactic::Near(_));
                self.worker.shortcuts.add(Shortcut::NearbyImprovement, usize::from(is_near));
                self.worker.offer();
                self.on_better();
            }
            _ => {}
        }
        self.end_turn(&turn, gain(&old.penalties, &self.worker.best.penalties));
        Ok(())
    }
}
