//! Builds an executable from generated Rust.
//!
//! The runtime's sources are part of this binary. The first build unpacks them into a cache and
//! has cargo compile them. The [library's crate](crate::library) is kept there too. Every build then
//! calls rustc on the program alone, unless the cache has the executable of that very program.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use demolog_runtime::source::Source;
use etcetera::BaseStrategy;

use super::process::{Interrupted, catch_interrupts, run};
use super::progress::with_progress;
use super::runtime_package::RuntimePackage;
use crate::cache::{self, Cache};
use crate::emit::Base;
use crate::residual::Residual;
use crate::{library, pipeline};

const RUNTIME_LIBRARY: &str = "libdemolog_runtime.rlib";

/// Each takes a few megabytes.
const KEPT_EXECUTABLES: usize = 32;
/// A smaller program, in bytes, costs less to optimize whole than in parts that are then joined.
const LARGEST_SINGLE_UNIT: usize = 300_000;
/// Two files for each set of general libraries.
const KEPT_LIBRARY_FILES: usize = 64;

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

/// Compiles the residual program of a source to `output`.
pub(super) fn build(source: &Source, residual: &Residual, output: &Path) -> Result<()> {
    let unwritable = || format!("cannot write {}", output.display());
    // Better to hear of this before the long steps.
    tempfile::tempfile_in(directory_of(output)).with_context(unwritable)?;
    catch_interrupts()?;

    let toolchain = Toolchain::find()?;
    let runtime = toolchain.compiled_runtime()?;

    let part = library::general_part(source, residual);
    let (library, base) = toolchain.compiled_library(&part, &runtime)?;
    let generate = || pipeline::file_text(pipeline::executable(source, residual, base));
    let rust = &with_progress("Generating Rust", generate);

    let flags = env::var("DEMOLOG_RUSTFLAGS").unwrap_or_default();
    let executables =
        Cache { directory: toolchain.cache.join("executables"), capacity: KEPT_EXECUTABLES };
    let key = (rust, &runtime, &flags, library::fingerprint(&part));
    let executable = match executables.get(&key) {
        Some(kept) => kept,
        None => {
            let built = toolchain.compile(rust, &runtime, &library, &flags)?;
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

    /// The rlib of the library's crate for a general part, and the numbers that it takes.
    fn compiled_library(&self, part: &Source, runtime: &Path) -> Result<(Vec<u8>, Base)> {
        let kept = Cache { directory: self.cache.join("libraries"), capacity: KEPT_LIBRARY_FILES };
        let [rlib_key, base_key] =
            ["rlib", "base"].map(|file| (file, library::fingerprint(part), runtime));
        let base = kept.get(&base_key).and_then(|bytes| Base::from_bytes(&bytes));
        if let Some(found) = kept.get(&rlib_key).zip(base) {
            return Ok(found);
        }

        with_progress("Compiling the library, once", || {
            let (items, base) = pipeline::library(part);
            let scratch = scratch_directory()?;
            let mut rustc = self.rustc(&pipeline::file_text(items), scratch.path(), runtime)?;
            rustc.args(["--crate-type=rlib", "--crate-name=demolog_library"]);
            run(&mut rustc)?;

            let rlib = read(&scratch.path().join("libdemolog_library.rlib"))?;
            kept.put(&rlib_key, &rlib);
            kept.put(&base_key, &base.to_bytes());
            Ok((rlib, base))
        })
    }

    /// The executable of a program, compiled with the library's rlib and these extra flags.
    fn compile(&self, rust: &str, runtime: &Path, library: &[u8], flags: &str) -> Result<Vec<u8>> {
        let scratch = scratch_directory()?;
        let rlib = scratch.path().join("libdemolog_library.rlib");
        write(&rlib, library)?;

        let mut rustc = self.rustc(rust, scratch.path(), runtime)?;
        let mut dependency = OsString::from("--extern=demolog_library=");
        dependency.push(rlib);
        rustc.arg(dependency).args(flags.split_whitespace());
        with_progress("Compiling the program", || run(&mut rustc))?;
        read(&scratch.path().join("program").with_extension(env::consts::EXE_EXTENSION))
    }

    /// A command that compiles `rust` against the runtime, in the directory `scratch`.
    fn rustc(&self, rust: &str, scratch: &Path, runtime: &Path) -> Result<Command> {
        let source = scratch.join("program.rs");
        write(&source, rust.as_bytes())?;

        let mut rustc = Command::new(&self.rustc);
        rustc.current_dir(runtime).args(["-Ldependency=deps", "-Ldependency=.", "--edition=2024"]);
        rustc.args(["-Copt-level=3", "-Cpanic=abort", "-Cstrip=debuginfo"]);
        if rust.len() < LARGEST_SINGLE_UNIT {
            rustc.arg("-Ccodegen-units=1");
        }
        rustc.arg(format!("--extern=demolog_runtime={RUNTIME_LIBRARY}"));
        rustc.arg("--out-dir").arg(scratch).arg(source);
        Ok(rustc)
    }
}

/// It has an absolute path, since rustc runs elsewhere.
fn scratch_directory() -> Result<tempfile::TempDir> {
    let parent = std::path::absolute(env::temp_dir());
    let made =
        parent.and_then(|parent| tempfile::Builder::new().prefix("demolog-").tempdir_in(parent));
    made.context("cannot make a temporary directory")
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

fn write(path: &Path, content: &[u8]) -> Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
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
