//! Child processes on Windows, which has no signals and cannot poll a pipe.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

/// How often a waiting thread looks whether it is to stop.
const GLANCE: Duration = Duration::from_millis(10);

/// Which of the two pipes, and what has come from it.
type Piece = (usize, io::Result<Vec<u8>>);

pub fn isolate(_: &mut Command) {}

/// The standard output and error of a child, and what has come from each. A thread waits on each pipe.
pub struct Pipes {
    pieces: Receiver<Piece>,
    pub texts: [Vec<u8>; 2],
}

impl Pipes {
    pub fn of(child: &mut Child) -> Pipes {
        // With no room in the channel, the child can write little more than has been read.
        let (sender, pieces) = mpsc::sync_channel(0);
        forward(child.stdout.take(), 0, sender.clone());
        forward(child.stderr.take(), 1, sender);
        Pipes { pieces, texts: Default::default() }
    }

    pub fn keep_short(&self) {}

    /// Waits a moment for more. Returns `false` once both pipes have ended.
    pub fn read(&mut self) -> io::Result<bool> {
        match self.pieces.recv_timeout(GLANCE) {
            Ok((place, piece)) => self.texts[place].extend(piece?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(false),
        }
        Ok(true)
    }
}

/// Starts a thread that ends with the pipe, or once nobody listens.
fn forward(pipe: Option<impl Read + Send + 'static>, place: usize, sender: SyncSender<Piece>) {
    let Some(mut pipe) = pipe else { return };
    std::thread::spawn(move || {
        let mut buffer = [0; 1 << 14];
        loop {
            let piece = pipe.read(&mut buffer).map(|length| buffer[..length].to_vec());
            let is_last = piece.as_ref().map_or(true, Vec::is_empty);
            if sender.send((place, piece)).is_err() || is_last {
                return;
            }
        }
    });
}

pub fn end_group(child: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &child.to_string()]).output();
}

pub fn is_executable(path: &Path) -> bool {
    path.is_file()
}

pub fn lower_priority(_: u8) {}

pub fn memory_left() -> Option<u64> {
    None
}

pub fn link_to_folder(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use std::process::Stdio;

    use super::*;

    #[test]
    fn a_silent_child_blocks_no_read_and_its_messages_come_before_it_ends() {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "echo early >&2; read line; printf '%50000s' late"]);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut pipes = Pipes::of(&mut child);
        while pipes.texts[1] != b"early\n" {
            assert!(pipes.read().unwrap());
        }
        assert!(pipes.read().unwrap() && pipes.texts[0].is_empty());
        child.stdin = None;
        while pipes.read().unwrap() {}
        assert!(child.wait().unwrap().success());
        assert!(pipes.texts[0].len() == 50_000 && pipes.texts[0].ends_with(b" late"));
    }
}
