//! The tuning of the analysis. No answer set depends on it, but the bytes of a CNF do.

use tocsat_encodings::threshold::Threshold;

// Normal rules

/// Beyond this many heads, plain shifting grows with their square.
pub const MOST_HEADS_SHIFTED: Threshold<usize> = Threshold { normal: 4, lowered: 2 };
/// From this many terms and this many uses on, a sum gets an atom of its own.
pub const MANY_TERMS_AND_USES: Threshold<usize> = Threshold { normal: 16, lowered: 2 };

// Simplification

/// A decided sum is searched for forced terms at most this often, which keeps propagation linear.
pub const MOST_SCANS: Threshold<u8> = Threshold { normal: 8, lowered: 1 };
/// Each round of well-founded reasoning walks all components, so their number is bounded.
pub const MOST_ROUNDS: Threshold<usize> = Threshold { normal: 4, lowered: 1 };
/// A count that has several methods expands head cycles into at most so many clauses. Enumeration needs none.
pub const MOST_EXPANDED_FOR_ANY_COUNT: Threshold<u64> = Threshold { normal: 2_000_000, lowered: 60 };
/// Only this many literals of a body are searched for each constraint, which keeps the time linear.
pub const MOST_SEARCHED: Threshold<usize> = Threshold { normal: 32, lowered: 1 };
/// The hash tables are split this many ways, to be filled in parallel and to stay in cache.
pub const SHARDS: u64 = 8;

// Implications and the counting argument

/// One search follows at most this many implications.
pub const MOST_STEPS: Threshold<usize> = Threshold { normal: 2048, lowered: 3 };
/// The steps of so many searches are free, in one job of the completion and in all together.
pub const FREE_SEARCHES_PER_JOB: usize = 32;
pub const FREE_SEARCHES_IN_ALL: usize = 1024;
/// Two literals are looked for in so many at-most-one sets of each, before any search.
pub const MOST_SETS_COMPARED: usize = 8;
/// Each question allows this many more steps, so that all searches together take linear time.
pub const STEPS_PER_QUESTION: usize = 24;
/// After so many questions in a row with no exclusion, only one in so many does.
pub const MOST_FAILURES: usize = 128;
/// A literal with more direct consequences than this is not looked into.
pub const MOST_CONSEQUENCES: Threshold<usize> = Threshold { normal: 512, lowered: 4 };

// Many-valued variables

/// A set of more atoms is not taken as one variable. Its tables and clauses grow with the square.
pub const MOST_VALUES: usize = 128;
/// A bound is followed through so many atoms that stand for it, and a body through so many that stand for its parts.
pub const DEEPEST_BOUND: usize = 4;
pub const DEEPEST_GUARD: usize = 3;
/// At most so many atoms of one body are replaced by their own bodies.
pub const LONGEST_EXPANSION: Threshold<usize> = Threshold { normal: 2 * MOST_VALUES, lowered: 3 };
/// An atom is tried with so many earlier sets.
pub const MOST_SETS_TRIED: usize = 16;
/// The proofs may take so many steps for each literal of the bodies, and a decision tree may be so deep.
pub const STEPS_PER_LITERAL: usize = 64;
pub const DEEPEST_COVER: usize = 2 * MOST_VALUES;

// Head cycles

/// Beyond this many heads, one count says that a head holds alone.
pub const MOST_HEADS_PAIRED: Threshold<usize> = Threshold { normal: 8, lowered: 2 };
/// A sum that is asked about several bounds is counted in unary if that takes at most so many clauses.
pub const MOST_FOR_UNARY: u64 = 200_000;
/// With so few shared heads, all subsets are taken without a search.
pub const FEW_HEADS: usize = 2;
/// A larger cover is not worth a second search.
pub const LARGEST_COVER: usize = 24;
/// Each search may take so much work for each input of its circuit, and beyond that all share one unit for each
/// two clauses allowed.
pub const WORK_PER_INPUT: Threshold<u64> = Threshold { normal: 2000, lowered: 20 };
pub const WORK_PER_INPUT_FOR_COVER: Threshold<u64> = Threshold { normal: 2000, lowered: 60 };
pub const CLAUSES_PER_SHARED_WORK: Threshold<u64> = Threshold { normal: 2, lowered: 1 << 20 };
/// The rules, literals and terms of a program that a search takes whole.
pub const LARGEST_PROGRAM: usize = 20_000;
