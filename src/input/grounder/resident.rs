//! A grounder that stays running between programs, since Python takes far longer to start than a small one to ground.
//!
//! Only its successes count. After anything else the program goes to a grounder of its own, which tells what is wrong.

use std::io::{self, Write};
use std::process::{ChildStdin, Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::error::Result;
use crate::monitor::Stop;
use crate::support::{process, system};

const SCRIPT: &str = include_str!("resident.py");
/// How long one that is told to end is waited for.
const GRACE: Duration = Duration::from_secs(1);

/// It is never waited for, since a fork may have copied it while it was locked.
static IDLE: Mutex<Vec<Resident>> = Mutex::new(Vec::new());

struct Resident {
    input: ChildStdin,
    pipes: system::Pipes,
    /// The process that started it. A fork of that must leave it alone.
    client: u32,
}

/// The output and the messages for these arguments, with the `CLINGOPATH` of `command`.
pub(super) fn ground(arguments: &[&str], command: &Command, stop: &Stop) -> Result<Option<[Vec<u8>; 2]>> {
    let Some(request) = request(arguments, command) else { return Ok(None) };
    let Some(mut resident) = Resident::idle().or_else(Resident::start) else { return Ok(None) };
    if resident.input.write_all(request.as_bytes()).is_err() {
        return Ok(None);
    }
    while resident.pipes.texts[0].pop_if(|last| *last == 0).is_none() {
        if let Err(error) = stop.check() {
            resident.end();
            return Err(error);
        }
        if !resident.pipes.read().unwrap_or(false) {
            return Ok(None);
        }
    }
    let texts = std::mem::take(&mut resident.pipes.texts);
    if let Ok(mut idle) = IDLE.try_lock() {
        idle.push(resident);
    }
    Ok(Some(texts))
}

/// `None` if a path is not Unicode.
fn request(arguments: &[&str], command: &Command) -> Option<String> {
    let search_path = command.get_envs().find(|(name, _)| *name == "CLINGOPATH")?.1?.to_str()?;
    Some(format!("{}\n", json!([std::env::current_dir().ok()?.to_str()?, search_path, arguments])))
}

impl Resident {
    fn idle() -> Option<Resident> {
        let mut idle = IDLE.try_lock().ok()?;
        idle.retain(|resident| resident.client == std::process::id());
        idle.pop()
    }

    fn start() -> Option<Resident> {
        let mut command = process::python().filter(|_| cfg!(unix))?;
        command.args(["-c", SCRIPT]).env_remove("PYTHONUNBUFFERED");
        system::isolate(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()));
        let mut child = command.spawn().ok()?;
        let (input, pipes) = (child.stdin.take(), system::Pipes::of(&mut child));
        // The child leaves the work to a fork of its own, and ends at once.
        let _: io::Result<_> = child.wait();
        Some(Resident { input: input?, pipes, client: std::process::id() })
    }

    fn end(mut self) {
        let (_, asked) = (self.input.write_all(b"\n"), Instant::now());
        while self.pipes.read().unwrap_or(false) && asked.elapsed() < GRACE {
            self.pipes.texts = Default::default();
        }
    }
}
