//! A search in any mode: a first model, then better ones, other ones, or ones that settle consequences.

use std::sync::Arc;

use serde_json::json;

use super::answer::Answer;
use super::backend::Backend;
use super::consequences::ConsequenceSearch;
use super::enumerate::Enumerator;
use super::instance::Instance;
use super::objective::Objective;
use super::optimise::{Certificate, Optimiser, Progress, Start};
use super::portfolio::{self, Decision};
use super::solver::Solver;
use super::solving::{OptMode, Solving};
use super::undominated::Undominated;
use super::verify::{Claim, Verifier};
use crate::cnf::{AnswerSet, Formula};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sat::Model;
use crate::shortcut::Shortcuts;

pub(crate) enum Event {
    /// There is an answer to read.
    Answer,
    /// No answer set costs less, in lexicographic order.
    LowerBound(Vec<i64>),
    /// The last answer is optimal, and so are any that follow.
    Proved,
    End,
}

pub(crate) struct Search<'a> {
    instance: Instance<'a>,
    formula: &'a Formula,
    solving: Solving,
    monitor: Monitor,
    objective: Arc<Objective>,
    /// What the penalties of the coming answers may not pass.
    bounds: Vec<i64>,
    is_improving: bool,
    stage: Stage<'a>,
    /// The last model, unless the stage holds it.
    model: Model,
    /// A solver that no stage holds, with what it has learnt, and whether it has the bounds.
    backend: Option<Box<dyn Backend>>,
    is_bounded: bool,
    verifier: Option<Verifier<'a>>,
    /// Those of the compilation, and of the stages that are over.
    shortcuts: Shortcuts,
}

enum Stage<'a> {
    Start,
    /// The model is known, and is to be the first answer.
    Known,
    /// It has been given.
    Given,
    Improving(Box<dyn Optimiser>),
    Listing(Box<dyn Enumerator>),
    Consequences(ConsequenceSearch<'a>),
    Done,
}

