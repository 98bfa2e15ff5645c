//! Runs the examples in the README and the manual. The Rust ones are doc tests of the facade.
#![cfg(all(feature = "cli", unix))]

use std::path::{Path, PathBuf};
use std::process::Command;

use demolog_runtime::interpreter::Store;
use demolog_runtime::source::Source;
use demolog_runtime::term::Indicator;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// A `prolog` block that starts with `% NAME.pl` is that file. In a `console` block, a line that
/// starts with `$ ` is a command, and the lines below it are what it prints.
fn run_examples(page: &Path) -> usize {
    let directory = tempfile::tempdir().unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_demolog")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    std::os::unix::fs::symlink(root().join("examples"), directory.path().join("examples")).unwrap();
    let mut commands = 0;
    for block in std::fs::read_to_string(page).unwrap().split("\n```").skip(1).step_by(2) {
        if let Some(text) = block.strip_prefix("prolog\n% ") {
            let name = text.lines().next().filter(|name| name.ends_with(".pl"));
            name.inspect(|name| {
                std::fs::write(directory.path().join(name), format!("% {text}")).unwrap()
            });
        }
        for example in block.strip_prefix("console").unwrap_or("").split("\n$ ").skip(1) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = Command::new("sh");
            shell.args(["-c", command]).current_dir(&directory).env("PATH", &path);
            let output = shell
                .env("DEMOLOG_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
                .output()
                .unwrap();
            let found = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert_eq!(found.trim_end(), expected.trim_end(), "{}: {command}", page.display());
            commands += 1;
        }
    }
    commands
}

#[test]
fn commands_print_what_the_manual_says() {
    let pages = ["docs", "docs/libraries"].into_iter().flat_map(files_in);
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.map(|page| run_examples(&page)).sum::<usize>() > 0);
    assert!(run_examples(&root().join("README.md")) > 0);
}

#[test]
fn a_library_predicate_is_documented_or_named_as_private() {
    let pages = ["docs", "docs/libraries"].into_iter().flat_map(files_in);
    let manual: String = pages.filter_map(|page| std::fs::read_to_string(page).ok()).collect();

    for file in
        ["runtime/library/reasoning", "runtime/library/papers"].into_iter().flat_map(files_in)
    {
        let mut loader = demolog_runtime::builtins::loader();
        loader.library(file.file_stem().unwrap().to_str().unwrap()).unwrap();
        for Indicator { name, .. } in loader.finish().source.predicates.keys() {
            let is_documented = manual.contains(&format!("{name}("))
                || manual.contains(&format!("{name}/"))
                || manual.contains(&format!(" {name} "));
            assert!(name.starts_with('$') || is_documented, "{name} in {}", file.display());
        }
    }
}

#[test]
fn every_built_in_is_listed() {
    let page = std::fs::read_to_string(root().join("docs/builtins.md")).unwrap();
    let store = Store::new(&Source::default());
    let names = store.predicates().map(|(predicate, _)| predicate.name);
    let public =
        names.filter(|name| name.starts_with(char::is_lowercase) && !name.starts_with("demo_"));
    assert_eq!(public.filter(|name| !page.contains(&format!("`{name}/"))).collect::<Vec<_>>(), []);
}
