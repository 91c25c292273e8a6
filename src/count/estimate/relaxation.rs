//! Trials that draw from a relaxed program, which the tables can count and sample exactly.
//!
//! In it, positive recursion is read as under `not not`, so that loops support themselves, and some constraints may be
//! gone. Each answer set of the program is one of the relaxation too, with the same weight. So a sample is a hit with the
//! chance of the one count over the other.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::evaluator::{Evaluator, LANES, WORDS};
use super::trials::{Tally, Trials, asked_literals};
use crate::analysis::Analysis;
use crate::count::circuit::Walker;
use crate::count::method::{CountingMethod, Job};
use crate::count::parameters::*;
use crate::count::problem::Problem;
use crate::count::{Counting, Method, tables};
use crate::error::{Attempt, Result, unless_given_up};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Atom, Literal, Program, Truth};
use crate::support::graph::component_numbers;
use crate::support::wide::Wide;
use tocsat_encodings::Lit;

/// The relaxations of a program, from the loosest on.
pub(super) struct Relaxations<'a> {
    analysis: &'a Analysis,
    /// By atom, its cyclic component in the positive dependency graph.
    components: Vec<Option<usize>>,
    /// The recursive atoms are among its guessed ones, so that a guess tells the samples apart too.
    evaluator: Arc<Evaluator>,
    asked: Vec<Literal>,
    /// The place of the next among [`RELAXATIONS`], and the number of rules in the last.
    next: usize,
    last_size: usize,
}

pub(super) struct Relaxed {
    evaluator: Arc<Evaluator>,
    /// Its asked literals are the guessed atoms.
    walker: Walker,
    mass: Wide,
    asked: Vec<Literal>,
}

impl<'a> Relaxations<'a> {
    /// The conditions are those of [`Evaluated`](super::trials::Evaluated).
    pub fn new(analysis: &'a Analysis, job: &Job<'_>) -> Relaxations<'a> {
        let (program, asked) = (&analysis.program, asked_literals(analysis, job));
        let components = component_numbers(program.atom_count(), program.positive_edges());
        let is_recursive = |atom: &Atom| components[atom.index()].is_some() && program.sum(*atom).is_none();
        let evaluator =
            Arc::new(Evaluator::new(program, &asked, &Vec::from_iter(program.atoms().filter(is_recursive))));
        Relaxations { analysis, components, evaluator, asked, next: 0, last_size: 0 }
    }

    /// The next that differs from the last, with its place. `None` if the tables cannot take it at once.
    pub fn next(&mut self, job: &Job<'_>) -> Attempt<Option<(usize, Relaxed)>> {
        let (place, relaxed) = loop {
            let Some(&(eighths, with_support)) = RELAXATIONS.get(self.next) else { return Ok(None) };
            let relaxed = self.relax(eighths, with_support);
            self.next += 1;
            if std::mem::replace(&mut self.last_size, relaxed.rules.len()) != relaxed.rules.len() {
                break (self.next - 1, relaxed);
            }
        };
        let (monitor, counting) =
            (job.monitor.quiet(), Counting { method: Some(Method::Tables), ..Counting::default() });
        let options = Options { project: false, ..job.problem.options.clone() };
        let problem = Problem::of_symbols(relaxed, &options, &counting, &monitor)?;
        let mut job = Job::new(&problem, job.memory, &monitor);
        let Some(mut weighted) = unless_given_up(tables::circuit(RELAXED_PAIRS, &mut job))? else {
            return Ok(None);
        };
        let mass = Wide::from(&weighted.count(&[], &mut job)?.value);
        let walker = Walker::new(weighted.circuit, &weighted.weights, &monitor.stop)?;
        let (evaluator, asked) = (Arc::clone(&self.evaluator), self.asked.clone());
        Ok(walker.map(|walker| (place, Relaxed { evaluator, walker, mass, asked })))
    }

    /// It keeps so many eighths of the constraints, and shows the guessed atoms in their order. A recursive atom that
    /// holds in all answer sets is a fact, unless it is to have support.
    fn relax(&self, eighths: u8, with_support: bool) -> Program {
        let (analysis, source, mut rng) = (self.analysis, &self.analysis.program, Rng::with_seed(0));
        let component = |atom: Atom| self.components[atom.index()];
        // What the well-founded model settles is no part of a guess, and so must not become free.
        let truth = |atom: Atom| self.evaluator.truths[atom.index()];
        let is_fact = |atom: Atom| {
            truth(atom) == Truth::True
                || !with_support
                    && component(atom).is_some()
                    && truth(atom) == Truth::Open
                    && analysis.lit(atom) == Lit::TRUE
        };
        let mut relaxed = source.without_directives();
        relaxed.weights.clone_from(&source.weights);
        relaxed.clear_rules();
        for rule in &source.rules {
            let own = rule.head().and_then(component);
            let mut body = source.literals(rule.body).to_vec();
            for literal in body
                .iter_mut()
                .filter(|literal| own.is_some() && literal.positive_atom().and_then(component) == own)
            {
                *literal = relaxed.not(literal.complement());
            }
            match rule.head() {
                Some(head) if is_fact(head) || truth(head) == Truth::False => {}
                Some(head) if rule.is_choice() => relaxed.choice(&[head], &body),
                Some(head) => relaxed.rule(head, &body),
                // One with a single literal is mostly a bound or a goal, and says too much to be dropped.
                None if rng.u8(..8) < eighths || body.len() == 1 => relaxed.constraint(&body),
                None => {}
            }
        }
        for atom in source.atoms().filter(|&atom| source.sum(atom).is_none() && is_fact(atom)) {
            relaxed.rule(atom, &[]);
        }
        for (place, &atom) in self.evaluator.guessed.iter().enumerate() {
            relaxed.show(&place.to_string(), &[atom.positive()]);
            if analysis.lit(atom).is_constant() {
                relaxed.constraint(&[atom.positive().complemented_if(analysis.lit(atom) == Lit::TRUE)]);
            }
        }
        relaxed
    }
}

impl Relaxed {
    fn batches(&self, seeds: &[u64], monitor: &Monitor) -> Result<Tally> {
        let samples = self.walker.walk(LANES * seeds.len(), &mut Rng::with_seed(seeds[0]), &monitor.stop)?;
        let (mut values, mut tally) = (self.evaluator.values(), Tally::default());
        for samples in samples.chunks(LANES) {
            let mut guesses = vec![[0; WORDS]; self.evaluator.guessed.len()];
            for (lane, sample) in samples.iter().enumerate() {
                for place in sample.iter_ones() {
                    guesses[place][lane / 64] |= 1 << (lane % 64);
                }
            }
            let hits = self.evaluator.check(&mut values, |place| guesses[place], &monitor.stop)?;
            tally = tally.plus(Tally::of(hits, &self.asked, &self.evaluator, &values));
        }
        Ok(tally)
    }
}

impl Trials for Relaxed {
    fn mass(&self) -> Wide {
        self.mass
    }

    fn work(&self) -> u64 {
        (self.evaluator.size as u64 + 1) * WALK_OVER_CHECK
    }

    fn run(&mut self, seeds: &[u64], monitor: &Monitor) -> Result<Tally> {
        // Many walks together share the work at each gate.
        let together = (self.walker.most_together() / LANES).clamp(1, RELAXED_BATCHES);
        seeds
            .par_chunks(together)
            .map(|seeds| self.batches(seeds, monitor))
            .try_reduce(Tally::default, |a, b| Ok(a.plus(b)))
    }
}
