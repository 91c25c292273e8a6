//! Solving a program from start to end: each of its steps, in any mode.

use std::ops::ControlFlow;

use serde_json::json;

use super::answer::Answer;
use super::instance::Instance;
use super::multi_shot::{Finding, MultiShot};
use super::search::{Event, Search};
use super::solving::{OptMode, Solving};
use crate::cnf::report;
use crate::completion::Aim;
use crate::error::Result;
use crate::input::Steps;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::program::{Literal, Program};
use crate::sat::Model;

/// What [`solve`] has to say. Each step is reported from `Begun` to `Ended`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Report<'a> {
    /// A step is read and ground.
    Begun,
    /// It is compiled, and the search starts. This may come twice.
    Searching,
    /// The next answer.
    Answer(&'a Answer<'a>),
    /// No answer set costs less, in lexicographic order.
    LowerBound(&'a [i64]),
    /// The last answer is optimal, and so are any that follow in this step.
    Optimal,
    /// No more answers come in this step.
    Ended {
        /// Whether there are no more, or no better ones.
        is_exhausted: bool,
    },
}

/// Solves a [`Program`], or the [`Steps`] of one, and tells `listener` of each answer as it is found. That can end
/// the search by [`ControlFlow::Break`].
///
/// ```
/// use std::ops::ControlFlow;
/// use tocsat::{Consequences, Monitor, Options, Reader, Report, Solving};
///
/// let program = Reader::new().read_bytes("example", b"a; b. c :- a. c :- b.")?;
/// let (mut solving, mut sure) = (Solving::default(), String::new());
/// solving.consequences = Some(Consequences::Cautious);
/// tocsat::solve(program, &Options::default(), &solving, &Monitor::new(), |report| {
///     if let Report::Answer(answer) = report {
///         sure = answer.symbols.join(" ");
///     }
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(sure, "c");
/// # Ok::<(), tocsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::Tool`](crate::Error::Tool) if an outside solver fails, [`Error::Verification`](crate::Error::Verification)
/// under [`Options::verify`], and those of reading and of [`compile`](crate::compile).
pub fn solve(
    steps: impl Into<Steps>,
    options: &Options,
    solving: &Solving,
    monitor: &Monitor,
    mut listener: impl FnMut(Report<'_>) -> ControlFlow<()>,
) -> Result<()> {
    solving.check()?;
    Run::new(options, solving, monitor, &mut listener).all_steps(steps.into())
}

type Listener<'a> = &'a mut dyn FnMut(Report<'_>) -> ControlFlow<()>;

pub(super) struct Run<'a> {
    options: &'a Options,
    pub solving: &'a Solving,
    pub monitor: &'a Monitor,
    listener: Listener<'a>,
    pub is_broken_off: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        options: &'a Options,
        solving: &'a Solving,
        monitor: &'a Monitor,
        listener: Listener<'a>,
    ) -> Run<'a> {
        Run { options, solving, monitor, listener, is_broken_off: false }
    }

    fn tell(&mut self, report: Report<'_>) {
        self.is_broken_off = self.is_broken_off || (self.listener)(report).is_break();
    }

    pub fn begin(&mut self) {
        self.tell(Report::Begun);
    }

    pub fn end_refuted(&mut self) {
        self.tell(Report::Ended { is_exhausted: true });
    }

    fn all_steps(&mut self, mut steps: Steps) -> Result<()> {
        let Run { options, solving, monitor, .. } = *self;
        let is_multi_shot = solving.solver.takes_propagators() && !options.verify;
        let new_solver = || MultiShot::new(options, solving.seed, monitor);
        let (mut multi_shot, mut numbering, mut solved, mut refuted) =
            (new_solver(), steps.numbering(), 0, 0);
        while !self.is_broken_off
            && let Some(program) = steps.next()
        {
            let program = program?;
            if steps.numbering() != numbering {
                (multi_shot, numbering) = (new_solver(), steps.numbering());
            }
            self.begin();
            let finding = match steps.so_far().filter(|_| is_multi_shot) {
                Some(whole) => {
                    self.begin_search()?;
                    multi_shot.explore(whole)?
                }
                None => Finding::Hint(Vec::new()),
            };
            if let Finding::Hint(hint) = finding {
                steps.tell(self.one_step(program, &hint)? > 0);
            } else {
                refuted += 1;
                steps.tell(false);
                self.end_refuted();
            }
            solved += 1;
            if steps.is_incremental() {
                monitor.record("steps", || json!({ "solved": solved, "refuted_by_layers": refuted }));
                monitor.start_clock("read");
                monitor.progress(format_args!("grounding step {solved}"));
            }
        }
        Ok(())
    }

    fn begin_search(&mut self) -> Result<()> {
        self.monitor.stage("solve", "solving")?;
        self.tell(Report::Searching);
        Ok(())
    }

    /// Returns the number of answers.
    pub fn one_step(&mut self, mut program: Program, hint: &[Literal]) -> Result<u64> {
        let Run { options, solving, monitor, .. } = *self;
        let options = prepare(&mut program, options, solving, monitor);
        let has_objective = !program.objective.is_empty();
        let is_few = solving.wanted(has_objective) == 1
            || solving.optimises(has_objective)
            || solving.consequences.is_some();
        let aim = if is_few { Aim::FewAnswers } else { Aim::ManyAnswers };
        Instance::compile((program, hint), &options, solving, aim, monitor, |instance| {
            self.search(instance, None)
        })
    }

    /// The same for a program that is compiled. Its `first` model may be known.
    pub fn search(&mut self, instance: Instance<'_>, first: Option<Model>) -> Result<u64> {
        let Run { solving, monitor, .. } = *self;
        self.begin_search()?;
        let wanted = solving.wanted(!instance.encoding.formula().legend.objective.is_empty());
        let mut search = Search::new(instance, solving.clone(), monitor);
        if let Some(model) = first {
            search.start_with(model);
        }
        let outcome = self.follow(&mut search, wanted);
        report::shortcuts(monitor, &search.shortcuts());
        let (answers, is_exhausted) = outcome?;
        for line in search.verified() {
            monitor.note(line);
        }
        self.tell(Report::Ended { is_exhausted });
        Ok(answers)
    }

    /// Returns the number of answers, and whether those are all.
    fn follow(&mut self, search: &mut Search<'_>, wanted: u64) -> Result<(u64, bool)> {
        let (solving, only_optima_count) = (self.solving, self.solving.goes_past_optimum());
        let (mut answer, mut all, mut counted) = (Answer::default(), 0, 0);
        while !self.is_broken_off {
            match search.advance()? {
                Event::Answer => {
                    if solving.without_symbols {
                        search.read_summary(&mut answer);
                    } else {
                        search.read(&mut answer);
                    }
                    self.tell(Report::Answer(&answer));
                    (all, counted) = (all + 1, counted + 1);
                    if counted == wanted
                        && !(only_optima_count && search.is_improving())
                        && !search.is_exhausted()
                    {
                        break;
                    }
                }
                Event::LowerBound(costs) => self.tell(Report::LowerBound(&costs)),
                Event::Proved => {
                    counted = 0;
                    self.tell(Report::Optimal);
                }
                Event::End => return Ok((all, true)),
            }
        }
        Ok((all, false))
    }
}

/// Takes from the program what this search does not use, and gives the options to compile it with.
pub(super) fn prepare(
    program: &mut Program,
    options: &Options,
    solving: &Solving,
    monitor: &Monitor,
) -> Options {
    monitor.warn(program.leave_out_weights("`tocsat::sample` draws by their weights"));
    if solving.opt_mode == OptMode::Ignore {
        program.objective.clear();
    }
    if solving.is_extremal() {
        program.merge_outputs();
        return Options { project: true, ..options.clone() };
    }
    if solving.records_while_optimising() && !program.objective.is_empty() {
        monitor.note("warning: as in clingo, the optimum under `Preference::Heuristic` may depend on the order of the answers");
    }
    if solving.consequences.is_none() {
        return options.clone();
    }
    program.choose_projection(options.projection);
    program.show_only_projected();
    if solving.opt_mode == OptMode::Optimise && !program.objective.is_empty() {
        monitor.note(
            "note: the consequences are those of the optimal answer sets, as with `OptMode::AllOptimal`",
        );
    }
    Options { project: false, projection: Default::default(), ..options.clone() }
}
