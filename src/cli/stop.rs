//! Ending early, on Ctrl-C, a termination signal or the time limit.
//!
//! A blocked read cannot be interrupted, and to wind a large job down takes time. So a thread of its own reports
//! and ends the process.

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::terminal;

/// If reporting takes longer than this, as on a pipe that nobody reads, the process ends without it.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Signal,
    TimeLimit,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Reason::Signal { "interrupted" } else { "the time limit was reached" })
    }
}

/// Ends the process at once, and leaves no child and no temporary file behind.
pub(super) fn exit(status: u8) -> ! {
    tocsat::abandon_jobs();
    super::destination::abandon();
    std::process::exit(status.into())
}

/// Makes this the thread that ends the process. If another one already is, this never returns.
pub(super) fn claim_ending() {
    static ENDER: OnceLock<ThreadId> = OnceLock::new();
    while *ENDER.get_or_init(|| thread::current().id()) != thread::current().id() {
        thread::park();
    }
}

/// Arranges for `report` to be called on a signal or at the time limit. It returns the exit status.
pub(super) fn watch(limit: Option<Duration>, report: impl Fn(Reason) -> u8 + Send + Sync + 'static) {
    let stop = Arc::new(move |reason: Reason| {
        thread::spawn(|| {
            thread::sleep(GRACE);
            exit(super::status::STOPPED)
        });
        claim_ending();
        terminal::end_progress();
        let status = report(reason);
        super::pipeline::print_statistics();
        exit(status)
    });
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(signals_not_ignored()) {
        let stop = Arc::clone(&stop);
        thread::spawn(move || {
            if signals.forever().next().is_some() {
                stop(Reason::Signal);
            }
        });
    }
    if let Some(limit) = limit.filter(|limit| !limit.is_zero()) {
        thread::spawn(move || {
            thread::sleep(limit);
            stop(Reason::TimeLimit);
        });
    }
}

/// Arranges for a signal or the time limit to end the run with an error, which says what was `lost`.
pub(super) fn fail_when_stopped(limit: Option<Duration>, lost: &'static str) {
    watch(limit, move |reason| {
        terminal::say(format_args!("error: {reason} before {lost}"));
        super::status::STOPPED
    });
}

/// Under `nohup` a hang-up is ignored, and must stay so.
#[cfg(unix)]
fn signals_not_ignored() -> Vec<libc::c_int> {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only fills in the old one.
    let hang_up_is_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    [libc::SIGINT, libc::SIGTERM].into_iter().chain((!hang_up_is_ignored).then_some(libc::SIGHUP)).collect()
}
