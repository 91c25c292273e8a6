//! Model-improving and core-guided search at once, in rounds: one lowers the upper bound, and the other raises the
//! lower one. Between rounds the two share their best model and their facts. Either ends the search when its engine
//! is refuted, since it rules out only models that are no better than the best.
//!
//! A round is a fixed number of ticks, so its results do not depend on the clock. After a second, if there is
//! more than one thread, it is a fixed time, so that neither side waits for the other.

use std::sync::Arc;
use std::time::Instant;

use tocsat_encodings::ClauseSink;

use super::certificate::Certificate;
use super::core_guided::CoreGuided;
use super::model_improving::ModelImproving;
use super::parameters::*;
use super::worker::{Best, Side, Worker};
use super::{Optimiser, Progress, Start};
use crate::cnf::Formula;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Cdcl;
use crate::sat::cdcl::SLICE;
use crate::shortcut::Shortcuts;

pub(super) struct BothEnds {
    improving: ModelImproving,
    guided: CoreGuided,
    /// What the caller has been told.
    best: Arc<Best>,
    lower_bound: Vec<i64>,
    certificate: Option<Certificate>,
    round: u64,
    began: Instant,
}

impl BothEnds {
    /// It makes a certificate if the CNF was compiled to be verified, and has no head cycle.
    pub fn new(
        mut engine: Cdcl,
        Start { encoding, objective, first, seed, .. }: Start<'_>,
    ) -> Result<BothEnds> {
        let Formula { var_count, ref deciding, ref original, .. } = *encoding.formula();
        let is_certified = original.is_some() && encoding.checks().is_empty();
        let certificate = is_certified.then(|| Certificate::new(var_count, &objective)).transpose()?;
        let best = Arc::new(Best { model: first.first(var_count), penalties: objective.penalties(first) });
        engine.assume(&[]);
        engine.start_near(&best.model);
        if certificate.is_some() {
            engine.start_log();
        }
        let steps = certificate.as_ref().map(|_| Vec::new());
        let worker = Worker { engine, objective, best: Arc::clone(&best), var_count, steps };
        Ok(BothEnds {
            improving: ModelImproving::new(worker.clone(), deciding, seed),
            guided: CoreGuided::new(worker),
            best,
            lower_bound: Vec::new(),
            certificate,
            round: FIRST_ROUND.get(),
            began: Instant::now(),
        })
    }

    fn run_round(&mut self, stop: &Stop) -> Result<()> {
        let is_timed = rayon::current_num_threads() > 1 && self.began.elapsed() > REPEATABLE_FOR;
        let (ticks, end) =
            if is_timed { (u64::MAX, Some(Instant::now() + TIMED_ROUND)) } else { (self.round, None) };
        self.round = (self.round + self.round / ROUND_GROWTH).min(LONGEST_ROUND);
        let (improving, guided) = (&mut self.improving, &mut self.guided);
        let results = rayon::join(|| run(improving, ticks, end, stop), || run(guided, ticks, end, stop));
        results.0.and(results.1)?;
        if let Some(certificate) = &mut self.certificate {
            let best = improving.worker.best.penalties.clone().min(guided.worker.best.penalties.clone());
            for step in improving.worker.take_steps().into_iter().chain(guided.worker.take_steps()) {
                certificate.take(step, &best)?;
            }
        }
        share(improving, guided);
        share(guided, improving);
        Ok(())
    }
}

/// Runs for so many ticks, or until a time.
fn run(side: &mut dyn Side, ticks: u64, end: Option<Instant>, stop: &Stop) -> Result<()> {
    let last = side.worker().engine.ticks().saturating_add(ticks);
    while !side.worker().engine.is_refuted()
        && side.worker().engine.ticks() < last
        && end.is_none_or(|end| Instant::now() < end)
    {
        stop.check()?;
        let until = last.min(side.worker().engine.ticks() + SLICE);
        side.step(until, stop)?;
    }
    Ok(())
}

/// A fact holds in each model that is better than the giver's best, so the taker must know that one too.
fn share(giver: &mut dyn Side, taker: &mut dyn Side) {
    let giver = giver.worker();
    if giver.best.penalties < taker.worker().best.penalties {
        taker.worker().best = Arc::clone(&giver.best);
        taker.on_better();
    }
    let engine = &mut taker.worker().engine;
    for &fact in giver.engine.trail().facts() {
        if fact.var_number() <= giver.var_count && !engine.trail().is_fact(fact) {
            engine.add_clause(&[fact]);
        }
    }
}

impl Optimiser for BothEnds {
    fn next(&mut self, stop: &Stop) -> Result<Progress> {
        loop {
            let best = &self.improving.worker().best;
            if best.penalties < self.best.penalties {
                self.best = Arc::clone(best);
                return Ok(Progress::Better(self.best.model.clone()));
            }
            if self.improving.worker.engine.is_refuted() || self.guided.worker.engine.is_refuted() {
                return Ok(Progress::Optimal);
            }
            let lower_bound = self.guided.lower_bound();
            if lower_bound > self.lower_bound {
                self.lower_bound.clone_from(&lower_bound);
                return Ok(Progress::LowerBound(lower_bound));
            }
            self.run_round(stop)?;
        }
    }

    fn take_certificate(&mut self) -> Option<Certificate> {
        self.certificate.take()
    }

    fn shortcuts(&self) -> Shortcuts {
        let mut shortcuts = self.improving.worker.engine.meter().shortcuts.clone();
        shortcuts += &self.guided.worker.engine.meter().shortcuts;
        shortcuts
    }
}
