//! Hashes this crate's sources, so that no cache serves what another build has made.
//!
//! Also finds the lock file whose versions `demolog build` keeps to: the workspace's in a checkout, and
//! this crate's own once it is packaged.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=DEMOLOG_SOURCE_HASH={:016x}", hash(Path::new("src")));
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return;
    }

    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let root = if package.join("Cargo.lock").exists() { "." } else { ".." };
    println!("cargo::rustc-env=DEMOLOG_WORKSPACE={root}");
}

/// The sum of the hashes of the files, which does not depend on their order.
fn hash(path: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    (path, fs::read(path).ok()).hash(&mut hasher);
    let inside = fs::read_dir(path).into_iter().flatten().flatten();
    inside.map(|entry| hash(&entry.path())).fold(hasher.finish(), u64::wrapping_add)
}
