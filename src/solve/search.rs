//! A search in any mode: a first model, then better ones, other ones, or ones that settle consequences.

use std::cell::OnceCell;
use std::sync::Arc;

use serde_json::json;

use super::answer::Shown;
use super::consequences::Refinement;
use super::enumerate::Enumerator;
use super::objective::Objective;
use super::optimise::{BothEnds, Certificate, Descent, Optimiser, Progress};
use super::portfolio::{self, Decision};
use super::verify::{Claim, Verifier};
use super::{Answer, Backend, Cdcl, Listing, Model, OptMode, Solver, Solving};
use crate::cnf::{AnswerSet, Cnf};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sat::Solve;
use crate::shortcut::Shortcuts;

pub(crate) enum Step {
    /// There is an answer to read.
    Answer,
    /// No answer set costs less, in lexicographic order.
    Floor(Vec<i64>),
    /// The last answer is optimal, and so are any that follow.
    Proved,
    End,
}

pub(crate) struct Search<'a> {
    cnf: &'a Cnf,
    solving: Solving,
    monitor: Monitor,
    objective: Arc<Objective>,
    /// What the penalties of the coming answers may not pass.
    limits: Vec<i64>,
    is_improving: bool,
    stage: Stage<'a>,
    /// The last model, unless the stage holds it.
    model: Model,
    /// One that has the CNF, and nothing more but what it has learnt.
    engine: Option<Cdcl>,
    shown: OnceCell<Shown<'a>>,
    verifier: Option<Verifier<'a>>,
    /// Those of the compilation, and of the stages that are over.
    shortcuts: Shortcuts,
}

enum Stage<'a> {
    Start,
    /// The model is known, and is to be the first answer.
    Known,
    /// It has been given. The solver that found it is here, if it can go on.
    Given(Option<Box<dyn Backend>>),
    Improving(Box<dyn Optimiser>),
    Listing(Box<Listing>),
    Blocking(Box<Enumerator>, Box<dyn Backend>),
    Refining(Refinement<'a>),
    Done,
}

