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

    /// If there is no answer set with the selectors at these places, some of them that are enough for that.
    pub fn core(&mut self, places: &[usize], stop: &Stop) -> Result<Option<Vec<usize>>> {
        // Simplification can find that a selector never holds.
        if let Some(&place) = places.iter().find(|&&place| self.lits[place] == Lit::FALSE) {
            return Ok(Some(vec![place]));
        }
        let assumed =
            Vec::from_iter(places.iter().map(|&place| self.lits[place]).filter(|lit| !lit.is_constant()));
        if self.solver.solve(&assumed, stop)?.is_some() {
            return Ok(None);
        }
        let mut failed = self.solver.failed().unwrap_or(assumed);
        failed.sort_unstable();
        Ok(Some(
            places.iter().copied().filter(|&place| failed.binary_search(&self.lits[place]).is_ok()).collect(),
        ))
    }

    /// Gives a selector its value for good.
    pub fn fix(&mut self, place: usize, value: bool) {
        if !self.lits[place].is_constant() || value {
            self.solver.clause(&[self.lits[place].negated_if(!value)]);
        }
    }
}
