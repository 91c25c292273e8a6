//! A compiled program with an engine that has had some questions.

use tocsat_encodings::{ClauseSink, Lit};

use crate::cnf::{Encoding, Formula, MinimalityCheck};
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::Literal;
use crate::sat::Cdcl;
use crate::sat::cdcl::{Outcome, Sign};
use crate::solve::instance::Instance;
use crate::solve::parameters::*;
use crate::solve::steering::Steering;
use crate::solve::{DomMod, OptMode, Preference, Solving};

/// The settings of a search that go into its encoding or its engine.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setup {
    ignores_objective: bool,
    finds_consequences: bool,
    steering: (Option<Preference>, Option<DomMod>, Sign, f64),
    seed: u64,
}

impl Setup {
    pub fn of(solving: &Solving) -> Setup {
        Setup {
            ignores_objective: solving.opt_mode == OptMode::Ignore,
            finds_consequences: solving.consequences.is_some(),
            steering: (solving.preference, solving.domain, solving.sign, solving.random_frequency),
            seed: solving.seed,
        }
    }
}

pub(super) struct Kept {
    pub setup: Setup,
    pub engine: Cdcl,
    pub steering: Steering,
    /// With no clauses, since the engine has those.
    formula: Formula,
    checks: Vec<MinimalityCheck>,
    /// By atom. It is empty if there is no answer set at all.
    lits: Vec<Lit>,
    /// How many of the added constraints the engine has.
    constraints: usize,
}

impl Encoding for Kept {
    fn formula(&self) -> &Formula {
        &self.formula
    }

    fn checks(&self) -> &[MinimalityCheck] {
        &self.checks
    }
}

impl Kept {
    pub fn new(instance: Instance<'_>, setup: Setup, stop: &Stop) -> Result<Kept> {
        Ok(Kept {
            setup,
            engine: instance.start_engine(setup.seed, stop)?,
            formula: Formula { buffers: Vec::new(), ..instance.encoding.formula().clone() },
            checks: instance.encoding.checks().to_vec(),
            steering: instance.steering,
            lits: instance.lits,
            constraints: 0,
        })
    }

    pub fn lit(&self, literal: Literal) -> Lit {
        self.lits.get(literal.atom().index()).map_or(Lit::FALSE, |lit| lit.negated_if(literal.is_negative()))
    }

    /// Gives the engine those of the constraints that it lacks.
    pub fn catch_up(&mut self, constraints: &[Vec<Literal>]) {
        for body in &constraints[std::mem::replace(&mut self.constraints, constraints.len())..] {
            let clause = Vec::from_iter(body.iter().map(|&literal| !self.lit(literal)));
            self.engine.clause(&clause);
        }
    }

    /// After a refutation that took `effort` ticks: assumptions that cannot all hold. Each in turn is left out, to see
    /// whether the others are enough, for as long as that comes cheaply.
    pub fn small_core(&mut self, effort: u64, stop: &Stop) -> Result<Vec<Lit>> {
        let (engine, mut needed) = (&mut self.engine, Vec::new());
        let (mut untried, end) = (engine.core(), engine.ticks() + LEAST_BLAMING + BLAMING_MULTIPLE * effort);
        while let Some(lit) = untried.pop() {
            engine.assume(&[&needed[..], &untried].concat());
            if engine.search_for(end.saturating_sub(engine.ticks()), stop)? == Outcome::Refuted {
                let core = engine.core();
                untried.retain(|other| core.contains(other));
            } else {
                needed.push(lit);
            }
        }
        Ok(needed)
    }
}
