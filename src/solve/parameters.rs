//! The tuning of the searches around the solvers. No result depends on it.

use tocsat_encodings::threshold::Threshold;

// The minimality check

/// The ticks that a search for a general counterexample has at first: so many, and some for each literal of its formula.
pub const FIRST_CREDIT: Threshold<u64> = Threshold { normal: 1 << 17, lowered: 0 };
pub const CREDIT_PER_LITERAL: Threshold<u64> = Threshold { normal: 16, lowered: 1 };
/// So many ticks of plain search earn it one more.
pub const TICKS_PER_CREDIT: u64 = 4;