impl<'a> Search<'a> {
    pub fn new(instance: Instance<'a>, solving: Solving, monitor: &Monitor) -> Search<'a> {
        let formula = instance.encoding.formula();
        let objective = Arc::new(Objective::of(formula));
        Search {
            formula,
            monitor: monitor.clone(),
            bounds: objective.bounds_for(&solving.bound),
            is_improving: !objective.levels.is_empty() && solving.opt_mode != OptMode::Enumerate,
            stage: Stage::Start,
            model: Model::new(0, std::iter::empty()),
            backend: None,
            is_bounded: false,
            verifier: Verifier::new(&instance, &solving, &objective, &monitor.stop),
            shortcuts: formula.shortcuts.clone(),
            instance,
            objective,
            solving,
        }
    }

    /// Takes a model that is known as the first answer, if it will do.
    pub fn start_with(&mut self, model: Model) {
        // A heuristic's order of answers comes from the decisions that led to the first.
        if self.objective.meets(&model, &self.bounds) && !self.instance.steering.guidance.has_levels() {
            (self.model, self.stage) = (model, Stage::Known);
        }
    }

    /// After an error, the search is over.
    pub fn advance(&mut self) -> Result<Event> {
        let event = self.try_advance();
        if matches!(event, Ok(Event::End) | Err(_)) {
            self.enter(Stage::Done);
        }
        event
    }

    fn try_advance(&mut self) -> Result<Event> {
        let is_found = match &mut self.stage {
            Stage::Start => self.find_first()?,
            Stage::Known => self.give_first()?,
            Stage::Given => {
                self.stage = self.stage_after_first()?;
                return self.try_advance();
            }
            Stage::Improving(optimiser) => match optimiser.next(&self.monitor.stop)? {
                Progress::Better(model) => self.take(Some(model)),
                Progress::LowerBound(least) => return Ok(Event::LowerBound(self.objective.costs_of(&least))),
                Progress::Optimal => {
                    let certificate = optimiser.take_certificate();
                    return self.end_improving(certificate);
                }
            },
            Stage::Listing(enumerator) => enumerator.advance(&self.monitor.stop)?,
            Stage::Consequences(search) => {
                let model = search.next(&self.monitor.stop)?;
                self.take(model)
            }
            Stage::Done => return Ok(Event::End),
        };
        if let Some(mut verifier) = self.verifier.take() {
            let checked = self.verify(&mut verifier, is_found);
            self.verifier = Some(verifier);
            checked?;
        }
        Ok(if is_found { Event::Answer } else { Event::End })
    }

    fn verify(&self, verifier: &mut Verifier<'a>, is_found: bool) -> Result<()> {
        if is_found {
            return verifier.check_answer(self.model(), &self.bounds);
        }
        let claim = match &self.stage {
            Stage::Start => Claim::NoAnswer,
            Stage::Consequences(search) => Claim::Consequences(search.kind(), search.symbols().collect()),
            _ => Claim::NoOther,
        };
        verifier.check(claim, &self.bounds)
    }

    fn take(&mut self, model: Option<Model>) -> bool {
        model.map(|model| self.model = model).is_some()
    }

    fn enter(&mut self, stage: Stage<'a>) {
        self.shortcuts = self.shortcuts();
        (self.stage, self.backend) = (stage, None);
    }

    /// Tries the hint, then a quick way that the solver may have, and then the plain search.
    fn find_first(&mut self) -> Result<bool> {
        let (encoding, seed, stop) = (self.instance.encoding, self.solving.seed, self.monitor.stop.clone());
        if !self.instance.hint.is_empty() {
            let model =
                self.backend.insert(self.instance.start(seed, &stop)?).solve(&self.instance.hint, &stop)?;
            if self.take(model.filter(|model| self.objective.meets(model, &self.bounds))) {
                return self.give_first();
            }
        }
        match (self.instance.solver(), &mut self.verifier) {
            // Levels decide which answer set comes first, so no other solver may answer.
            _ if self.instance.steering.guidance.has_levels() => {}
            (Solver::Auto, _) => {
                // The portfolio knows no bounds, but its model often meets them.
                let Decision { model, winner, engine } = portfolio::decide(&self.instance, seed, &stop)?;
                self.backend = engine.map(|engine| Box::new(engine) as _);
                self.monitor.record("portfolio", || json!({ "winner": winner.name() }));
                if !self.take(model) {
                    return Ok(false);
                } else if self.objective.meets(&self.model, &self.bounds) {
                    return self.give_first();
                }
            }
            (Solver::Engine, _) => {}
            (_, Some(verifier)) if encoding.checks().is_empty() => {
                let model = verifier.first_model(&self.bounds)?;
                return Ok(self.take(model) && self.give_first()?);
            }
            _ => {}
        }
        let backend = self.take_bounded_backend()?;
        let model = self.backend.insert(backend).solve(&[], &stop)?;
        self.is_bounded = true;
        Ok(self.take(model) && self.give_first()?)
    }

    fn give_first(&mut self) -> Result<bool> {
        self.stage = match (self.solving.consequences, self.instance.steering.dominance.clone()) {
            _ if self.is_improving => Stage::Given,
            (Some(kind), _) => {
                let backend = self.take_bounded_backend()?;
                Stage::Consequences(ConsequenceSearch::new(backend, &self.formula.legend, kind, &self.model))
            }
            (_, Some(dominance)) => {
                let (backend, first) = (self.take_bounded_backend()?, self.model.clone());
                Stage::Listing(Box::new(Undominated::new(backend, dominance, first, &self.monitor.stop)?))
            }
            _ => Stage::Given,
        };
        Ok(true)
    }

    fn take_backend(&mut self) -> Result<Box<dyn Backend>> {
        self.backend.take().map_or_else(|| self.instance.start(self.solving.seed, &self.monitor.stop), Ok)
    }

    fn take_bounded_backend(&mut self) -> Result<Box<dyn Backend>> {
        let is_bounded = self.is_bounded && self.backend.is_some();
        let mut backend = self.take_backend()?;
        if !is_bounded && !self.bounds.is_empty() {
            backend.bound_costs(&self.objective, &self.bounds);
        }
        Ok(backend)
    }

    fn stage_after_first(&mut self) -> Result<Stage<'a>> {
        if !self.is_improving {
            // To branch on the variables that have levels keeps the heuristic's order.
            let levelled = self.instance.steering.guidance.levelled().filter(|_| !self.formula.is_projected);
            let key = Vec::from_iter(self.formula.deciding.iter().copied().chain(levelled));
            let backend = self.take_bounded_backend()?;
            return backend.enumerate(&key, &self.model, &self.monitor.stop).map(Stage::Listing);
        }
        if self.verifier.is_some() {
            // The proof of an optimum needs every clause that the solver learns.
            self.enter(Stage::Given);
        }
        // All that is better than the first model meets the bounds too.
        let (backend, objective) = (self.take_backend()?, Arc::clone(&self.objective));
        let (encoding, steering, seed) = (self.instance.encoding, &self.instance.steering, self.solving.seed);
        let (guidance, recorded) = (&steering.guidance, steering.recorded(&self.solving));
        backend
            .optimise(Start { encoding, objective, first: &self.model, guidance, recorded, seed })
            .map(Stage::Improving)
    }

