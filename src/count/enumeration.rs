//! Counts, marginals and samples by listing the answer sets, and the most probable ones by optimisation.

use bitvec::vec::BitVec;
use dashu_int::UBig;
use tocsat_encodings::{ClauseSink, Lit, Var};

use super::Method;
use super::method::{CountingMethod, Given, Job, MaybeSampler, Ranker, Sampler};
use super::optimiser::Optimiser;
use super::parameters::*;
use super::results::{Count, Marginals};
use super::weights::Scaled;
use crate::cnf::{Encoding, LazyEncoding};
use crate::completion::Aim;
use crate::error::{Attempt, Failure, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::sat::{self, Cdcl, Model, Solve, cdcl};
use crate::solve;
use crate::support::fraction::Product;
use crate::support::natural::{self, Semiring};
use crate::support::system;
use crate::support::wide::Wide;

pub(super) struct Enumeration;

impl CountingMethod for Enumeration {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        let total = list(given, usize::MAX, job, |_, _| {})?;
        Ok(Count::exact(Method::Enumeration, total.value))
    }

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        let (_, asked) = job.problem.for_solver();
        let mut sums = vec![UBig::ZERO; asked.len()];
        let total = list(&[], usize::MAX, job, |model, weight| {
            for (sum, _) in sums.iter_mut().zip(&asked).filter(|&(_, &lit)| model.holds(lit)) {
                sum.add(weight);
            }
        })?;
        let whole = Wide::from(&total.value);
        if whole.is_zero() {
            return Ok(Marginals::NONE);
        }
        let values = sums.iter().map(|sum| Wide::from(sum).over((&total.numerator).into())).collect();
        Ok(Marginals { total: whole, values, ..Marginals::NONE })
    }

    fn sampler(&mut self, job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        job.monitor.progress("listing the answer sets");
        let (_, asked) = job.problem.for_solver();
        let (mut sum, mut answers) = (UBig::ZERO, Vec::new());
        let total = list(&[], FEW_ANSWERS, job, |model, weight| {
            sum.add(weight);
            answers.push((sum.clone(), asked.iter().map(|&lit| model.holds(lit)).collect()));
        })?;
        Ok(if Wide::from(&total.value).is_zero() { None } else { Some(Box::new(List(answers))) })
    }

    fn ranker(&mut self, job: &mut Job<'_>) -> Attempt<Box<dyn Ranker>> {
        let (mut candidates, (_, asked)) = (job.problem.candidates(job.monitor)?, job.problem.for_solver());
        candidates.formula.append(job.problem.optimum_bound(
            &candidates.formula,
            &mut job.shortcuts,
            job.monitor,
        )?);
        job.name = Some("optimiser".into());
        Ok(Box::new(Optimiser::start(candidates, asked, job.monitor)?))
    }
}

/// For each answer set: the weight of it and all before it, and the values of the asked literals.
struct List(Vec<(UBig, BitVec)>);

impl Sampler for List {
    fn draw(&mut self, rng: &mut fastrand::Rng, _: &Monitor) -> Result<Vec<BitVec>> {
        let target = natural::random_below(&self.0[self.0.len() - 1].0, rng);
        Ok(vec![self.0[self.0.partition_point(|(sum, _)| *sum <= target)].1.clone()])
    }
}

struct Total {
    /// The sum of the weights that were visited.
    numerator: UBig,
    value: num_rational::BigRational,
}

/// A solver whose models are the answer sets that count.
pub(super) struct Started {
    pub solver: Cdcl,
    /// The variables on which any two answers differ.
    pub deciding: Vec<Var>,
    pub weights: Scaled,
    pub var_count: u32,
}

/// It has only the answer sets in which the `given` literals hold.
pub(super) fn start(given: &[Given], job: &mut Job<'_>) -> Attempt<Started> {
    let (problem, monitor, stop) = (job.problem, job.monitor, &job.monitor.stop);
    let ((analysis, asked), options) =
        (problem.for_solver(), Options { unique: false, ..problem.options.clone() });
    // Beside minimality checks, a propagator for unfounded sets is slower than clauses.
    let lazy = match analysis.unchecked().next() {
        None => LazyEncoding::new(analysis, &options, Aim::ManyAnswers, &monitor.quiet())?,
        Some(_) => None,
    };
    let encoding: Box<dyn Encoding> = match lazy {
        Some(lazy) => Box::new(lazy),
        None => Box::new(problem.candidates(monitor)?),
    };
    let (formula, mut solver) = (encoding.formula(), solve::start_engine(&*encoding, 0, stop)?);
    let bound = problem.optimum_bound(formula, &mut job.shortcuts, monitor)?;
    sat::load(&mut solver, bound.var_count() - formula.var_count, bound.clauses(), stop)?;
    for lit in Given::lits(given, &asked) {
        solver.clause(&[lit]);
    }
    job.shortcuts += &formula.shortcuts;
    let weights = Scaled::new(formula.weights.as_ref());
    Ok(Started { solver, deciding: formula.deciding.clone(), weights, var_count: formula.var_count })
}

