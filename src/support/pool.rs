//! The thread pool of a single job.

use rayon::ThreadPoolBuilder;

use crate::error::{Error, OUT_OF_MEMORY, Result};

/// Runs `job` on a pool of this many threads, which have all ended when this returns.
pub fn scoped<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = ThreadPoolBuilder::new().num_threads(threads);
    let result = pool.build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(job));
    result
        .map_err(|cause| Error::Limit(format!("cannot start threads, or {OUT_OF_MEMORY} for them: {cause}")))
}
