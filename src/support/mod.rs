//! General helpers that know nothing of programs.

pub mod command;
pub mod flat;
pub mod fraction;
pub mod graph;
pub mod memory;
pub mod natural;
pub mod number;
pub mod parallel;
pub mod pool;
pub mod process;
pub mod race;
pub mod scanner;
pub mod system;
pub mod wide;
