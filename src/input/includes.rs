//! Following `#include` as the grounder does, to find the directives of a whole program.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Source;
use super::text::{self, Directive};
use crate::error::Location;

/// The directives of a program's files, with their places.
#[derive(Default)]
pub(super) struct Directives {
    found: Vec<Found>,
    /// The files that the sources include and that could be read, each once.
    pub included: Vec<Source>,
}

struct Found {
    directive: Directive,
    location: Location,
    /// The folder of the file, if the grounder reads it there.
    folder: Option<PathBuf>,
    /// Whether it names a file that has been read.
    is_followed: bool,
}

impl Directives {
    /// Those of the sources themselves. No file is opened.
    pub fn of(sources: &[Source]) -> Directives {
        let mut directives = Directives::default();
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
        let mut seen: FxHashSet<PathBuf> =
            sources.iter().filter_map(|source| source.path.as_ref()?.canonicalize().ok()).collect();
        let mut next = 0;
        while let Some(found) = directives.found.get_mut(next) {
            next += 1;
            let Directive::File(name) = &found.directive else { continue };
            // To read a pipe would take its text from the grounder.
            let Some(path) =
                locate(name, found.folder.iter().chain(&search_path)).filter(|path| path.is_file())
            else {
                continue;
            };
            let (Ok(canonical), Ok(bytes)) = (path.canonicalize(), std::fs::read(&path)) else { continue };
            found.is_followed = true;
            if seen.insert(canonical) {
                let Ok(source) = Source::from_bytes(&path.display().to_string(), bytes) else {
                    found.is_followed = false;
                    continue;
                };
                directives.scan(&source.name, &source.bytes, Some(&path));
                directives.included.push(Source { path: Some(path), ..source });
            }
        }
        directives
    }

    /// Whether all `#include` on a line name files that are among the sources or [`Directives::included`].
    pub fn is_followed(&self, location: &Location) -> bool {
        let is_include =
            |found: &&Found| matches!(found.directive, Directive::File(_) | Directive::Incremental);
        let mut on_line =
            self.found.iter().filter(is_include).filter(|found| found.location == *location).peekable();
        on_line.peek().is_some() && on_line.all(|found| found.is_followed)
    }

    pub fn all(&self) -> impl Iterator<Item = (&Directive, &Location)> {
        self.found.iter().map(|found| (&found.directive, &found.location))
    }

    fn scan(&mut self, name: &str, bytes: &[u8], path: Option<&Path>) {
        for (line, directive) in text::directives(bytes) {
            let folder = path.and_then(Path::parent).map(Path::to_owned);
            self.found.push(Found {
                directive,
                location: Location::line(name, line),
                folder,
                is_followed: false,
            });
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
