//! What all commands that read a program share: reading it, and the monitor that prints for the stages.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tocsat::{Conditions, Error, Event, Input, Monitor, Program, Reader, Result, Steps};

use super::arguments::{Shared, StatsForm, Weighing};
use super::{terminal, threads};

/// The run's monitor and the form of its statistics, if those were asked for.
static STATISTICS: OnceLock<(Monitor, StatsForm)> = OnceLock::new();

/// Starts the threads, and makes the monitor of this run.
pub(super) fn start(shared: &Shared) -> Result<Monitor> {
    threads::start(shared.threads.map_or(0, usize::from))?;
    let monitor = Monitor::new().with_listener(|event| match event {
        Event::Progress(doing) => terminal::progress(doing),
        Event::Note(line) => terminal::note(line),
        #[allow(unreachable_patterns, reason = "other crates need it")]
        _ => {}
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

fn input_files(shared: &Shared) -> Vec<PathBuf> {
    if shared.files.is_empty() { vec![PathBuf::from("-")] } else { shared.files.clone() }
}

/// The inputs as clingo's JSON names them.
pub(super) fn input_names(shared: &Shared) -> Vec<String> {
    let name =
        |path: &PathBuf| if path == Path::new("-") { "stdin".into() } else { path.display().to_string() };
    input_files(shared).iter().map(name).collect()
}

/// The reader and the files, as the arguments say.
pub(super) fn set_up(mut reader: Reader, shared: &Shared) -> Result<(Reader, Vec<PathBuf>)> {
    let files = input_files(shared);
    if files.contains(&PathBuf::from("-")) && io::stdin().is_terminal() {
        terminal::say("note: reading the program from standard input; end it with Ctrl-D");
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
    if let Some(language) = shared.language {
        reader = reader.language(language);
    }
    for setting in &shared.warnings {
        reader = reader.warn(setting);
    }
    if let Some(command) = &shared.grounder {
        reader = reader.grounder(command);
    }
    Ok((reader, files))
}

/// Starts to read the program as the arguments say.
pub(super) fn read_steps(reader: Reader, shared: &Shared, monitor: &Monitor) -> Result<Steps> {
    let (reader, files) = set_up(reader, shared)?;
    reader.with_monitor(monitor).read_steps(&files.iter().map(|file| Input::File(file)).collect::<Vec<_>>())
}

/// Reads the program with its weights and evidence.
pub(super) fn read(
    reader: Reader,
    shared: &Shared,
    weighing: &Weighing,
    monitor: &Monitor,
) -> Result<Program> {
    let mut conditions = weighing.given.iter().fold(Conditions::new(), |all, literal| all.given(literal));
    if let Some(path) = &weighing.weights {
        conditions = conditions.weights_file(Input::File(path))?;
    }
    read_steps(reader.with_conditions(conditions), shared, monitor)?.at_horizon()
}
