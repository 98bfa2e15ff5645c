//! The commands in `tests/released` print what they printed in the release.
#![cfg(all(feature = "cli", unix))]

use std::path::Path;
use std::process::Command;

#[test]
fn released_commands_print_the_same() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released/commands");
    let transcript = std::fs::read_to_string(directory.join("transcript.txt")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_demolog")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
    let scratch = tempfile::tempdir().unwrap();

    for entry in transcript.strip_prefix("$ ").unwrap().split("\n$ ") {
        let (command, expected) = entry.split_once('\n').unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(&directory);
        shell.env("PATH", &path).env("OUT", scratch.path()).env("DEMOLOG_CACHE", &cache);
        let output = shell.output().unwrap();

        let status = output.status.code().unwrap();
        let found = format!("{}[exit {status}]\n", String::from_utf8_lossy(&output.stdout));
        assert_eq!(found, expected, "{command}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}