/// Visits each answer set with the numerator of its weight. Gives up if there are more than `most`.
fn list(
    given: &[Given],
    most: usize,
    job: &mut Job<'_>,
    mut visit: impl FnMut(&Model, &UBig),
) -> Attempt<Total> {
    let (Started { solver, deciding, weights: scaled, .. }, stop) = (start(given, job)?, &job.monitor.stop);
    // What a numerator of one is worth.
    let mut unit = scaled.floating_fixed();
    let (mut product, mut weights) = (Product::default(), Vec::new());
    for lit in scaled.vars().into_iter().map(Var::positive) {
        let (numerators, denominator) = scaled.of(lit);
        unit = unit.over((&denominator).into());
        product.times(UBig::ONE, denominator);
        weights.push((lit, numerators));
    }
    let (mut listing, mut found, mut numerator) = (cdcl::Listing::new(solver, &deciding), 0, UBig::ZERO);
    while let Some(model) = listing.next(stop)? {
        // The product of many weights takes long, however quickly the models come.
        stop.check()?;
        let factors =
            weights.iter().map(|(lit, numerators)| numerators[usize::from(model.holds(*lit))].clone());
        let weight = natural::product(&Vec::from_iter(factors));
        visit(model, &weight);
        numerator.add(&weight);
        found += 1;
        if given.is_empty() && (found < TRIAL_AFTER.get() || found % TRIAL_AFTER.get() == 0) {
            job.problem.findings.count_is_at_least(Wide::from(&numerator).times(&unit));
        }
        let has_more_than = |bits| has_many(&deciding, bits, listing.solver.clone(), stop);
        if found > most || found == TRIAL_AFTER.get() && has_more_than(TRIAL_BITS)? {
            return Err(Failure::GaveUp("there are too many answer sets to list".into()));
        } else if found == TRIAL_AFTER.get() && job.shares_cores && has_more_than(DOUBTFUL_BITS)? {
            system::lower_priority(3);
        }
    }
    job.shortcuts += &listing.solver.meter().shortcuts;
    product.times(numerator.clone(), UBig::ONE);
    Ok(Total { numerator, value: scaled.with_fixed(product) })
}

/// Whether some answer set has random values for so many variables. To err here only loses a method.
fn has_many(deciding: &[Var], bits: usize, mut solver: Cdcl, stop: &Stop) -> Result<bool> {
    let (mut rng, mut vars) = (fastrand::Rng::with_seed(0), deciding.to_vec());
    if vars.len() < bits {
        return Ok(false);
    }
    for _ in 0..TRIALS {
        rng.shuffle(&mut vars);
        let values: Vec<Lit> = vars[..bits].iter().map(|var| var.positive().negated_if(rng.bool())).collect();
        if solver.solve(&values, stop)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::problem::Problem;
    use crate::{Counting, Reader};

    /// Each choice that lacks `x0` or `x1` has a smaller model of its own, so the expansion has many sets.
    #[test]
    fn enumeration_counts_under_given_literals_without_the_expansion() {
        let pair = |i: usize| {
            format!("{{x{i}}}. t{i} ; f{i}. t{i} :- w. f{i} :- w. w :- x{i}, t{i}. w :- not x{i}, f{i}.\n")
        };
        let text = (0..6).map(pair).collect::<String>() + "w :- x0, x1. :- not w. y :- not x2.";
        let (program, monitor) =
            (Reader::new().read_bytes("input", text.as_bytes()).unwrap(), Monitor::new());
        let problem =
            Problem::of_symbols(program, &Options::default(), &Counting::default(), &monitor).unwrap();
        assert!(!problem.candidates(&monitor).unwrap().checks.is_empty());
        let count = |symbol: &str, holds: bool| {
            let place = problem.symbols().position(|other| other == symbol).unwrap();
            Enumeration
                .count(&[Given { place, holds }], &mut Job::new(&problem, 0, &monitor))
                .unwrap()
                .to_string()
        };
        assert_eq!([count("x0", true), count("x0", false), count("y", true)], ["16", "0", "8"]);
    }
}
