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
    let mut run = Run { options, solving, monitor, listener: &mut listener, is_broken_off: false };
    run.all_steps(steps.into())
}

struct Run<'a> {
    options: &'a Options,
    solving: &'a Solving,
    monitor: &'a Monitor,
    listener: &'a mut dyn FnMut(Report<'_>) -> ControlFlow<()>,
    is_broken_off: bool,
}

impl Run<'_> {
    fn tell(&mut self, report: Report<'_>) {
        self.is_broken_off = self.is_broken_off || (self.listener)(report).is_break();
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
            self.tell(Report::Begun);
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
                self.tell(Report::Ended { is_exhausted: true });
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
    fn one_step(&mut self, mut program: Program, hint: &[Literal]) -> Result<u64> {
        let Run { solving, monitor, .. } = *self;
        let options = self.prepare(&mut program);
        let is_optimising = !program.objective.is_empty() && solving.opt_mode != OptMode::Enumerate;
        let is_refining = solving.consequences.is_some();
        let wanted = solving.models.unwrap_or(u64::from(!is_optimising && !is_refining));
        let aim =
            if wanted == 1 || is_optimising || is_refining { Aim::FewAnswers } else { Aim::ManyAnswers };
        Instance::compile((program, hint), &options, solving.solver.clone(), aim, monitor, |instance| {
            self.begin_search()?;
            let mut search = Search::new(instance, solving.clone(), monitor);
            let outcome = self.follow(&mut search, wanted);
            report::shortcuts(monitor, &search.shortcuts());
            let (answers, is_exhausted) = outcome?;
            for line in search.verified() {
                monitor.note(line);
            }
            self.tell(Report::Ended { is_exhausted });
            Ok(answers)
        })
    }

    /// Takes from the program what this search does not use, and gives the options to compile it with.
    fn prepare(&self, program: &mut Program) -> Options {
        let Run { options, solving, monitor, .. } = *self;
        monitor.warn(program.leave_out_weights("`tocsat::sample` draws by their weights"));
        if solving.opt_mode == OptMode::Ignore {
            program.objective.clear();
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

    /// Returns the number of answers, and whether those are all.
    fn follow(&mut self, search: &mut Search<'_>, wanted: u64) -> Result<(u64, bool)> {
        let solving = self.solving;
        let only_optima_count = solving.consequences.is_some() || solving.opt_mode == OptMode::AllOptimal;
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
