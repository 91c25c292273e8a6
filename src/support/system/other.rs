//! Child processes where there are no Unix signals. A child cannot be stopped by a token there.

use std::io;
use std::path::Path;
use std::process::{Child, Command, Output};

use crate::error::Result;
use crate::monitor::Stop;

pub fn isolate(_: &mut Command) {}

pub fn collect(child: Child, _: &Stop) -> Result<io::Result<Output>> {
    Ok(child.wait_with_output())
}

pub fn end_group(child: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &child.to_string()]).output();
}

pub fn is_executable(path: &Path) -> bool {
    path.is_file()
}

pub fn lower_priority(_: u8) {}
