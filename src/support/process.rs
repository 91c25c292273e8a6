//! Finding, starting and ending outside programs: grounders, solvers and counters.
//!
//! They and their temporary files are tracked, so that a sudden stop leaves none behind.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use tempfile::TempDir;

use super::system;
use crate::error::Result;
use crate::monitor::Stop;

struct Registry {
    children: Vec<u32>,
    paths: Vec<PathBuf>,
}

/// On Windows, `python3` is only a link to the app store.
pub const PYTHON_ON_PATH: &str = if cfg!(windows) { "python" } else { "python3" };

static PYTHON: OnceLock<PathBuf> = OnceLock::new();
static REGISTRY: Mutex<Registry> = Mutex::new(Registry { children: Vec::new(), paths: Vec::new() });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the child processes of all running jobs, and removes their temporary files.
///
/// This is for a program that is about to exit without waiting for its jobs. Any job that starts or ends a child
/// afterwards blocks for good.
pub fn abandon_jobs() {
    let registry = registry();
    for &child in &registry.children {
        system::end_group(child);
    }
    for path in &registry.paths {
        let _ = std::fs::remove_dir_all(path);
    }
    std::mem::forget(registry);
}

/// Names the Python that has clingo and any counting modules, in place of the `python3` on `PATH`. Its clingo is
/// then the first grounder that is tried. Only the first call has an effect.
pub fn set_python(interpreter: &Path) {
    PYTHON.get_or_init(|| interpreter.to_owned());
}

pub fn chosen_python() -> Option<&'static Path> {
    PYTHON.get().map(PathBuf::as_path)
}

/// Runs a command with no input and collects its output. If it is stopped, the child is ended first.
pub fn run(command: &mut Command, stop: &Stop) -> Result<io::Result<Output>> {
    stop.check()?;
    let mut running = match Running::start(command.stdin(Stdio::null())) {
        Ok(running) => running,
        Err(cause) => return Ok(Err(cause)),
    };
    let status = running.finish(stop)?;
    let [stdout, stderr] = std::mem::take(&mut running.pipes.texts);
    Ok(status.map(|status| Output { status, stdout, stderr }))
}

/// A child whose output is read as it comes. To drop this ends it.
pub struct Running {
    child: Child,
    pub pipes: system::Pipes,
    has_ended: bool,
}

impl Running {
    pub fn start(command: &mut Command) -> io::Result<Running> {
        system::isolate(command.stdout(Stdio::piped()).stderr(Stdio::piped()));
        let mut registry = registry();
        let mut child = command.spawn()?;
        registry.children.push(child.id());
        Ok(Running { pipes: system::Pipes::of(&mut child), child, has_ended: false })
    }

    /// Writes an empty line to its input. If it has ended, its output will show that.
    pub fn nudge(&mut self) {
        if let Some(input) = &mut self.child.stdin {
            let _ = input.write_all(b"\n");
        }
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Closes its input, reads its pipes to their ends, and waits for it.
    pub fn finish(&mut self, stop: &Stop) -> Result<io::Result<ExitStatus>> {
        self.close_input();
        loop {
            stop.check()?;
            match self.pipes.read() {
                Ok(true) => {}
                Ok(false) => break,
                Err(cause) => return Ok(Err(cause)),
            }
        }
        let mut pause = Duration::from_micros(50);
        loop {
            if let Some(status) = self.child.try_wait().transpose() {
                self.has_ended = status.is_ok();
                return Ok(status);
            }
            stop.check()?;
            std::thread::sleep(pause);
            pause = (2 * pause).min(Duration::from_millis(10));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !self.has_ended {
            system::end_group(self.child.id());
        }
        registry().children.retain(|&other| other != self.child.id());
    }
}

/// The file that running `program` would start.
pub fn find(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    let folders = Vec::from_iter(std::env::var_os("PATH").iter().flat_map(std::env::split_paths));
    find_in(&folders, Path::new(&program), std::env::consts::EXE_EXTENSION)
}

/// Where programs have an `extension`, a name may come with it or without.
fn find_in(folders: &[PathBuf], program: &Path, extension: &str) -> Option<PathBuf> {
    let has_it = program.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    let name = if has_it { program.to_owned() } else { program.with_added_extension(extension) };
    if name.components().count() > 1 {
        return std::path::absolute(name).ok().filter(|path| system::is_executable(path));
    }
    folders.iter().map(|folder| folder.join(&name)).find(|path| system::is_executable(path))
}

/// A command for Python 3 that imports nothing from the working directory.
pub fn python() -> Option<Command> {
    let mut command = Command::new(find(chosen_python().unwrap_or(Path::new(PYTHON_ON_PATH)))?);
    command.env("PYTHONSAFEPATH", "1");
    Some(command)
}

/// A temporary folder that [`abandon_jobs`] also removes.
pub struct Temporary(TempDir);

impl Temporary {
    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        registry().paths.retain(|path| path != self.path());
    }
}

pub fn temporary_folder() -> io::Result<Temporary> {
    temporary_folder_in(&std::env::temp_dir())
}

pub fn temporary_folder_in(parent: &Path) -> io::Result<Temporary> {
    let mut registry = registry();
    let folder = tempfile::Builder::new().prefix("tocsat-").tempdir_in(parent)?;
    registry.paths.push(folder.path().to_owned());
    Ok(Temporary(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_found_with_or_without_its_extension() {
        let folder = tempfile::tempdir().unwrap();
        let folders = [folder.path().to_owned()];
        for name in ["python.exe", "python3.13.exe", "GRINGO.EXE"] {
            std::fs::copy(std::env::current_exe().unwrap(), folder.path().join(name)).unwrap();
        }
        let find = |name: &Path| find_in(&folders, name, "exe");
        let python = folder.path().join("python.exe");
        for name in [Path::new("python"), Path::new("python.exe"), &python, &python.with_extension("")] {
            assert_eq!(find(name), Some(python.clone()));
        }
        assert_eq!(find(Path::new("python3.13")), Some(folder.path().join("python3.13.exe")));
        assert_eq!(find(Path::new("GRINGO.EXE")), Some(folder.path().join("GRINGO.EXE")));
        assert_eq!(find_in(&folders, Path::new("python"), ""), None);
    }
}
