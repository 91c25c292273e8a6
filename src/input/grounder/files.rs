//! The files to name to a grounder: the user's own where they can be read as they are, else clean copies.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::input::Source;
use crate::input::aspif::quoted;
use crate::input::source_map::SourceMap;
use crate::support::{process, system};

/// What messages call a file that tocsat has added.
const ADDED: &str = "<tocsat>";

#[derive(Default)]
pub(super) struct Files {
    /// Each with the name that the user knows.
    named: Vec<(PathBuf, String)>,
    /// The translations among them, by their places there.
    maps: Vec<(usize, Arc<SourceMap>)>,
    /// Each with the name of the folder that it leads to.
    links: Vec<(PathBuf, String)>,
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
                // The grounder would split the name at the comma, but it takes any in a directive.
                Some(path) if has_any(path, b",") => {
                    let include = format!("#include {}.\n", quoted(&path.to_string_lossy()));
                    files.add_temporary(ADDED, include.as_bytes())?;
                }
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

    /// A path in its temporary folder.
    fn new_path(&mut self, name: String) -> io::Result<PathBuf> {
        if self.folder.is_none() {
            let usual = std::env::temp_dir();
            let is_unfit = cfg!(unix) && has_any(&usual, b",:");
            self.folder =
                Some(process::temporary_folder_in(if is_unfit { Path::new("/tmp") } else { &usual })?);
        }
        Ok(self.folder.iter().map(process::Temporary::path).chain([Path::new(&name)]).collect())
    }

    /// The value of `CLINGOPATH` for these folders. One whose name has the separator is reached through a link.
    pub fn search_path(&mut self, mut folders: Vec<PathBuf>) -> io::Result<OsString> {
        for folder in folders.iter_mut().filter(|folder| std::env::join_paths([folder]).is_err()) {
            let link = self.new_path(format!("folder-{}-", self.links.len()))?;
            system::link_to_folder(&std::path::absolute(&folder)?, &link)?;
            self.links.push((link.clone(), std::mem::replace(folder, link).display().to_string()));
        }
        std::env::join_paths(folders).map_err(io::Error::other)
    }

    fn add_temporary(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let path = self.new_path(format!("{}.lp", self.named.len()))?;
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
        for (path, name) in self.named.iter().chain(&self.links) {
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

fn has_any(path: &Path, bytes: &[u8]) -> bool {
    path.as_os_str().as_encoded_bytes().iter().any(|byte| bytes.contains(byte))
}

fn from_here(path: &Path) -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let (steps_up, shared) = here.ancestors().enumerate().find(|(_, folder)| path.starts_with(folder))?;
    Some(PathBuf::from_iter(std::iter::repeat_n("..", steps_up)).join(path.strip_prefix(shared).ok()?))
}
