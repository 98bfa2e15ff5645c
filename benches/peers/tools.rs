//! Building and running programs with demolog and with its peers.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{Run, run};

pub struct Tools {
    demolog: PathBuf,
    scratch: PathBuf,
    /// The programs to measure. Empty means all.
    wanted: Vec<String>,
}

/// A path in the checkout.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn command<A: AsRef<OsStr>>(
    program: impl AsRef<OsStr>,
    arguments: impl IntoIterator<Item = A>,
) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command
}

/// Asks a built executable a query.
pub fn query(executable: &Path, goal: &str) -> Command {
    command(executable, ["-q", goal])
}

/// Runs `goal` on `swipl -O`.
pub fn swipl(file: &Path, goal: &str) -> Command {
    let mut swipl =
        command("swipl", ["-O", "-q", "--no-packs", "-f", "none", "-g", goal, "-t", "halt"]);
    swipl.arg(file);
    swipl
}

impl Tools {
    /// Builds the `demolog` command, and has it compile its runtime.
    pub fn new(wanted: Vec<String>) -> Result<Tools> {
        let built =
            command(env!("CARGO"), ["build", "--quiet", "--release", "--package=demolog-compiler"])
                .status()?;
        ensure!(built.success(), "cannot build demolog");
        let scratch = PathBuf::from(env!("CARGO_TARGET_TMPDIR"));
        let demolog = scratch.with_file_name("release").join("demolog");
        let tools = Tools { demolog, scratch: scratch.join("peers"), wanted };
        std::fs::create_dir_all(&tools.scratch)?;
        tools.build(&tools.write("empty.pl", "ready.")?, "empty", &[])?;
        Ok(tools)
    }

    pub fn wants(&self, program: &str) -> bool {
        self.wanted.is_empty() || self.wanted.iter().any(|wanted| wanted == program)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.path(name);
        std::fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    pub fn demolog(&self, subcommand: &str, file: &Path, flags: &[&str]) -> Command {
        let mut demolog = command(&self.demolog, [subcommand]);
        demolog.arg(file).args(flags);
        demolog
    }

    /// `demolog build`. Gives the executable, and what building it took.
    pub fn timed_build(&self, file: &Path, name: &str, flags: &[&str]) -> Result<(PathBuf, Run)> {
        let executable = self.path(name);
        let mut build = self.demolog("build", file, flags);
        // A flag that is new each time keeps the cache of executables out of the measurement.
        let now = std::time::UNIX_EPOCH.elapsed()?.as_nanos();
        build.env("DEMOLOG_RUSTFLAGS", format!("--cfg=build_{now}"));
        let cost = run(build.arg("-o").arg(&executable))?;
        Ok((executable, cost))
    }

    pub fn build(&self, file: &Path, name: &str, flags: &[&str]) -> Result<PathBuf> {
        let executable = self.path(name);
        run(self.demolog("build", file, flags).arg("-o").arg(&executable))?;
        Ok(executable)
    }

    /// Compiles `text` with gplc. The executable reads a goal from its first argument.
    pub fn gplc(&self, text: &str, name: &str) -> Result<PathBuf> {
        let main = ":- initialization((argument_value(1, Text), read_term_from_atom(Text, Goal, [end_of_term(eof)]), Goal, halt ; halt(1))).";
        let (source, executable) = (
            self.write(&format!("{name}-gplc.pl"), &format!("{text}\n{main}\n"))?,
            self.path(&format!("{name}-gplc")),
        );
        run(command("gplc", ["--no-top-level", "-o"]).arg(&executable).arg(source))?;
        Ok(executable)
    }
}
