//! Counts, marginals and samples by enumeration, one independent part at a time.

mod parts;

use bitvec::vec::BitVec;
use dashu_int::UBig;
use num_rational::BigRational;
use num_traits::Zero;
use parts::{Part, Split};
use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::{Lit, Var};

use super::Method;
use super::method::{CountingMethod, Job, MaybeSampler, Sampler};
use super::parameters::*;
use super::results::{Count, Marginals};
use crate::error::{Attempt, Failure, Result};
use crate::monitor::{Monitor, Stop};
use crate::sat::{Cdcl, Model, Solve, cdcl};
use crate::shortcut::Shortcut;
use crate::solve;
use crate::support::natural::{self, Semiring};
use crate::support::wide::Wide;

pub(super) struct Enumeration;

impl CountingMethod for Enumeration {
    fn count(&mut self, given: &[Lit], job: &mut Job<'_>) -> Attempt<Count> {
        let Some(Split { parts, mut factor, .. }) = split(given, job)? else {
            return Ok(Count::exact(Method::Enumeration, BigRational::zero()));
        };
        for part in &parts {
            let mut total = UBig::ZERO;
            list(part, usize::MAX, job, |_, weight| total.add(&weight))?;
            factor.times(total, UBig::ONE);
        }
        Ok(Count::exact(Method::Enumeration, factor.value()))
    }

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        let Some(Split { parts, mut factor, fixed }) = split(&[], job)? else { return Ok(Marginals::NONE) };
        let mut values =
            Vec::from_iter(fixed.iter().map(|holds| if *holds { Wide::one() } else { Wide::ZERO }));
        for part in &parts {
            let (mut total, mut sums) = (UBig::ZERO, vec![UBig::ZERO; part.asked.len()]);
            list(part, usize::MAX, job, |model, weight| {
                total.add(&weight);
                for (sum, _) in sums.iter_mut().zip(&part.asked).filter(|(_, asked)| model.holds(asked.1)) {
                    sum.add(&weight);
                }
            })?;
            if total.is_zero() {
                return Ok(Marginals::NONE);
            }
            for (sum, &(place, _)) in sums.iter().zip(&part.asked) {
                values[place] = Wide::from(sum).over((&total).into());
            }
            factor.times(total, UBig::ONE);
        }
        let [above, below] = factor.parts().each_ref().map(Wide::from);
        Ok(Marginals { total: above.over(below), values, rounding: None })
    }

    fn sampler(&mut self, job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        job.monitor.progress("listing the answer sets");
        let split = split(&[], job)?.filter(|split| !split.factor.is_zero());
        let Some(Split { parts, fixed, .. }) = split else { return Ok(None) };
        let mut lists = Lists { fixed, parts: Vec::new() };
        for part in &parts {
            let (mut total, mut answers) = (UBig::ZERO, Vec::new());
            list(part, FEW_ANSWERS, job, |model, weight| {
                total.add(&weight);
                answers.push((total.clone(), part.asked.iter().map(|&(_, lit)| model.holds(lit)).collect()));
            })?;
            if total.is_zero() {
                return Ok(None);
            }
            lists
                .parts
                .push(Listed { places: part.asked.iter().map(|&(place, _)| place).collect(), answers });
        }
        Ok(Some(Box::new(lists)))
    }
}

/// All answer sets of each part, to draw from.
struct Lists {
    /// For each asked literal, whether it is fixed to be true.
    fixed: BitVec,
    parts: Vec<Listed>,
}

struct Listed {
    /// The places of the part's asked literals.
    places: Vec<usize>,
    /// For each answer set: the weight of it and all before it, and the values of those literals.
    answers: Vec<(UBig, BitVec)>,
}

impl Sampler for Lists {
    fn draw(&mut self, rng: &mut fastrand::Rng, _: &Monitor) -> Result<Vec<BitVec>> {
        let mut values = self.fixed.clone();
        for Listed { places, answers } in &self.parts {
            let target = natural::random_below(&answers[answers.len() - 1].0, rng);
            let (_, drawn) = &answers[answers.partition_point(|(sum, _)| *sum <= target)];
            for (&place, value) in places.iter().zip(drawn) {
                values.set(place, *value);
            }
        }
        Ok(vec![values])
    }
}

