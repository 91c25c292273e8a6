//! The tuning of the CDCL solver. No result depends on it.

use tocsat_encodings::threshold::Threshold;

/// The ticks between two looks at the stop token: about a millisecond.
pub const SLICE: u64 = 1 << 16;

/// Variables that are moved to the front lead by at most so many bumps.
pub const MOST_LEAD: f64 = 32.0;
/// A random decision looks at so many variables for an open one, and is else made as usual.
pub const RANDOM_TRIES: usize = 16;

// Conflict analysis

/// How deep minimisation follows the reasons of a literal.
pub const MOST_DEPTH: u32 = 200;
/// A jump back over more levels gives way to chronological backtracking.
pub const LONGEST_JUMP: Threshold<u32> = Threshold { normal: 100, lowered: 1 };
/// What is left of all activities after a conflict in stable mode, after one in focused mode, and after a refinement.
pub const STABLE_DECAY: f64 = 0.95;
pub const FOCUSED_DECAY: f64 = 0.92;
pub const REFINEMENT_DECAY: f64 = 0.92;

// Restarts

/// The conflicts of the first turn in each mode. Later turns are 2, 3, ... times as long.
pub const FIRST_TURN: Threshold<u64> = Threshold { normal: 1000, lowered: 2 };
/// In stable mode, the conflicts between restarts are this times the Luby sequence.
pub const LUBY_UNIT: Threshold<u64> = Threshold { normal: 100, lowered: 1 };
/// In focused mode, a restart comes when the glue of the last few conflicts is this many times that of the last many.
pub const RESTART_MARGIN: f64 = 1.1;
pub const FEW_CONFLICTS: f64 = 32.0;
pub const MANY_CONFLICTS: f64 = 4096.0;
/// The least and the most conflicts between two such restarts.
pub const LEAST_BETWEEN_RESTARTS: Threshold<u64> = Threshold { normal: 8, lowered: 1 };
pub const MOST_BETWEEN_RESTARTS: Threshold<u64> = Threshold { normal: 1000, lowered: 10 };

// Reductions

/// The conflicts before the first reduction. The intervals grow with the square root of their number.
pub const REDUCE_AFTER: Threshold<f64> = Threshold { normal: 1000.0, lowered: 1.0 };
/// A reduction also comes when the clauses have doubled and grown by this many words.
pub const GROWTH: Threshold<usize> = Threshold { normal: 1 << 22, lowered: 8 };
/// It takes in the given clauses too, if there is a new fact for every so many variables.
pub const VARIABLES_PER_NEW_FACT: usize = 20;
/// A learnt clause of at most this glue is kept for good.
pub const BEST_GLUE: u32 = 2;
/// One of at most this glue survives two reductions after a use, and any other survives one.
pub const MIDDLE_GLUE: u32 = 6;
/// Of the clauses that are then unused, one in so many stays.
pub const UNUSED_PER_KEPT: usize = 4;
