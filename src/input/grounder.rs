//! Running gringo or clingo on text that the built-in reader does not take.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use super::{Signature, Source, aspif, includes, wanted};
use crate::error::{Error, Location, Result};
use crate::monitor::Stop;
use crate::program::Program;
use crate::support::process;

/// Grounds the sources, and names the atoms of the `signatures`. Returns `None` if there is no grounder.
pub(super) fn ground(
    sources: &[Source],
    constants: &[(String, String)],
    signatures: &BTreeSet<Signature>,
) -> Result<Option<Program>> {
    let Some((name, mut command)) = find() else { return Ok(None) };
    let files = Files::prepare(sources, signatures).map_err(Error::write("a temporary copy of the input"))?;
    for (constant, value) in constants {
        command.arg("-c").arg(format!("{constant}={value}"));
    }
    command.args(&files.paths);
    if let Ok(search_path) = std::env::join_paths(includes::search_path(sources)) {
        command.env("CLINGOPATH", search_path);
    }
    let output = process::run(&mut command, &Stop::new())?.map_err(|cause| Error::tool(name, cause))?;
    let mut messages = String::from_utf8_lossy(&output.stderr).trim().to_owned();
    if messages.contains("No module named clingo") {
        return Ok(None);
    }
    for (path, source) in files.paths.iter().zip(sources) {
        messages = messages.replace(&*path.to_string_lossy(), &source.name);
    }
    if has_failed(&output, &messages) {
        let mut messages = without_traceback(&messages);
        if messages.is_empty() {
            messages = format!("it ended with {} and no complete program", output.status);
        }
        if messages.contains("lexer error") && messages.contains(['\u{fffd}', '\0']) {
            messages +=
                "\nThe grounder reads #include files itself, and takes only UTF-8 with no byte-order mark.";
        }
        return Err(Error::Grounder { command: name.to_owned(), messages });
    }

    // Lines of the grounder's output mean nothing to the user.
    let inputs = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(", ");
    let mut program = aspif::read(&inputs, &output.stdout).map_err(|error| match error {
        Error::Unsupported { what, .. } => Location::whole(&inputs).unsupported(what),
        Error::Malformed { cause, .. } => Error::tool(name, format!("its output is not aspif: {cause}")),
        other => other,
    })?;
    program.disjunctions.iter_mut().flat_map(|rule| &mut rule.origin).for_each(|origin| origin.line = None);
    program.is_from_grounder = true;
    if !signatures.is_empty() {
        wanted::collect(&mut program);
    }
    if !messages.is_empty() {
        program.note(&messages);
    }
    Ok(Some(program))
}

fn find() -> Option<(&'static str, Command)> {
    let with = |mut command: Command, arguments: &[&str]| {
        command.args(arguments);
        command
    };
    let installed = |program: &str| process::find(program).map(Command::new);
    installed("gringo")
        .map(|command| ("gringo", command))
        .or_else(|| Some(("clingo", with(installed("clingo")?, &["--mode=gringo"]))))
        .or_else(|| Some(("python3 -m clingo", with(process::python()?, &["-m", "clingo", "--mode=gringo"]))))
}

/// The exit status is not enough: clingo's Python module exits with 0 after any error, and gringo does
/// after a file that it cannot open.
fn has_failed(output: &Output, messages: &str) -> bool {
    let is_error = |line: &str| {
        line.starts_with("*** ERROR") || line.split(": ").nth(1) == Some("error") && !line.starts_with(' ')
    };
    !output.status.success()
        || messages.lines().any(is_error)
        || !output.stdout.trim_ascii_end().ends_with(b"\n0")
}

fn without_traceback(messages: &str) -> String {
    match messages.split_once("\nTraceback (most recent call last):") {
        Some((before, _)) if before.contains("error") => before.trim().to_owned(),
        _ => messages.to_owned(),
    }
}

/// The files to name to the grounder: the user's own where they can be read as they are, else clean copies.
#[derive(Default)]
struct Files {
    paths: Vec<PathBuf>,
    folder: Option<process::Temporary<tempfile::TempDir>>,
}

impl Files {
    fn prepare(sources: &[Source], signatures: &BTreeSet<Signature>) -> std::io::Result<Files> {
        let mut files = Files::default();
        for source in sources {
            match &source.path {
                // The grounder would take a name such as `-x` or `3` for an option.
                Some(path) if !source.converted && source.name.starts_with(char::is_alphabetic) => {
                    files.paths.push(path.clone());
                }
                Some(path) if !source.converted => files.paths.push(Path::new(".").join(path)),
                _ => files.add_temporary(&source.bytes)?,
            }
        }
        if !signatures.is_empty() {
            files.add_temporary(wanted::request(signatures).as_bytes())?;
        }
        Ok(files)
    }

    fn add_temporary(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        let folder = match &self.folder {
            Some(folder) => folder,
            None => self.folder.insert(process::temporary_folder()?),
        };
        let path = folder.inner.path().join(format!("{}.lp", self.paths.len()));
        std::fs::write(&path, bytes)?;
        self.paths.push(path);
        Ok(())
    }
}
