//! Kissat, in-process.

use std::ffi::{CStr, c_void};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pindakaas_kissat as ffi;
use tocsat_encodings::{ClauseBuffer, Var};

use super::{Model, SolveOnce};
use crate::error::{Error, Result};
use crate::monitor::Stop;

/// How often the stop token is looked at.
const GLANCE: Duration = Duration::from_millis(5);
/// `EXTERNAL_MAX_VAR` in Kissat's `literal.h`. It aborts the process on a greater variable.
pub const MOST_VARIABLES: u32 = (1 << 30) - 1;

unsafe extern "C" {
    fn kissat_call_function_instead_of_abort(function: extern "C" fn());
}

/// Kissat ends the process when it gets no memory. An allocation that must fail first tells Rust's allocator, in case
/// the program has one that reports it.
extern "C" fn on_fatal_error() {
    let mut probe = Vec::<u8>::new();
    let _ = probe.try_reserve_exact(isize::MAX as usize);
    std::hint::black_box(&probe);
    std::process::abort();
}

struct Handle(*mut c_void);

// SAFETY: another thread only calls `terminate`, which Kissat allows from signal handlers and threads.
unsafe impl Sync for Handle {}

impl Handle {
    fn set(&self, option: &CStr, value: i32) {
        // SAFETY: the solver is alive, and an option that it does not know is ignored.
        unsafe { ffi::kissat_set_option(self.0, option.as_ptr(), value) };
    }

    fn terminate(&self) {
        // SAFETY: the solver is alive, and the call only sets a volatile flag.
        unsafe { ffi::kissat_terminate(self.0) };
    }

    /// Kissat 4.0.4 takes a terminate callback but never calls it, so a thread watches the token.
    fn solve(&self, stop: &Stop) -> i32 {
        let (running, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                    if stop.check().is_err() {
                        self.terminate();
                    }
                }
            });
            // SAFETY: the solver is alive, its last clause is complete, and this is its only search.
            let status = unsafe { ffi::kissat_solve(self.0) };
            drop(running);
            status
        })
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the solver is alive, and is not used again.
        unsafe { ffi::kissat_release(self.0) };
    }
}

pub struct Kissat {
    pub seed: u64,
}

impl SolveOnce for Kissat {
    fn solve_once(&mut self, var_count: u32, buffers: &[ClauseBuffer], stop: &Stop) -> Result<Option<Model>> {
        if var_count > MOST_VARIABLES {
            return Err(Error::Limit(format!("Kissat takes at most {MOST_VARIABLES} variables")));
        }
        static HOOK: Once = Once::new();
        // SAFETY: the call sets a global, and does so before any solver runs.
        HOOK.call_once(|| unsafe { kissat_call_function_instead_of_abort(on_fatal_error) });
        // SAFETY: the call has no precondition.
        let solver = Handle(unsafe { ffi::kissat_init() });
        solver.set(c"seed", (self.seed % i32::MAX as u64) as i32);
        // A debug build would check each of its own steps.
        solver.set(c"check", 0);
        for (number, clause) in buffers.iter().flat_map(ClauseBuffer::clauses).enumerate() {
            stop.check_at_times(number)?;
            for lit in clause.iter().map(|lit| lit.to_dimacs()).chain([0]) {
                // SAFETY: the solver is alive, and the variable is within its range.
                unsafe { ffi::kissat_add(solver.0, lit) };
            }
        }
        match solver.solve(stop) {
            10 => {
                // SAFETY: the solver has a model. It gives 0 for a variable in no clause.
                let is_true = |&number: &u32| unsafe { ffi::kissat_value(solver.0, number as i32) } > 0;
                Ok(Some(Model::new(var_count, (1..=var_count).filter(is_true).map(Var::new))))
            }
            20 => Ok(None),
            _ => stop.check().and(Err(Error::tool("Kissat", "it gave up"))),
        }
    }
}
