//! The tuning of counting, but for that of the tables. No result depends on it.

use std::time::Duration;

use tocsat_encodings::threshold::Threshold;

// The race

/// A count that the tables have by then starts no other thread, or no other process.
pub const BEFORE_THREADS: Duration = Duration::from_millis(10);
pub const BEFORE_PROCESSES: Duration = Duration::from_millis(100);
/// A counter that the user named runs alone for this long, so that its faults show and are not masked.
pub const HEAD_START_OF_COUNTER: Duration = Duration::from_secs(2);
/// The user hears of methods that have given up only once the count has taken this long.
pub const PATIENCE: Duration = Duration::from_secs(2);
/// A join of the tables with more pairs of rows than this would take hours.
pub const HOPELESS: u64 = 1 << 36;

// DPLL

/// It is not tried on a CNF with more clauses than this.
pub const MOST_CLAUSES: u64 = 5_000_000;
/// Simplification makes so many rounds, and each kind of it may take so many steps in one.
pub const SIMPLIFYING_ROUNDS: usize = 8;
pub const SIMPLIFYING_STEPS: usize = 1 << 23;
/// The work of the solver on the whole backbone, and on the definition of one variable.
pub const BACKBONE_TICKS: u64 = 1 << 22;
pub const DEFINABILITY_TICKS: u64 = 1 << 12;
/// No longer clause is strengthened.
pub const LONGEST_STRENGTHENED: usize = 16;
/// A variable with more pairs of clauses than this is not eliminated.
pub const MOST_RESOLUTIONS: usize = 1024;
/// Nor is one that would leave a clause longer than this, and than those that it comes from.
pub const LONGEST_RESOLVENT: usize = 12;
/// A longer clause has no say in the tree.
pub const LONGEST_PLANNED: usize = 24;
/// The first turn of the search ends after so many steps, and each later one after so many times as many.
pub const FIRST_STEPS: Threshold<u64> = Threshold { normal: 1 << 19, lowered: 8 };
pub const STEP_GROWTH: u64 = 4;
/// Planning may have tried one rotation for so many steps of the coming turn. The turn that has the most is the last.
pub const STEPS_PER_ROTATION: u64 = 16;
pub const MOST_ROTATIONS: u64 = 1 << 27;
/// The order changes for a tree that is estimated to cost this part of its own.
pub const WORTH_A_NEW_ORDER: f64 = 0.5;

// Enumeration

/// After so many answer sets, it is tried whether they are too many to list.
pub const TRIAL_AFTER: Threshold<usize> = Threshold { normal: 1 << 10, lowered: 2 };
/// A trial gives this many variables random values. If there are under 2^40 answer sets, the chance that one
/// has those is below 2^-20.
pub const TRIAL_BITS: usize = 60;
/// With a model for so many random values, listing is likely to take many minutes, so it has no claim to the cores.
pub const DOUBTFUL_BITS: usize = 32;
pub const TRIALS: usize = 16;
/// Past so many sets in one expansion, to check each candidate is less work for enumeration.
pub const MOST_SETS_FOR_LISTING: Threshold<usize> = Threshold { normal: 16, lowered: 1 };

// Sampling

/// The pairs of rows in one join of the tables at their first turn.
pub const FEW_PAIRS: u64 = 1 << 22;
/// The steps of DPLL at its first turn.
pub const FEW_STEPS: u64 = 1 << 24;
/// The most answer sets that are listed.
pub const FEW_ANSWERS: usize = 1 << 17;
/// How many samples are drawn first. Each batch has twice as many as the last, up to the most.
pub const FIRST_BATCH: usize = 16;
pub const LARGEST_BATCH: usize = 1 << 13;
/// The walks of one batch reach at most about this many inputs of a circuit.
pub const MOST_PLACES: usize = 1 << 22;
/// Sampling by counts remembers only so many. The first are those that most samples need.
pub const MOST_KNOWN_COUNTS: usize = 1 << 14;

// Prepared programs

/// The pairs of rows in one join of a d-DNNF. Past that, another method may well be faster, so all of them race.
pub const MOST_PAIRS_KEPT: u64 = 1 << 24;
/// So many d-DNNFs are kept, each with its part of the memory.
pub const MOST_KEPT: usize = 6;

/// The methods together may take this part of the memory that the limits of the process leave.
pub const PART_OF_MEMORY_LEFT: f64 = 0.75;
