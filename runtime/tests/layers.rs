//! The shape of the code: imports go down the layers, and no folder is crowded.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules in one folder, from the bottom layer up. Those of one layer may use each other.
struct Layering {
    folder: &'static str,
    /// How code names the folder.
    path: &'static str,
    layers: &'static [&'static [&'static str]],
}

const LAYERINGS: &[Layering] = &[
    Layering {
        folder: "runtime/src",
        path: "crate",
        layers: &[
            &["term"],
            &["syntax"],
            &["source"],
            &["machine"],
            &["constraints"],
            &["arithmetic"],
            &["database"],
            &["tabling"],
            &["grounding"],
            &["host"],
            &["interpreter", "builtins"],
            &["api"],
            &["support"],
            &["runner"],
            &["bundle"],
        ],
    },
    Layering {
        folder: "compiler/src/analysis",
        path: "crate::analysis",
        layers: &[
            &["modes"],
            &["ops"],
            &["versions"],
            &["determinism"],
            &["worklist"],
            &["flow"],
            &["recursion", "report", "twins"],
        ],
    },
    Layering {
        folder: "compiler/src/emit",
        path: "crate::emit",
        layers: &[
            &["draft", "statements", "symbols", "documentation", "fallback", "operands"],
            &["context"],
            &["emitter"],
            &["data"],
            &["control"],
        ],
    },
    Layering {
        folder: "compiler/src/specialize",
        path: "crate::specialize",
        layers: &[
            &["thresholds", "options"],
            &["terms"],
            &["code"],
            &["program"],
            &["control"],
            &["evaluate"],
            &["drive"],
            &["finish"],
            &["passes"],
        ],
    },
];

const MOST_FILES: usize = 20;

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A folder, and everything in it.
fn walk(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(path).into_iter().flatten();
    let inside = entries.flat_map(|entry| walk(&entry.unwrap().path()));
    [path.to_owned()].into_iter().chain(inside).collect()
}

/// The names that follow `prefix::` in `code`, also within braces.
fn names_after(prefix: &str, code: &str) -> Vec<String> {
    let code: String = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let word = |text: &str| {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names = Vec::new();
    for rest in code.split(&format!("{prefix}::")).skip(1) {
        match rest.strip_prefix('{') {
            Some(group) => names.extend(group.split(';').next().unwrap().split(',').map(word)),
            None => names.push(word(rest)),
        }
    }
    names
}

impl Layering {
    fn height(&self, module: &str) -> Option<usize> {
        self.layers.iter().position(|layer| layer.contains(&module))
    }

    /// The modules of higher layers that the file at `inner`, within the folder, uses.
    fn upward_imports(&self, inner: &Path, code: &str) -> Vec<String> {
        let module = Path::new(inner.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main", "mod"].contains(&module) {
            return Vec::new();
        }
        let own = self.height(module).unwrap_or_else(|| panic!("{module} has no layer"));
        let depth = inner.iter().count() - usize::from(inner.ends_with("mod.rs"));
        let relative = vec!["super"; depth].join("::");
        let used = [self.path, &relative].into_iter().flat_map(|prefix| names_after(prefix, code));
        used.filter(|used| self.height(used) > Some(own)).collect()
    }
}

#[test]
fn imports_go_down() {
    let mut faults = Vec::new();
    for layering in LAYERINGS {
        let folder = workspace().join(layering.folder);
        for file in walk(&folder).into_iter().filter(|path| path.is_file()) {
            let (inner, code) =
                (file.strip_prefix(&folder).unwrap(), fs::read_to_string(&file).unwrap());
            let upward = layering.upward_imports(inner, &code).into_iter();
            faults.extend(upward.map(|used| format!("{} uses {used}", file.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_import_that_goes_up_is_found() {
    let upward = |file, code| LAYERINGS[0].upward_imports(Path::new(file), code);
    assert_eq!(upward("machine/heap.rs", "use crate::{term, host::Host};"), ["host"]);
    assert_eq!(upward("source/mod.rs", "let _ = super::machine::MAX_ARITY;"), ["machine"]);
    assert_eq!(upward("builtins/mod.rs", "use crate::interpreter::Engine;"), [""; 0]);
}

#[test]
fn no_folder_is_crowded() {
    let roots = ["runtime/src", "runtime/library", "compiler/src", "macros/src"];
    for folder in roots.into_iter().flat_map(|root| walk(&workspace().join(root))) {
        let entries = fs::read_dir(&folder).into_iter().flatten();
        let files = entries.filter(|entry| entry.as_ref().unwrap().path().is_file()).count();
        assert!(files <= MOST_FILES, "{} has {files} files", folder.display());
    }
}