    fn end_improving(&mut self, certificate: Option<Certificate>) -> Result<Event> {
        // A heuristic starts over, so that the optimal answer sets come in its order.
        let next = if self.instance.steering.guidance.has_levels() { Stage::Start } else { Stage::Known };
        self.enter(if self.solving.goes_past_optimum() { next } else { Stage::Done });
        if let Some(verifier) = &mut self.verifier {
            verifier.check_optimum(&self.model, certificate)?;
        }
        (self.bounds, self.is_improving) = (self.objective.penalties(&self.model), false);
        Ok(Event::Proved)
    }

    pub fn model(&self) -> &Model {
        match &self.stage {
            Stage::Listing(enumerator) => enumerator.model(),
            _ => &self.model,
        }
    }

    /// Reads the last answer, but for its symbols and levels.
    pub fn read_summary(&self, answer: &mut Answer<'a>) {
        answer.costs.clear();
        let model = self.model();
        answer
            .costs
            .extend(self.formula.legend.objective.iter().map(|level| level.cost(|lit| model.holds(lit))));
        answer.consequences = match &self.stage {
            Stage::Consequences(search) => Some(search.range()),
            _ => None,
        };
    }

    /// Reads the last answer.
    pub fn read(&self, answer: &mut Answer<'a>) {
        self.read_summary(answer);
        answer.symbols.clear();
        match &self.stage {
            Stage::Consequences(search) => answer.symbols.extend(search.symbols()),
            _ => {
                let model = self.model();
                answer.symbols.extend(self.formula.legend.shown(|lit| model.holds(lit)));
            }
        }
        answer.levels = self.formula.levels(|lit| self.model().holds(lit));
    }

    /// Whether the answers are ever better ones, whose optimum is still to be proved.
    pub fn is_improving(&self) -> bool {
        self.is_improving
    }

    /// Whether it is known, without more search, that nothing follows.
    pub fn is_exhausted(&self) -> bool {
        match &self.stage {
            Stage::Given => !self.is_improving && self.formula.deciding.is_empty(),
            Stage::Listing(enumerator) => enumerator.is_exhausted(),
            Stage::Consequences(search) => search.is_exhausted(),
            Stage::Start | Stage::Known | Stage::Improving(_) => false,
            Stage::Done => true,
        }
    }

    /// What was verified, one line for each thing.
    pub fn verified(&self) -> Vec<String> {
        self.verifier.as_ref().map(Verifier::report).unwrap_or_default()
    }

    /// Those of the compilation too.
    pub fn shortcuts(&self) -> Shortcuts {
        let mut shortcuts = self.shortcuts.clone();
        shortcuts += &match &self.stage {
            Stage::Improving(optimiser) => optimiser.shortcuts(),
            Stage::Listing(enumerator) => enumerator.shortcuts(),
            Stage::Consequences(search) => search.backend.shortcuts(),
            _ => self.backend.as_ref().map(|backend| backend.shortcuts()).unwrap_or_default(),
        };
        shortcuts
    }
}

impl Iterator for Search<'_> {
    type Item = Result<AnswerSet>;

    fn next(&mut self) -> Option<Result<AnswerSet>> {
        loop {
            match self.advance() {
                Ok(Event::Answer) => break,
                Ok(Event::LowerBound(_) | Event::Proved) => {}
                Ok(Event::End) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        let mut answer = Answer::default();
        self.read(&mut answer);
        Some(Ok(AnswerSet::from(&answer)))
    }
}
