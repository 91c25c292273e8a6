//! Counts, shares and samples by enumeration, one independent part at a time.

mod parts;

use bitvec::vec::BitVec;
use num_rational::BigRational;
use num_traits::Zero;
use parts::{Part, Split};
use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{Lit, Var};

use super::Shares;
use crate::cnf::Candidates;
use crate::error::{Error, Result};
use crate::monitor::Stop;
use crate::sat::{Cdcl, Model, Solve, cdcl};
use crate::shortcut::{Shortcut, Shortcuts};
use crate::solve;
use crate::support::natural::{Natural, Semiring};
use crate::support::wide::Wide;

/// After so many answer sets of a part, it is tried whether they are too many to list.
const TRIAL_AFTER: Threshold<usize> = Threshold { normal: 1 << 10, lowered: 2 };
/// A trial gives this many variables random values. If there are under 2^40 answer sets, the chance that one
/// has those is below 2^-20.
const TRIAL_BITS: usize = 60;
const TRIALS: usize = 16;

pub(super) fn count(cnf: &Candidates, stop: &Stop, shortcuts: &mut Shortcuts) -> Result<BigRational> {
    let Some(Split { parts, mut factor, .. }) = split(cnf, &[], stop)? else {
        return Ok(BigRational::zero());
    };
    *shortcuts += &cnf.formula.shortcuts;
    shortcuts.add(Shortcut::IndependentPart, parts.len().saturating_sub(1));
    for part in &parts {
        let mut total = Natural::default();
        list(part, usize::MAX, stop, shortcuts, |_, weight| total.add(&weight))?;
        factor.times(total, Natural::one());
    }
    Ok(factor.value())
}

pub(super) fn shares(cnf: &Candidates, asked: &[Lit], stop: &Stop) -> Result<Shares> {
    let Some(Split { parts, mut factor, fixed }) = split(cnf, asked, stop)? else {
        return Ok(Shares::default());
    };
    let mut shares =
        Vec::from_iter(fixed.iter().map(|&holds| if holds { Wide::one() } else { Wide::default() }));
    let mut shortcuts = cnf.formula.shortcuts.clone();
    for part in &parts {
        let (mut total, mut sums) = (Natural::default(), vec![Natural::default(); part.asked.len()]);
        list(part, usize::MAX, stop, &mut shortcuts, |model, weight| {
            total.add(&weight);
            for (sum, _) in sums.iter_mut().zip(&part.asked).filter(|(_, asked)| model.holds(asked.1)) {
                sum.add(&weight);
            }
        })?;
        if total.is_zero() {
            return Ok(Shares::default());
        }
        for (sum, &(place, _)) in sums.iter().zip(&part.asked) {
            shares[place] = Wide::from(sum).over((&total).into());
        }
        factor.times(total, Natural::one());
    }
    let [above, below] = factor.parts().each_ref().map(Wide::from);
    Ok(Shares { total: above.over(below), shares, shortcuts, ..Shares::default() })
}

/// All answer sets of each part, to draw from.
pub(super) struct Listing {
    /// For each asked literal, whether it is fixed to be true.
    fixed: BitVec,
    parts: Vec<Listed>,
}

struct Listed {
    /// The places of the part's asked literals.
    places: Vec<usize>,
    /// For each answer set: the weight of it and all before it, and the values of those literals.
    answers: Vec<(Natural, BitVec)>,
}

impl Listing {
    /// `None` if no answer set has any weight. It gives up on a part that has more than `most`.
    pub fn new(cnf: &Candidates, asked: &[Lit], most: usize, stop: &Stop) -> Result<Option<Listing>> {
        let split = split(cnf, asked, stop)?.filter(|split| !split.factor.is_zero());
        let Some(Split { parts, fixed, .. }) = split else { return Ok(None) };
        let mut listing = Listing { fixed: fixed.into_iter().collect(), parts: Vec::new() };
        for part in &parts {
            let (mut total, mut answers) = (Natural::default(), Vec::new());
            list(part, most, stop, &mut Shortcuts::default(), |model, weight| {
                total.add(&weight);
                answers.push((total.clone(), part.asked.iter().map(|&(_, lit)| model.holds(lit)).collect()));
            })?;
            if total.is_zero() {
                return Ok(None);
            }
            listing
                .parts
                .push(Listed { places: part.asked.iter().map(|&(place, _)| place).collect(), answers });
        }
        Ok(Some(listing))
    }

    /// The values of the asked literals in a random answer set.
    pub fn draw(&self, rng: &mut fastrand::Rng) -> BitVec {
        let mut values = self.fixed.clone();
        for Listed { places, answers } in &self.parts {
            let target = answers[answers.len() - 1].0.random_below(rng);
            let (_, drawn) = &answers[answers.partition_point(|(sum, _)| *sum <= target)];
            for (&place, value) in places.iter().zip(drawn) {
                values.set(place, *value);
            }
        }
        values
    }
}

/// `None` if some part has no model, which spares listing the others.
fn split(cnf: &Candidates, asked: &[Lit], stop: &Stop) -> Result<Option<Split>> {
    let Some(split) = parts::split(cnf, asked) else { return Ok(None) };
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
fn list(
    part: &Part,
    most: usize,
    stop: &Stop,
    shortcuts: &mut Shortcuts,
    mut visit: impl FnMut(&Model, Natural),
) -> Result<()> {
    let mut visit = |model: &Model| {
        let weights =
            part.weights.iter().map(|(var, weights)| &weights[usize::from(model.holds(var.positive()))]);
        visit(model, Natural::product(&Vec::from_iter(weights.cloned())));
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
            return Err(Error::Limit("there are too many answer sets to list".into()));
        }
    }
    *shortcuts += &listing.solver.meter().shortcuts;
    Ok(())
}

/// Whether a trial shows that a part has over 10^12 answer sets. To err here only loses a method.
fn has_too_many(part: &Part, mut solver: Cdcl, stop: &Stop) -> Result<bool> {
    let (mut rng, mut vars) = (fastrand::Rng::with_seed(0), part.deciding.clone());
    for _ in 0..if vars.len() < TRIAL_BITS { 0 } else { TRIALS } {
        rng.shuffle(&mut vars);
        let values: Vec<Lit> =
            vars[..TRIAL_BITS].iter().map(|var| var.positive().negated_if(rng.bool())).collect();
        if solver.solve(&values, stop)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
