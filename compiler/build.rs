//! Finds the lock file whose versions `demolog build` keeps to: the workspace's in a checkout, and
//! this crate's own once it is packaged.

use std::env;
use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return;
    }

    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let root = if package.join("Cargo.lock").exists() { "." } else { ".." };
    println!("cargo::rustc-env=DEMOLOG_WORKSPACE={root}");
}
