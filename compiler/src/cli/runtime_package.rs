//! The runtime as a package that builds on its own, with the dependencies it was tested with.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use demolog_runtime::bundle;
use toml::{Table, Value};

macro_rules! workspace_file {
    ($name:literal) => {
        include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/",
            env!("DEMOLOG_WORKSPACE"),
            "/",
            $name
        ))
    };
}

/// Each file, by its path in the package.
#[derive(Hash)]
pub(super) struct RuntimePackage(Vec<(PathBuf, Vec<u8>)>);

impl RuntimePackage {
    pub fn new() -> Result<RuntimePackage> {
        let sources = bundle::files().into_iter().map(|(path, content)| (path, content.to_vec()));
        let mut files: Vec<_> = sources.collect();
        files.push(("Cargo.toml".into(), manifest()?.to_string().into()));
        // Cargo drops the packages that the runtime does not need, and keeps the others' versions.
        files.push(("Cargo.lock".into(), workspace_file!("Cargo.lock").into()));
        Ok(RuntimePackage(files))
    }

    /// Writes the files. Another build may be doing the same, so none is overwritten.
    pub fn unpack(&self, directory: &Path) -> Result<()> {
        for (name, content) in &self.0 {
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
}

/// What the runtime's manifest says of its library, with all that it inherits.
fn manifest() -> Result<Table> {
    let mut manifest: Table = bundle::MANIFEST.parse()?;
    manifest
        .retain(|key, _| matches!(key, "package" | "lib" | "features" | "dependencies" | "target"));

    let mut root: Table = workspace_file!("Cargo.toml").parse()?;
    let mut workspace = root.remove("workspace").unwrap_or_else(|| Table::new().into());
    if let Value::Table(workspace) = &mut workspace {
        workspace.retain(|key, _| matches!(key, "package" | "dependencies"));
    }
    manifest.insert("workspace".into(), workspace);
    Ok(manifest)
}
