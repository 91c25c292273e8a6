//! Child processes and temporary files, tracked so that a sudden stop leaves none behind.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempDir};

use super::system;
use crate::error::Result;
use crate::monitor::Stop;

struct Registry {
    children: Vec<u32>,
    paths: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { children: Vec::new(), paths: Vec::new() });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends all children, removes all temporary files, and ends the process.
pub fn exit(status: u8) -> ! {
    // The lock is held to the end, so that no other thread starts anything new.
    let registry = registry();
    for &child in &registry.children {
        system::end_group(child);
    }
    for path in &registry.paths {
        let _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
    }
    std::process::exit(status.into())
}

/// Runs a command with no input and collects its output. If it is stopped, the child is ended first.
pub fn run(command: &mut Command, stop: &Stop) -> Result<io::Result<Output>> {
    stop.check()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    system::isolate(command);
    let spawned = {
        let mut registry = registry();
        command.spawn().inspect(|child| registry.children.push(child.id()))
    };
    let child = match spawned {
        Ok(child) => child,
        Err(cause) => return Ok(Err(cause)),
    };
    let id = child.id();
    let output = system::collect(child, stop);
    if !matches!(output, Ok(Ok(_))) {
        system::end_group(id);
    }
    registry().children.retain(|&other| other != id);
    output
}

/// The file that running `program` would start.
pub fn find(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    let mut name = program.as_ref().to_owned();
    name.push(std::env::consts::EXE_SUFFIX);
    if Path::new(&name).components().count() > 1 {
        return std::path::absolute(name).ok().filter(|path| system::is_executable(path));
    }
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| system::is_executable(path))
}

/// A command for Python 3 that imports nothing from the working directory.
pub fn python() -> Option<Command> {
    let mut command = Command::new(find("python3")?);
    command.env("PYTHONSAFEPATH", "1");
    Some(command)
}

/// A temporary file or folder that [`exit`] also removes.
pub struct Temporary<T> {
    pub inner: T,
    _entry: Entry,
}

struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        registry().paths.retain(|path| *path != self.0);
    }
}

fn track<T: AsRef<Path>>(make: impl FnOnce() -> io::Result<T>) -> io::Result<Temporary<T>> {
    let mut registry = registry();
    let inner = make()?;
    let path = inner.as_ref().to_owned();
    registry.paths.push(path.clone());
    Ok(Temporary { inner, _entry: Entry(path) })
}

pub fn temporary_folder() -> io::Result<Temporary<TempDir>> {
    track(|| tempfile::Builder::new().prefix("tocsat-").tempdir())
}

/// A temporary file in `folder`, with the permissions that a plain new file would get.
pub fn temporary_file(folder: &Path) -> io::Result<Temporary<NamedTempFile>> {
    let create = |path: &Path| std::fs::File::create_new(path);
    track(|| tempfile::Builder::new().prefix(".tocsat-").make_in(folder, create))
}
