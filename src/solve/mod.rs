//! Solver back ends, enumeration and optimisation.

mod backend;
#[cfg(feature = "cadical")]
mod cadical;
pub(crate) mod command;
mod enumerate;
mod external;
mod optimise;
mod prover;
mod varisat;
mod verify;

pub(crate) use self::varisat::Varisat;
pub(crate) use backend::{Backend, Model};
use command::CommandLine;
pub(crate) use enumerate::Enumerator;
use optimise::Optimiser;
use verify::Verifier;

use crate::cnf::{AnswerSet, Cnf};
use crate::error::Result;
use crate::shortcut::Shortcuts;

/// Which SAT solver to run.
#[derive(Clone)]
pub(crate) enum Solver {
    Varisat,
    #[cfg(feature = "cadical")]
    Cadical,
    External(CommandLine),
}

impl Solver {
    /// `varisat`, `cadical`, or a command line. Without its cargo feature, `cadical` is a command too.
    pub fn named(name: &str) -> Result<Solver> {
        match name {
            "varisat" => Ok(Solver::Varisat),
            #[cfg(feature = "cadical")]
            "cadical" => Ok(Solver::Cadical),
            #[cfg(not(feature = "cadical"))]
            "cadical" if crate::support::process::find(name).is_none() => Err(crate::Error::Usage(
                "no `cadical` is on PATH, and this tocsat was built without `--features cadical`".into(),
            )),
            _ => CommandLine::parse(name).map(Solver::External),
        }
    }

    fn start(&self) -> Box<dyn Backend> {
        match self {
            Solver::Varisat => Box::new(Varisat::default()),
            #[cfg(feature = "cadical")]
            Solver::Cadical => Box::new(cadical::Cadical::default()),
            Solver::External(command) => Box::new(external::External::new(command.clone())),
        }
    }
}

/// A search that gives one model after another.
pub(crate) struct Search<'a> {
    cnf: &'a Cnf,
    backend: Box<dyn Backend>,
    goal: Goal,
    verifier: Option<Verifier<'a>>,
    has_begun: bool,
}

enum Goal {
    All(Box<Enumerator>),
    Best(Optimiser),
}

impl<'a> Search<'a> {
    /// Enumerates the answer sets, or with `optimise` gives ever better ones.
    pub fn new(cnf: &'a Cnf, solver: &Solver, optimise: bool) -> Search<'a> {
        let mut backend = solver.start();
        cnf.add_to(&mut backend);
        let goal = match optimise {
            true => Goal::Best(Optimiser::new(&cnf.legend.objective, cnf.bounds)),
            false => Goal::All(Box::new(Enumerator::new(cnf.deciding.clone()))),
        };
        Search { cnf, backend, goal, verifier: Verifier::new(cnf, solver, optimise), has_begun: false }
    }

    fn next_model(&mut self) -> Result<Option<Model>> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let Some(verifier) = self.verifier.as_mut().filter(|_| is_first) else {
            return match &mut self.goal {
                Goal::All(enumerator) => enumerator.next(&mut *self.backend),
                Goal::Best(optimiser) => optimiser.next(&mut self.backend),
            };
        };
        let first = verifier.first_model()?;
        match (&first, &mut self.goal) {
            (None, _) => self.backend.add_clause(&[]),
            (Some(model), Goal::All(enumerator)) => enumerator.start_from(model),
            (Some(model), Goal::Best(optimiser)) => optimiser.start_from(model),
        }
        Ok(first)
    }

    fn next_answer(&mut self) -> Result<Option<AnswerSet>> {
        let Some(model) = self.next_model()? else {
            return self.verifier.as_mut().map_or(Ok(()), Verifier::check_end).map(|()| None);
        };
        let answer = self.cnf.answer_set(|var| model.holds(var.positive()));
        if let Some(verifier) = &mut self.verifier {
            verifier.check_answer(&model, &answer)?;
        }
        Ok(Some(answer))
    }

    /// What was verified, one line for each thing.
    pub fn verified(&self) -> Vec<String> {
        self.verifier.as_ref().map(Verifier::report).unwrap_or_default()
    }

    /// Those of the compilation too.
    pub fn shortcuts(&self) -> Shortcuts {
        let mut shortcuts = self.cnf.shortcuts.clone();
        if let Goal::All(enumerator) = &self.goal {
            shortcuts += &enumerator.shortcuts;
        }
        shortcuts
    }

    /// Whether it is known, without more search, that nothing follows.
    pub fn is_exhausted(&self) -> bool {
        matches!(&self.goal, Goal::All(enumerator) if enumerator.is_exhausted())
    }
}

impl Iterator for Search<'_> {
    type Item = Result<AnswerSet>;

    fn next(&mut self) -> Option<Result<AnswerSet>> {
        self.next_answer().transpose()
    }
}

impl Cnf {
    /// Enumerates the answer sets on varisat, each once. An objective only gives them their costs.
    pub fn answer_sets(&self) -> impl Iterator<Item = Result<AnswerSet>> {
        Search::new(self, &Solver::Varisat, false)
    }

    /// Gives answer sets of ever lower cost, found on varisat. The last one is optimal.
    ///
    /// ```
    /// let mut program = tocsat::Program::new();
    /// let [a, b] = ["a", "b"].map(|name| program.shown_atom(name));
    /// program.disjunction(&[a, b], &[]);
    /// program.minimize(0, &[(a.into(), 5), (b.into(), 3)]);
    ///
    /// let cnf = tocsat::compile(program, &tocsat::Options::default())?;
    /// let best = cnf.improving_answer_sets().last().unwrap()?;
    /// assert_eq!((best.symbols, best.costs), (vec!["b".to_owned()], vec![3]));
    /// # Ok::<(), tocsat::Error>(())
    /// ```
    pub fn improving_answer_sets(&self) -> impl Iterator<Item = Result<AnswerSet>> {
        Search::new(self, &Solver::Varisat, true)
    }
}
