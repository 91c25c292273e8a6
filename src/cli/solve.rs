//! The command `solve`.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use tocsat::{Consequences, Monitor, OptMode, Preference, Reader, Report, Result, Solving};

use super::arguments::{EnumMode, Solve, StatsForm, Which};
use super::printer::{Ending, Printer, SharedPrinter};
use super::{pipeline, status, terminal};

pub(super) fn solve(arguments: &Solve) -> Result<u8> {
    let Solve { ranks, time_limit, shared, printing, .. } = arguments;
    let monitor = pipeline::start(shared)?;
    let mut printer = Printer::new(printing, &pipeline::input_names(shared));
    printer.with_ranks = *ranks;
    if printing.quiet.is_some_and(|quiet| quiet.calls != Which::None) {
        terminal::say("note: the third level of --quiet has no effect");
    }
    let printer = SharedPrinter::until(*time_limit, printer);
    finish(&printer, solve_steps(arguments, &printer, &monitor))
}

fn finish(printer: &SharedPrinter, ending: Result<Ending>) -> Result<u8> {
    let status = printer.finish(ending)?;
    if status == status::EXHAUSTED && io::stderr().is_terminal() {
        terminal::say("note: `tocsat why` with the same files says which rules and facts clash");
    }
    Ok(status)
}

/// Returns how the last step ended.
fn solve_steps(arguments: &Solve, printer: &SharedPrinter, monitor: &Monitor) -> Result<Ending> {
    let (Solve { unique, ranks, verify, shared, projecting, .. }, mut solving) =
        (arguments, solving(arguments)?);
    let mut options = projecting.added_to(shared.options());
    (options.unique, options.levels, options.verify) = (*unique, *ranks, *verify);
    let needs_origins = *ranks || shared.stats != StatsForm::No;
    let reader = if needs_origins { Reader::new() } else { Reader::new().without_origins() };
    let reader = if arguments.out_hide_aux { reader.hiding_auxiliary() } else { reader };
    let steps = pipeline::read_steps(reader, shared, monitor)?;
    let is_incremental = steps.is_incremental();
    {
        let mut printer = printer.lock();
        solving.without_symbols = !printer.needs_symbols();
        let summary = &mut printer.summary;
        (summary.kind, summary.is_projected) =
            (solving.consequences, projecting.is_on() || solving.preference.is_some());
        summary.is_enumerating = solving.opt_mode == OptMode::Enumerate;
        summary.is_incremental = is_incremental;
    }
    let mut ending = Ending::Enough;
    tocsat::solve(steps, &options, &solving, monitor, |report| {
        let shown = show(report, &mut printer.lock());
        match shown {
            Ok(None) => {}
            Ok(Some(last)) if is_incremental => ending = last,
            // To end the process from here frees a large search faster.
            Ok(Some(last)) => super::finish(finish(printer, Ok(last))),
            Err(error) => super::finish(Err(error)),
        }
        ControlFlow::Continue(())
    })?;
    Ok(ending)
}

/// Returns how the step has ended, if it has.
fn show(report: Report<'_>, printer: &mut Printer) -> Result<Option<Ending>> {
    match report {
        Report::Begun => printer.begin_call(),
        Report::Searching => printer.begin_search(),
        Report::Answer(answer) => drop(printer.answer(answer)?),
        Report::LowerBound(lower_bound) => printer.summary.lower_bound = lower_bound.to_vec(),
        Report::Optimal => printer.summary.optimal = Some(0),
        Report::Ended { is_exhausted } => {
            let ending = if is_exhausted { Ending::Exhausted } else { Ending::Enough };
            printer.end_call(ending);
            return Ok(Some(ending));
        }
        #[allow(unreachable_patterns, reason = "other crates need it")]
        _ => {}
    }
    Ok(None)
}

fn solving(arguments: &Solve) -> Result<Solving> {
    let Solve { models, solver, opt_mode, enum_mode, seed, minimal, maximal, deciding, .. } = arguments;
    let mut solving = Solving::default();
    (solving.models, solving.seed) = (*models, *seed);
    (solving.opt_mode, solving.bound) = (opt_mode.mode, opt_mode.bound.clone());
    solving.consequences = match enum_mode {
        EnumMode::Auto | EnumMode::Bt | EnumMode::Record | EnumMode::DomRec => None,
        EnumMode::Brave => Some(Consequences::Brave),
        EnumMode::Cautious => Some(Consequences::Cautious),
    };
    solving.preference = match (minimal, maximal, enum_mode) {
        (true, ..) => Some(Preference::Minimal),
        (_, true, _) => Some(Preference::Maximal),
        (.., EnumMode::DomRec) => Some(Preference::Heuristic),
        _ => None,
    };
    // Any other heuristic than `Domain` has been taken out of the arguments.
    solving.domain = deciding.heuristic.as_ref().map(|_| deciding.dom_mod.unwrap_or_default());
    if solving.domain.is_none() && deciding.dom_mod.is_some() {
        terminal::say("note: as in clingo, --dom-mod takes effect only with --heuristic=Domain");
    }
    (solving.sign, solving.random_frequency) = (deciding.sign_def, deciding.rand_freq);
    solving.set_solver(solver).map(|()| solving)
}
