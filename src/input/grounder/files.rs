//! The files to name to a grounder: the user's own where they can be read as they are, else clean copies.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::input::Source;
use crate::input::source_map::SourceMap;
use crate::support::process;

/// What messages call a file that tocsat has added.
const ADDED: &str = "<tocsat>";

#[derive(Default)]
pub(super) struct Files {
    /// Each with the name that the user knows.
    named: Vec<(PathBuf, String)>,
    /// The translations among them, by their places there.
    maps: Vec<(usize, Arc<SourceMap>)>,
    folder: Option<process::Temporary>,
}

impl Files {
    /// The sources, with `scripts` on both sides and then more `statements`.
    pub fn prepare(sources: &[Source], scripts: &str, statements: &str) -> io::Result<Files> {
        let mut files = Files::default();
        if !scripts.is_empty() {
            files.add_temporary(ADDED, scripts.as_bytes())?;
        }
        for source in sources {
            files.maps.extend(source.map.clone().map(|map| (files.named.len(), map)));
            match source.path.as_ref().filter(|_| !source.converted) {
                Some(path) if source.name.starts_with(char::is_alphabetic) => {
                    files.named.push((path.clone(), source.name.clone()));
                }
                // The grounder would take a name such as `-x` or `3` for an option.
                Some(path) => files.named.push((Path::new(".").join(path), source.name.clone())),
                None => files.add_temporary(&source.name, &source.bytes)?,
            }
        }
        if !scripts.is_empty() || !statements.is_empty() {
            files.add_temporary(ADDED, [scripts, statements].concat().as_bytes())?;
        }
        Ok(files)
    }

    fn add_temporary(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let folder = match &self.folder {
            Some(folder) => folder,
            None => self.folder.insert(process::temporary_folder()?),
        };
        let path = folder.path().join(format!("{}.lp", self.named.len()));
        std::fs::write(&path, bytes)?;
        self.named.push((path, name.to_owned()));
        Ok(())
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.named.iter().map(|(path, _)| path)
    }

    /// A grounder's messages, with the names, columns and text that the user knows.
    pub fn translate(&self, messages: &[u8]) -> String {
        let mut messages = String::from_utf8_lossy(messages).trim().to_owned();
        for (path, name) in &self.named {
            // clingo 6 writes a path as seen from the working directory. One form may end with the other.
            let is_copy = self.folder.as_ref().is_some_and(|folder| path.starts_with(folder.path()));
            let mut forms =
                Vec::from_iter(from_here(path).filter(|_| is_copy).into_iter().chain([path.clone()]));
            forms.sort_by_key(|form| std::cmp::Reverse(form.as_os_str().len()));
            for form in forms {
                messages = messages.replace(&*form.to_string_lossy(), name);
            }
        }
        for (place, map) in &self.maps {
            let (path, name) = &self.named[*place];
            if let Some(translation) = messages.contains(name).then(|| std::fs::read(path).ok()).flatten() {
                messages = map.rewrite(&messages, name, &translation);
            }
        }
        messages
    }
}

fn from_here(path: &Path) -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let (steps_up, shared) = here.ancestors().enumerate().find(|(_, folder)| path.starts_with(folder))?;
    Some(PathBuf::from_iter(std::iter::repeat_n("..", steps_up)).join(path.strip_prefix(shared).ok()?))
}
