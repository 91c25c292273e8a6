//! Core-guided search: raising a lower bound until it meets the best cost, one priority after another.
//!
//! The engine assumes that no penalty holds. A refutation gives a *core*, a set of penalties of which one must hold,
//! and the [reformulation](super::reformulation) moves its weight into the lower bound. Two refinements are those of
//! Ansótegui, Bonet, Gabàs and Levy (2012):
//!
//! - *Stratification*: only heavy penalties are assumed at first, so that the first cores are worth most. A model lets
//!   lighter ones in.
//! - *Hardening*: a penalty that no better model can afford is made false.

use tocsat_encodings::{ClauseSink, Lit};

use super::certificate::ProofStep;
use super::harvest::harvest;
use super::parameters::*;
use super::reformulation::ReformulatedObjective;
use super::worker::{Side, Worker};
use super::{at_most_one, shrink};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Phases;
use crate::sat::cdcl::Outcome;
use crate::shortcut::Shortcut;

pub(super) struct CoreGuided {
    pub worker: Worker,
    /// The first priority that is not yet settled.
    level: usize,
    /// `None` until work on that priority begins.
    objective: Option<ReformulatedObjective>,
    /// The least weight that is assumed to be avoided.
    stratum: u64,
    assumptions: Vec<Lit>,
    /// The ticks at which the current search began, and how long it may take.
    began: Option<u64>,
    patience: u64,
}

impl CoreGuided {
    pub fn new(worker: Worker) -> CoreGuided {
        CoreGuided {
            worker,
            level: 0,
            objective: None,
            stratum: 0,
            assumptions: Vec::new(),
            began: None,
            patience: PATIENCE,
        }
    }

    /// No model has lower penalties.
    pub fn lower_bound(&self) -> Vec<i64> {
        let mut lower_bound = self.worker.best.penalties.clone();
        lower_bound.truncate(self.level + 1);
        if let Some(last) = lower_bound.get_mut(self.level) {
            *last = self.objective.as_ref().map_or(0, |objective| objective.lower_bound as i64).min(*last);
        }
        lower_bound
    }

    fn begin_level(&mut self) {
        let Some(terms) = self.worker.objective.levels.get(self.level) else {
            return self.close();
        };
        let mut objective = ReformulatedObjective::new(terms);
        at_most_one::take_all(&mut self.worker, &mut objective);
        (self.stratum, self.began) = (next_stratum(&objective, u64::MAX).unwrap_or(1), None);
        self.objective = Some(objective);
    }

    /// How much a better model may cost above the lower bound.
    fn slack(&self, objective: &ReformulatedObjective) -> i64 {
        // At the last priority it must cost less. At an earlier one it may cost the same, and win later.
        let is_last = self.level + 1 == self.worker.objective.levels.len();
        self.worker.best.penalties[self.level] - i64::from(is_last) - objective.lower_bound as i64
    }

    /// Takes in what is known, and starts a search. Returns `false` if this priority is settled.
    fn begin_search(&mut self, objective: &mut ReformulatedObjective) -> bool {
        // A penalty that is a fact is a core of one. To relax cores makes new penalties, which may be facts too.
        loop {
            let held: Vec<Lit> = objective
                .terms()
                .map(|term| term.lit)
                .filter(|&lit| self.worker.engine.trail().is_fact(lit))
                .collect();
            for lit in held {
                self.worker.record(|| ProofStep::Core(vec![lit]));
                objective.take_core(vec![lit]);
            }
            if self.slack(objective) < 0 {
                self.close();
                return true;
            }
            if !self.relax(objective) {
                break;
            }
        }
        self.harden(objective);
        let engine = &mut self.worker.engine;
        let mut heavy: Vec<_> = objective.terms().filter(|term| !engine.trail().is_fact(!term.lit)).collect();
        for term in &heavy {
            engine.prefer(!term.lit);
        }
        heavy.retain(|term| term.weight >= self.stratum);
        heavy.sort_by_key(|term| std::cmp::Reverse(term.weight));
        self.assumptions = heavy.iter().map(|term| !term.lit).collect();
        engine.assume(&self.assumptions);
        self.began = Some(engine.ticks());
        // With the bounds met, hardening has just fixed this priority at its best cost.
        (objective.lower_bound as i64) < self.worker.best.penalties[self.level]
    }

