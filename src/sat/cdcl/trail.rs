//! The current assignment: its literals in order, each with its decision level and its reason.

use tocsat_encodings::Lit;

use super::arena::ClauseRef;
use crate::sat::Model;
use crate::support::flat::Span;

#[derive(Clone)]
pub(crate) struct Trail {
    values: Model,
    /// By variable. It is stale for one with no value.
    pub(super) origins: Vec<Origin>,
    lits: Vec<Lit>,
    /// The length of the trail before each decision. Each assumption has a level, even if it held already.
    pub(super) level_starts: Vec<u32>,
    /// The reasons that propagators have stored, each with its level.
    stored: Vec<(Span, u32)>,
    stored_lits: Vec<Lit>,
}

#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub level: u32,
    /// The place on the trail.
    pub position: u32,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision, or a fact.
    None,
    /// The other literal of a binary clause.
    Binary(Lit),
    /// The literal is first in this clause.
    Clause(ClauseRef),
    /// The place of a propagator, and the tag by which that will explain it.
    Lazy(u8, u32),
    Stored(StoredReason),
}

/// False literals that imply some others. It lasts as long as its decision level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct StoredReason(u32);

impl Default for Trail {
    /// Variable 0 is the constant true.
    fn default() -> Trail {
        Trail {
            values: Model::new(0, std::iter::empty()),
            origins: vec![Origin { level: 0, position: 0, reason: Reason::None }],
            lits: vec![Lit::TRUE],
            level_starts: Vec::new(),
            stored: Vec::new(),
            stored_lits: Vec::new(),
        }
    }
}

impl Trail {
    #[inline]
    pub fn values(&self) -> &Model {
        &self.values
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.values.holds(lit)
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    /// The level at which a literal, or its negation, became true.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.origin(lit).level
    }

    /// The place of that on the trail.
    #[inline]
    pub fn position_of(&self, lit: Lit) -> u32 {
        self.origin(lit).position
    }

    /// The literals above a level.
    #[inline]
    pub fn above(&self, level: u32) -> &[Lit] {
        self.level_starts.get(level as usize).map_or(&[], |&start| &self.lits[start as usize..])
    }

    /// The literals that are known to hold in every model.
    pub fn facts(&self) -> &[Lit] {
        &self.lits[..self.lits.len() - self.above(0).len()]
    }

    pub fn is_fact(&self, lit: Lit) -> bool {
        self.holds(lit) && self.level_of(lit) == 0
    }

    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        self.lits.len() == self.origins.len()
    }

    #[inline]
    pub(super) fn origin(&self, lit: Lit) -> &Origin {
        &self.origins[lit.var_number() as usize]
    }

    pub(super) fn add_var(&mut self) {
        self.values.0.extend([false; 2]);
        self.origins.push(self.origins[0]);
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values.0[lit.index()] = true;
        self.origins[lit.var_number() as usize] =
            Origin { level: self.level(), position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    /// Opens a level for a literal that is not false.
    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.lits.len() as u32);
        if !self.holds(lit) {
            self.assign(lit, Reason::None);
        }
    }

    /// Goes back to a lower level, and shows each literal that loses its value to `undone`.
    #[inline]
    pub(super) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        for lit in self.lits.drain(self.level_starts[level as usize] as usize..) {
            self.values.0[lit.index()] = false;
            undone(lit);
        }
        self.level_starts.truncate(level as usize);
        while let Some((span, _)) = self.stored.pop_if(|reason| reason.1 > level) {
            self.stored_lits.truncate(span.range().start);
        }
    }

    pub(super) fn store(&mut self, lits: &[Lit]) -> StoredReason {
        self.stored.push((Span::append(&mut self.stored_lits, lits.iter().copied()), self.level()));
        StoredReason(self.stored.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn stored(&self, reason: StoredReason) -> &[Lit] {
        &self.stored_lits[self.stored[reason.0 as usize].0.range()]
    }
}
