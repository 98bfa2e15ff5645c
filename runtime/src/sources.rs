//! This crate's own sources, from which `demolog build` compiles it on any machine.

use std::path::Path;

use include_dir::{Dir, DirEntry, include_dir};

/// A manifest that needs no workspace, with the runner on.
pub const MANIFEST: &str = concat!(
    "[package]\nname = \"demolog-runtime\"\nversion = \"",
    env!("CARGO_PKG_VERSION"),
    r#""
edition = "2024"

[workspace]

[features]
default = ["runner"]
runner = []
sources = []

[dependencies]
annotate-snippets = "0.12"
clap = { version = "4", default-features = false, features = ["std", "help", "usage", "error-context"] }
hashbrown = { version = "0.17", default-features = false }
indexmap = "2"
rustc-hash = "2"

[profile.release]
panic = "abort"
codegen-units = 1

[profile.release.package."*"]
opt-level = 2
codegen-units = 16
"#
);

static DIRECTORIES: [(&str, Dir<'_>); 2] = [
    ("src", include_dir!("$CARGO_MANIFEST_DIR/src")),
    ("library", include_dir!("$CARGO_MANIFEST_DIR/library")),
];

/// Each file, by its path in the package.
pub fn files() -> Vec<(std::path::PathBuf, &'static [u8])> {
    let mut files = Vec::new();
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
