//! The library: against the reference semantics, and as its users call it.

mod aggregates;
mod bayes;
mod counting;
mod damage;
mod encodings;
mod estimates;
mod head_cycles;
mod jobs;
mod preferences;
mod problog;
mod properties;
mod searches;
mod shaped;
mod smodels;
mod text;
mod warm;
mod why;

use tocsat::{Options, Program, Reader, Result};

fn read(source: impl AsRef<[u8]>) -> Result<Program> {
    Reader::new().without_grounder().read_bytes("input", source.as_ref())
}

/// The answer sets, sorted, each as its sorted symbols with spaces between.
fn solve(program: Program, options: &Options) -> Vec<String> {
    let line = |answer: Result<tocsat::AnswerSet>| {
        let mut symbols = answer.unwrap().symbols;
        symbols.sort();
        symbols.join(" ")
    };
    let mut lines: Vec<String> = tocsat::compile(program, options).unwrap().answer_sets().map(line).collect();
    lines.sort();
    lines
}

fn answers(source: impl AsRef<[u8]>) -> Vec<String> {
    solve(read(source).unwrap(), &Options::default())
}
