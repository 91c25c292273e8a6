//! tocsat's own solver, which the manual calls the engine: conflict-driven clause learning (CDCL).
//!
//! It is here for what varisat and Kissat cannot do. It takes [`Propagator`]s and phases, gives cores, lists models
//! by backtracking, and can be paused after a given amount of work.

mod analyse;
mod arena;
mod clauses;
mod decisions;
mod domain;
mod listing;
mod order;
mod parameters;
mod propagation;
mod propagator;
mod reduce;
mod schedule;
mod search;
mod trail;

use std::any::Any;
use std::sync::Arc;

use analyse::Analyser;
use decisions::Decisions;
pub(crate) use decisions::Guidance;
pub use decisions::Sign;
pub(crate) use domain::{Modification, Modifications, Setting};
pub(crate) use listing::Listing;
pub(crate) use parameters::SLICE;
pub(crate) use propagation::{Logged, Propagation};
pub(crate) use propagator::{Context, Meter, Propagator, Refinement, Stage};
use schedule::Schedule;
pub(crate) use schedule::Style;
pub(crate) use search::Outcome;
use tocsat_encodings::{ClauseSink, Lit, Var};
pub(crate) use trail::Trail;

use super::{Model, Phases, Solve, load};
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::Shortcut;

#[derive(Clone)]
pub(crate) struct Cdcl {
    propagation: Propagation,
    analyser: Analyser,
    decisions: Decisions,
    schedule: Schedule,
    assumptions: Vec<Lit>,
    /// Learnt units that have not yet been at level 0, and how many of them are set at their higher levels.
    late_facts: Vec<Lit>,
    restored: usize,
}

impl Cdcl {
    /// A seed other than 0 shuffles the first decisions.
    pub fn new(seed: u64) -> Cdcl {
        let (propagation, analyser, schedule, assumptions, late_facts, restored) = Default::default();
        Cdcl {
            propagation,
            analyser,
            decisions: Decisions::new(seed),
            schedule,
            assumptions,
            late_facts,
            restored,
        }
    }

