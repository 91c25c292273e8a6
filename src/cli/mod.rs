//! The command line: argument handling and printing only.

pub mod arguments;
mod commands;
mod counting;
mod destination;
mod flags;
mod manual;
mod memory;
mod pipeline;
mod printer;
mod solve;
mod stop;
mod terminal;
mod threads;
mod why;

use std::ffi::OsString;
use std::io::ErrorKind;

use arguments::Command;
pub use memory::Allocator;
use tocsat::{Error, Result};

/// The exit statuses. Those up to 65 are clingo's.
mod status {
    pub const DONE: u8 = 0;
    pub const STOPPED: u8 = 1;
    pub const SATISFIABLE: u8 = 10;
    pub const EXHAUSTED: u8 = 20;
    pub const OUT_OF_MEMORY: u8 = 33;
    pub const BAD_INPUT: u8 = 65;
    pub const TOOL_FAILED: u8 = 69;
    pub const CHECK_FAILED: u8 = 70;
    pub const CANNOT_WRITE: u8 = 74;
    /// What a shell reports for a process that a closed pipe ended.
    pub const CLOSED_PIPE: u8 = 141;
}

/// Runs the `tocsat` command and ends the process.
pub fn main() -> ! {
    run(std::env::args_os().skip(1).collect())
}

/// The same, with these arguments after the command's name.
pub fn run(words: Vec<OsString>) -> ! {
    let (arguments, note) = arguments::parse(words).unwrap_or_else(|error| error.exit());
    if let Some(note) = note {
        terminal::say(note);
    }
    memory::watch();
    let result = match arguments.command {
        Command::Compile(arguments) => commands::compile(&arguments),
        Command::Solve(arguments) => solve::solve(&arguments),
        Command::Explain(arguments) => commands::explain(&arguments),
        Command::Count(arguments) => counting::count(&arguments),
        Command::Query(arguments) => counting::query(&arguments),
        Command::Sample(arguments) => counting::sample(&arguments),
        Command::Why(arguments) => why::why(&arguments),
        Command::Decode(arguments) => commands::decode(&arguments),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
    };
    finish(result)
}

/// Reports an error, if there is one, and ends the process. Nothing large is freed first.
fn finish(result: Result<u8>) -> ! {
    if let Err(error) = &result {
        stop::end_if_wound_down(error);
    }
    stop::claim_ending();
    terminal::end_progress();
    let status = result.unwrap_or_else(|error| {
        let status = match &error {
            Error::Write { cause, .. } if cause.kind() == ErrorKind::BrokenPipe => {
                return status::CLOSED_PIPE;
            }
            Error::Write { .. } => status::CANNOT_WRITE,
            Error::Tool { .. } => status::TOOL_FAILED,
            Error::Verification(_) => status::CHECK_FAILED,
            _ if error.is_out_of_memory() => status::OUT_OF_MEMORY,
            _ => status::BAD_INPUT,
        };
        terminal::say(flags::with_flags(&format!("error: {error}")));
        status
    });
    stop::exit(status)
}
