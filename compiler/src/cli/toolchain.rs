//! Builds an executable from generated Rust.
//!
//! The runtime's sources are part of this binary. The first build unpacks them into a cache and
//! has cargo compile them; every build then calls rustc on the program alone, unless the cache
//! has the executable of that very program.

use std::env;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use etcetera::BaseStrategy;

use super::process::{Interrupted, catch_interrupts, run};
use super::progress::with_progress;
use super::runtime_package::RuntimePackage;
use crate::cache::{self, Cache};

const RUNTIME_LIBRARY: &str = "libdemolog_runtime.rlib";

/// Each takes a few megabytes.
const KEPT_EXECUTABLES: usize = 32;

/// All that shapes the compiled runtime. On cargo's command line, these outrank the user's
/// variables and configuration files, which still say where crates come from.
const CARGO_SETTINGS: &[&str] = &[
    "build.build-dir='target'",
    "profile.release.opt-level=3",
    "profile.release.codegen-units=1",
    "profile.release.panic='abort'",
    "profile.release.lto=false",
    "profile.release.debug=false",
    "profile.release.debug-assertions=false",
    "profile.release.overflow-checks=false",
    "profile.release.package.demolog-runtime.opt-level=3",
    "profile.release.package.'*'.opt-level=2",
    "profile.release.package.'*'.codegen-units=16",
];

/// Set to nothing, these turn off their counterparts in configuration files too.
const BLANKED_VARIABLES: [&str; 3] =
    ["CARGO_ENCODED_RUSTFLAGS", "RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"];

/// Compiles `rust`, which has a `main` and names the runtime `demolog_runtime`, to `output`.
pub(super) fn build(rust: &str, output: &Path) -> Result<()> {
    let unwritable = || format!("cannot write {}", output.display());
    // Better to hear of this before the long steps.
    tempfile::tempfile_in(directory_of(output)).with_context(unwritable)?;
    catch_interrupts()?;

    let toolchain = Toolchain::find()?;
    let runtime = toolchain.compiled_runtime()?;

    let flags = env::var("DEMOLOG_RUSTFLAGS").unwrap_or_default();
    let executables =
        Cache { directory: toolchain.cache.join("executables"), capacity: KEPT_EXECUTABLES };
    let key = (rust, &runtime, &flags);
    let executable = match executables.get(&key) {
        Some(kept) => kept,
        None => {
            let built = toolchain.compile(rust, &runtime, &flags)?;
            executables.put(&key, &built);
            built
        }
    };
    install(&executable, output).with_context(unwritable)
}

struct Toolchain {
    /// Tools run here, where no toolchain file of the user's project applies.
    cache: PathBuf,
    /// The one compiler of both the runtime and the program.
    rustc: PathBuf,
    /// What `rustc -vV` prints.
    version: String,
    host: String,
}

impl Toolchain {
    fn find() -> Result<Toolchain> {
        let cache = cache_directory()?;
        fs::create_dir_all(&cache).with_context(|| unusable(&cache))?;
        run(Command::new("cargo").current_dir(&cache).arg("--version"))?;

        let rustc = match path_variable("RUSTC") {
            Some(path) if path.components().count() > 1 => std::path::absolute(path)?,
            name => name.unwrap_or_else(|| "rustc".into()),
        };
        let version = run(Command::new(&rustc).current_dir(&cache).arg("-vV"))?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: "));
        let host = host.with_context(|| format!("{} names no host", rustc.display()))?.to_owned();
        Ok(Toolchain { cache, rustc, version, host })
    }

    /// The directory that holds the runtime's library, for this version of it and of rustc.
    fn compiled_runtime(&self) -> Result<PathBuf> {
        let package = RuntimePackage::new()?;
        let key = cache::hash(&(&self.rustc, &self.version, CARGO_SETTINGS, &package));
        let directory = self.cache.join(format!("runtime-{key:016x}"));
        let libraries = directory.join("target").join(&self.host).join("release");
        if directory.join("complete").exists() && libraries.join(RUNTIME_LIBRARY).exists() {
            return Ok(libraries);
        }

        package.unpack(&directory).with_context(|| unusable(&self.cache))?;
        with_progress("Compiling the runtime, once", || self.build_package(&directory))?;
        File::create(directory.join("complete")).with_context(|| unusable(&self.cache))?;
        Ok(libraries)
    }

    fn build_package(&self, directory: &Path) -> Result<String> {
        // Installing demolog fetched the dependencies, so the network is seldom needed.
        match run(self.cargo_build(directory).arg("--offline")) {
            Err(error) if !error.is::<Interrupted>() => run(&mut self.cargo_build(directory)),
            outcome => outcome,
        }
    }

    fn cargo_build(&self, directory: &Path) -> Command {
        let mut cargo = Command::new("cargo");
        cargo.current_dir(directory).env("RUSTC", &self.rustc).env("CARGO_INCREMENTAL", "0");
        cargo.envs(BLANKED_VARIABLES.map(|name| (name, "")));
        cargo.args(["build", "--release", "--features=runner", "--target-dir=target"]);
        cargo.args(["--target", &self.host]);
        cargo.args(CARGO_SETTINGS.iter().flat_map(|setting| ["--config", setting]));
        cargo
    }

    /// The executable of a program, compiled with these extra flags.
    fn compile(&self, rust: &str, libraries: &Path, flags: &str) -> Result<Vec<u8>> {
        let directory = tempfile::Builder::new().prefix("demolog-").tempdir();
        let directory = directory.context("cannot make a temporary directory")?;
        let scratch = &std::path::absolute(directory.path())?;
        let source = scratch.join("program.rs");
        fs::write(&source, rust).with_context(|| format!("cannot write {}", source.display()))?;

        let mut rustc = Command::new(&self.rustc);
        rustc.current_dir(libraries).arg("-Ldependency=deps");
        rustc.args(["--edition=2024", "-Copt-level=3", "-Cpanic=abort", "-Cstrip=debuginfo"]);
        rustc.arg(format!("--extern=demolog_runtime={RUNTIME_LIBRARY}"));
        rustc.args(flags.split_whitespace());
        rustc.arg("--out-dir").arg(scratch).arg(&source);
        with_progress("Compiling the program", || run(&mut rustc))?;
        let executable = source.with_extension(env::consts::EXE_EXTENSION);
        fs::read(&executable).with_context(|| format!("cannot read {}", executable.display()))
    }
}

/// Writes to the output's file system first, so that a rename replaces the output whole.
fn install(executable: &[u8], output: &Path) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    // As a linker does, this leaves the rest to the user's mask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o777));
    let mut copy = builder.prefix(".demolog-").tempfile_in(directory_of(output))?;
    copy.write_all(executable)?;
    Ok(copy.into_temp_path().persist(output)?)
}

fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

fn cache_directory() -> Result<PathBuf> {
    let directory = match path_variable("DEMOLOG_CACHE") {
        Some(chosen) => chosen,
        None => etcetera::choose_base_strategy()
            .context("there is no home directory: set DEMOLOG_CACHE")?
            .cache_dir()
            .join("demolog"),
    };
    Ok(std::path::absolute(directory)?)
}

fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn unusable(cache: &Path) -> String {
    format!("cannot use the cache {}; set DEMOLOG_CACHE to another", cache.display())
}
