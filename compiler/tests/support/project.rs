//! A directory of files in which the command runs.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const DEMOLOG: &str = env!("CARGO_BIN_EXE_demolog");

pub struct Project(pub TempDir);

/// The exit status, standard output and standard error.
pub type Outcome = (i32, String, String);

impl Project {
    pub fn of(files: &[(&str, &str)]) -> Project {
        let directory = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(directory.path().join(name), text).unwrap();
        }
        Project(directory)
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.0.path().join(program));
        command.args(arguments).current_dir(self.0.path());
        command.env("DEMOLOG_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn demolog(&self, arguments: &[&str]) -> Outcome {
        finish(&mut self.command(DEMOLOG, arguments), "")
    }
}

pub fn finish(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}