    /// A solver with these clauses.
    pub fn with<'a>(
        var_count: u32,
        clauses: impl Iterator<Item = &'a [Lit]>,
        seed: u64,
        stop: &Stop,
    ) -> Result<Cdcl> {
        let mut solver = Cdcl::new(seed);
        load(&mut solver, var_count, clauses, stop)?;
        solver.propagation.clauses.arena.settle();
        Ok(solver)
    }

    pub fn add_propagator(&mut self, propagator: impl Propagator) {
        // Lazy reasons name propagators by their places, which change here. Those of facts are never asked for.
        self.backtrack(0);
        let all = &mut self.propagation.propagators;
        all.insert(all.partition_point(|other| other.stage() <= propagator.stage()), Box::new(propagator));
    }

    /// Goes back to level 0, and gives the latest propagator of a type. What was learnt from it stays, so a change
    /// must only make it stricter.
    pub fn propagator_mut<P: Propagator>(&mut self) -> Option<&mut P> {
        self.backtrack(0);
        self.propagation
            .propagators
            .iter_mut()
            .rev()
            .find_map(|found| (&mut **found as &mut dyn Any).downcast_mut())
    }

    /// After [`Outcome::Model`], its values are the model.
    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.propagation.trail
    }

    #[inline]
    pub fn ticks(&self) -> u64 {
        self.propagation.meter.ticks
    }

    pub fn meter(&self) -> &Meter {
        &self.propagation.meter
    }

    /// Adds to its statistics, for a caller that steers it.
    pub fn count(&mut self, shortcut: Shortcut, times: usize) {
        self.propagation.meter.shortcuts.add(shortcut, times);
    }

    /// Whether it is known that there is no model, whatever is assumed.
    #[inline]
    pub fn is_refuted(&self) -> bool {
        self.propagation.is_refuted
    }

    /// After a search: whether that has found a model with no assumptions, which is still on the trail.
    fn is_at_free_model(&self) -> bool {
        self.assumptions.is_empty() && self.trail().is_complete()
    }

    /// Some of the variables that share a clause with one.
    pub fn neighbours(&self, var: Var) -> impl Iterator<Item = Var> {
        self.propagation.clauses.neighbours(var)
    }

    /// Sets the assumptions of the next search. The levels of those that it shares with the last one stay.
    pub fn assume(&mut self, assumptions: &[Lit]) {
        let shared = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(shared as u32);
        self.assumptions.truncate(shared);
        self.assumptions.extend(&assumptions[shared..]);
        self.propagation.meter.ticks += 1 + assumptions.len() as u64 / 8;
    }

    /// After [`Outcome::Refuted`], assumptions that cannot all hold, the last first.
    pub fn core(&mut self) -> Vec<Lit> {
        if self.is_refuted() {
            return Vec::new();
        }
        let core = self.analyser.core(self.assumptions[self.trail().level() as usize], &mut self.propagation);
        self.propagation.log(Logged::Lemma, &Vec::from_iter(core.iter().map(|&lit| !lit)));
        core
    }

    /// After [`Outcome::Refuted`] by an assumption, lets the search go on without that one.
    pub fn skip_failed_assumption(&mut self) {
        let place = self.trail().level() as usize;
        self.assumptions[place] = Lit::TRUE;
    }

    /// Sets the literals that are decided before any other, in this order.
    pub fn decide_first(&mut self, lits: Arc<[Lit]>) {
        self.decisions.force(lits);
    }

    /// To be called before the first search.
    pub fn follow(&mut self, guidance: &Guidance, seed: u64) {
        self.decisions.follow(guidance, seed);
    }

    pub fn set_style(&mut self, style: Style) {
        self.schedule.set_style(style);
    }

    /// Sets the phases so that the next descent, if nothing was added, finds this model again.
    pub fn start_near(&mut self, model: &Model) {
        self.backtrack(0);
        // A model of another solver may have values for that one's own gates.
        let var_count = self.trail().values().var_count();
        for lit in model.lits().take(var_count as usize) {
            self.prefer(lit);
        }
        self.propagation.meter.ticks += u64::from(var_count + 1) / 8;
    }

    /// From now on, keeps a log of the clauses that it comes to hold, from which a proof can be made.
    pub fn start_log(&mut self) {
        self.propagation.log = Some(Vec::new());
    }

    /// The entries since the last call.
    pub fn take_log(&mut self) -> Vec<(Logged, Vec<Lit>)> {
        self.propagation.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn backtrack(&mut self, level: u32) {
        if level < self.trail().level() {
            self.propagation.backtrack(level, |lit| self.decisions.undo(lit));
            self.decisions.backtrack(&self.propagation.trail);
            while self.restored > 0 && (level == 0 || !self.trail().holds(self.late_facts[self.restored - 1]))
            {
                self.restored -= 1;
            }
        }
    }
}

impl ClauseSink for Cdcl {
    fn new_var(&mut self) -> Var {
        self.decisions.add_var();
        self.propagation.new_var()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        self.propagation.add_clause(clause);
    }
}

impl Solve for Cdcl {
    fn decide_within(&mut self, assumptions: &[Lit], ticks: u64, stop: &Stop) -> Result<Option<bool>> {
        self.assume(assumptions);
        let outcome = self.search_for(ticks, stop)?;
        Ok((outcome != Outcome::Paused).then_some(outcome == Outcome::Model))
    }

    fn failed(&mut self) -> Option<Vec<Lit>> {
        Some(self.core())
    }

    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        self.assume(assumptions);
        Ok((self.search_for(u64::MAX, stop)? == Outcome::Model).then(|| self.trail().values().clone()))
    }
}

impl Phases for Cdcl {
    fn prefer(&mut self, lit: Lit) {
        self.decisions.prefer(lit);
    }

    fn promote(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        let lits = lits.iter().filter(|lit| !lit.is_constant());
        lits.clone().for_each(|&lit| self.decisions.prefer(lit));
        self.decisions.order.move_to_front(lits.map(|lit| lit.var_number()));
    }
}
