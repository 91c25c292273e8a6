//! The tuning of the searches around the solvers. No result depends on it.

use std::time::Duration;

use tocsat_encodings::threshold::Threshold;

// Unfounded sets

/// A sum looks at so many inputs and sources to mend its own, before that is withdrawn.
pub const MOST_STEPS_TO_MEND: usize = 32;
/// A conflict is costly if it takes so many steps, and one for each recursive atom. So many in a row make the engine
/// decide the sources.
pub const COSTLY_UNFOUNDED_SET: Threshold<u64> = Threshold { normal: 10_000, lowered: 0 };
pub const COSTLY_IN_A_ROW: Threshold<u32> = Threshold { normal: 16, lowered: 1 };

// The minimality check

/// The ticks that a search for a general counterexample has at first: so many, and some for each literal of its formula.
pub const FIRST_CREDIT: Threshold<u64> = Threshold { normal: 1 << 17, lowered: 0 };
pub const CREDIT_PER_LITERAL: Threshold<u64> = Threshold { normal: 16, lowered: 1 };
/// So many ticks of plain search earn it one more.
pub const TICKS_PER_CREDIT: u64 = 4;
/// A disjunction of at most so many heads gets a clause for the removal of each.
pub const MOST_HEADS_SPLIT: usize = 4;
/// One check gives at most so many refinements, since each takes a pass over the component.
pub const MOST_PARTS: usize = 64;

// Listing with blocking clauses

/// The search space is split when a part has so many.
pub const MOST_BLOCKED: Threshold<usize> = Threshold { normal: 1024, lowered: 3 };

// Incremental programs

/// The multi-shot solver may take so many ticks for a step, some seconds, and a multiple of those of all earlier steps.
/// Then the step goes to the portfolio, whose other solvers may suit it better. So does a question to a warm solver.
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

// A warm solver

/// It keeps so many idle engines, which differ in their settings or were needed at one time.
pub const MOST_KEPT: usize = 4;
/// To make a core smaller may take so many ticks, some tens of milliseconds, and a multiple of those of finding it.
pub const LEAST_BLAMING: u64 = 1 << 22;
pub const BLAMING_MULTIPLE: u64 = 4;
