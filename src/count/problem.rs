//! One analysis of a program, which all ways to count share.

use bitvec::slice::BitSlice;
use tocsat_encodings::{Lit, Var};

use super::Method;
use super::weights::Scaled;
use crate::analysis::{Analysis, Purpose};
use crate::cnf::{self, AnswerSet, Cnf};
use crate::completion::{Completion, Gates};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::Program;

pub(crate) struct Problem {
    pub analysis: Analysis,
    pub options: Options,
    pub weights: Scaled,
    /// The literal of each output of the analysed program, where its values are asked for.
    pub asked: Vec<Lit>,
}

impl Problem {
    /// For a count. The outputs are dropped unless projection needs them, so that an atom that only they
    /// read needs no definition.
    pub fn of_total(
        mut program: Program,
        options: &Options,
        only: Option<Method>,
        monitor: &Monitor,
    ) -> Result<Problem> {
        program.choose_projection(options.projection);
        if !options.project || program.projection.is_some() {
            program.outputs.clear();
        }
        Problem::new(program, options, only, monitor)
    }

    /// For questions about the shown symbols, each of which gets one output.
    pub fn of_symbols(
        mut program: Program,
        options: &Options,
        only: Option<Method>,
        monitor: &Monitor,
    ) -> Result<Problem> {
        if options.project {
            return Err(Error::Usage("only a count can be projected".into()));
        }
        program.merge_outputs();
        program.projection = None;
        let problem = Problem::new(program, options, only, monitor)?;
        let asked =
            problem.analysis.program.outputs.iter().map(|output| problem.analysis.lit(output.condition));
        Ok(Problem { asked: asked.collect(), ..problem })
    }

    /// `only` is the one method that will run, if there is such.
    fn new(
        mut program: Program,
        options: &Options,
        only: Option<Method>,
        monitor: &Monitor,
    ) -> Result<Problem> {
        monitor.warn(program.leave_out_objective("all answer sets are counted"));
        let options = Options { levels: false, verify: false, ..options.clone() };
        let may_list = only.is_none_or(|method| method == Method::Enumeration);
        let purpose = if may_list { Purpose::CountingOrListing } else { Purpose::Counting };
        let analysis = cnf::analyse(program, &options, purpose, monitor)?;
        let weights = Scaled::new(analysis.weights()?.as_ref());
        Ok(Problem { analysis, options, weights, asked: Vec::new() })
    }

    /// The analysis, for a method that cannot check candidates. It gives up if some would need that.
    pub fn expanded(&self) -> Result<&Analysis> {
        match self.analysis.unchecked().next() {
            Some(cycle) => Err(Error::Limit(format!(
                "the check of {} is large; with --method it is expanded up to --max-clauses",
                cycle.title()
            ))),
            None => Ok(&self.analysis),
        }
    }

    /// The variables to project on, sorted, unless they tell all answer sets apart.
    pub fn projected(&self) -> Option<Vec<Var>> {
        let projected = self.analysis.variables_of(self.analysis.projection.as_ref()?.iter().copied());
        let deciding = self.analysis.variables_of(self.analysis.deciding.iter().copied());
        deciding.iter().any(|var| projected.binary_search(var).is_err()).then_some(projected)
    }

    /// The CNF for the engine, which makes the checks that it leaves out.
    pub fn plain_cnf(&self, stop: &Stop) -> Result<Cnf> {
        self.cnf(&Options { unique: false, ..self.options.clone() }, stop)
    }

    /// The CNF with one model for each answer set.
    pub fn unique_cnf(&self, stop: &Stop) -> Result<Cnf> {
        self.expanded()?;
        self.cnf(&Options { unique: true, ..self.options.clone() }, stop)
    }

    fn cnf(&self, options: &Options, stop: &Stop) -> Result<Cnf> {
        cnf::assemble(&Completion::new(&self.analysis, options)?, Gates::AsClauses, stop)
    }

    /// The symbol of each asked literal.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        let program = &self.analysis.program;
        program.outputs.iter().map(|output| program.symbol(output.symbol))
    }

    /// The answer set in which the asked literals have these values.
    pub fn answer_set(&self, values: &BitSlice) -> AnswerSet {
        let shown = self.symbols().zip(values).filter(|(_, value)| **value);
        AnswerSet { symbols: shown.map(|(symbol, _)| symbol.to_owned()).collect(), ..AnswerSet::default() }
    }
}
