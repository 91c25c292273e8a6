//! What all commands that read a program share: reading it, and the monitor that prints for the stages.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::arguments::{Projecting, Projection, Shared, StatsForm, Weighing};
use super::terminal;
use crate::error::{Error, Result};
use crate::input::{Source, weights};
use crate::support::pool;
use crate::{Event, Monitor, Program, Reader};

/// The run's monitor and the form of its statistics, if those were asked for.
static STATISTICS: OnceLock<(Monitor, StatsForm)> = OnceLock::new();

/// Starts the threads, and makes the monitor of this run.
pub(super) fn start(shared: &Shared) -> Result<Monitor> {
    pool::start(shared.threads.map_or(0, usize::from))?;
    let monitor = Monitor::new().with_listener(|event| match event {
        Event::Progress(doing) => terminal::progress(doing),
        Event::Note(line) => terminal::note(line),
    });
    Ok(match shared.stats {
        StatsForm::No => monitor,
        form => STATISTICS.get_or_init(|| (monitor.with_statistics(), form)).0.clone(),
    })
}

/// Prints the statistics so far, if they were asked for.
pub(super) fn print_statistics() {
    let Some((Some(statistics), form)) = STATISTICS.get().map(|(monitor, form)| (monitor.statistics(), form))
    else {
        return;
    };
    match form {
        StatsForm::No => {}
        StatsForm::Text => terminal::say(statistics),
        StatsForm::Json => terminal::say(statistics.to_json()),
    }
}

pub(super) fn input_files(shared: &Shared) -> Vec<PathBuf> {
    if shared.files.is_empty() { vec![PathBuf::from("-")] } else { shared.files.clone() }
}

/// The inputs as clingo's JSON names them.
pub(super) fn input_names(shared: &Shared) -> Vec<String> {
    let name =
        |path: &PathBuf| if path == Path::new("-") { "stdin".into() } else { path.display().to_string() };
    input_files(shared).iter().map(name).collect()
}

/// Sets a reader up as the arguments say.
pub(super) fn reader(mut reader: Reader, shared: &Shared, monitor: &Monitor) -> Result<Reader> {
    let files = input_files(shared);
    if files.contains(&PathBuf::from("-")) && io::stdin().is_terminal() {
        terminal::say("note: reading the program from standard input; end it with Ctrl-D");
    } else {
        monitor.stage("read", "reading and grounding")?;
    }
    if let Some(number) =
        files.iter().find(|file| file.to_string_lossy().parse::<u64>().is_ok() && !file.exists())
    {
        let number = number.display();
        return Err(Error::Usage(format!(
            "{number}: no such file; only `solve` and `sample` take a number of answer sets"
        )));
    }
    for (name, value) in &shared.constants {
        reader = reader.constant(name, value);
    }
    for setting in &shared.warnings {
        reader = reader.warn(setting);
    }
    if let Some(command) = &shared.grounder {
        reader = reader.grounder(command);
    }
    Ok(reader.with_monitor(monitor))
}

/// Reads the program with its constants, weights and evidence.
pub(super) fn read(
    reader: Reader,
    shared: &Shared,
    weighing: &Weighing,
    monitor: &Monitor,
) -> Result<Program> {
    let mut reader = self::reader(reader, shared, monitor)?;
    let weights_source = weighing.weights.as_deref().map(Source::open).transpose()?;
    for literal in &weighing.given {
        reader = reader.given(literal);
    }
    let mut program = reader
        .naming(weights_source.iter().flat_map(weights::signatures))
        .read_files(&input_files(shared))?;
    let weighed = weights_source.map_or(Ok(()), |source| weights::read(&source, &mut program));
    print_notes(&program);
    weighed.map(|()| program)
}

pub(super) fn print_notes(program: &Program) {
    for note in program.notes() {
        terminal::note(note);
    }
}

/// Leaves the program with the projection that is asked for.
pub(super) fn project(program: &mut Program, projecting: &Projecting) {
    match projecting.project {
        Projection::Show => program.projection = None,
        Projection::Project => program.project(&[]),
        Projection::Auto | Projection::No => {}
    }
}

/// Warns that the objective is left out, if there is one, and removes it.
pub(super) fn leave_out_objective(program: &mut Program, advice: &str) {
    if !std::mem::take(&mut program.objective).is_empty() {
        terminal::say(format_args!(
            "warning: the objective (#minimize, #maximize, weak constraints) is left out; {advice}"
        ));
    }
}

/// Warns that the probabilities of the source are left out, if there are any, and removes them.
pub(super) fn leave_out_probabilities(program: &mut Program, advice: &str) {
    if program.weights.take().is_some() {
        terminal::note(format_args!("warning: probabilistic facts are taken as free choices; {advice}"));
    }
}
