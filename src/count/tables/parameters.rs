//! The tuning of the tables. No result depends on it.

use tocsat_encodings::threshold::Threshold;

// The network

/// A definition or constraint on at most this many variables is written out as a table.
pub const MOST_WRITTEN_OUT: usize = 4;
/// The fields of such a table, or of a conjunction, may have this many assignments, if they are more than two.
pub const MOST_LEAF_ROWS: f64 = 1024.0;
/// A conjunction of more literals gets a variable of its own.
pub const LONGEST_GUARD: Threshold<usize> = Threshold { normal: 3, lowered: 1 };
/// A rule or goal may name this many nodes. A longer one goes through nodes of its own.
pub const MOST_NEEDS: Threshold<usize> = Threshold { normal: 3, lowered: 2 };
/// A recursive sum of so few terms and unequal weights is the rules of its minimal sets.
pub const MOST_EXPANDED: Threshold<usize> = Threshold { normal: 5, lowered: 2 };

// Blocks

/// A hub is in so many conjunctions, and in so many more for each of its values.
pub const FEWEST_USES_OF_HUB: Threshold<u32> = Threshold { normal: 4, lowered: 2 };
pub const USES_PER_VALUE: Threshold<u32> = Threshold { normal: 3, lowered: 0 };
/// A longer conjunction makes no field a hub.
pub const LONGEST_IN_BLOCK: usize = 160;
/// A block has at least so many conjunctions and pieces, and a piece at most so many fields of its own.
pub const FEWEST_IN_BLOCK: Threshold<usize> = Threshold { normal: 8, lowered: 2 };
pub const FEWEST_PIECES: Threshold<usize> = Threshold { normal: 3, lowered: 1 };
pub const LARGEST_PIECE: usize = 1024;
/// The hubs that a block reads may have this many assignments for each of its conjunctions.
pub const MOST_ROWS_PER_DRAFT: f64 = 64.0;
/// A table inside a block may have this many rows for each assignment to its hubs.
pub const ROOM_IN_BLOCK: f64 = 64.0;

// Picks

/// So many bodies that exclude each other are made the values of one field.
pub const FEWEST_PICKS: Threshold<usize> = Threshold { normal: 3, lowered: 2 };
pub const MOST_PICKS: usize = 128;

// Planning

/// A field in more tables than this is taken for costly without a look at them.
pub const MOST_TRIED: usize = 24;
/// An elimination ends at a table of more fields than this.
pub const WIDEST: usize = 192;
/// Min-fill, which takes quadratic time, is not tried on more fields than this.
pub const MOST_FIELDS_FOR_FILL: usize = 4096;
/// Tables of up to this many rows cost nothing to speak of.
pub const FEW_ROWS: f64 = 64.0;
/// The first annealing makes this many sweeps, and each later one twice as many as the last.
pub const FIRST_SWEEPS: u64 = 12;
/// How many annealings run side by side.
pub const ATTEMPTS: usize = 2;
/// A rotation that makes two joins `r` times as costly is taken with the chance `r^-strictness`.
pub const STRICTNESS: std::ops::Range<f64> = 1.5..14.0;

// The cost model. `benches/cost_model.py` fits the first three, and compares the whole model with real runs.

/// The logarithm of the Bell number of `k + 1` is about `BELL_SCALE * k * log2(k + BELL_SHIFT)`.
pub const BELL_SCALE: f64 = 0.55;
pub const BELL_SHIFT: f64 = 1.6;
/// What transitive closure leaves of each possible arc's bit.
pub const BITS_PER_ARC: f64 = 0.4;
/// What any join costs, in pairs of rows.
pub const OVERHEAD: f64 = 16.0;
/// To close a relation on `n` nodes costs `n^2` over this, in pairs of rows.
pub const SQUARED_NODES_PER_PAIR: f64 = 100.0;

// Turns of planning and joining

/// The first turn makes the joins of up to this many pairs, and each later turn so many times as many.
pub const FIRST_ALLOWANCE: Threshold<u64> = Threshold { normal: 1 << 16, lowered: 4 };
pub const ALLOWANCE_GROWTH: u64 = 4;
/// A hopeless join ends the tables once the allowance is over this many times the first, so that planning has had a chance.
pub const GROWTH_BEFORE_GIVING_UP: u64 = 64;
/// Planning may try one rotation for so many pairs that are to be joined.
pub const PAIRS_PER_ROTATION: Threshold<f64> = Threshold { normal: 16.0, lowered: 1.0 };
/// Exact weights of so many 64-bit words double the time for a pair, and are taken to raise it at most so often.
pub const WORDS_PER_PAIR: f64 = 150.0;
pub const MOST_DEARNESS: f64 = 16.0;
/// A whole plan is taken to cost at most so many of the largest join that is allowed.
pub const JOINS_PER_PLAN: f64 = 8.0;
/// A run is thrown away for a plan that is estimated to cost this part of its own.
pub const WORTH_A_RESTART: Threshold<f64> = Threshold { normal: 0.5, lowered: 0.999 };
/// A plan of more pairs than this, about a minute's work, has no claim to the cores.
pub const DOUBTFUL: f64 = 1e9;

// Joins

/// A join of so many pairs is cut into pieces that run in parallel, if each row is in several pairs.
pub const PARALLEL_PAIRS: Threshold<u64> = Threshold { normal: 1 << 14, lowered: 8 };
pub const PAIRS_PER_ROW: Threshold<u64> = Threshold { normal: 6, lowered: 1 };
/// A join of so many pairs looks for implications between its variables, among this many of each literal.
pub const FILTERED_PAIRS: Threshold<u64> = Threshold { normal: 64, lowered: 0 };
pub const MOST_CONSEQUENCES: usize = 64;
/// How many pairs go by between two looks at the memory and the stop token.
pub const PAIRS_PER_LOOK: u32 = 1 << 10;
/// A join remembers which two relations give which, if there are at most so many combinations.
pub const MOST_REMEMBERED: u64 = 1 << 24;
/// A relation may have this many ways of several nodes.
pub const MOST_SETS: usize = 4096;

// Long exact weights

/// The rows of a table are searched for a common divisor if none has more bits than this.
pub const LONGEST_REDUCED: usize = 1 << 11;
/// A join's arithmetic is put off if a product in it takes this many steps more than twice the words of the count.
pub const LONG_PRODUCT: Threshold<u64> = Threshold { normal: 400, lowered: 0 };
/// The unit in which the length of a number is measured for that.
pub const WORD: Threshold<u64> = Threshold { normal: 64, lowered: 1 };
/// Long numbers are then used if their estimate is at most this many times that for residues.
pub const DIRECT_ALLOWANCE: Threshold<f64> = Threshold { normal: 1.0, lowered: 0.0 };
/// For those estimates, in products of two words: the cost of putting the result together for each pair of moduli, of
/// reducing one word by one modulus, and of one pair of rows for one modulus.
pub const GARNER_COST: f64 = 20.0;
pub const REDUCTION_COST: f64 = 3.0;
pub const LINK_COST: f64 = 2.0;
/// Karatsuba's method takes over from about so many words, and saves this much of the exponent 2.
pub const KARATSUBA_WORDS: f64 = 32.0;
pub const KARATSUBA_SAVING: f64 = 0.4;
