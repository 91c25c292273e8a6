//! One analysis of a program, which all ways to count share.

use bitvec::slice::BitSlice;
use tocsat_encodings::{Lit, Var};

use super::Method;
use super::parameters::MOST_SETS_FOR_LISTING;
use super::weights::Scaled;
use crate::analysis::{Analysis, Purpose};
use crate::cnf::{self, AnswerSet, Candidates, Cnf};
use crate::completion::Completion;
use crate::error::{Attempt, Error, Failure, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::shortcut::Shortcut;

pub(crate) struct Problem {
    pub analysis: Analysis,
    pub options: Options,
    pub weights: Scaled,
    /// The literal of each output of the analysed program, where its values are asked for.
    pub asked: Vec<Lit>,
    /// For enumeration, if the expansion of a head cycle is large: the same program without it.
    unexpanded: Option<Analysis>,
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
        Ok(Problem { asked: output_lits(&problem.analysis), ..problem })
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
        let copy = (may_list && !program.disjunctions.is_empty()).then(|| program.clone());
        let (mut analysis, mut unexpanded) = (cnf::analyse(program, &options, purpose, monitor)?, None);
        let is_large =
            analysis.head_cycles.iter().any(|cycle| cycle.expanded > Some(MOST_SETS_FOR_LISTING.get()));
        if let Some(copy) = copy.filter(|_| is_large) {
            let mut other = Analysis::new(copy, &options, Purpose::Listing, &monitor.stop)?;
            other.shortcuts.add(Shortcut::ListedUnexpanded, 1);
            if other.refuted {
                analysis = other;
            } else {
                unexpanded = Some(other);
            }
        }
        let weights = Scaled::new(analysis.weights()?.as_ref());
        Ok(Problem { analysis, options, weights, asked: Vec::new(), unexpanded })
    }

    /// The analysis, for a method that cannot check candidates. It gives up if some would need that.
    pub fn expanded(&self) -> Attempt<&Analysis> {
        match self.analysis.unchecked().next() {
            Some(cycle) => Err(Failure::GaveUp(format!(
                "the check of {} is large; with `Counting::method` it is expanded up to `Options::max_clauses`",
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

    /// The clauses for enumeration, and the asked literals in those. The `given` literals, each an asked one or its
    /// negation, hold in them.
    pub fn candidates(&self, given: &[Lit], monitor: &Monitor) -> Attempt<(Candidates, Vec<Lit>)> {
        let options = Options { unique: false, ..self.options.clone() };
        let compile =
            |analysis| Attempt::Ok(Candidates::new(&Completion::new(analysis, &options)?, &monitor.quiet())?);
        let Some(unexpanded) = &self.unexpanded else {
            return Ok((compile(&self.analysis)?.given(given), self.asked.clone()));
        };
        let mut asked = output_lits(unexpanded);
        asked.truncate(self.asked.len());
        let renamed = |lit: &Lit| {
            let place = self.asked.iter().position(|other| other.var() == lit.var()).expect("it is asked");
            asked[place].negated_if(self.asked[place] != *lit)
        };
        let given: Vec<Lit> = given.iter().map(renamed).collect();
        Ok((compile(unexpanded)?.given(&given), asked))
    }

    /// The CNF with one model for each answer set.
    pub fn unique_cnf(&self, monitor: &Monitor) -> Attempt<Cnf> {
        let options = Options { unique: true, ..self.options.clone() };
        Ok(Cnf::new(&Completion::new(self.expanded()?, &options)?, &monitor.quiet())?)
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

fn output_lits(analysis: &Analysis) -> Vec<Lit> {
    analysis.program.outputs.iter().map(|output| analysis.lit(output.condition)).collect()
}
