//! The global thread pool, started so that short runs use every core.

use std::thread::{self, JoinHandle};

use rayon::ThreadPoolBuilder;

use tocsat::{Error, Result};

/// Starts a pool of this many threads, or one per core for 0. This thread is one of them.
pub(super) fn start(threads: usize) -> Result<()> {
    keep_freed_memory();
    let pool = ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    let spawn = |worker: rayon::ThreadBuilder| {
        let index = worker.index();
        thread::Builder::new().spawn(|| worker.run()).map(|handle| move_to_own_core(&handle, index))
    };
    pool.spawn_handler(spawn)
        .build_global()
        .map_err(|cause| Error::Limit(format!("cannot start threads, or out of memory for them: {cause}")))
}

/// glibc grows and shrinks a thread's heap a few pages at a time, and each change stalls the other threads.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (parameter, bytes) in
        [(libc::M_TOP_PAD, 4 << 20), (libc::M_TRIM_THRESHOLD, 64 << 20), (libc::M_MMAP_THRESHOLD, 1 << 19)]
    {
        // SAFETY: the call takes plain numbers, and no other thread is running yet.
        unsafe { libc::mallopt(parameter, bytes) };
    }
}

/// Linux often starts a thread on its parent's core, and takes longer to move it than a whole compilation.
/// This moves it `distance` cores on, and then leaves it free again.
#[cfg(target_os = "linux")]
fn move_to_own_core(handle: &JoinHandle<()>, distance: usize) {
    use std::os::unix::thread::JoinHandleExt;

    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: all zeros is the empty set, the sets have the size given, every core is below
    // `CPU_SETSIZE`, and the handle keeps the thread valid.
    unsafe {
        let (mut allowed, mut only): (libc::cpu_set_t, libc::cpu_set_t) =
            (std::mem::zeroed(), std::mem::zeroed());
        libc::sched_getaffinity(0, size, &raw mut allowed);
        let cores: Vec<usize> =
            (0..libc::CPU_SETSIZE as usize).filter(|&core| libc::CPU_ISSET(core, &allowed)).collect();
        if let Some(here) = cores.iter().position(|&core| core as libc::c_int == libc::sched_getcpu()) {
            libc::CPU_SET(cores[(here + distance) % cores.len()], &mut only);
            libc::pthread_setaffinity_np(handle.as_pthread_t() as libc::pthread_t, size, &raw const only);
            libc::pthread_setaffinity_np(handle.as_pthread_t() as libc::pthread_t, size, &raw const allowed);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn move_to_own_core(_: &JoinHandle<()>, _: usize) {}
