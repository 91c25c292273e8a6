//! Clauses, with all that is needed to read a model of them.

use std::sync::Arc;

use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::ranks::{Rank, Ranks};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

use super::legend::{AnswerSet, Legend};
use crate::analysis::Weights;
use crate::completion::ClauseCounts;
use crate::error::Attempt;
use crate::shortcut::Shortcuts;
use crate::support::memory;

/// About what a CDCL solver takes before it has learnt anything: the clause and two watches, and a variable's lists.
const SOLVER_BYTES_PER_CLAUSE: u64 = 48;
const SOLVER_BYTES_PER_VARIABLE: u64 = 128;

/// What every encoding has. Only the type around it says what its models are worth.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub var_count: u32,
    /// No clause is empty or has a constant.
    pub buffers: Vec<ClauseBuffer>,
    pub counts: ClauseCounts,
    pub shortcuts: Shortcuts,
    pub legend: Legend,
    /// The variables that a counter must project on, sorted, unless that is all of them.
    pub counted: Option<Vec<Var>>,
    /// If all are counted, and none has weights: some that fix the others, sorted.
    pub support: Option<Vec<Var>>,
    /// The variables on which any two answers differ.
    pub deciding: Vec<Var>,
    pub is_projected: bool,
    /// How the sums of the objective and of minimality checks are encoded.
    pub bounds: BoundEncoding,
    pub weights: Option<Weights>,
    pub ranked: Option<Vec<RankedAtom>>,
    pub original: Option<Original>,
}

/// What [`Options::verify`](crate::Options::verify) checks answer sets against.
#[derive(Clone, Debug)]
pub(crate) struct Original {
    pub definition: Arc<crate::check::Semantics>,
    /// The literal of each atom.
    pub lits: Vec<Lit>,
    /// Whether simplification found that there is no answer set, and left a solver nothing to prove.
    pub is_refuted: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RankedAtom {
    pub name: String,
    pub truth: Lit,
    pub ranks: Ranks,
    pub rank: Rank,
}

/// A literal as a file must write it. DIMACS has no constants, so a unit clause makes variable 1 true, and that
/// stands in for them. Nothing else knows this: in memory, truth is [`Lit::TRUE`].
pub(crate) fn without_constants(lit: Lit) -> Lit {
    if lit.is_constant() { lit.shifted(1) } else { lit }
}

impl Formula {
    pub fn clause_count(&self) -> usize {
        self.buffers.iter().map(ClauseBuffer::clause_count).sum()
    }

    /// Gives up unless the memory that is left holds a solver with these clauses.
    pub fn expect_room_for_solver(&self) -> Attempt<()> {
        memory::expect_room(
            "the solver",
            SOLVER_BYTES_PER_CLAUSE * self.clause_count() as u64
                + SOLVER_BYTES_PER_VARIABLE * u64::from(self.var_count),
        )
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.buffers.iter().flat_map(ClauseBuffer::clauses)
    }

    /// Makes these literals hold.
    pub fn assert(&mut self, lits: &[Lit]) {
        for &lit in lits {
            self.add_clause(&[lit]);
        }
    }

    /// The clause has no variable twice, and a constant only if that is all of it.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        let lits = if lits.is_empty() { &[Lit::FALSE] } else { lits };
        self.buffers[0].add_clause(&Vec::from_iter(lits.iter().map(|&lit| without_constants(lit))));
    }

    /// Adds clauses that were made for further variables.
    pub fn append(&mut self, clauses: ClauseBuffer) {
        self.var_count = clauses.var_count();
        if clauses.has_empty_clause() { self.add_clause(&[]) } else { self.buffers.push(clauses) }
    }

    /// Some variables as a file lists them for a counter. That would take an empty list for none at all.
    pub fn listed(vars: &[Var]) -> Vec<Var> {
        without_constants(Lit::TRUE).var().into_iter().chain(vars.iter().copied()).collect()
    }

    pub fn answer_set(&self, holds: impl Fn(Lit) -> bool + Copy) -> AnswerSet {
        AnswerSet { levels: self.levels(holds), ..self.legend.read(holds) }
    }

    /// The true recursive atoms with their levels, if those were asked for.
    pub fn levels(&self, holds: impl Fn(Lit) -> bool + Copy) -> Vec<(String, u32)> {
        let Some(ranked) = &self.ranked else { return Vec::new() };
        let level = |atom: &RankedAtom| (atom.name.clone(), atom.ranks.value(atom.rank, holds) + 1);
        let mut levels: Vec<(String, u32)> =
            ranked.iter().filter(|atom| holds(atom.truth)).map(level).collect();
        levels.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        levels
    }
}
