//! A compiled program: its clauses, and all that is needed to read a model of them.

mod assemble;
mod check;
mod legend;
mod outline;
pub(crate) mod report;
mod stages;

use std::sync::Arc;

use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::ranks::{Rank, Ranks};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};

pub(crate) use assemble::assemble;
pub(crate) use check::Check;
pub use legend::AnswerSet;
pub(crate) use legend::{Legend, Level};
pub(crate) use outline::{Rest, outline};
pub(crate) use stages::{analyse, candidates, complete, whole};
pub use stages::{compile, compile_with};

use crate::analysis::Weights;
use crate::completion::{ClauseCounts, Definition};
use crate::shortcut::Shortcuts;

/// A program compiled to clauses. Variable 1 is true in every model.
///
/// The models, projected on the program's atoms, are its answer sets. With
/// [`Options::unique`](crate::Options::unique) each answer set has exactly one model.
#[derive(Clone, Debug)]
pub struct Cnf {
    pub(crate) var_count: u32,
    pub(crate) buffers: Vec<ClauseBuffer>,
    /// What is kept whole for aspif output. Empty in a CNF that goes anywhere else.
    pub(crate) definitions: Vec<Definition>,
    /// What is left out, if this is an outline. No public function gives one.
    pub(crate) rest: Option<Arc<Rest>>,
    /// The checks for head cycles that are left out. No public function gives a CNF with any.
    pub(crate) checks: Vec<Check>,
    pub(crate) counts: ClauseCounts,
    pub(crate) shortcuts: Shortcuts,
    pub(crate) legend: Legend,
    /// The variables that a counter must project on, unless that is all of them.
    pub(crate) counted: Option<Vec<Var>>,
    /// The variables on which any two answers differ.
    pub(crate) deciding: Vec<Var>,
    pub(crate) is_projected: bool,
    /// Literals that a search tries first, all together.
    pub(crate) hint: Vec<Lit>,
    /// How bounds on the objective are encoded.
    pub(crate) bounds: BoundEncoding,
    /// For weighted counting: a variable's weights when true and when false.
    pub(crate) weights: Option<Weights>,
    pub(crate) ranked: Option<Vec<RankedAtom>>,
    pub(crate) original: Option<Original>,
}

/// What [`Options::verify`](crate::Options::verify) checks answer sets against.
#[derive(Clone, Debug)]
pub(crate) struct Original {
    pub definition: Arc<crate::check::Definition>,
    /// The literal of each atom.
    pub lits: Vec<Lit>,
    /// Whether simplification found that there is no answer set, and left a solver nothing to prove.
    pub is_refuted: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RankedAtom {
    name: String,
    truth: Lit,
    ranks: Ranks,
    rank: Rank,
}

impl Cnf {
    /// The number of variables.
    pub fn var_count(&self) -> u32 {
        self.var_count
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.buffers.iter().map(ClauseBuffer::clause_count).sum()
    }

    /// The clauses. None is empty or has a variable twice.
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.buffers.iter().flat_map(ClauseBuffer::clauses)
    }

    /// Adds the clauses to `sink`, on new variables of the sink. Returns those, the one for variable 1 first.
    ///
    /// ```
    /// use tocsat::{ClauseBuffer, Options, Reader};
    ///
    /// let cnf = tocsat::compile(Reader::new().read_bytes("example", b"1 {a; b} 1.")?, &Options::default())?;
    /// let mut sink = ClauseBuffer::after(10);
    /// let vars = cnf.add_to(&mut sink);
    /// assert_eq!((vars[0].number(), sink.clause_count()), (11, cnf.clause_count()));
    /// # Ok::<(), tocsat::Error>(())
    /// ```
    pub fn add_to(&self, sink: &mut impl ClauseSink) -> Vec<Var> {
        let vars: Vec<Var> = (0..self.var_count).map(|_| sink.new_var()).collect();
        let rename = |lit: &Lit| vars[lit.var_number() as usize - 1].positive().negated_if(lit.is_negative());
        let mut renamed = Vec::new();
        for clause in self.clauses() {
            renamed.clear();
            renamed.extend(clause.iter().map(rename));
            sink.add_clause(&renamed);
        }
        vars
    }

    /// Makes these literals hold. None is a constant.
    pub(crate) fn given(mut self, lits: &[Lit]) -> Cnf {
        for &lit in lits {
            self.buffers[0].add_clause(&[lit]);
        }
        self
    }

    /// The answer set of a model. `is_true` gives the value of each of this CNF's variables.
    pub fn answer_set(&self, is_true: impl Fn(Var) -> bool) -> AnswerSet {
        let holds = |lit: Lit| lit.var().is_none_or(&is_true) != lit.is_negative();
        AnswerSet { levels: self.levels(holds), ..self.legend.read(holds) }
    }

    /// The true recursive atoms with their levels, if those were asked for.
    pub(crate) fn levels(&self, holds: impl Fn(Lit) -> bool + Copy) -> Vec<(String, u32)> {
        let Some(ranked) = &self.ranked else { return Vec::new() };
        let level = |atom: &RankedAtom| (atom.name.clone(), atom.ranks.value(atom.rank, holds) + 1);
        let mut levels: Vec<(String, u32)> =
            ranked.iter().filter(|atom| holds(atom.truth)).map(level).collect();
        levels.sort_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)));
        levels
    }
}
