//! The command `solve`.

use serde_json::json;

use super::arguments::{EnumMode, Solve, StatsForm, Which};
use super::printer::{Ending, Printer, SharedPrinter};
use super::{pipeline, terminal};
use crate::cnf::report;
use crate::completion::Aim;
use crate::solve::{Answer, Consequences, Finding, OptMode, Scout, Search, Solver, Solving, Step};
use crate::{Monitor, Options, Program, Reader, Result};

pub(super) fn solve(arguments: &Solve) -> Result<u8> {
    let Solve { ranks, time_limit, shared, printing, .. } = arguments;
    let monitor = pipeline::start(shared)?;
    let mut printer = Printer::new(printing, &pipeline::input_names(shared));
    printer.with_ranks = *ranks;
    if printing.quiet.is_some_and(|quiet| quiet.calls != Which::None) {
        terminal::say("note: the third level of --quiet has no effect");
    }
    let printer = SharedPrinter::until(*time_limit, printer);
    printer.finish(solve_steps(arguments, &printer, &monitor))
}

/// Returns how the last step ended.
fn solve_steps(arguments: &Solve, printer: &SharedPrinter, monitor: &Monitor) -> Result<Ending> {
    let (Solve { ranks, shared, projecting, .. }, solving) = (arguments, solving(arguments)?);
    let needs_origins = *ranks || shared.stats != StatsForm::No;
    let reader = if needs_origins { Reader::new() } else { Reader::new().without_origins() };
    let mut steps = pipeline::reader(reader, shared, monitor)?.read_steps(&pipeline::input_files(shared))?;
    let is_incremental = steps.is_incremental();
    {
        let summary = &mut printer.lock().summary;
        (summary.kind, summary.is_projected) = (solving.consequences, projecting.is_on());
        summary.is_enumerating = solving.opt_mode == OptMode::Enumerate;
        summary.is_incremental = is_incremental;
    }
    let (mut ending, mut refuted) = (Ending::Enough, 0);
    let mut scout = Scout::new(&shared.options(), solving.seed, monitor);
    while let Some(program) = steps.next() {
        let mut program = program?;
        pipeline::print_notes(&program);
        printer.lock().begin_call();
        let finding = match steps.so_far().filter(|_| solving.solver.uses_engine() && !arguments.verify) {
            Some(whole) => {
                monitor.stage("solve", "solving")?;
                printer.lock().begin_search();
                scout.explore(whole)?
            }
            None => Finding::Hint(Vec::new()),
        };
        if let Finding::Hint(hint) = finding {
            program.hint = hint;
            ending = solve_step(program, arguments, &solving, printer, monitor)?;
        } else {
            (ending, refuted) = (Ending::Exhausted, refuted + 1);
        }
        let mut printer = printer.lock();
        printer.end_call(ending);
        steps.tell(printer.summary.count > 0);
        if is_incremental {
            monitor
                .record("steps", || json!({ "solved": printer.summary.calls, "refuted_by_layers": refuted }));
            monitor.stage("read", &format!("grounding step {}", printer.summary.calls))?;
        }
    }
    Ok(ending)
}

fn solve_step(
    mut program: Program,
    arguments: &Solve,
    solving: &Solving,
    printer: &SharedPrinter,
    monitor: &Monitor,
) -> Result<Ending> {
    let Solve { models, projecting, unique, ranks, verify, shared, .. } = arguments;
    prepare(&mut program, arguments, solving, monitor);
    let is_refining = solving.consequences.is_some();
    let project = projecting.is_on() && !is_refining;
    let options = Options { unique: *unique, project, levels: *ranks, verify: *verify, ..shared.options() };
    let is_optimising = !program.objective.is_empty() && solving.opt_mode != OptMode::Enumerate;
    let is_listing = models.is_some_and(|models| models != 1) && !is_optimising && !is_refining;
    let aim = if is_listing { Aim::ManyAnswers } else { Aim::FewAnswers };
    let cnf = solving.solver.compile(program, &options, aim, monitor)?;
    monitor.stage("solve", "solving")?;
    printer.lock().begin_search();
    let lists_optima = is_refining || solving.opt_mode == OptMode::AllOptimal;
    let mut search = Search::new(&cnf, solving.clone(), monitor);
    let wanted = models.unwrap_or(u64::from(!search.is_improving() && !is_refining));
    let ending = follow(&mut search, printer, Wanted { answers: wanted, only_optima: lists_optima })?;
    for line in search.verified() {
        terminal::say(line);
    }
    report::shortcuts(monitor, &search.shortcuts());
    if !printer.lock().summary.is_incremental {
        // The process is about to end, which frees memory faster.
        std::mem::forget(search);
        std::mem::forget(cnf);
    }
    Ok(ending)
}

fn solving(Solve { solver, opt_mode, enum_mode, seed, .. }: &Solve) -> Result<Solving> {
    let consequences = match enum_mode {
        EnumMode::Auto | EnumMode::Bt | EnumMode::Record => None,
        EnumMode::Brave => Some(Consequences::Brave),
        EnumMode::Cautious => Some(Consequences::Cautious),
    };
    let (opt_mode, bound) = (opt_mode.mode.unwrap_or_default(), opt_mode.bound.clone());
    Ok(Solving { solver: Solver::named(solver)?, opt_mode, bound, consequences, seed: *seed })
}

/// Takes from the program what this search does not use.
fn prepare(program: &mut Program, arguments: &Solve, solving: &Solving, monitor: &Monitor) {
    pipeline::leave_out_probabilities(program, "`tocsat sample` draws by their weights");
    pipeline::project(program, &arguments.projecting);
    if arguments.opt_mode.mode.is_none() {
        program.objective.clear();
    }
    if solving.consequences.is_some() {
        program.show_only_projected();
        if solving.opt_mode == OptMode::Optimise && !program.objective.is_empty() {
            monitor
                .note("note: the consequences are those of the optimal answer sets, as with --opt-mode=optN");
        }
    }
}

struct Wanted {
    /// 0 is all.
    answers: u64,
    /// Whether the answers on the way to the optimum do not count.
    only_optima: bool,
}

fn follow(search: &mut Search<'_>, printer: &SharedPrinter, wanted: Wanted) -> Result<Ending> {
    let (mut answer, needs_symbols) = (Answer::default(), printer.lock().needs_symbols());
    loop {
        match search.step()? {
            Step::Answer => {
                if needs_symbols {
                    search.read(&mut answer);
                } else {
                    search.read_summary(&mut answer);
                }
                let is_last = printer.lock().answer(&answer)? == wanted.answers;
                if is_last && !(wanted.only_optima && search.is_improving()) && !search.is_exhausted() {
                    return Ok(Ending::Enough);
                }
            }
            Step::Floor(floor) => printer.lock().summary.floor = floor,
            Step::Proved => printer.lock().summary.optimal = Some(0),
            Step::End => return Ok(Ending::Exhausted),
        }
    }
}
