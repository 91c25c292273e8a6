//! What the grounders that were tried have said, and the one error that is made of it.

use super::Job;
use crate::error::Error;

#[derive(Default)]
pub(super) struct Failures {
    /// How many grounders have been started.
    pub tried: usize,
    /// Each grounder that failed, with its last messages.
    all: Vec<(String, String)>,
}

impl Failures {
    pub fn add(&mut self, command: String, messages: String) {
        self.all.retain(|failure| failure.0 != command);
        self.all.push((command, messages));
    }

    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|(command, _)| command.as_str())
    }

    /// To run out of memory once is enough.
    pub fn are_final(&self) -> bool {
        let signs = ["bad_alloc", "MemoryError", "signal: 9"];
        self.all.iter().any(|(_, messages)| signs.iter().any(|sign| messages.contains(sign)))
    }

    /// That of the first grounder that has what the program needs, or else advice on where to get one.
    pub fn error(&self, job: &Job) -> Option<Error> {
        let is_unfit = |messages: &str| {
            lacks(messages, "python")
                || lacks(messages, "lua")
                || messages.starts_with("it passes over")
                || messages.contains("introspection")
        };
        let (command, messages) =
            self.all.iter().find(|(_, messages)| !is_unfit(messages)).or(self.all.first())?;
        let is_in_script =
            job.has_python() && (messages.contains("Traceback") || messages.contains("Error: "));
        let advice = if lacks(messages, "lua") {
            "\nThe gringo of Debian (`apt install gringo`) and the clingo of Homebrew run Lua scripts."
        } else if is_unfit(messages) {
            "\nclingo's Python module can ground this: `pip install clingo`."
        } else if is_in_script {
            "\nA script fits one version of clingo: gringo 5.4 is in Debian, `pip install clingo` gives 5.8, and \
             clingo 6 passes each function a library first. `Reader::grounder` picks one."
        } else {
            ""
        };
        let mut messages = messages.clone();
        // A script's fault under one grounder can hide another fault under the next.
        if is_in_script {
            for (other, said) in self.all.iter().filter(|(other, _)| other != command) {
                let mut lines =
                    said.lines().filter(|line| !line.trim().is_empty() && !line.starts_with("***"));
                messages +=
                    &format!("\n{other} failed too: {}", lines.next_back().unwrap_or_default().trim());
            }
        }
        Some(Error::Grounder { command: command.clone(), messages: messages + advice })
    }
}

/// Whether a grounder says that it was built without a scripting language.
pub(super) fn lacks(messages: &str, language: &str) -> bool {
    [format!("{language} support not available"), format!("script support for '{language}' not available")]
        .iter()
        .any(|words| messages.contains(words))
}
