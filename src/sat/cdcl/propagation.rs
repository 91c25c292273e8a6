//! A trail with all that propagates on it. This is the half of a solver that neither decides nor learns.

use tocsat_encodings::{ClauseSink, Lit, Var};

use super::clauses::{Clauses, Conflict};
use super::propagator::{Context, Meter, Propagator};
use super::trail::{Origin, Reason, Trail};
use crate::error::Result;
use crate::monitor::Stop;
use crate::sat::load;

#[derive(Clone, Default)]
pub(crate) struct Propagation {
    pub trail: Trail,
    pub(super) clauses: Clauses,
    /// By stage.
    pub(super) propagators: Vec<Box<dyn Propagator>>,
    /// Whether there is no model, whatever is assumed.
    pub(super) is_refuted: bool,
    pub(super) meter: Meter,
    /// The clauses that it has come to hold, if a proof is wanted.
    pub(super) log: Option<Vec<(Logged, Vec<Lit>)>>,
    scratch: Vec<Lit>,
}

/// Why a clause is in the log.
#[derive(Clone, Copy)]
pub(crate) enum Logged {
    /// It was learnt, or added by the caller.
    Lemma,
    /// A lemma was forgotten.
    Deletion,
    /// A propagator gave it, so it need not follow from the clauses.
    Explanation,
}

impl Propagation {
    /// These clauses, with all that their units imply. `None` if that is a conflict.
    pub fn of<'a>(
        var_count: u32,
        clauses: impl Iterator<Item = &'a [Lit]>,
        stop: &Stop,
    ) -> Result<Option<Propagation>> {
        let mut this = Propagation::default();
        load(&mut this, var_count, clauses, stop)?;
        Ok((!this.is_refuted && this.propagate().is_none()).then_some(this))
    }

    /// Goes on until nothing more is implied, or there is a conflict. After any implication by a propagator, the
    /// clauses come first again, since they are the cheapest.
    pub fn propagate(&mut self) -> Option<Conflict> {
        'rounds: loop {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail, &mut self.meter.ticks) {
                return Some(conflict);
            }
            let length = self.trail.lits().len();
            for caller in 0..self.propagators.len() {
                let mut context =
                    Context { trail: &mut self.trail, meter: &mut self.meter, caller: caller as u8 };
                let conflict = self.propagators[caller].propagate(&mut context);
                if self.log.is_some() && self.trail.level() == 0 {
                    // No conflict will ask for the reason of a fact, but the proof needs it.
                    for position in length..self.trail.lits().len() {
                        self.explain(self.trail.lits()[position], &mut Vec::new());
                    }
                }
                if let Some(clause) = conflict {
                    self.log(Logged::Explanation, &clause);
                    return Some(Conflict::FromPropagator(clause));
                }
                if self.trail.lits().len() > length {
                    continue 'rounds;
                }
            }
            return None;
        }
    }

    /// Goes back to a level, and shows each literal that loses its value to `undone`.
    #[inline]
    pub fn backtrack(&mut self, level: u32, undone: impl FnMut(Lit)) {
        if level < self.trail.level() {
            self.trail.backtrack(level, undone);
            self.clauses.propagated = self.clauses.propagated.min(self.trail.lits().len());
            for propagator in &mut self.propagators {
                propagator.backtrack(&self.trail);
            }
        }
    }

    /// Puts the false literals that imply a true one into an empty list.
    #[inline]
    pub(super) fn explain(&mut self, lit: Lit, lits: &mut Vec<Lit>) {
        let Origin { reason, position, .. } = *self.trail.origin(lit);
        match reason {
            Reason::None => {}
            Reason::Binary(other) => lits.push(other),
            Reason::Clause(clause) => lits.extend(&self.clauses.arena.lits(clause)[1..]),
            Reason::Stored(reason) => lits.extend(self.trail.stored(reason)),
            Reason::Lazy(caller, tag) => {
                self.propagators[usize::from(caller)].explain(tag, position, &self.trail, lits);
                if let Some(log) = &mut self.log {
                    log.push((Logged::Explanation, [lits, &[lit][..]].concat()));
                }
            }
        }
    }

    #[inline]
    pub(super) fn log(&mut self, kind: Logged, clause: &[Lit]) {
        if let Some(log) = &mut self.log {
            log.push((kind, clause.to_vec()));
        }
    }
}

/// It takes clauses only at level 0.
impl ClauseSink for Propagation {
    fn new_var(&mut self) -> Var {
        self.trail.add_var();
        self.clauses.watches.extend([Vec::new(), Vec::new()]);
        Var::new(self.trail.values().var_count())
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        if clause.iter().any(|&lit| self.trail.holds(lit)) {
            return;
        }
        self.log(Logged::Lemma, clause);
        self.scratch.clear();
        self.scratch.extend(clause.iter().filter(|&&lit| !self.trail.holds(!lit)));
        match self.scratch[..] {
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::None),
            _ => drop(self.clauses.attach(&self.scratch, None)),
        }
        self.meter.ticks += 2;
    }
}
