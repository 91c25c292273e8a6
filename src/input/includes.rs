//! Following `#include` as the grounder does, to find the directives of a whole program.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Source;
use super::text::{self, Directive};
use crate::error::Location;

/// The directives of a program's files, with their places.
pub(super) struct Directives(Vec<Found>);

struct Found {
    directive: Directive,
    location: Location,
    /// The folder of the file, if the grounder reads it there.
    folder: Option<PathBuf>,
}

impl Directives {
    /// Those of the sources themselves. No file is opened.
    pub fn of(sources: &[Source]) -> Directives {
        let mut directives = Directives(Vec::new());
        for source in sources {
            directives.scan(
                &source.name,
                &source.bytes,
                source.path.as_deref().filter(|_| !source.converted),
            );
        }
        directives
    }

    /// Those of the sources and of all that they include. The grounder reports a file that cannot be read.
    pub fn with_included(sources: &[Source]) -> Directives {
        let (mut directives, search_path) = (Directives::of(sources), search_path(sources));
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(found) = directives.0.get(next) {
            next += 1;
            if let Directive::File(name) = &found.directive
                && let Some(path) = locate(name, found.folder.iter().chain(&search_path))
                // To read a pipe would take its text from the grounder.
                && path.is_file()
                && path.canonicalize().is_ok_and(|canonical| seen.insert(canonical))
                && let Ok(bytes) = std::fs::read(&path)
            {
                directives.scan(&path.display().to_string(), &bytes, Some(&path));
            }
        }
        directives
    }

    /// A place where `directive` stands.
    pub fn find(&self, directive: &Directive) -> Option<Location> {
        self.0.iter().find(|found| found.directive == *directive).map(|found| found.location.clone())
    }

    fn scan(&mut self, name: &str, bytes: &[u8], path: Option<&Path>) {
        for (line, directive) in text::directives(bytes) {
            let folder = path.and_then(Path::parent).map(Path::to_owned);
            self.0.push(Found { directive, location: Location::line(name, line), folder });
        }
    }
}

/// The grounder's `CLINGOPATH`. It gets copies of converted sources, which must find their originals' neighbours.
pub(super) fn search_path(sources: &[Source]) -> Vec<PathBuf> {
    let originals =
        sources.iter().filter(|source| source.converted).filter_map(|source| source.path.as_deref());
    let folders = originals.filter_map(Path::parent).map(|folder| Path::new(".").join(folder));
    let inherited = std::env::var_os("CLINGOPATH").unwrap_or_default();
    folders.chain(std::env::split_paths(&inherited).filter(|path| !path.as_os_str().is_empty())).collect()
}

/// The grounder looks in the working directory first.
fn locate<'a>(name: &str, folders: impl Iterator<Item = &'a PathBuf>) -> Option<PathBuf> {
    std::iter::once(PathBuf::from(name))
        .chain(folders.map(|folder| folder.join(name)))
        .find(|path| path.exists())
}
