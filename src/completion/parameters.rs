//! The tuning of the completion. No answer set depends on it, but the bytes of a CNF do.

use tocsat_encodings::threshold::Threshold;

// Cyclic components

/// Where `auto` gives a whole component ranks, they are unary for up to this many atoms.
pub const MOST_FOR_UNARY: Threshold<u64> = Threshold { normal: 16, lowered: 2 };
/// Orders that cost more than min-degree are tried on graphs of up to this many arcs.
pub const MOST_ARCS_TO_RETRY: Threshold<usize> = Threshold { normal: 20_000, lowered: 6 };
/// An elimination may make this many joins for each clause that binary ranks would take.
pub const JOINS_PER_RANK_CLAUSE: u64 = 2;
/// Unrolling may take this many times the clauses of strong ranks.
pub const UNROLLING_ALLOWANCE: u64 = 4;
/// The unique circuit is built by subtrees up to this width. Counters seldom finish beyond it.
pub const WIDEST_FOR_SUBTREES: Threshold<u32> = Threshold { normal: 12, lowered: 2 };
/// If no more atoms than this are read, they go last, so that no other atom needs a value.
pub const MOST_KEPT_FOR_LAST: usize = 2;
/// Joins and unrolling may each take this part of what the limit on clauses leaves, so that they never break it.
pub const PART_OF_ROOM: f64 = 0.25;

// Clauses

/// Selectors are looked for among at most this many bodies, and this many literals of each.
pub const MOST_BODIES: Threshold<usize> = Threshold { normal: 64, lowered: 3 };
pub const MOST_CANDIDATES: Threshold<usize> = Threshold { normal: 4, lowered: 2 };
/// In a unique CNF, a longer clause becomes a chain of gates, each over so many of its literals.
pub const LONGEST_FOR_COUNTERS: Threshold<usize> = Threshold { normal: 12, lowered: 2 };
pub const CHAIN_LINK: Threshold<usize> = Threshold { normal: 4, lowered: 2 };
/// About how many clauses one job makes.
pub const JOB_CLAUSES: Threshold<u64> = Threshold { normal: 1 << 13, lowered: 12 };

// Lazy encodings

/// A lazy encoding has all clauses for loops if binary ranks would take at most so many. A solver learns more from
/// their variables than from loop clauses.
pub const MOST_FOR_LOOPS: Threshold<u64> = Threshold { normal: 200_000, lowered: 40 };
/// A lazy encoding has all counters if they take at most so many clauses,
pub const MOST_IN_ALL: Threshold<u64> = Threshold { normal: 200_000, lowered: 0 };
/// and else those that take up to this many for each term.
pub const MOST_PER_TERM: Threshold<u64> = Threshold { normal: 8, lowered: 0 };
