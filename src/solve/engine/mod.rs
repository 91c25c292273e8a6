//! A small CDCL solver for what varisat and Kissat cannot do: it makes the clauses that an outline defers,
//! checks head cycles, propagates limits on the objective, takes phases, lists models by backtracking, and can be
//! paused after a given amount of work.
//!
//! Work is counted in ticks, roughly cache misses, so that a search does not depend on the clock.

mod analyse;
mod arena;
mod capacities;
mod checks;
mod dependencies;
mod inspector;
mod limit;
mod listing;
mod log;
mod loops;
mod order;
mod propagate;
mod reduce;
mod schedule;
mod search;
mod sources;

use std::sync::Arc;

use tocsat_encodings::bounds::Term;
use tocsat_encodings::{ClauseSink, Lit, Var};

use super::objective::Objective;
use super::{Backend, Model};
use crate::cnf::Cnf;
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::Shortcuts;
use arena::{Arena, ClauseRef};
use capacities::Capacities;
use checks::Checks;
use dependencies::Dependencies;
pub(super) use inspector::Inspector;
use limit::Limit;
pub(crate) use listing::Listing;
pub(super) use log::Logged;
use loops::Loops;
use order::Order;
use schedule::Schedule;
pub(super) use schedule::Style;
pub(super) use search::Outcome;

/// The ticks between two looks at the stop token: about a millisecond.
pub(super) const SLICE: u64 = 1 << 16;

#[derive(Clone)]
pub(crate) struct Engine {
    values: Model,
    /// By variable. It is stale for one with no value.
    origins: Vec<Origin>,
    trail: Vec<Lit>,
    /// The length of the trail before each decision. Each assumption has a level, even if it held already.
    level_starts: Vec<u32>,
    /// How much of the trail the clauses have seen.
    propagated: usize,
    arena: Arena,
    /// By literal, the clauses to look at when it becomes false.
    watches: Vec<Vec<Watch>>,
    capacities: Capacities,
    loops: Loops,
    limits: Vec<Limit>,
    checks: Option<Box<Checks>>,
    assumptions: Vec<Lit>,
    /// Literals that are decided before any other, unless they are false. Those before `next_wish` have values.
    wishes: Arc<[Lit]>,
    next_wish: usize,
    order: Order,
    /// By variable, the value that it had last.
    phases: Vec<bool>,
    /// By variable, the value that goes before that one, unless the style is focused.
    targets: Vec<Option<bool>>,
    schedule: Schedule,
    analysis: analyse::Scratch,
    /// Whether there is no model, whatever is assumed.
    is_refuted: bool,
    ticks: u64,
    conflicts: u64,
    stop: Stop,
    log: Option<Vec<(Logged, Vec<Lit>)>>,
    pub shortcuts: Shortcuts,
}

#[derive(Clone, Copy)]
struct Origin {
    level: u32,
    /// The place on the trail.
    position: u32,
    reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// A decision, or a fact.
    None,
    /// The other literal of a binary clause.
    Binary(Lit),
    /// The literal is first in this clause.
    Clause(ClauseRef),
    /// A limit, and its term that would pass it.
    Limit(u8, u32),
    /// The entry of a capacity that would not fit.
    Capacity(u32),
    /// What cuts off an unfounded set.
    Loop(u32),
}

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it holds, the clause need not be read.
    blocker: Lit,
    /// [`ClauseRef::BINARY`] if the blocker is all the rest of it.
    clause: ClauseRef,
}

impl Engine {
    /// A seed other than 0 shuffles the first decisions.
    pub fn new(seed: u64, stop: &Stop) -> Engine {
        Engine {
            values: Model::new(0, std::iter::empty()),
            origins: vec![Origin { level: 0, position: 0, reason: Reason::None }],
            trail: vec![Lit::TRUE],
            level_starts: Vec::new(),
            propagated: 0,
            arena: Arena::default(),
            watches: vec![Vec::new(); 2],
            capacities: Capacities::default(),
            loops: Loops::default(),
            limits: Vec::new(),
            checks: None,
            assumptions: Vec::new(),
            wishes: Arc::default(),
            next_wish: 0,
            order: Order::new(seed),
            phases: vec![true],
            targets: vec![None],
            schedule: Schedule::default(),
            analysis: analyse::Scratch::default(),
            is_refuted: false,
            ticks: 0,
            conflicts: 0,
            stop: stop.clone(),
            log: None,
            shortcuts: Shortcuts::default(),
        }
    }

