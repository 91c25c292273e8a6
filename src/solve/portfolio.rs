//! Deciding an encoding with several solvers side by side, one for each thread of the pool.
//!
//! One thread leads: varisat has a short try at a small CNF, and then the engine takes over. A model from any
//! other thread is held back until a second has passed, so a run that ends sooner always has the leader's model.

use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use tocsat_encodings::Lit;

use super::instance::Instance;
use super::parameters::*;
use crate::cnf::{Encoding, Formula};
use crate::error::{Attempt, Error, Failure, Result, unless_given_up};
use crate::monitor::{Monitor, Stop};
use crate::sat::cdcl::Outcome;
use crate::sat::{Cdcl, Model, Solve, Varisat, load};
#[cfg(kissat)]
use crate::sat::{SolveOnce, kissat};
use crate::support::pool;
use crate::support::race::{Finish, Race};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Member {
    Varisat,
    Engine,
    #[cfg(kissat)]
    Kissat,
}

/// In the order in which they get threads.
const MEMBERS: &[Member] = &[
    Member::Engine,
    #[cfg(kissat)]
    Member::Kissat,
    Member::Varisat,
];

impl Member {
    pub fn name(self) -> &'static str {
        match self {
            Member::Varisat => "varisat",
            Member::Engine => "engine",
            #[cfg(kissat)]
            Member::Kissat => "kissat",
        }
    }
}

pub(super) struct Decision {
    pub model: Option<Model>,
    pub winner: Member,
    /// One that has found the model, and can go on.
    pub engine: Option<Cdcl>,
}

pub(super) fn decide(instance: &Instance<'_>, seed: u64, stop: &Stop) -> Result<Decision> {
    let encoding = instance.encoding;
    let (portfolio, threads) =
        (Portfolio { instance, encoding, eager: OnceLock::new(), seed }, rayon::current_num_threads());
    if threads == 1 {
        return portfolio.lead(Some(MEMBERS[1]).filter(|&member| member != Member::Varisat), stop);
    }
    let saved = encoding.as_lazy().map_or(0, |lazy| lazy.saved_clauses);
    let head_start = HEAD_START.get() + Duration::from_secs_f64(saved as f64 / CLAUSES_PER_SECOND);
    let start =
        |&member: &Member| (member, if member == Member::Engine { Duration::ZERO } else { head_start });
    let race = Race {
        entrants: &Vec::from_iter(MEMBERS.iter().take(threads).map(start)),
        run: &|member, stop| portfolio.run(member, stop),
        hold: |decision| if decision.model.is_some() { HOLD } else { Duration::ZERO },
        watch: &mut |_, _, _| {},
    };
    match race.run(stop)? {
        Finish::Won(decision) => Ok(decision),
        Finish::AllGaveUp(_) => unreachable!("the engine never gives up"),
    }
}

struct Portfolio<'a> {
    instance: &'a Instance<'a>,
    encoding: &'a dyn Encoding,
    /// All clauses of a lazy encoding, made when a solver first needs them. `None` if they are too many.
    eager: OnceLock<Option<Formula>>,
    seed: u64,
}

impl Portfolio<'_> {
    fn run(&self, member: Member, stop: &Stop) -> Attempt<Decision> {
        let too_large = || Failure::GaveUp("the CNF is too large".into());
        let model = match member {
            Member::Engine => return Ok(self.lead(None, stop)?),
            Member::Varisat => by_varisat(self.eager(stop).ok_or_else(too_large)?, io::sink(), stop)?,
            #[cfg(kissat)]
            Member::Kissat => {
                let formula = self.eager(stop).filter(|formula| formula.var_count <= kissat::MOST_VARIABLES);
                let Formula { var_count, buffers, .. } = formula.ok_or_else(too_large)?;
                kissat::Kissat { seed: self.seed }.solve_once(*var_count, buffers, stop)?
            }
        };
        let atoms: Vec<Lit> = match (model, self.encoding.as_lazy()) {
            (Some(model), Some(lazy)) => lazy.atom_vars().into_iter().map(|var| model.lit(var)).collect(),
            (Some(model), None) if !self.encoding.checks().is_empty() => model.lits().collect(),
            (model, _) => return Ok(Decision { model, winner: member, engine: None }),
        };
        // The engine turns it into a model of the lazy encoding, and makes the minimality checks.
        let decision = finish(self.instance.start_engine(self.seed, stop)?, &atoms, member, stop)?;
        if decision.model.is_some() {
            return Ok(decision);
        } else if self.encoding.checks().is_empty() {
            return Err(
                Error::Verification(format!("the engine rejects a model of {}", member.name())).into()
            );
        }
        // The candidate has a smaller model. A second engine makes better use of the thread from here.
        Ok(finish(self.instance.start_engine(self.seed.wrapping_add(1), stop)?, &[], Member::Engine, stop)?)
    }

    /// `None` if there is no room for the clauses, or for one more solver with them.
    fn eager(&self, stop: &Stop) -> Option<&Formula> {
        self.all_clauses(stop).filter(|formula| formula.expect_room_for_solver().is_ok())
    }

    fn all_clauses(&self, stop: &Stop) -> Option<&Formula> {
        let Some(lazy) = self.encoding.as_lazy() else { return Some(self.encoding.formula()) };
        // A stop needs no report here, since the engine will see it too.
        let compile = || Some(lazy.eager(&Monitor::new().with_stop(stop.clone())).ok()?.formula);
        self.eager.get_or_init(|| pool::scoped(1, compile).ok()?).as_ref()
    }

    /// The solvers take turns by their work alone, so that each run is the same. One may `follow` the engine.
    fn lead(&self, follow: Option<Member>, stop: &Stop) -> Result<Decision> {
        let (formula, has_checks) = (self.encoding.formula(), !self.encoding.checks().is_empty());
        let is_small =
            self.encoding.as_lazy().is_none() && !has_checks && formula.clause_count() <= MOST_CLAUSES_TO_TRY;
        // varisat takes no seed and no guidance. Its only errors are a full proof and a stop, which the engine will see too.
        if is_small
            && self.seed == 0
            && self.instance.steering.guidance.is_empty()
            && let Ok(model) =
                by_varisat(formula, io::Cursor::new(vec![0; BYTES_OF_TRY.get()].into_boxed_slice()), stop)
        {
            return Ok(Decision { model, winner: Member::Varisat, engine: None });
        }
        let mut engine = self.instance.start_engine(self.seed, stop)?;
        if let Some(member) = follow.filter(|_| !has_checks)
            && engine.search_for(TICKS_BEFORE_KISSAT.get(), stop)? == Outcome::Paused
            && let Some(decision) = unless_given_up(self.run(member, stop))?
        {
            return Ok(decision);
        }
        finish(engine, &[], Member::Engine, stop)
    }
}

fn finish(mut engine: Cdcl, given: &[Lit], winner: Member, stop: &Stop) -> Result<Decision> {
    Ok(Decision { model: engine.solve(given, stop)?, winner, engine: Some(engine) })
}

fn by_varisat(formula: &Formula, proof: impl io::Write + 'static, stop: &Stop) -> Result<Option<Model>> {
    let mut solver = Varisat::with_proof(proof);
    load(&mut solver, formula.var_count, formula.clauses(), stop)?;
    solver.solve(&[], stop)
}
