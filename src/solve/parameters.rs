//! The tuning of the searches around the solvers. No result depends on it.

use tocsat_encodings::threshold::Threshold;

// The minimality check

/// The ticks that a search for a general counterexample has at first: so many, and some for each literal of its formula.
pub const FIRST_CREDIT: Threshold<u64> = Threshold { normal: 1 << 17, lowered: 0 };
pub const CREDIT_PER_LITERAL: Threshold<u64> = Threshold { normal: 16, lowered: 1 };
/// So many ticks of plain search earn it one more.
pub const TICKS_PER_CREDIT: u64 = 4;

// Listing with blocking clauses

/// The search space is split when a part has so many.
pub const MOST_BLOCKED: Threshold<usize> = Threshold { normal: 1024, lowered: 3 };

// Incremental programs

/// The multi-shot solver may take so many ticks for a step, some seconds, and a multiple of those of all earlier steps.
/// Then the step goes to the portfolio, whose other solvers may suit it better.
pub const TICKS_PER_STEP: u64 = 1 << 27;
pub const MULTIPLE_OF_EARLIER_STEPS: u64 = 3;
