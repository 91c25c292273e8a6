//! Running the command in a folder of its own.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const TOCSAT: &str = env!("CARGO_BIN_EXE_tocsat");
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(120);

/// The path of a file of the project.
pub fn project_file(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Where an installed tool is.
pub fn which(name: &str) -> PathBuf {
    let folders = std::env::var_os("PATH").unwrap();
    let found = std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file());
    found.unwrap_or_else(|| panic!("{name} is not installed"))
}

/// A working directory. Commands in it see no tool but those put in its `bin`, unless it is made `with_tools`.
pub struct Folder {
    root: TempDir,
    sees_tools: bool,
}

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        let root = TempDir::new().unwrap();
        for name in &["bin", "tmp"] {
            std::fs::create_dir(root.path().join(name)).unwrap();
        }
        Folder { root, sees_tools: false }
    }

    pub fn with_tools() -> Folder {
        Folder { sees_tools: true, ..Folder::new() }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Puts a shell script into `bin`.
    pub fn tool(&self, name: &str, script: &str) -> &Folder {
        // A file that this process had open for writing could be busy in a child that another test forks.
        self.write("script", format!("#!/bin/sh\nPATH='{}'\n{script}\n", std::env::var("PATH").unwrap()));
        assert!(
            Command::new("cp")
                .arg(self.path("script"))
                .arg(self.path("bin").join(name))
                .status()
                .unwrap()
                .success()
        );
        std::fs::set_permissions(self.path("bin").join(name), std::fs::Permissions::from_mode(0o755))
            .unwrap();
        self
    }

    /// The names in a subfolder, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path("")).env("TMPDIR", self.path("tmp"));
        if !self.sees_tools {
            command.env("PATH", self.path("bin"));
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run_program(&self, program: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let mut child =
            self.command(program, arguments).spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
        // A command may fail before it reads.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        // A command that hangs is stopped, so that its test fails rather than the whole run.
        let (done, waiting) = std::sync::mpsc::channel::<()>();
        let id = child.id().to_string();
        std::thread::spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                Command::new("kill").arg(id).status().unwrap();
            }
        });
        let output = child.wait_with_output().unwrap();
        drop(done);
        Outcome::of(output)
    }

    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        self.run_program(TOCSAT, arguments, input)
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.pipe(arguments, "")
    }
}

impl Outcome {
    pub fn of(output: std::process::Output) -> Outcome {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// Standard output, after checking the exit status.
    #[track_caller]
    pub fn ends_with(&self, status: i32) -> &str {
        assert_eq!(self.status, status, "{self:?}");
        &self.out
    }

    /// Checks for a failure with this status and message, and no result.
    #[track_caller]
    pub fn fails(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message) && self.out.is_empty(), "{self:?}");
    }

    /// The lines after each `Answer:`, sorted, each with its words sorted.
    pub fn answers(&self) -> Vec<String> {
        let lines: Vec<&str> = self.out.lines().collect();
        let sorted = |line: &str| {
            let mut words: Vec<&str> = line.split(' ').collect();
            words.sort_unstable();
            words.join(" ")
        };
        let mut answers: Vec<String> =
            lines.windows(2).filter(|two| two[0].starts_with("Answer:")).map(|two| sorted(two[1])).collect();
        answers.sort();
        answers
    }
}

/// `pigeons` pigeons in one hole fewer, written so that only search can refute it.
pub fn hard_program(pigeons: usize) -> String {
    let mut text = "{relax}.\n".to_owned();
    for p in 0..pigeons {
        let holes: Vec<String> = (1..pigeons).map(|h| format!("x({p},{h})")).collect();
        text += &format!("{{{}}}. :- not relax, not {}.\n", holes.join("; "), holes.join(", not "));
        text.extend((0..p).flat_map(|q| (1..pigeons).map(move |h| format!(":- x({p},{h}), x({q},{h}).\n"))));
    }
    text
}
