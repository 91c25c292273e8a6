//! Raising the lower bound by cores, one priority after another.
//!
//! The engine assumes that no heavy penalty holds. A refutation gives a core, and a model lets lighter
//! penalties in (stratification). A penalty that no better model can afford is made false (hardening).

use tocsat_encodings::{ClauseSink, Lit};

use super::certificate::Deed;
use super::residue::Residue;
use super::worker::{Side, Worker};
use super::{exclusive, shrink};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Phases;
use crate::sat::cdcl::Outcome;
use crate::shortcut::Shortcut;

/// A search that has taken this many ticks need not end before waiting cores and lighter penalties come in.
const PATIENCE: u64 = 1 << 21;

pub(super) struct Below {
    pub worker: Worker,
    /// The first priority that is not yet settled.
    level: usize,
    /// `None` until work on that priority begins.
    residue: Option<Residue>,
    /// The least weight that is assumed to be avoided.
    stratum: u64,
    assumptions: Vec<Lit>,
    /// The ticks at which the current search began, and how long it may take.
    began: Option<u64>,
    patience: u64,
}

impl Below {
    pub fn new(worker: Worker) -> Below {
        Below {
            worker,
            level: 0,
            residue: None,
            stratum: 0,
            assumptions: Vec::new(),
            began: None,
            patience: PATIENCE,
        }
    }

    /// No model has lower penalties.
    pub fn floor(&self) -> Vec<i64> {
        let mut floor = self.worker.best.penalties.clone();
        floor.truncate(self.level + 1);
        if let Some(last) = floor.get_mut(self.level) {
            *last = self.residue.as_ref().map_or(0, |residue| residue.floor as i64).min(*last);
        }
        floor
    }

    fn begin_level(&mut self) {
        let Some(terms) = self.worker.objective.levels.get(self.level) else {
            return self.close();
        };
        let mut residue = Residue::new(terms);
        exclusive::take_all(&mut self.worker, &mut residue);
        (self.stratum, self.began) = (next_stratum(&residue, u64::MAX).unwrap_or(1), None);
        self.residue = Some(residue);
    }

    /// How much a better model may cost above the floor.
    fn slack(&self, residue: &Residue) -> i64 {
        let is_last = self.level + 1 == self.worker.objective.levels.len();
        self.worker.best.penalties[self.level] - i64::from(is_last) - residue.floor as i64
    }

    /// Takes in what is known, and starts a search. Returns `false` if this priority is settled.
    fn begin_search(&mut self, residue: &mut Residue) -> bool {
        loop {
            let held: Vec<Lit> = residue
                .terms()
                .map(|term| term.lit)
                .filter(|&lit| self.worker.engine.trail().is_fact(lit))
                .collect();
            for lit in held {
                self.worker.record(|| Deed::Core(vec![lit]));
                residue.take_core(vec![lit]);
            }
            if self.slack(residue) < 0 {
                self.close();
                return true;
            }
            if !self.relax(residue) {
                break;
            }
        }
        self.harden(residue);
        let engine = &mut self.worker.engine;
        let mut heavy: Vec<_> = residue.terms().filter(|term| !engine.trail().is_fact(!term.lit)).collect();
        for term in &heavy {
            engine.prefer(!term.lit);
        }
        heavy.retain(|term| term.weight >= self.stratum);
        heavy.sort_by_key(|term| std::cmp::Reverse(term.weight));
        self.assumptions = heavy.iter().map(|term| !term.lit).collect();
        engine.assume(&self.assumptions);
        self.began = Some(engine.ticks());
        (residue.floor as i64) < self.worker.best.penalties[self.level]
    }

    fn relax(&mut self, residue: &mut Residue) -> bool {
        self.worker.record(|| Deed::Relax);
        residue.relax(&mut self.worker.engine)
    }

    fn harden(&mut self, residue: &Residue) {
        let slack = self.slack(residue) as u64;
        for term in residue.terms() {
            if term.weight > slack && !self.worker.engine.trail().is_fact(!term.lit) {
                self.worker.shortcuts.add(Shortcut::HardenedPenalty, 1);
                self.worker.record(|| Deed::Harden(term.lit));
                self.worker.engine.add_clause(&[!term.lit]);
            }
        }
    }

    /// To be called when the floor leaves no room for a better model.
    fn close(&mut self) {
        self.worker.record(|| Deed::Close);
        self.worker.engine.add_clause(&[]);
    }

    fn search(&mut self, residue: &mut Residue, began: u64, until: u64, stop: &Stop) -> Result<()> {
        let outcome = self.worker.engine.search(until, stop)?;
        let effort = self.worker.engine.ticks() - began;
        match outcome {
            Outcome::Refuted => self.take_core(residue, effort, stop)?,
            Outcome::Model => {
                self.worker.offer();
                self.widen(residue);
            }
            Outcome::Paused if effort > self.patience => {
                self.patience += self.patience / 4;
                self.widen(residue);
            }
            Outcome::Paused => {}
        }
        Ok(())
    }

    fn take_core(&mut self, residue: &mut Residue, effort: u64, stop: &Stop) -> Result<()> {
        let core = self.worker.engine.core();
        let core = shrink::shrink(&mut self.worker, residue, core, effort, stop)?;
        let core: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
        self.worker.record(|| Deed::Core(core.clone()));
        self.worker.shortcuts.add(Shortcut::Core, 1);
        let engine = &mut self.worker.engine;
        engine.clause(&core);
        residue.take_core(core);
        self.assumptions.retain(|&lit| residue.weight(!lit) >= self.stratum);
        engine.assume(&self.assumptions);
        self.began = Some(engine.ticks());
        if self.slack(residue) < 0 {
            self.close();
        }
        Ok(())
    }

    /// Lets the waiting cores in, or else lighter penalties.
    fn widen(&mut self, residue: &mut Residue) {
        if !self.relax(residue) {
            self.stratum = next_stratum(residue, self.stratum).unwrap_or(self.stratum);
        }
        self.began = None;
    }
}

/// A little below the heaviest weight under `stratum`, if there is one.
fn next_stratum(residue: &Residue, stratum: u64) -> Option<u64> {
    let heaviest = residue.terms().map(|term| term.weight).filter(|&weight| weight < stratum).max()?;
    Some(heaviest - heaviest / 2)
}

impl Side for Below {
    fn worker(&mut self) -> &mut Worker {
        &mut self.worker
    }

    fn on_better(&mut self) {
        self.began = None;
    }

    fn step(&mut self, until: u64, stop: &Stop) -> Result<()> {
        let Some(mut residue) = self.residue.take() else {
            self.begin_level();
            return Ok(());
        };
        if let Some(began) = self.began {
            self.search(&mut residue, began, until, stop)?;
        } else if !self.begin_search(&mut residue) {
            self.worker.record(|| Deed::NextLevel);
            self.level += 1;
            return Ok(());
        }
        self.residue = Some(residue);
        Ok(())
    }
}