    fn relax(&mut self, objective: &mut ReformulatedObjective) -> bool {
        self.worker.record(|| ProofStep::Relax);
        objective.relax(&mut self.worker.engine)
    }

    fn harden(&mut self, objective: &ReformulatedObjective) {
        let slack = self.slack(objective) as u64;
        for term in objective.terms() {
            if term.weight > slack && !self.worker.engine.trail().is_fact(!term.lit) {
                self.worker.engine.count(Shortcut::HardenedPenalty, 1);
                self.worker.record(|| ProofStep::Harden(term.lit));
                self.worker.engine.add_clause(&[!term.lit]);
            }
        }
    }

    /// To be called when the lower bound leaves no room for a better model.
    fn close(&mut self) {
        self.worker.record(|| ProofStep::Close);
        self.worker.engine.add_clause(&[]);
    }

    fn search(
        &mut self,
        objective: &mut ReformulatedObjective,
        began: u64,
        until: u64,
        stop: &Stop,
    ) -> Result<()> {
        let outcome = self.worker.engine.search(until, stop)?;
        let effort = self.worker.engine.ticks() - began;
        match outcome {
            Outcome::Refuted => self.take_core(objective, effort, stop)?,
            Outcome::Model => {
                self.worker.offer();
                self.widen(objective);
            }
            Outcome::Paused if effort > self.patience => {
                self.patience += self.patience / PATIENCE_GROWTH;
                self.widen(objective);
            }
            Outcome::Paused => {}
        }
        Ok(())
    }

    fn take_core(&mut self, objective: &mut ReformulatedObjective, effort: u64, stop: &Stop) -> Result<()> {
        let mut cores = harvest(&mut self.worker, stop)?;
        if let [only] = &mut cores[..] {
            *only = shrink::shrink(&mut self.worker, objective, std::mem::take(only), effort, stop)?;
        }
        for core in cores {
            let core: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
            self.worker.record(|| ProofStep::Core(core.clone()));
            self.worker.engine.count(Shortcut::Core, 1);
            self.worker.engine.clause(&core);
            objective.take_core(core);
        }
        let engine = &mut self.worker.engine;
        // The core's totalizer waits, so the search goes on with the penalties that still have weight.
        self.assumptions.retain(|&lit| objective.weight(!lit) >= self.stratum);
        engine.assume(&self.assumptions);
        self.began = Some(engine.ticks());
        if self.slack(objective) < 0 {
            self.close();
        }
        Ok(())
    }

    /// Lets the waiting cores in, or else lighter penalties.
    fn widen(&mut self, objective: &mut ReformulatedObjective) {
        if !self.relax(objective) {
            self.stratum = next_stratum(objective, self.stratum).unwrap_or(self.stratum);
        }
        self.began = None;
    }
}

/// Half of the heaviest weight under `stratum`, if there is one.
fn next_stratum(objective: &ReformulatedObjective, stratum: u64) -> Option<u64> {
    let heaviest = objective.terms().map(|term| term.weight).filter(|&weight| weight < stratum).max()?;
    Some(heaviest - heaviest / 2)
}

impl Side for CoreGuided {
    fn worker(&mut self) -> &mut Worker {
        &mut self.worker
    }

    fn on_better(&mut self) {
        self.began = None;
    }

    fn step(&mut self, until: u64, stop: &Stop) -> Result<()> {
        let Some(mut objective) = self.objective.take() else {
            self.begin_level();
            return Ok(());
        };
        if let Some(began) = self.began {
            self.search(&mut objective, began, until, stop)?;
        } else if !self.begin_search(&mut objective) {
            self.worker.record(|| ProofStep::NextLevel);
            self.level += 1;
            return Ok(());
        }
        self.objective = Some(objective);
        Ok(())
    }
}