impl<'a> Search<'a> {
    pub fn new(cnf: &'a Cnf, solving: Solving, monitor: &Monitor) -> Search<'a> {
        let objective = Arc::new(Objective::of(cnf));
        Search {
            cnf,
            monitor: monitor.clone(),
            limits: objective.limits_for(&solving.bound),
            is_improving: !objective.levels.is_empty() && solving.opt_mode != OptMode::Enumerate,
            stage: Stage::Start,
            model: Model::new(0, std::iter::empty()),
            engine: None,
            shown: OnceCell::new(),
            verifier: Verifier::new(cnf, &solving.solver, &objective, &monitor.stop),
            shortcuts: cnf.shortcuts.clone(),
            objective,
            solving,
        }
    }

    /// After an error, the search is over.
    pub fn step(&mut self) -> Result<Step> {
        let step = self.try_step();
        if matches!(step, Ok(Step::End) | Err(_)) {
            self.enter(Stage::Done);
        }
        step
    }

    fn try_step(&mut self) -> Result<Step> {
        let is_found = match &mut self.stage {
            Stage::Start => self.find_first()?,
            Stage::Known => self.give_first(None)?,
            Stage::Given(backend) => {
                let backend = backend.take();
                self.stage = self.go_on(backend)?;
                return self.try_step();
            }
            Stage::Improving(optimiser) => match optimiser.next(&self.monitor.stop)? {
                Progress::Better(model) => self.take(Some(model)),
                Progress::Floor(floor) => return Ok(Step::Floor(self.objective.costs_of(&floor))),
                Progress::Optimal => {
                    let certificate = optimiser.take_certificate();
                    return self.end_improving(certificate);
                }
            },
            Stage::Listing(listing) => listing.next(&self.monitor.stop)?.is_some(),
            Stage::Blocking(enumerator, backend) => {
                let model = enumerator.next(&mut **backend, &self.monitor.stop)?;
                self.take(model)
            }
            Stage::Refining(refinement) => {
                let model = refinement.next(&self.monitor.stop)?;
                self.take(model)
            }
            Stage::Done => return Ok(Step::End),
        };
        if let Some(mut verifier) = self.verifier.take() {
            let checked = self.verify(&mut verifier, is_found);
            self.verifier = Some(verifier);
            checked?;
        }
        Ok(if is_found { Step::Answer } else { Step::End })
    }

    fn verify(&self, verifier: &mut Verifier<'a>, is_found: bool) -> Result<()> {
        if is_found {
            return verifier.check_answer(self.model(), &self.limits);
        }
        let claim = match &self.stage {
            Stage::Start => Claim::NoAnswer,
            Stage::Refining(refinement) => {
                Claim::Consequences(refinement.kind(), refinement.symbols().collect())
            }
            _ => Claim::NoOther,
        };
        verifier.check(claim, &self.limits)
    }

    fn take(&mut self, model: Option<Model>) -> bool {
        model.map(|model| self.model = model).is_some()
    }

    fn enter(&mut self, stage: Stage<'a>) {
        // The engine keeps its own.
        let engine = self.engine.take();
        self.shortcuts = self.shortcuts();
        (self.stage, self.engine) = (stage, engine);
    }

    fn follow_hint(&mut self) -> Result<bool> {
        let mut engine = super::engine::start(self.cnf, self.solving.seed, &self.monitor.stop)?;
        let model = engine
            .solve(&self.cnf.hint, &self.monitor.stop)?
            .filter(|model| self.objective.meets(model, &self.limits));
        self.engine = Some(engine);
        Ok(self.take(model))
    }

    fn find_first(&mut self) -> Result<bool> {
        if !self.cnf.hint.is_empty() && self.follow_hint()? {
            return self.give_first(None);
        }
        if matches!(self.solving.solver, Solver::Auto) {
            // The portfolio knows no limits, but its model often meets them.
            let Decision { model, winner, engine } =
                portfolio::decide(self.cnf, self.solving.seed, &self.monitor.stop)?;
            self.engine = engine;
            self.monitor.record("portfolio", || json!({ "winner": winner.name() }));
            if !self.take(model) {
                return Ok(false);
            } else if self.objective.meets(&self.model, &self.limits) {
                return self.give_first(None);
            }
        } else if let Some(verifier) = &mut self.verifier
            && !self.solving.solver.uses_engine()
            && self.cnf.checks.is_empty()
        {
            let model = verifier.first_model(&self.limits)?;
            return if self.take(model) { self.give_first(None) } else { Ok(false) };
        }
        let mut backend = self.start_backend()?;
        let model = backend.solve(&[], &self.monitor.stop)?;
        if self.take(model) { self.give_first(Some(backend)) } else { Ok(false) }
    }

    fn give_first(&mut self, backend: Option<Box<dyn Backend>>) -> Result<bool> {
        self.stage = match self.solving.consequences.filter(|_| !self.is_improving) {
            Some(kind) => {
                let backend = backend.map_or_else(|| self.start_backend(), Ok)?;
                Stage::Refining(Refinement::new(backend, &self.cnf.legend, kind, &self.model))
            }
            None => Stage::Given(backend),
        };
        Ok(true)
    }

    fn start_engine(&mut self) -> Result<Cdcl> {
        // The proof of an optimum needs all that the engine has learnt.
        let used = self.engine.take().filter(|_| self.verifier.is_none());
        used.map_or_else(|| super::engine::start(self.cnf, self.solving.seed, &self.monitor.stop), Ok)
    }

    fn start_backend(&mut self) -> Result<Box<dyn Backend>> {
        let mut backend = match self.solving.solver.uses_engine() {
            true => Box::new(self.start_engine()?),
            false => self.solving.solver.start(self.cnf, self.solving.seed, &self.monitor.stop)?,
        };
        if !self.limits.is_empty() {
            backend.limit(&self.objective, &self.limits);
        }
        Ok(backend)
    }

    /// The stage after the first answer.
    fn go_on(&mut self, backend: Option<Box<dyn Backend>>) -> Result<Stage<'a>> {
        let (cnf, objective) = (self.cnf, Arc::clone(&self.objective));
        if !self.solving.solver.uses_engine() {
            let (backend, first) = (backend.map_or_else(|| self.start_backend(), Ok)?, &self.model);
            return Ok(match self.is_improving {
                true => Stage::Improving(Box::new(Descent::new(backend, objective, first))),
                false => Stage::Blocking(Box::new(Enumerator::after(cnf.deciding.clone(), first)), backend),
            });
        }
        drop(backend);
        let (mut engine, first) = (self.start_engine()?, &self.model);
        if self.is_improving {
            let seed = self.solving.seed;
            return Ok(Stage::Improving(Box::new(BothEnds::new(cnf, engine, objective, first, seed)?)));
        }
        if !self.limits.is_empty() {
            engine.limit(&objective, &self.limits);
        }
        Ok(Stage::Listing(Box::new(Listing::after(engine, &cnf.deciding, first, &self.monitor.stop)?)))
    }

