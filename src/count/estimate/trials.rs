//! Independent trials, each of which may hit an answer set.

use fastrand::Rng;
use rayon::prelude::*;
use tocsat_encodings::{Lit, Var};

use super::evaluator::{Evaluator, LANES, Lanes, Values, WORDS, combine};
use super::prior::Prior;
use crate::analysis::Analysis;
use crate::count::enumeration::{self, Started};
use crate::count::method::Job;
use crate::error::{Attempt, Result};
use crate::monitor::Monitor;
use crate::program::Literal;
use crate::sat::{Cdcl, Solve};
use crate::support::wide::Wide;

/// The chance of a hit is the count over the [mass](Trials::mass), and an answer set is the hit in proportion to its
/// weight.
pub(super) trait Trials {
    fn mass(&self) -> Wide;

    /// About the work of one trial, where that of reading a wire of an [`Evaluator`] for all its lanes is [`LANES`].
    fn work(&self) -> u64;

    /// Makes [`LANES`] trials for each seed. The result depends on nothing else.
    fn run(&mut self, seeds: &[u64], monitor: &Monitor) -> Result<Tally>;
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    pub hits: u64,
    /// For each asked literal, the hits in which it holds. It may be cut short where the rest is zero.
    pub holding: Vec<u64>,
}

impl Tally {
    pub fn plus(mut self, other: Tally) -> Tally {
        self.holding.resize(self.holding.len().max(other.holding.len()), 0);
        for (sum, more) in self.holding.iter_mut().zip(other.holding) {
            *sum += more;
        }
        Tally { hits: self.hits + other.hits, ..self }
    }

    /// That of the `hits` of the last check.
    pub fn of(hits: Lanes, asked: &[Literal], evaluator: &Evaluator, values: &Values) -> Tally {
        let count = |lanes: Lanes| lanes.iter().map(|word| u64::from(word.count_ones())).sum();
        let holding = |&literal| count(combine(hits, evaluator.holds(literal, values), |a, b| a & b));
        Tally { hits: count(hits), holding: asked.iter().filter(|_| count(hits) > 0).map(holding).collect() }
    }
}

/// The asked literals of a problem, as its analysed program has them.
pub(super) fn asked_literals(analysis: &Analysis, job: &Job<'_>) -> Vec<Literal> {
    analysis.program.outputs.iter().take(job.problem.asked.len()).map(|output| output.condition).collect()
}

/// Draws the guesses from the [`Prior`], and checks them with an [`Evaluator`].
pub(super) struct Evaluated {
    evaluator: Evaluator,
    prior: Prior,
    /// For each guessed atom: the place of its variable among the drawn ones, if it has one, and whether it is the
    /// negation of that or of false.
    sources: Vec<(Option<usize>, bool)>,
    /// For each weighed variable, a literal that holds where it does.
    weighed: Vec<Literal>,
    asked: Vec<Literal>,
}

impl Evaluated {
    /// All checks for head cycles must be expanded, and there must be no projection and no objective.
    pub fn new(analysis: &Analysis, job: &Job<'_>) -> Evaluated {
        let (program, asked) = (&analysis.program, asked_literals(analysis, job));
        let weighted = program.weights.iter().flatten().map(|(literal, _)| *literal);
        let evaluator =
            Evaluator::new(program, &Vec::from_iter(weighted.clone().chain(asked.iter().copied())), &[]);
        // Atoms that simplification has merged or fixed need no draws of their own.
        let drawn = analysis.variables_of(evaluator.guessed.iter().copied());
        let source = |lit: Lit| match lit.var() {
            Some(var) => (drawn.binary_search(&var).ok(), lit.is_negative()),
            None => (None, lit == Lit::TRUE),
        };
        let sources = evaluator.guessed.iter().map(|&atom| source(analysis.lit(atom))).collect();
        let prior = Prior::new(&drawn, &job.problem.weights);
        let by_var = rustc_hash::FxHashMap::<Var, Literal>::from_iter(weighted.filter_map(|literal| {
            let lit = analysis.lit(literal);
            Some((lit.var()?, literal.complemented_if(lit.is_negative())))
        }));
        let weighed = prior.weighed.iter().map(|(var, _)| by_var[var]).collect();
        Evaluated { evaluator, prior, sources, weighed, asked }
    }

