//! A program as clauses. There is a type for each thing that those can be:
//!
//! | type | its models | for |
//! | --- | --- | --- |
//! | [`Cnf`] | are the answer sets | any solver or counter |
//! | [`Candidates`] | must still pass minimality checks | any solver within CEGAR, and QDIMACS |
//! | [`LazyEncoding`] | must also have no unfounded set, and meet pseudo-Boolean constraints | the engine |
//! | [`TightProgram`] | must also meet the definitions of its gates | aspif |

mod assemble;
mod candidates;
mod costs;
mod formula;
mod lazy;
mod legend;
pub(crate) mod report;
mod stages;

use tocsat_encodings::{ClauseSink, Lit, Var};

use assemble::assemble;
pub(crate) use candidates::{Candidates, MinimalityCheck};
pub(crate) use formula::{Formula, Original, without_constants};
pub(crate) use lazy::LazyEncoding;
pub use legend::AnswerSet;
pub(crate) use legend::{Legend, Level};
pub(crate) use stages::{analyse, complete, effective_options, plan};

use crate::analysis::Purpose;
use crate::completion::{Completion, GateDefinition, Gates};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;

/// An encoding that can be searched, with what a model of its clauses must also meet to be an answer set.
pub(crate) trait Encoding: Sync {
    fn formula(&self) -> &Formula;

    fn checks(&self) -> &[MinimalityCheck] {
        &[]
    }

    fn as_lazy(&self) -> Option<&LazyEncoding<'_>> {
        None
    }
}

/// One that needs no propagator.
pub(crate) trait Eager: Encoding {}

/// Clauses, beside the conjunctions and sums that are kept whole.
#[derive(Debug)]
pub(crate) struct TightProgram {
    pub formula: Formula,
    pub definitions: Vec<GateDefinition>,
}

impl TightProgram {
    pub fn new(completion: &Completion<'_>, monitor: &Monitor) -> Result<TightProgram> {
        let assembled = assemble(completion, Gates::AsDefinitions, monitor)?;
        Ok(TightProgram { formula: assembled.formula, definitions: assembled.definitions })
    }
}

/// A program compiled to clauses. Variable 1 is true in every model.
///
/// The models, projected on the program's atoms, are its answer sets. With
/// [`Options::unique`](crate::Options::unique) each answer set has exactly one model.
#[derive(Clone, Debug)]
pub struct Cnf {
    formula: Formula,
}

impl Encoding for Cnf {
    fn formula(&self) -> &Formula {
        &self.formula
    }
}

impl Eager for Cnf {}

/// Compiles a program. The same program and options give the same CNF on any number of threads.
///
/// # Errors
/// [`Error::Limit`](crate::Error::Limit) if the CNF would pass [`Options::max_clauses`],
/// [`Error::HeadCycle`](crate::Error::HeadCycle) if the check for a head cycle would alone, and
/// [`Error::Usage`](crate::Error::Usage) for options that contradict each other.
pub fn compile(program: Program, options: &Options) -> Result<Cnf> {
    compile_with(program, options, &Monitor::new())
}

/// Compiles as [`compile`] does, with a monitor.
pub fn compile_with(program: Program, options: &Options, monitor: &Monitor) -> Result<Cnf> {
    complete(program, options, Purpose::OneCnf, monitor, Cnf::new)
}

impl Cnf {
    pub(crate) fn new(completion: &Completion<'_>, monitor: &Monitor) -> Result<Cnf> {
        assert!(completion.analysis.unchecked().next().is_none(), "all minimality checks are expanded");
        Ok(Cnf { formula: assemble(completion, Gates::AsClauses, monitor)?.formula })
    }

    /// The number of variables.
    pub fn var_count(&self) -> u32 {
        self.formula.var_count
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.formula.clause_count()
    }

    /// The clauses. None is empty or has a variable twice.
    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.formula.clauses()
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
        let vars: Vec<Var> = (0..self.var_count()).map(|_| sink.new_var()).collect();
        let rename = |lit: &Lit| vars[lit.var_number() as usize - 1].positive().negated_if(lit.is_negative());
        let mut renamed = Vec::new();
        for clause in self.clauses() {
            renamed.clear();
            renamed.extend(clause.iter().map(rename));
            sink.add_clause(&renamed);
        }
        vars
    }

    pub(crate) fn formula_mut(&mut self) -> &mut Formula {
        &mut self.formula
    }

    /// The answer set of a model. `is_true` gives the value of each of this CNF's variables.
    pub fn answer_set(&self, is_true: impl Fn(Var) -> bool) -> AnswerSet {
        self.formula.answer_set(|lit| lit.var().is_none_or(&is_true) != lit.is_negative())
    }
}