    /// An engine with these clauses.
    pub fn with<'a>(
        var_count: u32,
        clauses: impl Iterator<Item = &'a [Lit]>,
        seed: u64,
        stop: &Stop,
    ) -> Result<Engine> {
        let mut engine = Engine::new(seed, stop);
        crate::sat::load(&mut engine, var_count, clauses, stop)?;
        engine.arena.settle();
        Ok(engine)
    }

    /// An engine for a CNF or an outline.
    pub(super) fn of(cnf: &Cnf, seed: u64, stop: &Stop) -> Result<Engine> {
        let mut engine = Engine::with(cnf.var_count, cnf.clauses(), seed, stop)?;
        if let Some(rest) = &cnf.rest {
            engine.capacities = Capacities::new(&rest.deferred.capacities, engine.watches.len());
            engine.loops = Loops::new(Dependencies::new(rest, engine.watches.len()));
        }
        engine.check(&cnf.checks, cnf.bounds)?;
        Ok(engine)
    }

    /// Makes another token the one that ends its searches.
    pub(super) fn obey(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        for checker in self.checking_engines() {
            checker.obey(stop);
        }
    }

    /// After [`Outcome::Model`], the model.
    pub fn values(&self) -> &Model {
        &self.values
    }

    /// The literals that are known to hold in every model.
    pub(super) fn facts(&self) -> &[Lit] {
        &self.trail[..self.level_starts.first().map_or(self.trail.len(), |&start| start as usize)]
    }

    pub(super) fn ticks(&self) -> u64 {
        self.ticks
    }

    pub(super) fn conflicts(&self) -> u64 {
        self.conflicts
    }

    /// Whether it is known that there is no model, whatever is assumed.
    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// Whether the literal is known to hold in every model.
    pub(super) fn is_fact(&self, lit: Lit) -> bool {
        self.values.holds(lit) && self.origin(lit).level == 0
    }

    /// Some of the variables that share a clause with one.
    pub(super) fn neighbours(&self, var: Var) -> impl Iterator<Item = Var> {
        let watches = [var.positive(), !var.positive()].map(|lit| &self.watches[lit.index()]);
        watches.into_iter().flatten().filter_map(|watch| watch.blocker.var())
    }

    /// Sets the phases so that the next descent, if nothing was added, finds this model again.
    pub fn start_near(&mut self, model: &Model) {
        self.backtrack(0);
        // A model of another engine may have values for that one's own gates.
        for lit in model.lits().take(self.origins.len() - 1) {
            self.prefer(lit);
        }
        self.ticks += self.origins.len() as u64 / 8;
    }

    /// Puts a limit on sums into one of a few slots, in place of the one there. What was learnt from the old
    /// limit stays, so that must still hold for all models of interest.
    pub(super) fn set_limit(&mut self, slot: usize, sums: &[Vec<Term>], limits: &[i64]) {
        self.backtrack(0);
        if self.limits.len() <= slot {
            self.limits.resize_with(slot + 1, Limit::default);
        }
        self.limits[slot] = Limit::new(self.watches.len(), sums);
        self.ticks += sums.iter().map(|terms| terms.len() as u64).sum::<u64>();
        self.tighten(slot, limits);
    }

    /// Lowers the limit in a slot.
    pub(super) fn tighten(&mut self, slot: usize, limits: &[i64]) {
        self.backtrack(0);
        self.limits[slot].set(limits);
    }

    #[inline]
    fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline]
    fn origin(&self, lit: Lit) -> &Origin {
        &self.origins[lit.var_number() as usize]
    }

    #[inline]
    fn is_open(&self, lit: Lit) -> bool {
        !self.values.holds(lit) && !self.values.holds(!lit)
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values.0[lit.index()] = true;
        self.origins[lit.var_number() as usize] =
            Origin { level: self.level(), position: self.trail.len() as u32, reason };
        self.trail.push(lit);
    }

    /// Opens a level for a literal that is not false.
    fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.trail.len() as u32);
        if !self.values.holds(lit) {
            self.assign(lit, Reason::None);
        }
    }

    fn backtrack(&mut self, level: u32) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        self.capacities.backtrack(&self.trail, start as usize);
        self.loops.backtrack(level, start as usize);
        for lit in self.trail.drain(start as usize..) {
            self.values.0[lit.index()] = false;
            self.phases[lit.var_number() as usize] = !lit.is_negative();
            self.order.insert(lit.var_number());
        }
        self.level_starts.truncate(level as usize);
        self.next_wish = 0;
        self.propagated = self.propagated.min(start as usize);
        for limit in &mut self.limits {
            limit.backtrack(level, start);
        }
    }

    /// Watches the first two literals of a clause. Returns it as the reason for the first.
    fn attach(&mut self, lits: &[Lit], glue: Option<u32>) -> Reason {
        let clause = if lits.len() == 2 { ClauseRef::BINARY } else { self.arena.add(lits, glue) };
        self.watch(lits[0], lits[1], clause);
        if lits.len() == 2 { Reason::Binary(lits[1]) } else { Reason::Clause(clause) }
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[first.index()].push(Watch { blocker: second, clause });
        self.watches[second.index()].push(Watch { blocker: first, clause });
    }
}

impl ClauseSink for Engine {
    fn new_var(&mut self) -> Var {
        self.values.0.extend([false; 2]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.origins.push(self.origins[0]);
        self.phases.push(false);
        self.targets.push(None);
        Var::new(self.order.add())
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        if clause.iter().any(|&lit| self.values.holds(lit)) {
            return;
        }
        self.log(Logged::Lemma, clause);
        let mut open = std::mem::take(&mut self.analysis.learnt);
        open.clear();
        open.extend(clause.iter().filter(|&&lit| !self.values.holds(!lit)));
        match open[..] {
            [] => self.is_refuted = true,
            [unit] => self.assign(unit, Reason::None),
            _ => drop(self.attach(&open, None)),
        }
        self.analysis.learnt = open;
        self.ticks += 2;
    }
}

impl crate::sat::Solve for Engine {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> Result<Option<Model>> {
        self.obey(stop);
        self.assume(assumptions);
        Ok(self.finish()?.then(|| self.values.clone()))
    }
}

impl Backend for Engine {
    fn prefer(&mut self, lit: Lit) {
        self.phases[lit.var_number() as usize] = !lit.is_negative();
        self.targets[lit.var_number() as usize] = Some(!lit.is_negative());
    }

    fn limit(&mut self, objective: &Objective, limits: &[i64]) {
        self.set_limit(self.limits.len(), &objective.levels, limits);
    }
}