    fn batch(&self, values: &mut Values, seed: u64, monitor: &Monitor) -> Result<Tally> {
        monitor.stop.check()?;
        let mut rng = Rng::with_seed(seed);
        let mut draws = vec![[0; WORDS]; self.prior.drawn.len()];
        for (lanes, (_, coin)) in draws.iter_mut().zip(&self.prior.drawn) {
            lanes.fill_with(|| coin.toss(&mut rng));
        }
        let guess = |place: usize| {
            let (source, is_negated) = self.sources[place];
            let flip = if is_negated { u64::MAX } else { 0 };
            combine(source.map_or([0; WORDS], |source| draws[source]), [flip; WORDS], |a, b| a ^ b)
        };
        let mut hits = self.evaluator.check(values, guess, &monitor.stop)?;
        for (&literal, (_, [when_false, when_true])) in self.weighed.iter().zip(&self.prior.weighed) {
            for (hits, holds) in
                hits.iter_mut().zip(self.evaluator.holds(literal, values)).filter(|(hits, _)| **hits != 0)
            {
                *hits &= holds & when_true.toss(&mut rng) | !holds & when_false.toss(&mut rng);
            }
        }
        Ok(Tally::of(hits, &self.asked, &self.evaluator, values))
    }
}

impl Trials for Evaluated {
    fn mass(&self) -> Wide {
        self.prior.mass
    }

    fn work(&self) -> u64 {
        self.evaluator.size as u64 + 1
    }

    fn run(&mut self, seeds: &[u64], monitor: &Monitor) -> Result<Tally> {
        let batches = seeds
            .par_iter()
            .map_init(|| self.evaluator.values(), |values, &seed| self.batch(values, seed, monitor));
        batches.try_reduce(Tally::default, |a, b| Ok(a.plus(b)))
    }
}

/// Draws the variables that tell the answers apart from the [`Prior`], and asks a solver about each draw. That is far
/// slower, but takes any projection, head cycle or objective.
pub(super) struct Solved {
    solver: Cdcl,
    prior: Prior,
    asked: Vec<Lit>,
    var_count: u32,
}

impl Solved {
    pub fn new(job: &mut Job<'_>) -> Attempt<Solved> {
        let Started { solver, mut deciding, weights, var_count } = enumeration::start(&[], job)?;
        deciding.sort_unstable();
        Ok(Solved {
            solver,
            prior: Prior::new(&deciding, &weights),
            asked: job.problem.for_solver().1,
            var_count,
        })
    }
}

impl Trials for Solved {
    fn mass(&self) -> Wide {
        self.prior.mass
    }

    fn work(&self) -> u64 {
        (u64::from(self.var_count) + 1) * LANES as u64
    }

    fn run(&mut self, seeds: &[u64], monitor: &Monitor) -> Result<Tally> {
        let mut tally = Tally::default();
        for mut rng in seeds.iter().map(|&seed| Rng::with_seed(seed)) {
            for _ in 0..WORDS {
                monitor.stop.check()?;
                let draws =
                    Vec::from_iter(self.prior.drawn.iter().map(|&(var, coin)| (var, coin.toss(&mut rng))));
                for bit in 0..u64::BITS {
                    let values =
                        draws.iter().map(|&(var, tosses)| var.positive().negated_if(tosses >> bit & 1 == 0));
                    let Some(model) = self.solver.solve(&Vec::from_iter(values), &monitor.stop)? else {
                        continue;
                    };
                    let mut coins = self
                        .prior
                        .weighed
                        .iter()
                        .map(|(var, coins)| coins[usize::from(model.holds(var.positive()))]);
                    if coins.all(|coin| coin.toss(&mut rng) & 1 == 1) {
                        let holding = self.asked.iter().map(|&lit| model.holds(lit).into()).collect();
                        tally = tally.plus(Tally { hits: 1, holding });
                    }
                }
            }
        }
        Ok(tally)
    }
}
