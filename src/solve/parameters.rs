//! The tuning of the searches around the solvers. No result depends on it.

use std::time::Duration;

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

// The portfolio

/// If the leader is done by then, no other solver is started.
pub const HEAD_START: Threshold<Duration> =
    Threshold { normal: Duration::from_millis(10), lowered: Duration::ZERO };
/// The head start grows by a second for so many clauses that a lazy encoding has saved.
pub const CLAUSES_PER_SECOND: f64 = 1e7;
/// Until then, only the leader's model is taken.
pub const HOLD: Duration = Duration::from_secs(1);
/// varisat's try is for a CNF of at most so many clauses, and lasts until its proof has so many bytes: some
/// hundredths of a second each.
pub const MOST_CLAUSES_TO_TRY: usize = 50_000;
pub const BYTES_OF_TRY: Threshold<usize> = Threshold { normal: 1 << 17, lowered: 0 };
/// On one thread, the ticks of the engine before Kissat takes over: about a second.
pub const TICKS_BEFORE_KISSAT: Threshold<u64> = Threshold { normal: 1 << 26, lowered: 64 };
