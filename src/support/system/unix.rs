//! Child processes and priorities on Unix.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Output};
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::monitor::Stop;

/// How often a waiting thread looks whether it is to stop, in milliseconds.
const GLANCE: libc::c_int = 10;
/// How long a child that is asked to end may take. `mpirun` needs this to end its solvers, which have
/// process groups of their own.
const GRACE: Duration = Duration::from_millis(1500);

/// Gives the child a process group of its own, so that a wrapper script ends with all it started.
pub fn isolate(command: &mut Command) {
    command.process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: the hook makes one async-signal-safe system call and touches no memory.
    unsafe {
        command.pre_exec(|| {
            // Out of our group, the child would otherwise outlive a SIGKILL to that group.
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

/// Reads both pipes of a child to their ends, and waits for it.
pub fn collect(mut child: Child, stop: &Stop) -> Result<io::Result<Output>> {
    let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
    let (mut pipes, mut texts) = (pipes.map(|pipe| pipe.map(File::from)), [Vec::new(), Vec::new()]);
    let mut buffer = vec![0; 1 << 16];
    while pipes.iter().any(Option::is_some) {
        stop.check()?;
        let mut watched = pipes.each_ref().map(|pipe| libc::pollfd {
            fd: pipe.as_ref().map_or(-1, File::as_raw_fd),
            events: libc::POLLIN,
            revents: 0,
        });
        // SAFETY: the array has the stated length, and a negative descriptor is passed over.
        unsafe { libc::poll(watched.as_mut_ptr(), 2, GLANCE) };
        for ((pipe, text), _) in
            pipes.iter_mut().zip(&mut texts).zip(watched).filter(|ready| ready.1.revents != 0)
        {
            match pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer)) {
                Ok(0) => *pipe = None,
                Ok(length) => text.extend_from_slice(&buffer[..length]),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Ok(Err(cause)),
            }
        }
    }
    let [stdout, stderr] = texts;
    let mut pause = Duration::from_micros(50);
    loop {
        if let Some(status) = child.try_wait().transpose() {
            return Ok(status.map(|status| Output { status, stdout, stderr }));
        }
        stop.check()?;
        std::thread::sleep(pause);
        pause = (2 * pause).min(Duration::from_millis(GLANCE as u64));
    }
}

/// Asks a child's process group to end, waits for it briefly, and then kills what is left.
pub fn end_group(child: u32) {
    let (child, asked) = (child as libc::pid_t, Instant::now());
    // SAFETY: the calls take plain numbers, and `waitpid` allows a null status.
    unsafe {
        libc::kill(-child, libc::SIGTERM);
        while asked.elapsed() < GRACE {
            let is_reaped = libc::waitpid(child, std::ptr::null_mut(), libc::WNOHANG) != 0;
            if is_reaped && (libc::kill(-child, 0) != 0 || has_only_zombies(child)) {
                return;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        libc::kill(-child, libc::SIGKILL);
        libc::waitpid(child, std::ptr::null_mut(), 0);
    }
}

/// Whether all processes of a group are known to have ended. In a container, nothing may ever reap them.
fn has_only_zombies(group: libc::pid_t) -> bool {
    let is_running = |entry: std::fs::DirEntry| {
        // After the name in parentheses come the state, the parent and the group.
        let line = std::fs::read_to_string(entry.path().join("stat")).unwrap_or_default();
        let fields: Vec<&str> = line.rsplit(") ").next().unwrap_or_default().split(' ').take(3).collect();
        matches!(fields[..], [state, _, own] if state != "Z" && own.parse() == Ok(group))
    };
    cfg!(target_os = "linux")
        && std::fs::read_dir("/proc").is_ok_and(|entries| !entries.flatten().any(is_running))
}

pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// Gives this thread, and the threads and children that it starts, a third of their share of a busy core,
/// so many `times` over. Only Linux keeps a priority for each thread.
pub fn lower_priority(times: u8) {
    if cfg!(target_os = "linux") {
        // SAFETY: the call takes a plain number.
        unsafe { libc::nice(5 * libc::c_int::from(times)) };
    }
}
