//! Builds an executable from generated Rust.
//!
//! The runtime's sources are part of this binary. The first build unpacks them into a cache and
//! has cargo compile them; every build then calls rustc on the program alone.

use std::env;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};
use demolog_runtime::sources::{MANIFEST, files};

use super::progress::with_progress;

const RUNTIME_LIBRARY: &str = "target/release/libdemolog_runtime.rlib";

/// Compiles `rust`, which has a `main` and names the runtime `demolog_runtime`, to `output`.
pub(super) fn build(rust: &str, output: &Path) -> Result<()> {
    let beside =
        output.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref());
    // On the output's file system, so that a rename replaces it whole.
    let scratch = tempfile::Builder::new().prefix(".demolog-").tempdir_in(beside);
    let scratch = scratch.with_context(|| format!("cannot write {}", output.display()))?;
    let directory = std::path::absolute(scratch.path())?;
    let runtime = compiled_runtime()?;
    fs::write(directory.join("program.rs"), rust)?;

    let mut rustc = tool("rustc", &runtime);
    rustc.args(["--edition=2024", "-Copt-level=3", "-Cpanic=abort", "-Cstrip=debuginfo"]);
    rustc.args(["-Ldependency=target/release/deps", "--extern"]);
    rustc.arg(format!("demolog_runtime={RUNTIME_LIBRARY}"));
    rustc.args(env::var("DEMOLOG_RUSTFLAGS").unwrap_or_default().split_whitespace());
    rustc.arg("--out-dir").arg(&directory).arg(directory.join("program.rs"));
    with_progress("Compiling the program", || run(&mut rustc))?;

    let built = directory.join("program").with_extension(env::consts::EXE_EXTENSION);
    fs::rename(built, output).with_context(|| format!("cannot write {}", output.display()))
}

/// The directory in which the runtime is compiled, for this version of it and of rustc.
fn compiled_runtime() -> Result<PathBuf> {
    let cache = cache_directory()?;
    let unusable =
        || format!("cannot use the cache {}; set DEMOLOG_CACHE to another", cache.display());
    fs::create_dir_all(&cache).with_context(unusable)?;
    run(tool("cargo", &cache).arg("--version"))?;
    let mut hasher = DefaultHasher::new();
    (run(tool("rustc", &cache).arg("-vV"))?, MANIFEST, files()).hash(&mut hasher);
    let directory = cache.join(format!("runtime-{:016x}", hasher.finish()));
    if directory.join("complete").exists() && directory.join(RUNTIME_LIBRARY).exists() {
        return Ok(directory);
    }

    unpack(&directory).with_context(unusable)?;
    let cargo = |extra: &[&str]| {
        let mut cargo = tool("cargo", &directory);
        cargo.env_remove("CARGO_BUILD_TARGET").env_remove("CARGO_BUILD_BUILD_DIR");
        run(cargo.args(["build", "--release", "--target-dir=target"]).args(extra))
    };
    // Installing demolog fetched the dependencies, so the network is seldom needed.
    with_progress("Compiling the runtime, once", || cargo(&["--offline"]).or_else(|_| cargo(&[])))?;
    File::create(directory.join("complete")).with_context(unusable)?;
    Ok(directory)
}

/// Writes the runtime's package. Another build may be doing the same, so no file is overwritten.
fn unpack(directory: &Path) -> Result<()> {
    for (name, content) in files().into_iter().chain([("Cargo.toml".into(), MANIFEST.as_bytes())]) {
        let path = directory.join(name);
        let parent = path.parent().unwrap_or(directory);
        fs::create_dir_all(parent)?;
        let mut file = tempfile::NamedTempFile::new_in(parent)?;
        file.write_all(content)?;
        match file.persist_noclobber(&path) {
            Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => bail!(failure),
            _ => {}
        }
    }
    Ok(())
}

fn cache_directory() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || {
        let home = || env::home_dir().map(|home| home.join(".cache"));
        Some(
            variable("XDG_CACHE_HOME")
                .or_else(|| variable("LOCALAPPDATA"))
                .or_else(home)?
                .join("demolog"),
        )
    };
    let directory = variable("DEMOLOG_CACHE").or_else(shared);
    Ok(std::path::absolute(directory.context("there is no home directory: set DEMOLOG_CACHE")?)?)
}

/// Cargo or rustc, run where no toolchain file of the user's project applies.
fn tool(name: &str, directory: &Path) -> Command {
    let mut command = Command::new(name);
    command.current_dir(directory);
    command
}

/// Runs a tool to its end, and gives what it printed.
fn run(command: &mut Command) -> Result<Vec<u8>> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!(
            "{name} is not on the PATH. `demolog build` needs cargo and rustc: install Rust, \
             or use `demolog run`, which needs neither"
        ),
        _ => anyhow!("cannot run {name}: {error}"),
    })?;
    if !output.status.success() {
        bail!("{name} failed:\n{}", String::from_utf8_lossy(&output.stderr).trim_end());
    }
    Ok(output.stdout)
}
