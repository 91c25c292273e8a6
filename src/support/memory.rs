//! Giving up before an allocation that the system would refuse, since that would end the process.

use super::number::megabytes;
use super::system;
use crate::error::{Attempt, Failure, OUT_OF_MEMORY};

/// Less than this is not worth a look at the limits.
const TRIFLE: u64 = 1 << 20;

/// Gives up if `what` takes more bytes than `ulimit -v` or `ulimit -d` leaves.
pub fn expect_room(what: &str, bytes: u64) -> Attempt<()> {
    match (bytes > TRIFLE).then(system::memory_left).flatten() {
        Some(left) if left < bytes => Err(Failure::GaveUp(format!(
            "{OUT_OF_MEMORY}: {what} would take about {}, and the limit of this process leaves {}",
            megabytes(bytes),
            megabytes(left)
        ))),
        _ => Ok(()),
    }
}
