//! Where a grounder's output and messages come from.

use std::io;
use std::process::{Command, ExitStatus, Stdio};

use super::job::Pace;
use crate::error::Result;
use crate::monitor::Stop;
use crate::support::process::Running;

pub(super) enum Link {
    Process(Running),
    /// All that a [resident](super::resident) grounder has written for a program that it could ground.
    Done([Vec<u8>; 2]),
}

impl Link {
    pub fn start(mut command: Command, pace: Pace, stop: &Stop) -> Result<io::Result<Link>> {
        stop.check()?;
        let running = Running::start(command.stdin(Stdio::piped()));
        if let (Ok(running), Pace::Own) = (&running, pace) {
            running.pipes.keep_short();
        }
        Ok(running.map(Link::Process))
    }

    /// The output and the messages that have come and are not yet taken.
    pub fn texts(&mut self) -> &mut [Vec<u8>; 2] {
        match self {
            Link::Process(running) => &mut running.pipes.texts,
            Link::Done(texts) => texts,
        }
    }

    pub fn process(&mut self) -> Option<&mut Running> {
        if let Link::Process(running) = self { Some(running) } else { None }
    }

    /// Waits a moment for more. Returns `false` once nothing more can come.
    pub fn read(&mut self) -> io::Result<bool> {
        self.process().map_or(Ok(false), |running| running.pipes.read())
    }

    pub fn finish(&mut self, stop: &Stop) -> Result<io::Result<ExitStatus>> {
        self.process().map_or(Ok(Ok(ExitStatus::default())), |running| running.finish(stop))
    }
}
