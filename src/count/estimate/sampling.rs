//! Estimates by rejection sampling: the count is the mass of some [`Trials`] times their chance of a hit, and a marginal
//! is the part of the hits in which its literal holds.

use fastrand::Rng;

use super::confidence;
use super::evaluator::LANES;
use super::relaxation::Relaxations;
use super::trials::{Evaluated, Solved, Tally, Trials};
use crate::count::findings::Source;
use crate::count::interval::{Approximation, Bounds, Estimate, wide};
use crate::count::method::{Estimator, Job};
use crate::count::parameters::*;
use crate::count::{Method, enumeration};
use crate::error::{Attempt, Failure};
use crate::sat::Solve;
use crate::shortcut::Shortcut;
use crate::support::natural::Semiring;
use crate::support::system;
use crate::support::wide::Wide;
use tocsat_encodings::Lit;

pub(in crate::count) struct Sampling {
    pub promise: Approximation,
    /// It gives up once the trials of one kind have taken this much.
    pub most_work: u64,
}

/// The trials of one kind so far.
struct Series {
    trials: Box<dyn Trials>,
    source: Source,
    rng: Rng,
    batches: u64,
    looks: u32,
    tally: Tally,
    /// For marginals: by asked literal, whether it can hold, once that has been looked into.
    can_hold: Option<Vec<Option<bool>>>,
}

impl Estimator for Sampling {
    fn estimate(&self, of_marginals: bool, job: &mut Job<'_>) -> Attempt<(Estimate, Wide)> {
        let problem = job.problem;
        let is_plain = problem.projected().is_none() && problem.penalties.is_empty();
        let analysis = problem.expanded().ok().filter(|_| is_plain);
        let mut rng = Rng::with_seed(self.promise.seed);
        let mut start = |trials: Box<dyn Trials>, source: Source| {
            problem.findings.count_is_at_most(trials.mass());
            let can_hold = of_marginals.then(|| vec![None; problem.asked.len()]);
            Series {
                trials,
                source,
                rng: rng.fork(),
                batches: 0,
                looks: 0,
                tally: Tally::default(),
                can_hold,
            }
        };
        job.shortcuts
            .add(if analysis.is_some() { Shortcut::TrialsInBits } else { Shortcut::TrialsBySolver }, 1);
        let mut series = match analysis {
            Some(analysis) => start(Box::new(Evaluated::new(analysis, job)), Source::Prior),
            None => start(Box::new(Solved::new(job)?), Source::Prior),
        };
        if let Some(found) = series.run(PILOT_WORK.get(), self, job)? {
            return Ok(found);
        }
        if let Some(analysis) = analysis.filter(|_| series.tally.hits < PROMISING_HITS.get()) {
            let mut relaxations = Relaxations::new(analysis, job);
            while series.tally.hits < PROMISING_HITS.get()
                && let Some((place, relaxed)) = relaxations.next(job)?
            {
                problem.findings.count_is_at_most(relaxed.mass());
                // It is worth its dearer trials only if hits are far more likely there.
                let dearness = if series.source == Source::Prior { WORTH_A_RELAXATION.get() } else { 1.0 };
                if relaxed.mass().times(&wide(dearness)) <= series.trials.mass() {
                    job.shortcuts.add(Shortcut::TrialsFromRelaxation, 1);
                    series = start(Box::new(relaxed), Source::Relaxation(place));
                    if let Some(found) = series.run(PILOT_WORK.get(), self, job)? {
                        return Ok(found);
                    }
                }
            }
        }
        if let Some(found) = series.run(DOUBTFUL_WORK, self, job)? {
            return Ok(found);
        } else if series.tally.hits == 0 && job.shares_cores {
            rayon::broadcast(|_| system::lower_priority(3));
        }
        let mut found = series.run(HOPELESS_WORK, self, job)?;
        if found.is_none() && series.tally.hits > 0 {
            found = series.run(u64::MAX, self, job)?;
        }
        let (hits, trials) = (series.tally.hits, series.trial_count());
        found.ok_or_else(|| Failure::GaveUp(format!("{hits} of {trials} trials hit an answer set")))
    }
}

