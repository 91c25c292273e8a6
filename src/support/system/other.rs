//! Child processes where there are no Unix signals. A child sees a stop token there only when it writes.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ChildStdout, Command};
use std::thread::{self, JoinHandle};

pub fn isolate(_: &mut Command) {}

/// The standard output and error of a child. The messages come only at the end.
pub struct Pipes {
    output: Option<ChildStdout>,
    messages: Option<JoinHandle<io::Result<Vec<u8>>>>,
    pub texts: [Vec<u8>; 2],
}

impl Pipes {
    pub fn of(child: &mut Child) -> Pipes {
        let messages = child.stderr.take().map(|mut pipe| {
            thread::spawn(move || {
                let mut text = Vec::new();
                pipe.read_to_end(&mut text).map(|_| text)
            })
        });
        Pipes { output: child.stdout.take(), messages, texts: Default::default() }
    }

    pub fn keep_short(&self) {}

    pub fn read(&mut self) -> io::Result<bool> {
        let mut buffer = [0; 1 << 14];
        let length = self.output.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer))?;
        self.texts[0].extend_from_slice(&buffer[..length]);
        if let Some(Ok(text)) = self.messages.take_if(|_| length == 0).map(JoinHandle::join) {
            self.texts[1] = text?;
        }
        Ok(length > 0)
    }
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
