//! Runs cargo and rustc, so that Ctrl-C stops them and still lets this process clean up.

use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};

/// The status that shells give a command that Ctrl-C has ended.
pub(super) const INTERRUPTED: u8 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The user pressed Ctrl-C.
#[derive(Debug)]
pub(super) struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

/// From now on, Ctrl-C makes [`run`] give [`Interrupted`] instead of ending the process.
pub(super) fn catch_interrupts() -> Result<()> {
    Ok(ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))?)
}

/// Runs a tool to its end, and gives what it printed.
pub(super) fn run(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    // A pipe would fill up while nothing reads it.
    let unusable = || format!("cannot make a file in {}", std::env::temp_dir().display());
    let file = || tempfile::tempfile().with_context(unusable);
    let (output, errors) = (file()?, file()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);

    let child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!(
            "{name} is not on the PATH. `demolog build` needs cargo and rustc: install Rust, \
             or use `demolog run`, which needs neither"
        ),
        _ => anyhow!("cannot run {name}: {error}"),
    })?;
    if !wait(child)?.success() {
        bail!("{name} failed:\n{}", text_of(errors)?.trim_end());
    }
    Ok(text_of(output)?)
}

fn wait(mut child: Child) -> Result<ExitStatus> {
    loop {
        let status = child.try_wait()?;
        // This also gives the handler time to hear of a Ctrl-C that has ended the child.
        std::thread::sleep(Duration::from_millis(5));
        if IS_INTERRUPTED.load(Ordering::Relaxed) {
            child.kill()?;
            child.wait()?;
            bail!(Interrupted);
        }
        if let Some(status) = status {
            return Ok(status);
        }
    }
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