    fn end_improving(&mut self, certificate: Option<Certificate>) -> Result<Step> {
        let goes_on = self.solving.opt_mode == OptMode::AllOptimal || self.solving.consequences.is_some();
        self.enter(if goes_on { Stage::Known } else { Stage::Done });
        if let Some(verifier) = &mut self.verifier {
            verifier.check_optimum(&self.model, certificate)?;
        }
        (self.limits, self.is_improving) = (self.objective.penalties(&self.model), false);
        Ok(Step::Proved)
    }

    fn model(&self) -> &Model {
        match &self.stage {
            Stage::Listing(listing) => listing.solver.trail().values(),
            _ => &self.model,
        }
    }

    /// Reads the last answer, but for its symbols and levels.
    pub fn read_summary(&self, answer: &mut Answer<'a>) {
        answer.costs.clear();
        answer
            .costs
            .extend(self.cnf.legend.objective.iter().map(|level| level.cost(|lit| self.model().holds(lit))));
        answer.consequences = match &self.stage {
            Stage::Refining(refinement) => Some(refinement.range()),
            _ => None,
        };
    }

    /// Reads the last answer.
    pub fn read(&self, answer: &mut Answer<'a>) {
        self.read_summary(answer);
        answer.symbols.clear();
        match &self.stage {
            Stage::Refining(refinement) => answer.symbols.extend(refinement.symbols()),
            _ => answer
                .symbols
                .extend(self.shown.get_or_init(|| Shown::new(&self.cnf.legend)).read(self.model())),
        }
        answer.levels = self.cnf.levels(|lit| self.model().holds(lit));
    }

    /// Whether the answers are ever better ones, whose optimum is still to be proved.
    pub fn is_improving(&self) -> bool {
        self.is_improving
    }

    /// Whether it is known, without more search, that nothing follows.
    pub fn is_exhausted(&self) -> bool {
        match &self.stage {
            Stage::Given(_) => !self.is_improving && self.cnf.deciding.is_empty(),
            Stage::Listing(listing) => listing.is_exhausted(),
            Stage::Blocking(enumerator, _) => enumerator.is_exhausted(),
            Stage::Refining(refinement) => refinement.is_exhausted(),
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
        if let Some(engine) = &self.engine {
            shortcuts += &engine.meter().shortcuts;
        }
        match &self.stage {
            Stage::Improving(optimiser) => shortcuts += &optimiser.shortcuts(),
            Stage::Listing(listing) => shortcuts += &listing.solver.meter().shortcuts,
            Stage::Blocking(enumerator, _) => shortcuts += &enumerator.shortcuts,
            _ => {}
        }
        shortcuts
    }
}

impl Iterator for Search<'_> {
    type Item = Result<AnswerSet>;

    fn next(&mut self) -> Option<Result<AnswerSet>> {
        loop {
            match self.step() {
                Ok(Step::Answer) => break,
                Ok(Step::Floor(_) | Step::Proved) => {}
                Ok(Step::End) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        let mut answer = Answer::default();
        self.read(&mut answer);
        Some(Ok(AnswerSet::from(&answer)))
    }
}
