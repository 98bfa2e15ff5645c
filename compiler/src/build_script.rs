//! Compiling from a build script.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::pipeline::{self, Diagnostic, Dialect, Options};

/// Compiles Prolog files to a Rust module, in `build.rs`.
///
/// ```no_run
/// demolog_compiler::Build::new().file("rules/grammar.pl").compile("grammar.rs")?;
/// # Ok::<(), demolog_compiler::BuildError>(())
/// ```
///
/// The crate depends on `demolog`, and takes the module in with
/// `mod grammar { include!(concat!(env!("OUT_DIR"), "/grammar.rs")); }`.
#[derive(Clone, Debug, Default)]
pub struct Build {
    files: Vec<PathBuf>,
    entries: Vec<String>,
    dialect: Option<String>,
    is_strict: bool,
    options: Options,
}

impl Build {
    /// A build of no files yet.
    pub fn new() -> Build {
        Build::default()
    }

    /// Adds a source file.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Build {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Adds an entry, as `:- entry(Goal).` does.
    pub fn entry(&mut self, goal: &str) -> &mut Build {
        self.entries.push(goal.to_owned());
        self
    }

    /// Selects a dialect, as `:- expects_dialect(Name).` does: `"swi"` or `"demolog"`.
    pub fn dialect(&mut self, name: &str) -> &mut Build {
        self.dialect = Some(name.to_owned());
        self
    }

    /// Sets whether warnings are errors, here and in what the program loads. At first they are not.
    pub fn strict(&mut self, is_strict: bool) -> &mut Build {
        self.is_strict = is_strict;
        self
    }

    /// Sets whether to run the specializer. At first it does.
    pub fn specialize(&mut self, specialize: bool) -> &mut Build {
        self.options.specialize = specialize;
        self
    }

    /// Writes the module to `output`, which is relative to `OUT_DIR`. Tells cargo of the warnings,
    /// and of every file that was read.
    pub fn compile(&self, output: impl AsRef<Path>) -> Result<(), BuildError> {
        let mut loader = demolog_runtime::builtins::loader();
        if let Some(name) = &self.dialect {
            loader.set_dialect(Dialect::from_name(name).map_err(BuildError)?);
        }
        loader.set_strict(self.is_strict);
        self.files.iter().for_each(|file| loader.file(file));
        self.entries.iter().for_each(|entry| loader.entry(entry));
        let loaded = pipeline::check(loader);
        for path in loaded.texts.iter().filter_map(|text| text.path.as_ref()) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        let (errors, warnings): (Vec<_>, Vec<_>) =
            loaded.diagnostics.iter().partition(|found| found.is_error());
        let warn = |warning: &Diagnostic| {
            println!("cargo::warning={}", warning.summary(&loaded.texts).replace('\n', " "))
        };
        warnings.into_iter().for_each(warn);
        if !errors.is_empty() {
            let lines: Vec<_> = errors.iter().map(|error| error.summary(&loaded.texts)).collect();
            return Err(BuildError(lines.join("\n")));
        }
        let generated = pipeline::rust(&loaded, self.options);
        let output = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default()).join(output);
        std::fs::create_dir_all(output.parent().unwrap_or(&output))
            .and_then(|()| write_whole(&output, pipeline::file_text(generated)))
            .map_err(|error| BuildError(format!("cannot write {}: {error}", output.display())))
    }
}

/// Replaces a file, or leaves it as it was.
pub(crate) fn write_whole(path: &Path, text: impl AsRef<[u8]>) -> io::Result<()> {
    // A device or a pipe must not be replaced, and a link leads to the file that is meant.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, text);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let create = |temporary: &Path| std::fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    file.write_all(text.as_ref())?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// Why a build failed: one `file:line:column: message` for each fault.
pub struct BuildError(String);

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// As `Display`, since this is what a build script's `main` and `unwrap` print.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}
