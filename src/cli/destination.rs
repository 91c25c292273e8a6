//! Where results go: standard output, or a file that is replaced only by a complete one.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

use super::terminal;
use tocsat::{Error, Result};

pub(super) const STANDARD_OUTPUT: &str = "standard output";

/// The file that is being written, if there is one.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

pub(super) struct Destination {
    name: String,
    kind: Kind,
}

enum Kind {
    StandardOutput,
    /// A device or a pipe.
    Direct(File),
    Replace(NamedTempFile, PathBuf),
}

impl Destination {
    /// Opens the destination before any work is done, so that a wrong path fails at once.
    pub fn open<'a>(
        path: Option<&Path>,
        mut inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<Destination> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Destination { name: STANDARD_OUTPUT.to_owned(), kind: Kind::StandardOutput });
        };
        let name = path.display().to_string();
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // A source file may also be an input through #include.
        let is_source = target.extension().is_some_and(|extension| extension == "lp" || extension == "asp");
        if target.is_file()
            && (is_source || inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)))
        {
            return Err(Error::Usage(format!(
                "{name}: the output would overwrite an input or a source file"
            )));
        }
        let open = || match fs::metadata(path) {
            Ok(old) if !old.is_file() || path.starts_with("/dev/fd") || path == "/dev/stdout" => {
                OpenOptions::new().append(true).open(path).map(Kind::Direct)
            }
            old => {
                let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
                fs::metadata(folder)?;
                // The error would name the temporary file.
                let new = temporary_file(folder).map_err(|error| io::Error::from(error.kind()))?;
                if let Ok(old) = old {
                    OpenOptions::new().append(true).open(&target)?;
                    new.as_file().set_permissions(old.permissions())?;
                }
                Ok(Kind::Replace(new, target.clone()))
            }
        };
        let kind = open().map_err(cannot_write(&name))?;
        Ok(Destination { name, kind })
    }

    pub fn write(self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let write = |out: &mut dyn Write| {
            if !self.name.ends_with(".gz") {
                return write(out);
            }
            let mut packer = flate2::write::GzEncoder::new(out, flate2::Compression::fast());
            write(&mut packer).and_then(|()| packer.try_finish().map_err(cannot_write("")))
        };
        let result = match self.kind {
            Kind::StandardOutput => {
                if io::stdout().is_terminal() {
                    terminal::end_progress();
                }
                write(&mut io::stdout().lock())
            }
            Kind::Direct(mut file) => write(&mut file),
            Kind::Replace(mut new, target) => write(new.as_file_mut()).and_then(|()| {
                new.persist(target).map(drop).map_err(|failed| cannot_write("")(failed.error))
            }),
        };
        result.map_err(|error| match error {
            Error::Write { cause, .. } => Error::Write { name: self.name, cause },
            other => other,
        })
    }
}

/// A file in `folder`, with the permissions that a plain new file would get.
fn temporary_file(folder: &Path) -> io::Result<NamedTempFile> {
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let file = tempfile::Builder::new().prefix(".tocsat-").make_in(folder, |path| File::create_new(path))?;
    *unfinished = Some(file.path().to_owned());
    Ok(file)
}

/// Removes the file that is being written, and lets no other be started.
pub(super) fn abandon() {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(path) = &*unfinished {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(unfinished);
}

pub(super) fn cannot_write(name: &str) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Write { name: name.to_owned(), cause }
}

/// Writes to standard output at once.
pub(super) fn print(text: &str) -> Result<()> {
    let write = || {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    };
    terminal::above_progress(write).map_err(cannot_write(STANDARD_OUTPUT))
}
