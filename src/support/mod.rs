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
#[cfg_attr(unix, path = "system/unix.rs")]
#[cfg_attr(not(unix), path = "system/other.rs")]
pub mod system;
/// Its pipes need only the standard library, so their test runs on Unix too.
#[cfg(all(test, unix))]
#[allow(dead_code)]
#[path = "system/other.rs"]
mod system_of_windows;
pub mod wide;
