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

// Estimates. Work is counted in wires that are read for all lanes, times the lanes. A core does about 2^37 in a second.

/// A count that an exact method has by then is never estimated.
pub const BEFORE_ESTIMATES: Duration = Duration::from_millis(200);
/// After each look at the trials, they grow by this part.
pub const LOOKS_PER_DOUBLING: u64 = 4;
/// The batches that go to the threads at once.
pub const MOST_SEEDS: usize = 1 << 12;
/// If the trials from the prior have fewer than so many hits after this work, a relaxation is tried.
pub const PILOT_WORK: Threshold<u64> = Threshold { normal: 1 << 34, lowered: 0 };
pub const PROMISING_HITS: Threshold<u64> = Threshold { normal: 8, lowered: 1 };
/// It is taken if its mass is that many times smaller, which is about how much dearer its trials are.
pub const WORTH_A_RELAXATION: Threshold<f64> = Threshold { normal: WALK_OVER_CHECK as f64, lowered: 1.0 };
pub const WALK_OVER_CHECK: u64 = 1 << 11;
/// So many of its batches walk together.
pub const RELAXED_BATCHES: usize = 4;
/// The relaxations, from the loosest on: the eighths of the constraints that each keeps, and whether an atom that must hold
/// needs support.
pub const RELAXATIONS: [(u8, bool); 5] = [(4, false), (6, false), (7, false), (8, false), (8, true)];
/// The pairs of rows in one join of their tables.
pub const RELAXED_PAIRS: u64 = 1 << 20;
/// With no hit after this work, sampling has no claim to the cores, and after that it gives up.
pub const DOUBTFUL_WORK: u64 = 1 << 36;
pub const HOPELESS_WORK: u64 = 1 << 44;
/// A literal that is in none of so many hits may be impossible.
pub const HITS_BEFORE_SOLVING: u64 = 1 << 10;
/// ApproxMC runs with each of these that is well above the tolerance, and then with that.
pub const FIRST_EPSILONS: [f64; 2] = [1.0, 0.4];

// Parts

/// The elimination that picks the decisions makes no table over more variables than this.
pub const WIDEST_SPLIT: usize = 60;

// Prepared programs

/// The pairs of rows in one join of a d-DNNF. Past that, another method may well be faster, so all of them race.
pub const MOST_PAIRS_KEPT: u64 = 1 << 24;
/// So many d-DNNFs are kept, each with its part of the memory.
pub const MOST_KEPT: usize = 6;

/// The methods together may take this part of the memory that the limits of the process leave.
pub const PART_OF_MEMORY_LEFT: f64 = 0.75;
