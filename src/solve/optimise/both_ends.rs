//! Optimising from above and from below at once, in rounds. Between rounds the two sides share their best
//! model and the literals that they have fixed.
//!
//! A round is a fixed number of ticks, so its results do not depend on the clock. After a second, if there is
//! more than one thread, it is a fixed time, so that neither side waits for the other.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tocsat_encodings::ClauseSink;
use tocsat_encodings::threshold::Threshold;

use super::above::Above;
use super::below::Below;
use super::certificate::Certificate;
use super::worker::{Best, Side, Worker};
use super::{Optimiser, Progress, Start};
use crate::cnf::Formula;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Cdcl;
use crate::sat::cdcl::SLICE;
use crate::shortcut::Shortcuts;

/// The ticks of the first round. Later ones grow to some tens of milliseconds.
const FIRST_ROUND: Threshold<u64> = Threshold { normal: 1 << 12, lowered: 8 };
const LONGEST_ROUND: u64 = 1 << 21;
const REPEATABLE_FOR: Duration = Duration::from_secs(1);
const TIMED_ROUND: Duration = Duration::from_millis(40);

pub(super) struct BothEnds {
    above: Above,
    below: Below,
    /// What the caller has been told.
    best: Arc<Best>,
    floor: Vec<i64>,
    certificate: Option<Certificate>,
    round: u64,
    began: Instant,
}

#[derive(Clone, Copy)]
enum Budget {
    Ticks(u64),
    Until(Instant),
}

impl BothEnds {
    /// It makes a certificate if the CNF was compiled to be verified, and has no head cycle.
    pub fn new(mut engine: Cdcl, Start { encoding, objective, first, seed }: Start<'_>) -> Result<BothEnds> {
        let Formula { var_count, ref deciding, ref original, .. } = *encoding.formula();
        let is_certified = original.is_some() && encoding.checks().is_empty();
        let certificate = is_certified.then(|| Certificate::new(var_count, &objective)).transpose()?;
        let best = Arc::new(Best { model: first.first(var_count), penalties: objective.penalties(first) });
        engine.assume(&[]);
        engine.start_near(&best.model);
        if certificate.is_some() {
            engine.start_log();
        }
        let deeds = certificate.as_ref().map(|_| Vec::new());
        let worker = Worker {
            engine,
            objective,
            best: Arc::clone(&best),
            var_count,
            shortcuts: Shortcuts::default(),
            deeds,
        };
        Ok(BothEnds {
            above: Above::new(worker.clone(), deciding, seed),
            below: Below::new(worker),
            best,
            floor: Vec::new(),
            certificate,
            round: FIRST_ROUND.get(),
            began: Instant::now(),
        })
    }

    fn run_round(&mut self, stop: &Stop) -> Result<()> {
        let budget = match rayon::current_num_threads() > 1 && self.began.elapsed() > REPEATABLE_FOR {
            true => Budget::Until(Instant::now() + TIMED_ROUND),
            false => Budget::Ticks(self.round),
        };
        self.round = (self.round + self.round / 4).min(LONGEST_ROUND);
        let (above, below) = (&mut self.above, &mut self.below);
        let results = rayon::join(|| run(above, budget, stop), || run(below, budget, stop));
        results.0.and(results.1)?;
        if let Some(certificate) = &mut self.certificate {
            let best = above.worker.best.penalties.clone().min(below.worker.best.penalties.clone());
            for deed in above.worker.take_deeds().into_iter().chain(below.worker.take_deeds()) {
                certificate.take(deed, &best)?;
            }
        }
        share(above, below);
        share(below, above);
        Ok(())
    }
}

fn run(side: &mut dyn Side, budget: Budget, stop: &Stop) -> Result<()> {
    let start = side.worker().engine.ticks();
    while !side.worker().engine.is_refuted() {
        stop.check()?;
        let now = side.worker().engine.ticks();
        match budget {
            Budget::Ticks(ticks) if now < start + ticks => {
                side.step((start + ticks).min(now + SLICE), stop)?
            }
            Budget::Until(end) if Instant::now() < end => side.step(now + SLICE, stop)?,
            _ => break,
        }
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
            let best = &self.above.worker().best;
            if best.penalties < self.best.penalties {
                self.best = Arc::clone(best);
                return Ok(Progress::Better(self.best.model.clone()));
            }
            if self.above.worker.engine.is_refuted() || self.below.worker.engine.is_refuted() {
                return Ok(Progress::Optimal);
            }
            let floor = self.below.floor();
            if floor > self.floor {
                self.floor.clone_from(&floor);
                return Ok(Progress::Floor(floor));
            }
            self.run_round(stop)?;
        }
    }

    fn take_certificate(&mut self) -> Option<Certificate> {
        self.certificate.take()
    }

    fn shortcuts(&self) -> Shortcuts {
        let mut shortcuts = Shortcuts::default();
        for worker in [&self.above.worker, &self.below.worker] {
            shortcuts += &worker.shortcuts;
            shortcuts += &worker.engine.meter().shortcuts;
        }
        shortcuts
    }
}
