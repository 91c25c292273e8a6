//! A printer that other threads flush, and that prints the result so far when the run is stopped.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::{Ending, Printer};
use crate::cli::{self, pipeline, status, stop, terminal};
use tocsat::Result;

const FLUSH_EVERY: Duration = Duration::from_millis(25);

#[derive(Clone)]
pub(in crate::cli) struct SharedPrinter(Arc<Mutex<Printer>>);

impl SharedPrinter {
    pub fn until(limit: Option<Duration>, printer: Printer) -> SharedPrinter {
        let shared = SharedPrinter(Arc::new(Mutex::new(printer)));
        let (watched, flushed) = (shared.clone(), shared.clone());
        stop::watch(limit, move |reason| {
            let mut printer = watched.lock();
            let status = printer.end(Ending::Stopped(reason)).unwrap_or(status::STOPPED);
            // No answer may follow the result.
            std::mem::forget(printer);
            status
        });
        thread::spawn(move || {
            loop {
                thread::sleep(FLUSH_EVERY);
                if let Err(error) = flushed.show_progress() {
                    cli::finish(Err(error));
                }
            }
        });
        shared
    }

    fn show_progress(&self) -> Result<()> {
        let mut printer = self.lock();
        if printer.summary.count > 0 {
            terminal::progress(format_args!("{} found", printer.summary.count));
        }
        printer.flush()
    }

    pub fn lock(&self) -> MutexGuard<'_, Printer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints the result and the statistics, and returns the exit status.
    pub fn finish(&self, ending: Result<Ending>) -> Result<u8> {
        stop::claim_ending();
        let status = self.lock().end(*ending.as_ref().unwrap_or(&Ending::Failed));
        let status = ending.and(status)?;
        pipeline::print_statistics();
        Ok(status)
    }
}
