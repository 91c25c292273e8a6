//! Standard error: messages, and a line of progress for long runs on a terminal.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Runs that are over by then show no progress.
const DELAY: Duration = Duration::from_millis(700);

static PROGRESS: OnceLock<Option<ProgressBar>> = OnceLock::new();

fn progress_bar() -> Option<&'static ProgressBar> {
    PROGRESS.get().and_then(Option::as_ref)
}

/// Says what is going on, if standard error is a terminal.
pub(super) fn progress(doing: impl Display) {
    let start = || {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").ok()?;
        let bar = ProgressBar::hidden().with_style(style);
        let shown = bar.clone();
        thread::spawn(move || {
            thread::sleep(DELAY);
            shown.set_draw_target(ProgressDrawTarget::stderr());
            shown.enable_steady_tick(Duration::from_millis(120));
        });
        Some(bar)
    };
    if let Some(bar) = PROGRESS.get_or_init(|| io::stderr().is_terminal().then(start).flatten()) {
        bar.set_message(doing.to_string());
    }
}

/// Takes the progress line away for good.
pub(super) fn end_progress() {
    if let Some(bar) = progress_bar() {
        bar.finish_and_clear();
    }
}

/// Takes the progress line away while `print` runs.
pub(super) fn above_progress<T>(print: impl FnOnce() -> T) -> T {
    match progress_bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Prints a line to standard error. If that is closed or full there is nobody left to tell.
pub(super) fn say(message: impl Display) {
    let _ = above_progress(|| writeln!(io::stderr(), "{message}"));
}

/// Prints a line from the library. A note or a warning that an earlier step has given is left out.
pub(super) fn note(line: &str) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let is_own = line.starts_with("note: ") || line.starts_with("warning: ");
    if !is_own || GIVEN.lock().unwrap_or_else(PoisonError::into_inner).insert(line.to_string()) {
        say(super::flags::with_flags(line));
    }
}
