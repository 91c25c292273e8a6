//! Ending early, on Ctrl-C, a termination signal, the time limit or the end of memory.
//!
//! A blocked read cannot be interrupted, and to wind a large job down takes time. So a thread of its own reports
//! and ends the process.

use std::fmt;
use std::sync::OnceLock;
use std::thread::{self, ThreadId};
use std::time::Duration;

use tocsat::{Error, Stop};

use super::{status, terminal};

/// If reporting takes longer than this, as on a pipe that nobody reads, the process ends without it.
pub(super) const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    #[cfg_attr(not(unix), allow(dead_code, reason = "Ctrl-C ends the process at once there"))]
    Signal,
    TimeLimit,
    Memory,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::Signal => "interrupted",
            Reason::TimeLimit => "the time limit was reached",
            Reason::Memory => "out of memory",
        })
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

/// Prints the result so far, and returns the exit status.
type Report = Box<dyn Fn(Reason) -> u8 + Send + Sync>;

static REPORT: OnceLock<Report> = OnceLock::new();

/// Reports, and ends the process.
pub(super) fn end(reason: Reason) -> ! {
    let own_status = (reason == Reason::Memory).then_some(status::OUT_OF_MEMORY);
    // With no memory left there may be no further thread.
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(GRACE);
        exit(own_status.unwrap_or(status::STOPPED))
    });
    claim_ending();
    terminal::end_progress();
    if reason == Reason::Memory {
        terminal::say(format_args!("error: {reason}"));
    }
    let reported = REPORT.get().map_or(status::STOPPED, |report| report(reason));
    super::pipeline::print_statistics();
    exit(own_status.unwrap_or(reported))
}

/// Arranges for `report` to be called on a signal, at the time limit or at the end of memory.
pub(super) fn watch(limit: Option<Duration>, report: impl Fn(Reason) -> u8 + Send + Sync + 'static) {
    REPORT.get_or_init(|| Box::new(report));
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(signals_not_ignored()) {
        thread::spawn(move || {
            if signals.forever().next().is_some() {
                request_end(Reason::Signal);
            }
        });
    }
    if let Some(limit) = limit.filter(|limit| !limit.is_zero()) {
        thread::spawn(move || {
            thread::sleep(limit);
            request_end(Reason::TimeLimit);
        });
    }
}

/// Arranges for a signal or the time limit to end the run with an error, which says what was `lost`.
pub(super) fn fail_when_stopped(limit: Option<Duration>, lost: &str) {
    let lost = lost.to_owned();
    watch(limit, move |reason| {
        if reason != Reason::Memory {
            terminal::say(format_args!("error: {reason} before {lost}"));
        }
        status::STOPPED
    });
}

/// The stop of a job that has a result even when it is stopped, and the reason once it was.
static WINDING_DOWN: OnceLock<(Stop, OnceLock<Reason>)> = OnceLock::new();

/// Like [`fail_when_stopped`], but the job is first asked to stop, and has [`GRACE`] to come back with what it has.
pub(super) fn wind_down(stop: &Stop, limit: Option<Duration>, lost: &str) {
    WINDING_DOWN.get_or_init(|| (stop.clone(), OnceLock::new()));
    fail_when_stopped(limit, lost);
}

fn request_end(reason: Reason) -> ! {
    if let Some((stop, first_reason)) = WINDING_DOWN.get() {
        first_reason.get_or_init(|| reason);
        stop.request();
        thread::sleep(GRACE);
    }
    end(reason)
}

/// Ends the process if the error is that of a job that has wound down with nothing to show.
pub(super) fn end_if_wound_down(error: &Error) {
    if let (Error::Stopped, Some(&reason)) = (error, WINDING_DOWN.get().and_then(|(_, reason)| reason.get()))
    {
        end(reason);
    }
}

/// Those that clasp stops on. Under `nohup` a hang-up is ignored, and must stay so.
#[cfg(unix)]
fn signals_not_ignored() -> Vec<libc::c_int> {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only fills in the old one.
    let hang_up_is_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    let always = [libc::SIGINT, libc::SIGTERM, libc::SIGQUIT, libc::SIGUSR1, libc::SIGUSR2, libc::SIGXCPU];
    always.into_iter().chain((!hang_up_is_ignored).then_some(libc::SIGHUP)).collect()
}
