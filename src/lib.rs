//! Compiles answer-set programs to SAT by tight ordered completion (Janhunen, ICLP 2023).
//!
//! Build a [`Program`], or read one with a [`Reader`]. Then:
//!
//! | to | call |
//! | --- | --- |
//! | find answer sets, optima or consequences | [`solve()`]; or [`WarmSolver`] for many questions |
//! | count, get probabilities, or draw samples | [`count()`], [`query()`], [`most_probable()`], [`sample()`]; or [`Prepared`] for many questions |
//! | estimate a count, or split it | [`Counting::approximation`]; [`part()`] |
//! | learn why there is no answer set, or why an atom holds | [`why()`] |
//! | get clauses, for a [`ClauseSink`] or as DIMACS | [`compile`], and [`decode`] for a solver's reply |
//! | write any [`Format`], or the formulas | [`translate`], [`explain`], [`draw`] |
//!
//! Nothing here prints or ends the process, and every failure is an [`Error`]. A [`Monitor`] stops a job, and hears
//! its progress, notes and statistics.
//!
//! ```
//! use tocsat::{Options, Reader};
//!
//! let text = "{seed}.  a :- seed.  a :- b.  b :- a.  #show a/0.  #show b/0.";
//! let program = Reader::new().read_bytes("example", text.as_bytes())?;
//! let cnf = tocsat::compile(program, &Options::default())?;
//!
//! let mut found = Vec::new();
//! for answer in cnf.answer_sets() {
//!     found.push(answer?.symbols.join(" "));
//! }
//! found.sort();
//! assert_eq!(found, ["", "a b"]);
//! # Ok::<(), tocsat::Error>(())
//! ```
//!
//! Parallel work runs on the current rayon pool. A job's own threads and child processes have ended when it returns.

// The command line uses only what any other crate could.
#[cfg(feature = "cli")]
extern crate self as tocsat;

mod analysis;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod cnf;
mod completion;
mod count;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod input;
mod monitor;
mod options;
mod output;
mod program;
pub mod reference;
mod sat;
mod shortcut;
mod solve;
mod statistics;
mod support;
#[cfg(feature = "unstable-testing")]
#[doc(hidden)]
pub mod testing;
mod why;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, main as command_line, run as command_line_with};
pub use cnf::{AnswerSet, Cnf, compile, compile_with};
pub use count::{
    Approximation, Count, Counting, Interval, Marginal, Method, MostProbable, Part, Precision, Prepared,
    Probable, Samples, Share, count, most_probable, part, query, sample,
};
pub use error::{Error, Location, Result};
pub use input::trace::Citation;
pub use input::{Conditions, Input, Language, Reader, Steps};
pub use monitor::{Event, Monitor, Stop};
pub use num_rational::BigRational;
pub use options::{EliminationForm, Options, Projection, Ranking};
pub use output::decode::{Decoded, decode, decode_files};
pub use output::translation::{Format, Translation, draw, explain, translate};
pub use program::{Atom, External, Literal, Monotone, Program};
pub use sat::cdcl::Sign;
pub use sat::reply::Verdict;
pub use solve::{
    Answer, Consequences, DomMod, OptMode, Preference, Report, Solver, Solving, WarmSolver, solve,
};
pub use statistics::Statistics;
pub use support::command::CommandLine;
pub use support::process::{abandon_jobs, set_python};
pub use tocsat_encodings::bounds::BoundEncoding;
pub use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};
pub use why::{Explanation, why};
