//! Taking a command line as clingo would. What clap cannot express is rewritten before it parses.

use std::ffi::OsString;
use std::io::{self, BufRead, IsTerminal};
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, CommandFactory, Parser};

use super::Arguments;
use super::foreign::{self, Fate, Foreign};

/// The options of clingo 6 that are constants in clingo 5.
const CONSTANTS: [&str; 3] = ["imin", "imax", "istop"];

/// Parses the arguments after the program's name. Returns a note on those that have no effect, too.
pub fn parse(mut words: Vec<OsString>) -> Result<(Arguments, Option<String>), clap::Error> {
    let tocsat = Arguments::command();
    if words.first().is_none_or(|first| tocsat.find_subcommand(first).is_none()) && are_a_search(&words) {
        words.insert(0, "solve".into());
    }
    let command = words.first().and_then(|name| tocsat.find_subcommand(name));
    let mut ignored = Vec::new();
    if let Some(command) =
        command.filter(|command| command.get_arguments().any(|own| own.get_id() == "files"))
    {
        let rest = words.split_off(1).into_iter();
        let mut rewriter = Rewriter { command, rest, words, ignored };
        rewriter.run().map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause + "\n"))?;
        (words, ignored) = (rewriter.words, rewriter.ignored);
    }
    let arguments =
        Arguments::try_parse_from(["tocsat".into()].into_iter().chain(words)).map_err(|mut error| {
            // The tip is to write `-- --flag`, which would make a file of it.
            error.remove(ContextKind::Suggested);
            error
        })?;
    let note = format!("note: options that only tune clingo have no effect: --{}", ignored.join(", --"));
    Ok((arguments, (!ignored.is_empty()).then_some(note)))
}

/// Whether arguments that start with no command are those of `solve`.
fn are_a_search(words: &[OsString]) -> bool {
    let Some(first) = words.first() else { return has_piped_input() };
    let text = first.to_string_lossy();
    // `-V` asks for the version only if it stands alone. To clingo it means verbose.
    let is_own = ["-h", "--help", "--version"].contains(&&*text) || text == "-V" && words.len() == 1;
    let is_option = text.starts_with('-') && !is_own;
    is_option || is_number(&text) || text.contains(['.', '/']) || Path::new(first).is_file()
}

fn has_piped_input() -> bool {
    !io::stdin().is_terminal() && io::stdin().lock().fill_buf().is_ok_and(|bytes| !bytes.is_empty())
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

struct Rewriter<'a> {
    command: &'a clap::Command,
    rest: std::vec::IntoIter<OsString>,
    words: Vec<OsString>,
    ignored: Vec<&'static str>,
}

