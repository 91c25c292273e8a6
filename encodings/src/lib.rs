//! CNF encodings of gates, pseudo-Boolean bounds, ranks and vertex elimination.
//!
//! Every encoder writes to a [`ClauseSink`] and takes a [`Direction`]. With [`Direction::Both`], each new
//! variable is a function of the inputs, so an encoding has exactly one model per input.
//!
//! ```
//! use tocsat_encodings::bounds::{self, BoundEncoding, Term};
//! use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction};
//!
//! // 3x + 2y + 2z >= 4
//! let mut cnf = ClauseBuffer::default();
//! let terms = [3, 2, 2].map(|weight| Term { lit: cnf.new_lit(), weight });
//! let holds = bounds::at_least(&mut cnf, &terms, 4, BoundEncoding::Totalizer, Direction::Forward);
//! cnf.clause(&[holds]);
//! assert!(cnf.clauses().all(|clause| !clause.is_empty()));
//! ```

pub mod bounds;
mod buffer;
pub mod elimination;
pub mod gates;
mod lit;
pub mod ranks;
mod sink;
#[doc(hidden)]
pub mod threshold;

pub use buffer::ClauseBuffer;
pub use gates::Direction;
pub use lit::{Lit, Var};
pub use sink::ClauseSink;
