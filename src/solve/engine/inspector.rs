//! The engine as the solver of a check for a head cycle.
//!
//! A search that prefers the wishes gives far stronger refinements on some programs, and only takes longer on
//! others. So it runs on credit, which it earns by granting wishes, and else gets a share of the plain search's.

use tocsat_encodings::Lit;
use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::threshold::Threshold;

use super::{Capacities, Engine};
use crate::completion::deferred;
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::Solve;
use crate::solve::minimality::{Examiner, Formula};
use crate::solve::{Backend, Model};

/// The ticks that a search for wishes has at first: so many, and some for each literal of the formula.
const FIRST_CREDIT: Threshold<u64> = Threshold { normal: 1 << 17, lowered: 0 };
const CREDIT_PER_LITERAL: Threshold<u64> = Threshold { normal: 16, lowered: 1 };
/// So many ticks of plain search earn one.
const TICKS_PER_CREDIT: u64 = 4;

#[derive(Clone)]
pub(in crate::solve) struct Inspector {
    pub(super) engine: Engine,
    credit: u64,
    /// With less credit, wishes are not tried.
    least_credit: u64,
    /// The ticks that have been passed on.
    reported: u64,
}

impl Inspector {
    /// The ticks since the last call.
    pub(super) fn take_ticks(&mut self) -> u64 {
        self.engine.ticks - std::mem::replace(&mut self.reported, self.engine.ticks)
    }

    /// `None` if the credit runs out first.
    fn try_wishes(&mut self, assumptions: &[Lit], wishes: &[Lit]) -> Result<Option<Option<Model>>> {
        let (start, engine) = (self.engine.ticks, &mut self.engine);
        engine.assume(assumptions);
        for &wish in wishes {
            engine.prefer(wish);
        }
        if !engine.ends_within(self.credit)? {
            (self.credit, self.least_credit) = (0, 2 * self.least_credit);
            return Ok(None);
        }
        let model = engine.finish()?.then(|| engine.values.clone());
        let spent = engine.ticks - start;
        if model.as_ref().is_none_or(|model| wishes.iter().any(|&wish| model.holds(wish))) {
            self.credit += spent;
        } else {
            self.credit = self.credit.saturating_sub(spent);
        }
        Ok(Some(model))
    }
}

impl Examiner for Inspector {
    fn start(formula: &Formula, stop: &Stop) -> Result<Inspector> {
        let Formula { clauses, sums, encoding } = formula;
        let mut engine = Engine::new(0, stop);
        if *encoding == BoundEncoding::Auto {
            engine = Engine::with(clauses.var_count(), clauses.clauses(), 0, stop)?;
            let capacities =
                sums.iter().flat_map(|(terms, bound)| deferred::capacities(&mut engine, terms, *bound));
            engine.capacities = Capacities::new(&capacities.collect::<Vec<_>>(), engine.watches.len());
        } else {
            formula.encode(&mut engine, stop)?;
        }
        let credit = FIRST_CREDIT.get() + CREDIT_PER_LITERAL.get() * clauses.flat().len() as u64;
        Ok(Inspector { engine, credit, least_credit: credit / 2, reported: 0 })
    }

    fn find(&mut self, assumptions: &[Lit], wishes: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        if self.credit >= self.least_credit
            && let Some(result) = self.try_wishes(assumptions, wishes)?
        {
            return Ok(result);
        }
        let start = self.engine.ticks;
        let exact: Vec<Lit> = assumptions.iter().copied().chain(wishes.iter().map(|&wish| !wish)).collect();
        let model = self.engine.solve(&exact, stop)?;
        self.credit += (self.engine.ticks - start).div_ceil(TICKS_PER_CREDIT);
        Ok(model)
    }
}
