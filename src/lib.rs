//! Compiles answer-set programs to SAT by tight ordered completion (Janhunen, ICLP 2023).
//!
//! Build a [`Program`] or read one with a [`Reader`], and [`compile`] it to a [`Cnf`]. That can be
//! written as DIMACS, added to any [`ClauseSink`], or solved in-process. [`decode`] turns an outside
//! solver's reply back into answer sets. [`count()`], [`query`] and [`sample`] take the program itself.
//! Nothing here prints, and every failure is an [`Error`].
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
//! Parallel work runs on the current rayon pool.

mod analysis;
mod check;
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
mod shortcut;
mod solve;
mod statistics;
mod support;
#[cfg(feature = "unstable-testing")]
#[doc(hidden)]
pub mod testing;

#[doc(hidden)]
pub use cli::main as command_line;
pub use cnf::{AnswerSet, Cnf, compile};
pub use count::{Count, Counting, Method, Precision, Samples, Share, count, query, sample};
pub use error::{Error, Location, Result};
pub use input::{Reader, Steps};
pub use monitor::{Event, Monitor, Stop};
pub use num_rational::BigRational;
pub use options::{EliminationForm, Options, Ranking};
pub use output::decode::{Decoded, Verdict, decode};
pub use program::{Atom, External, Literal, Monotone, Program};
pub use statistics::Statistics;
pub use tocsat_encodings::bounds::BoundEncoding;
pub use tocsat_encodings::{ClauseBuffer, ClauseSink, Lit, Var};
