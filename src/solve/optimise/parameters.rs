//! The tuning of the optimisers. No optimum depends on it.

use std::time::Duration;

use tocsat_encodings::threshold::Threshold;

// Rounds

/// The ticks of the first round. Each is longer by one part in so many, up to some tens of milliseconds.
pub const FIRST_ROUND: Threshold<u64> = Threshold { normal: 1 << 12, lowered: 8 };
pub const ROUND_GROWTH: u64 = 4;
pub const LONGEST_ROUND: u64 = 1 << 21;
/// After this time, on several threads, a round lasts a fixed time.
pub const REPEATABLE_FOR: Duration = Duration::from_secs(1);
pub const TIMED_ROUND: Duration = Duration::from_millis(40);

// Core-guided search

/// A search that has taken this many ticks need not end before waiting cores and lighter penalties come in. Each time,
/// the patience grows by one part in so many.
pub const PATIENCE: u64 = 1 << 21;
pub const PATIENCE_GROWTH: u64 = 4;
/// A trial to shrink a core may take so many ticks, and one for each so many that finding the core took.
pub const LEAST_TRIAL: u64 = 20_000;
pub const FINDING_TICKS_PER_TRIAL_TICK: u64 = 2;
/// All trials on a core may take so many ticks and a multiple of those of finding it, up to some tens of milliseconds.
pub const LEAST_SHRINKING: u64 = 200_000;
pub const SHRINKING_MULTIPLE: u64 = 4;
pub const MOST_SHRINKING: u64 = 4_000_000;
/// Cores of at most so many literals are taken in bulk, if the first comes after so many assumptions, and so many follow.
pub const LARGEST_HARVESTED: usize = 32;
pub const FEWEST_LEVELS_TO_HARVEST: Threshold<u32> = Threshold { normal: 200, lowered: 1 };
pub const FEWEST_HARVESTED: Threshold<usize> = Threshold { normal: 32, lowered: 2 };
/// The ticks of probing for at-most-one sets: about a tenth of a second, and as many pairs at most.
pub const MOST_PROBING: u64 = 5_000_000;
/// How often the heavier members of such a set are taken as a set again.
pub const AT_MOST_ONE_REPEATS: usize = 8;

// Model-improving search

/// The conflicts in which the length of a turn is measured.
pub const TURN_UNIT: Threshold<u64> = Threshold { normal: 50, lowered: 1 };
/// Where conflicts are costly, a turn also ends after so many ticks for each unit, or for each variable if that
/// is more: enough for a few descents.
pub const TICKS_PER_UNIT: u64 = 1 << 19;
pub const TICKS_PER_VARIABLE: u64 = 8;
/// A larger relative gain is luck, which its tactic will not repeat.
pub const MOST_GAIN: f64 = 0.03;
/// What a gain counts for at each lower priority.
pub const PRIORITY_DISCOUNT: f64 = 0.3;
/// In so many ticks, the memory of gains fades to 1/e.
pub const GAIN_MEMORY: f64 = 2e7;
/// The share of the time that the tactic with the best gain per tick gets on top, unless that rate is below the least.
pub const BONUS_SHARE: f64 = 12.0;
pub const LEAST_RATE: f64 = 1e-13;

/// A tactic's share of the time when none gains anything, and the length of its turns in units.
#[derive(Clone, Copy)]
pub struct Allowance(pub f64, pub u64);

pub const FREE: Allowance = Allowance(6.0, 20);
pub const GUIDED: Allowance = Allowance(1.0, 10);
pub const GREEDY: Allowance = Allowance(1.0, 2);
pub const NEIGHBOURHOOD: Allowance = Allowance(1.0, 3);
pub const LINKED_NEIGHBOURHOOD: Allowance = Allowance(2.0, 3);

// Large neighbourhood search

/// The part of the literals that is set free at first, the same for a linked neighbourhood, and the least part.
pub const FIRST_FREED: f64 = 0.2;
pub const FIRST_FREED_LINKED: f64 = 0.05;
pub const LEAST_FREED: f64 = 1e-4;
/// The most runs of literals that are set free.
pub const MOST_RUNS: usize = 4;
/// The `n`-th change of that part is by a factor of `1 + FIRST_CHANGE / sqrt(n)`, or by the least one. The first
/// changes are the largest, since a large program has time for few.
pub const FIRST_CHANGE: f64 = 1.5;
pub const LEAST_FACTOR: f64 = 1.12;
/// Growing is by this power of that factor, so about four neighbourhoods in five are searched to their end.
pub const GROWTH_POWER: f64 = 0.26;
