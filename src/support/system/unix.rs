//! Child processes, priorities and limits on Unix.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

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

/// The standard output and error of a child, and what has come from each.
pub struct Pipes {
    pipes: [Option<File>; 2],
    pub texts: [Vec<u8>; 2],
    buffer: Vec<u8>,
}

impl Pipes {
    pub fn of(child: &mut Child) -> Pipes {
        let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
        Pipes {
            pipes: pipes.map(|pipe| pipe.map(File::from)),
            texts: Default::default(),
            buffer: vec![0; 1 << 16],
        }
    }

    /// Lets the child write little more than has been read.
    pub fn keep_short(&self) {
        #[cfg(target_os = "linux")]
        if let Some(output) = &self.pipes[0] {
            // SAFETY: the call takes plain numbers, and the descriptor is open.
            unsafe { libc::fcntl(output.as_raw_fd(), libc::F_SETPIPE_SZ, 4096) };
        }
    }

    /// Waits a moment for more, and takes all messages so far. Returns `false` once both pipes have ended.
    pub fn read(&mut self) -> io::Result<bool> {
        self.read_once([true, true], GLANCE)?;
        // A pipe holds one buffer, unless the child has made it larger.
        self.read_once([false, true], 0)?;
        Ok(self.pipes.iter().any(Option::is_some))
    }

    fn read_once(&mut self, wanted: [bool; 2], milliseconds: libc::c_int) -> io::Result<()> {
        let mut watched = [0, 1].map(|place| libc::pollfd {
            fd: self.pipes[place].as_ref().filter(|_| wanted[place]).map_or(-1, File::as_raw_fd),
            events: libc::POLLIN,
            revents: 0,
        });
        // SAFETY: the array has the stated length, and a negative descriptor is passed over.
        unsafe { libc::poll(watched.as_mut_ptr(), 2, milliseconds) };
        for place in (0..2).filter(|&place| watched[place].revents != 0) {
            match self.pipes[place].as_mut().map_or(Ok(0), |pipe| pipe.read(&mut self.buffer)) {
                Ok(0) => self.pipes[place] = None,
                Ok(length) => self.texts[place].extend_from_slice(&self.buffer[..length]),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(())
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

/// The bytes that the limits on address space and on data leave, if there is one. Only Linux tells what is in use.
pub fn memory_left() -> Option<u64> {
    let left = |resource, field: usize| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the calls take plain numbers, and one fills in the structure.
        let (status, page) =
            unsafe { (libc::getrlimit(resource, &raw mut limit), libc::sysconf(libc::_SC_PAGESIZE)) };
        if status != 0 || limit.rlim_cur == libc::RLIM_INFINITY {
            return None;
        }
        let pages: u64 =
            std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(field)?.parse().ok()?;
        #[allow(clippy::unnecessary_cast, reason = "the type differs between systems")]
        Some((limit.rlim_cur as u64).saturating_sub(pages * page as u64))
    };
    [left(libc::RLIMIT_AS, 0), left(libc::RLIMIT_DATA, 5)].into_iter().flatten().min()
}

pub fn link_to_folder(folder: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(folder, link)
}
