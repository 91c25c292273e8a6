//! Searches whose results are about the atoms of a program, rather than its shown symbols.

use tocsat_encodings::{ClauseSink, Lit};

use super::backend::Backend;
use super::instance::Instance;
use super::search::{Event, Search};
use super::solving::Solving;
use crate::completion::Aim;
use crate::error::Result;
use crate::monitor::{Monitor, Stop};
use crate::options::Options;
use crate::program::{Atom, Literal, Program};

/// By atom, its value in some answer set, if there is one. Those of sums are not to be relied on.
pub(crate) fn any_answer_set(
    mut program: Program,
    options: &Options,
    solving: &Solving,
    monitor: &Monitor,
) -> Result<Option<Vec<bool>>> {
    program.assumable =
        program.atoms().filter(|&atom| program.sum(atom).is_none()).map(Literal::from).collect();
    Instance::compile((program, &[]), options, solving, Aim::FewAnswers, monitor, |mut instance| {
        let lits = std::mem::take(&mut instance.lits);
        let mut search = Search::new(instance, solving.clone(), monitor);
        Ok(matches!(search.advance()?, Event::Answer)
            .then(|| lits.iter().map(|&lit| search.model().holds(lit)).collect()))
    })
}

/// What an [`Oracle`] says of some selectors.
pub(crate) enum Finding {
    AnswerSet,
    /// There is none, and these places are enough for that.
    Core(Vec<usize>),
    /// The work that was allowed did not settle it.
    Undecided,
}

/// Tells whether a program has an answer set in which some *selectors* hold. Each is an atom with a choice rule.
pub(crate) struct Oracle {
    solver: Box<dyn Backend>,
    /// By selector.
    lits: Vec<Lit>,
}

impl Oracle {
    pub fn new(
        mut program: Program,
        selectors: &[Atom],
        options: &Options,
        solving: &Solving,
        monitor: &Monitor,
    ) -> Result<Oracle> {
        program.assumable = selectors.iter().map(|&selector| selector.into()).collect();
        Instance::compile((program, &[]), options, solving, Aim::FewAnswers, monitor, |instance| {
            let lit = |selector: &Atom| instance.lits.get(selector.index()).copied().unwrap_or(Lit::TRUE);
            Ok(Oracle {
                lits: selectors.iter().map(lit).collect(),
                solver: instance.start(solving.seed, &monitor.stop)?,
            })
        })
    }

    /// Asks about the selectors at some places, with one other perhaps `denied`. Only the engine keeps to the `ticks`.
    pub fn ask(
        &mut self,
        places: &[usize],
        denied: Option<usize>,
        ticks: u64,
        stop: &Stop,
    ) -> Result<Finding> {
        let denial = denied.map(|place| !self.lits[place]);
        // The translation can find that a selector never holds, or that it always does.
        if let Some(&place) = places.iter().find(|&&place| self.lits[place] == Lit::FALSE) {
            return Ok(Finding::Core(vec![place]));
        } else if denial == Some(Lit::FALSE) {
            return Ok(Finding::Core(places.to_vec()));
        }
        let assumed = places.iter().map(|&place| self.lits[place]).chain(denial);
        let assumed = Vec::from_iter(assumed.filter(|lit| !lit.is_constant()));
        match self.solver.decide_within(&assumed, ticks, stop)? {
            Some(true) => return Ok(Finding::AnswerSet),
            Some(false) => {}
            None => return Ok(Finding::Undecided),
        }
        let mut failed = self.solver.failed().unwrap_or(assumed);
        failed.sort_unstable();
        // A proof that uses the denial says nothing of any fewer selectors.
        let uses_denial = denial.is_some_and(|denial| failed.binary_search(&denial).is_ok());
        let has_failed = |place: &usize| uses_denial || failed.binary_search(&self.lits[*place]).is_ok();
        Ok(Finding::Core(places.iter().copied().filter(has_failed).collect()))
    }

    /// Makes a selector hold for good.
    pub fn require(&mut self, place: usize) {
        self.solver.clause(&[self.lits[place]]);
    }
}
