//! This crate's own sources, from which `demolog build` compiles it on any machine.

use std::path::Path;

use include_dir::{Dir, DirEntry, include_dir};

/// This crate's manifest. In a checkout it inherits from the workspace's.
pub const MANIFEST: &str = include_str!("../Cargo.toml");

static DIRECTORIES: [(&str, Dir<'_>); 2] = [
    ("src", include_dir!("$CARGO_MANIFEST_DIR/src")),
    ("library", include_dir!("$CARGO_MANIFEST_DIR/library")),
];

/// Each file, by its path in the package.
pub fn files() -> Vec<(std::path::PathBuf, &'static [u8])> {
    let mut files = vec![("build.rs".into(), &include_bytes!("../build.rs")[..])];
    for (root, directory) in &DIRECTORIES {
        let mut entries: Vec<&DirEntry<'_>> = directory.entries().iter().collect();
        while let Some(entry) = entries.pop() {
            entries.extend(entry.children());
            files.extend(
                entry.as_file().map(|file| (Path::new(root).join(file.path()), file.contents())),
            );
        }
    }
    files
}
