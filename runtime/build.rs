//! Hashes this crate's sources. Generated code depends on their layouts, numbering and library,
//! so it names the hash that it was made for.

use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    for directory in ["src", "library"] {
        println!("cargo::rerun-if-changed={directory}");
        add(Path::new(directory), &mut hash)?;
    }
    println!("cargo::rustc-env=SOURCE_HASH={hash:016x}");
    Ok(())
}

/// FNV-1a. It leaves out what depends on the checkout: line endings, and an editor's stray files.
fn add(path: &Path, hash: &mut u64) -> io::Result<()> {
    if path.is_dir() {
        let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        return paths.iter().try_for_each(|path| add(path, hash));
    }
    let is_source =
        path.extension().is_some_and(|extension| extension == "rs" || extension == "pl");
    if is_source && path.is_file() {
        for byte in fs::read(path)?.into_iter().filter(|&byte| byte != b'\r') {
            *hash = (*hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    Ok(())
}