impl Series {
    fn trial_count(&self) -> u64 {
        self.batches * LANES as u64
    }

    /// Goes on until the estimate is within the tolerance, or all its trials have taken so much work.
    fn run(
        &mut self,
        work: u64,
        sampling: &Sampling,
        job: &mut Job<'_>,
    ) -> Attempt<Option<(Estimate, Wide)>> {
        let (promise, work) = (&sampling.promise, work.min(sampling.most_work));
        while work == u64::MAX || self.trial_count().saturating_mul(self.trials.work()) < work {
            // The sizes at which the trials are looked at depend on nothing that they show.
            let more = self.batches.div_ceil(LOOKS_PER_DOUBLING).max(1);
            for first in (0..more).step_by(MOST_SEEDS) {
                let seeds = Vec::from_iter((first..more).take(MOST_SEEDS).map(|_| self.rng.u64(..)));
                self.tally = std::mem::take(&mut self.tally).plus(self.trials.run(&seeds, job.monitor)?);
            }
            self.batches += more;
            let (hits, trials) = (self.tally.hits, self.trial_count());
            job.monitor.progress(format_args!("sampling: {hits} hits in {trials} trials"));
            let count = self.bounds(hits, trials, self.source.risk(promise)).times(self.trials.mass());
            let bounds = if self.can_hold.is_some() { self.marginals(promise, job)? } else { vec![count] };
            self.looks += 1;
            let estimate = Estimate { bounds, confidence: promise.confidence, by: Method::Sampling };
            job.problem.findings.post(self.source, &estimate);
            job.monitor.record("sampling", || serde_json::json!({ "trials": trials, "hits": hits }));
            if hits > 0 {
                job.problem.findings.saw_answer_set();
            }
            // Without a hit there may be no answer set, and so no marginals.
            if hits > 0 && estimate.is_within(promise.tolerance) {
                return Ok(Some((estimate, count.best)));
            }
        }
        Ok(None)
    }

    fn bounds(&self, hits: u64, trials: u64, risk: f64) -> Bounds {
        let (low, high) = confidence::interval(hits, trials, self.looks, risk);
        Bounds { low: wide(low), best: wide(hits as f64 / trials.max(1) as f64), high: wide(high) }
    }

    /// However many hits there are, those with a literal are a binomial draw from them. The literals share the risk.
    fn marginals(&mut self, promise: &Approximation, job: &mut Job<'_>) -> Attempt<Vec<Bounds>> {
        let asked = &job.problem.asked;
        self.tally.holding.resize(asked.len(), 0);
        if self.tally.hits >= HITS_BEFORE_SOLVING {
            self.find_impossible(job)?;
        }
        let bounds = |place: usize| match asked[place] {
            Lit::TRUE => Bounds::exact(Wide::one()),
            Lit::FALSE => Bounds::exact(Wide::ZERO),
            _ if self.can_hold.as_ref().is_some_and(|known| known[place] == Some(false)) => {
                Bounds::exact(Wide::ZERO)
            }
            _ => self.bounds(
                self.tally.holding[place],
                self.tally.hits,
                self.source.risk(promise) / asked.len() as f64,
            ),
        };
        Ok((0..asked.len()).map(bounds).collect())
    }

    /// No number of trials brings a marginal of zero within a relative tolerance. So a solver gets a short try at each
    /// literal that has not been seen.
    fn find_impossible(&mut self, job: &mut Job<'_>) -> Attempt<()> {
        let (can_hold, holding) = (self.can_hold.as_mut().expect("these are marginals"), &self.tally.holding);
        let is_unseen = |&place: &usize| {
            holding[place] == 0 && can_hold[place].is_none() && !job.problem.asked[place].is_constant()
        };
        let unseen = Vec::from_iter((0..holding.len()).filter(is_unseen));
        if !unseen.is_empty() {
            let (mut solver, (_, asked)) = (enumeration::start(&[], job)?.solver, job.problem.for_solver());
            for place in unseen {
                let found = solver.decide_within(&[asked[place]], BACKBONE_TICKS, &job.monitor.stop)?;
                can_hold[place] = Some(found != Some(false));
            }
        }
        Ok(())
    }
}
