//! The command `solve`.

use super::answers::{Printer, SharedPrinter};
use super::arguments::{EnumMode, Solve, Weighing};
use super::summary::Ending;
use super::{pipeline, terminal};
use crate::cnf::report;
use crate::completion::Aim;
use crate::solve::{Answer, Consequences, OptMode, Search, Solver, Solving, Step};
use crate::{Monitor, Options, Program, Reader, Result};

pub(super) fn solve(arguments: &Solve) -> Result<u8> {
    let Solve { models, quiet, project, unique, ranks, verify, time_limit, outf, shared, .. } = arguments;
    let monitor = pipeline::start(shared)?;
    let printer = SharedPrinter::until(*time_limit, Printer::new(*outf, pipeline::input_names(shared)));
    let solving = solving(arguments)?;
    {
        let mut printer = printer.lock();
        (printer.quiet, printer.with_ranks) = (*quiet, *ranks);
        printer.summary.kind = solving.consequences;
        printer.summary.is_enumerating = solving.opt_mode == OptMode::Enumerate;
        printer.summary.is_projected = *project;
    }
    let reader =
        if *ranks || shared.stats.is_some() { Reader::new() } else { Reader::new().without_origins() };
    let mut program = pipeline::read(reader, shared, &Weighing::default(), &monitor)?;
    prepare(&mut program, arguments, &solving, &monitor);
    let project = *project && solving.consequences.is_none();
    let options = Options { unique: *unique, project, levels: *ranks, verify: *verify, ..shared.options() };
    let is_optimising = !program.objective.is_empty() && solving.opt_mode != OptMode::Enumerate;
    let is_listing =
        models.is_some_and(|models| models != 1) && !is_optimising && solving.consequences.is_none();
    let aim = if is_listing { Aim::ManyAnswers } else { Aim::FewAnswers };
    let cnf = solving.solver.compile(program, &options, aim, &monitor)?;
    monitor.stage("solve", "solving")?;
    let is_refining = solving.consequences.is_some();
    let lists_optima = is_refining || solving.opt_mode == OptMode::AllOptimal;
    let mut search = Search::new(&cnf, solving, &monitor);
    let wanted = models.unwrap_or(u64::from(!search.is_improving() && !is_refining));
    let ending = follow(&mut search, &printer, Wanted { answers: wanted, only_optima: lists_optima });
    if ending.is_ok() {
        for line in search.verified() {
            terminal::say(line);
        }
    }
    report::shortcuts(&monitor, &search.shortcuts());
    // The process is about to end, which frees memory faster.
    std::mem::forget(search);
    printer.finish(ending)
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
    let (mut answer, is_quiet) = (Answer::default(), printer.lock().quiet);
    loop {
        match search.step()? {
            Step::Answer => {
                if is_quiet {
                    search.read_summary(&mut answer);
                } else {
                    search.read(&mut answer);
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
