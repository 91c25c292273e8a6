//! The command line of a grounder, a solver or a counter. It is split as a shell would, but no shell runs it.

use std::ffi::OsString;
use std::fmt;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Command, Output};

use super::process;
use crate::error::{Error, Result};
use crate::monitor::Stop;

/// A solver or counter that is a program of its own, with its arguments.
#[derive(Clone, Debug)]
pub struct CommandLine {
    text: String,
    pub(crate) program: PathBuf,
    pub(crate) arguments: Vec<String>,
    /// Where the proof is wanted. Without this it goes beside the input, and is not read.
    proof: Option<PathBuf>,
}

impl CommandLine {
    /// Finds a program, on PATH unless it is a path. The name of its input file replaces `{}` in the arguments, or else
    /// comes last.
    ///
    /// # Errors
    /// [`Error::Usage`] if there is no such program.
    pub fn new(program: &str, arguments: &[&str]) -> Result<CommandLine> {
        let text = shlex::try_join([program].iter().chain(arguments).copied());
        let text = text.map_err(|cause| Error::Usage(format!("`{program}`: {cause}")))?;
        let program = process::find(program)
            .ok_or_else(|| Error::Usage(format!("`{program}`: no such program, or it is not executable")))?;
        Ok(CommandLine::of(&program, arguments, &text))
    }

    /// Splits a command line and finds its program.
    pub(crate) fn parse(text: &str) -> Result<CommandLine> {
        let words =
            if Path::new(text).is_file() { Some(vec![text.to_owned()]) } else { split(text, MAIN_SEPARATOR) };
        let words = Vec::from_iter(words.iter().flatten().map(String::as_str));
        let Some((name, arguments)) = words.split_first() else {
            return Err(Error::Usage(format!("`{text}` is not a command: it is empty or has an open quote")));
        };
        Ok(CommandLine { text: text.to_owned(), ..CommandLine::new(name, arguments)? })
    }

    /// A program that is known to exist, with the `text` that stands for all this in messages.
    pub(crate) fn of(program: &Path, arguments: &[&str], text: &str) -> CommandLine {
        let arguments = arguments.iter().map(|&argument| argument.to_owned()).collect();
        CommandLine { text: text.to_owned(), program: program.to_owned(), arguments, proof: None }
    }

    /// The program's file name, in lower case and without `.exe`.
    pub(crate) fn name(&self) -> String {
        let name = self.program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.trim_end_matches(".exe").to_owned()
    }

    /// The command that also writes a DRAT proof to `proof`, which takes the place of `{proof}`. Kissat and
    /// CaDiCaL need no such mark. `None` for another solver without it.
    pub(crate) fn with_proof(&self, proof: &Path) -> Option<CommandLine> {
        let mut line = self.clone();
        let has = |mark: &str| self.arguments.iter().any(|argument| argument.contains(mark));
        if !has("{proof}") {
            if !["kissat", "cadical"].iter().any(|name| self.name().starts_with(name)) {
                return None;
            }
            if !has("{}") {
                line.arguments.push("{}".to_owned());
            }
            line.arguments.push("{proof}".to_owned());
        }
        line.proof = Some(proof.to_owned());
        Some(line)
    }

    /// The command for an input file, which takes the place of `{}` or else comes last.
    pub(crate) fn on(&self, file: &Path) -> Command {
        let mut command = Command::new(&self.program);
        let proof = self.proof.clone().unwrap_or_else(|| file.with_file_name("proof"));
        let with_proof = |piece: &str| {
            piece.split("{proof}").map(OsString::from).collect::<Vec<_>>().join(proof.as_os_str())
        };
        for argument in &self.arguments {
            let pieces: Vec<OsString> = argument.split("{}").map(with_proof).collect();
            command.arg(pieces.join(file.as_os_str()));
        }
        if !self.arguments.iter().any(|argument| argument.contains("{}")) {
            command.arg(file);
        }
        command
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The words of a command line. The `separator` of paths escapes nothing, even where it is the backslash.
fn split(text: &str, separator: char) -> Option<Vec<String>> {
    // No argument can have a null character, so that stands in for it.
    let words = shlex::split(&text.replace(separator, "\0")).filter(|_| !text.contains('\0'))?;
    Some(words.iter().map(|word| word.replace('\0', &separator.to_string())).collect())
}

/// Runs a tool. A crash, or an exit status that solvers do not use for a result, is an error.
pub(crate) fn run(name: &impl fmt::Display, command: &mut Command, stop: &Stop) -> Result<Output> {
    let output = process::run(command, stop)?
        .map_err(|cause| Error::tool(name, format!("it cannot be run: {cause}")))?;
    if matches!(output.status.code(), Some(0 | 10 | 20 | 30)) {
        return Ok(output);
    }
    Err(Error::tool(name, format!("it failed with {}{}", output.status, last_words(&output))))
}

/// The last lines that a tool printed, to add to an error.
pub(crate) fn last_words(output: &Output) -> String {
    let stream = if output.stderr.trim_ascii().is_empty() { &output.stdout } else { &output.stderr };
    let text = String::from_utf8_lossy(stream.trim_ascii());
    let lines: Vec<&str> = text.lines().rev().take(3).collect();
    lines.iter().rev().map(|line| format!("\n  {}", line.chars().take(200).collect::<String>())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_line_of_windows_keeps_its_backslashes_and_its_name() {
        let words = split(r#""C:\My Tools\d4.exe" -t \\host\tmp"#, '\\').unwrap();
        assert_eq!(words, [r"C:\My Tools\d4.exe", "-t", r"\\host\tmp"]);
        assert_eq!(split(r"/my\ tools/d4 -mc", '/').unwrap(), ["/my tools/d4", "-mc"]);
        assert_eq!(CommandLine::of(Path::new("tools/D4.EXE"), &[], "").name(), "d4");
    }
}
