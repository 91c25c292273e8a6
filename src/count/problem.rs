//! One analysis of a program, which all ways to count share.

use std::sync::{Mutex, PoisonError};

use bitvec::slice::BitSlice;
use tocsat_encodings::{ClauseBuffer, Lit, Var};

use super::findings::Findings;
use super::parameters::MOST_SETS_FOR_LISTING;
use super::weights::Scaled;
use super::{Counting, Method};
use crate::analysis::{Analysis, Purpose};
use crate::cnf::{self, AnswerSet, Candidates, Cnf, Formula, Level};
use crate::completion::Completion;
use crate::error::{Attempt, Error, Failure, Result};
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::Program;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::solve;

/// A value for the asked literal at some place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Given {
    pub place: usize,
    pub holds: bool,
}

impl Given {
    pub fn lits(given: &[Given], asked: &[Lit]) -> Vec<Lit> {
        given.iter().map(|given| asked[given.place].negated_if(!given.holds)).collect()
    }
}

pub(crate) struct Problem {
    pub analysis: Analysis,
    pub options: Options,
    pub weights: Scaled,
    /// The literal of each output of the analysed program, where its values are asked for.
    pub asked: Vec<Lit>,
    /// If only optimal answer sets count: for each priority, the highest first, the literals that cost something.
    pub penalties: Vec<Vec<(Lit, u64)>>,
    /// Their costs, or none if there is no answer set, once some method has needed them.
    optimum: Mutex<Option<Vec<i64>>>,
    /// For enumeration, if the expansion of a head cycle is large: the same program without it.
    unexpanded: Option<Analysis>,
    /// What the methods know before any has finished.
    pub(super) findings: Findings,
}

impl Problem {
    /// For a count. The outputs are dropped unless projection needs them, so that an atom that only they
    /// read needs no definition.
    pub fn of_total(
        mut program: Program,
        options: &Options,
        counting: &Counting,
        monitor: &Monitor,
    ) -> Result<Problem> {
        program.choose_projection(options.projection);
        if !options.project || program.projection.is_some() {
            program.outputs.clear();
        }
        Problem::new(program, options, counting, monitor)
    }

    /// For questions about the shown symbols, each of which gets one output.
    pub fn of_symbols(
        mut program: Program,
        options: &Options,
        counting: &Counting,
        monitor: &Monitor,
    ) -> Result<Problem> {
        if options.project {
            return Err(Error::Usage("only a count can be projected".into()));
        }
        program.merge_outputs();
        program.projection = None;
        let problem = Problem::new(program, options, counting, monitor)?;
        Ok(Problem { asked: output_lits(&problem.analysis), ..problem })
    }

    fn new(
        mut program: Program,
        options: &Options,
        counting: &Counting,
        monitor: &Monitor,
    ) -> Result<Problem> {
        if !counting.only_optimal {
            let advice =
                "all answer sets are counted, and with `Counting::only_optimal` just the optimal ones";
            monitor.warn(program.leave_out_objective(advice));
        }
        // An answer set of weight zero adds nothing. But it may be optimal, unless it takes an impossible choice.
        program.forbid_weightless(!program.objective.is_empty());
        let options = Options { levels: false, verify: false, ..options.clone() };
        let may_list = counting
            .method
            .is_none_or(|method| matches!(method, Method::Enumeration | Method::DPLL | Method::Sampling));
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
        let penalties = Level::all_of(&analysis).iter().map(|level| level.penalties().collect()).collect();
        let (asked, optimum, findings) = Default::default();
        Ok(Problem { analysis, options, weights, asked, penalties, optimum, unexpanded, findings })
    }

    pub fn is_weighted(&self) -> bool {
        self.analysis.program.weights.is_some()
    }

    /// The variables that have costs.
    pub fn costly(&self) -> impl Iterator<Item = Var> {
        self.penalties.iter().flatten().filter_map(|(lit, _)| lit.var())
    }

    /// Clauses that keep a formula of this problem to the optimal answer sets, for a method that cannot tell those.
    pub fn optimum_bound(
        &self,
        formula: &Formula,
        shortcuts: &mut Shortcuts,
        monitor: &Monitor,
    ) -> Attempt<ClauseBuffer> {
        if self.penalties.is_empty() {
            return Ok(ClauseBuffer::after(formula.var_count));
        }
        // Whoever comes first finds the optimum. The others would only do the same, and are stopped with it.
        let mut known = self.optimum.lock().unwrap_or_else(PoisonError::into_inner);
        let optimum = match &mut *known {
            Some(optimum) => optimum,
            empty => {
                let candidates = self.candidates(monitor)?;
                let model = solve::optimal_model(&candidates, monitor)?;
                empty.insert(
                    model.map_or(Vec::new(), |model| candidates.formula.legend.costs(|lit| model.holds(lit))),
                )
            }
        };
        shortcuts.add(Shortcut::BoundAtOptimum, 1);
        Ok(formula.bound_each_cost(optimum))
    }

    /// The analysis, for a method that cannot check candidates. It gives up if some would need that.
    pub fn expanded(&self) -> Attempt<&Analysis> {
        match self.analysis.unchecked().next() {
            Some(cycle) => Err(Failure::GaveUp(format!("{} is too large to expand", cycle.title()))),
            None => Ok(&self.analysis),
        }
    }

    /// The variables to project on, sorted, unless they tell all answer sets apart.
    pub fn projected(&self) -> Option<Vec<Var>> {
        let projected = self.analysis.variables_of(self.analysis.projection.as_ref()?.iter().copied());
        let deciding = self.analysis.variables_of(self.analysis.deciding.iter().copied());
        deciding.iter().any(|var| projected.binary_search(var).is_err()).then_some(projected)
    }

    /// The analysis for a solver that checks candidates, and the asked literals in that.
    pub fn for_solver(&self) -> (&Analysis, Vec<Lit>) {
        let analysis = self.unexpanded.as_ref().unwrap_or(&self.analysis);
        (analysis, output_lits(analysis).into_iter().take(self.asked.len()).collect())
    }

    /// The default CNF of that.
    pub fn candidates(&self, monitor: &Monitor) -> Attempt<Candidates> {
        let options = Options { unique: false, ..self.options.clone() };
        Ok(Candidates::new(&Completion::new(self.for_solver().0, &options)?, &monitor.quiet())?)
    }

    /// The CNF with one model for each answer set.
    pub fn unique_cnf(&self, shortcuts: &mut Shortcuts, monitor: &Monitor) -> Attempt<Cnf> {
        let options = Options { unique: true, ..self.options.clone() };
        let mut cnf = Cnf::new(&Completion::new(self.expanded()?, &options)?, &monitor.quiet())?;
        let formula = cnf.formula_mut();
        *shortcuts += &formula.shortcuts;
        formula.append(self.optimum_bound(formula, shortcuts, monitor)?);
        Ok(cnf)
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
