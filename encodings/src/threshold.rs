//! Sizes at which an algorithm changes its ways. Tests lower them all, so that small inputs pass them.
//!
//! This is no part of the stable API. Without the feature `unstable-testing`, a threshold is a constant.

#[cfg(feature = "unstable-testing")]
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(feature = "unstable-testing")]
static LOWERED: AtomicBool = AtomicBool::new(false);

/// A size that no result depends on.
pub struct Threshold<T> {
    /// The value in use.
    pub normal: T,
    /// A value that programs of a dozen atoms pass.
    pub lowered: T,
}

impl<T: Copy> Threshold<T> {
    /// The value to use.
    #[inline]
    pub fn get(&self) -> T {
        #[cfg(feature = "unstable-testing")]
        if LOWERED.load(Ordering::Relaxed) {
            return self.lowered;
        }
        self.normal
    }
}

/// Lowers all thresholds of the process, or restores them. Nothing may be running.
#[cfg(feature = "unstable-testing")]
pub fn set_lowered(lowered: bool) {
    LOWERED.store(lowered, Ordering::Relaxed);
}