impl Rewriter<'_> {
    fn run(&mut self) -> Result<(), String> {
        let takes_number = self.own("models").is_some() && self.own("most-probable").is_none();
        while let Some(word) = self.rest.next() {
            match word.to_str() {
                Some("--") => self.words.extend([word].into_iter().chain(&mut self.rest)),
                Some("--version" | "-v") => {
                    self.words = vec!["--version".into()];
                    break;
                }
                Some(text) if text.starts_with("--") => {
                    match text.find(['=', ' ']).map(|at| text.split_at(at)) {
                        Some((name, rest)) => self.long(&name[2..], attached(rest))?,
                        None => self.long(&text[2..], None)?,
                    }
                }
                Some(text) if text.starts_with('-') => self.shorts(text)?,
                Some(text) if takes_number && is_number(text) && !Path::new(text).exists() => {
                    self.words.push(format!("--models={text}").into());
                }
                _ => self.words.push(word),
            }
        }
        Ok(())
    }

    fn own(&self, name: &str) -> Option<&Arg> {
        self.command.get_arguments().find(|own| long_names(own).any(|long| long == name))
    }

    /// As in clingo, the start of a name stands for it, unless another starts so too. tocsat's own go first.
    fn full_name(&self, start: &str) -> String {
        let own = self.command.get_arguments().flat_map(long_names);
        let [own, others]: [Vec<&str>; 2] = [
            own.filter(|name| name.starts_with(start)).collect(),
            foreign::all()
                .map(|option| option.name)
                .chain(CONSTANTS)
                .filter(|name| name.starts_with(start))
                .collect(),
        ];
        match (&own[..], &others[..]) {
            (&[only], _) | ([], &[only]) if !others.contains(&start) => only.to_owned(),
            _ => start.to_owned(),
        }
    }

    fn long(&mut self, start: &str, value: Option<&str>) -> Result<(), String> {
        let (name, mut value) = (self.full_name(start), value.map(OsString::from));
        let own = self.own(&name);
        let other = foreign::named(&name).filter(|_| own.is_none());
        let needs_value = own.is_some_and(needs_value)
            || other.is_some_and(|option| option.needs_value)
            || CONSTANTS.contains(&&*name);
        let takes_any = own.is_some_and(Arg::is_allow_hyphen_values_set);
        if needs_value && value.is_none() && self.next_is_value(takes_any) {
            value = self.rest.next();
        }
        if let Some(file) = value.as_ref().filter(|_| name == "file") {
            let is_like_option = file.len() > 1 && file.as_encoded_bytes().starts_with(b"-");
            self.words.push(if is_like_option { Path::new(".").join(file).into() } else { file.clone() });
            return Ok(());
        }
        let text = value.as_ref().map(|value| value.to_string_lossy().into_owned());
        match (other, &*name, text.as_deref()) {
            (Some(option), ..) => return self.foreign(option, text.as_deref()),
            (_, "heuristic", Some(kind)) if !kind.to_ascii_lowercase().starts_with("domain") => {
                self.ignore("heuristic");
            }
            (_, "sign-def", Some(sign)) => {
                self.words.push(format!("--sign-def={}", sign.to_ascii_lowercase()).into())
            }
            (_, "imax", Some("none")) | (_, "models" | "seed", Some("-1")) => {}
            (_, "help", _) => self.words.push("--help".into()),
            (_, "no-project", None) => self.words.push("--project=no".into()),
            (_, "imin" | "imax", Some(number)) => self.words.push(format!("--const={name}={number}").into()),
            (_, "istop", Some(verdict)) => {
                self.words.push(format!("--const=istop=\"{}\"", verdict.to_ascii_uppercase()).into());
            }
            // What follows a comma is for clasp's tester or its backtracking, and so is a number alone.
            (_, "stats" | "project", Some(setting)) => {
                let first = setting.split(',').next().unwrap_or_default();
                let first = if name == "project" && is_number(first) { "auto" } else { first };
                self.words.push(format!("--{name}={first}").into());
            }
            _ => {
                let parts: Vec<OsString> = [format!("--{name}").into()].into_iter().chain(value).collect();
                self.words.push(parts.join("=".as_ref()));
            }
        }
        Ok(())
    }

    fn next_is_value(&self, takes_any: bool) -> bool {
        let is_option = |next: &OsString| matches!(next.as_encoded_bytes(), [b'-', second, ..] if !second.is_ascii_digit());
        self.rest.as_slice().first().is_some_and(|next| takes_any || !is_option(next))
    }

    /// Short options, one after another. The first that has a value takes the rest of the word.
    fn shorts(&mut self, word: &str) -> Result<(), String> {
        let (command, mut letters) = (self.command, word[1..].chars());
        if word == "-" {
            self.words.push(word.into());
        }
        while let Some(letter) = letters.next() {
            let own = command.get_arguments().find(|own| own.get_short() == Some(letter));
            let Some(name) = own.and_then(Arg::get_long).or(foreign::long_name(letter)) else {
                self.words.push(format!("-{letter}{}", letters.as_str()).into());
                break;
            };
            let rest = letters.as_str();
            if !rest.is_empty() && (own.is_none_or(needs_value) || !rest.starts_with(char::is_alphabetic)) {
                return self.long(name, attached(rest));
            }
            self.long(name, None)?;
        }
        Ok(())
    }

    fn foreign(&mut self, option: Foreign, value: Option<&str>) -> Result<(), String> {
        let name = option.name;
        match (option.fate, value) {
            (Fate::Refused(advice), _) => return Err(refusal(&format!("--{name}"), advice)),
            (_, None) if option.needs_value => return Err(format!("--{name} needs a value")),
            (_, Some(mode)) if name == "mode" && !["clingo", "clasp", "solve"].contains(&mode) => {
                return Err(refusal(&format!("--mode={mode}"), "run the grounder itself"));
            }
            (Fate::Tuning, _) => self.ignore(name),
            _ => {}
        }
        Ok(())
    }

    fn ignore(&mut self, name: &'static str) {
        if !self.ignored.contains(&name) {
            self.ignored.push(name);
        }
    }
}

/// The value in the rest of an option's own argument. Wrappers pass `-n 0` as one.
fn attached(rest: &str) -> Option<&str> {
    rest.strip_prefix('=').or(Some(rest.trim()).filter(|value| !value.is_empty()))
}

fn long_names(own: &Arg) -> impl Iterator<Item = &str> {
    own.get_long().into_iter().chain(own.get_all_aliases().unwrap_or_default())
}

fn needs_value(own: &Arg) -> bool {
    own.get_action().takes_values() && !own.is_require_equals_set()
}

fn refusal(option: &str, advice: &str) -> String {
    let advice = if advice.is_empty() { String::new() } else { format!("; {advice}") };
    format!("clingo's option {option} is not supported{advice}")
}