/// `None` if some part has no model, which spares listing the others.
fn split(given: &[Lit], job: &mut Job<'_>) -> Attempt<Option<Split>> {
    let ((candidates, asked), stop) = (job.problem.candidates(given, job.monitor)?, &job.monitor.stop);
    let Some(split) = parts::split(&candidates, &asked, stop)? else { return Ok(None) };
    job.shortcuts += &candidates.formula.shortcuts;
    job.shortcuts.add(Shortcut::IndependentPart, split.parts.len().saturating_sub(1));
    for part in split.parts.iter().filter(|part| split.parts.len() > 1 && !part.is_free()) {
        if solver_for(part, stop)?.solve(&[], stop)?.is_none() {
            return Ok(None);
        }
    }
    Ok(Some(split))
}

fn solver_for(part: &Part, stop: &Stop) -> Result<Cdcl> {
    let mut engine = Cdcl::with(part.clauses.var_count(), part.clauses.clauses(), 0, stop)?;
    solve::add_checks(&mut engine, &part.checks, BoundEncoding::Auto, stop)?;
    Ok(engine)
}

/// Visits each answer set of a part with its weight. Gives up if there are more than `most`.
fn list(part: &Part, most: usize, job: &mut Job<'_>, mut visit: impl FnMut(&Model, UBig)) -> Attempt<()> {
    let stop = &job.monitor.stop;
    let mut visit = |model: &Model| {
        let weights =
            part.weights.iter().map(|(var, weights)| &weights[usize::from(model.holds(var.positive()))]);
        visit(model, natural::product(&Vec::from_iter(weights.cloned())));
    };
    if part.is_free() {
        visit(&Model::new(1, std::iter::empty()));
        if !part.deciding.is_empty() {
            visit(&Model::new(1, std::iter::once(Var::new(1))));
        }
        return Ok(());
    }
    let (mut listing, mut found) = (cdcl::Listing::new(solver_for(part, stop)?, &part.deciding), 0);
    while let Some(model) = listing.next(stop)? {
        // The product of many weights takes long, however quickly the models come.
        stop.check()?;
        visit(model);
        found += 1;
        if found > most || found == TRIAL_AFTER.get() && has_too_many(part, listing.solver.clone(), stop)? {
            return Err(Failure::GaveUp("there are too many answer sets to list".into()));
        }
    }
    job.shortcuts += &listing.solver.meter().shortcuts;
    Ok(())
}

/// Whether a trial shows that a part has over 10^12 answer sets. To err here only loses a method.
fn has_too_many(part: &Part, mut solver: Cdcl, stop: &Stop) -> Result<bool> {
    let (mut rng, mut vars) = (fastrand::Rng::with_seed(0), part.deciding.clone());
    if vars.len() < TRIAL_BITS {
        return Ok(false);
    }
    for _ in 0..TRIALS {
        rng.shuffle(&mut vars);
        let values: Vec<Lit> =
            vars[..TRIAL_BITS].iter().map(|var| var.positive().negated_if(rng.bool())).collect();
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
    use crate::{Options, Reader};

    /// Each choice that lacks `x0` or `x1` has a smaller model of its own, so the expansion has many sets.
    #[test]
    fn enumeration_counts_under_given_literals_without_the_expansion() {
        let pair = |i: usize| {
            format!("{{x{i}}}. t{i} ; f{i}. t{i} :- w. f{i} :- w. w :- x{i}, t{i}. w :- not x{i}, f{i}.\n")
        };
        let text = (0..6).map(pair).collect::<String>() + "w :- x0, x1. :- not w. y :- not x2.";
        let (program, monitor) =
            (Reader::new().read_bytes("input", text.as_bytes()).unwrap(), Monitor::new());
        let problem = Problem::of_symbols(program, &Options::default(), None, &monitor).unwrap();
        assert!(!problem.candidates(&[], &monitor).unwrap().0.checks.is_empty());
        let count = |symbol: &str, holds: bool| {
            let lit = problem.asked[problem.symbols().position(|other| other == symbol).unwrap()];
            Enumeration
                .count(&[lit.negated_if(!holds)], &mut Job::new(&problem, 0, &monitor))
                .unwrap()
                .to_string()
        };
        assert_eq!([count("x0", true), count("x0", false), count("y", true)], ["16", "0", "8"]);
    }
}
