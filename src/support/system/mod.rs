//! What differs between Unix and Windows: child processes, priorities and limits.

// It needs only the standard library, so its test runs on Unix too.
#[cfg(any(not(unix), test))]
#[cfg_attr(unix, allow(dead_code))]
mod other;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;
