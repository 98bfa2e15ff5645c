//! Compiles a batch of cases as one crate, and runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use demolog_compiler::pipeline::{self, Options};
use quote::{format_ident, quote};

use crate::{Case, STEPS};

const SEPARATOR: &str = "\u{1e}";

/// Every other case is specialized. An object module always is: the whole of DEMO compiles slowly,
/// and is the same each time.
fn options(case: &Case) -> Options {
    Options { specialize: case.seed % 2 == 1 || case.source.syntax.quotes }
}

fn batch_text(cases: &[Case]) -> String {
    let transcript = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/differential/transcript.rs")
        .display()
        .to_string();
    let names: Vec<_> = cases.iter().map(|case| format_ident!("seed_{}", case.seed)).collect();
    let modules = cases
        .iter()
        .map(|case| pipeline::compiled(&case.source, options(case), &quote!(::demolog_runtime)));
    let queries = cases
        .iter()
        .map(|case| case.queries.iter().map(|(query, _)| query))
        .map(|queries| quote!(&[#(#queries),*]));
    let steps = 100 * STEPS;
    pipeline::file_text(quote! {
        #![deny(warnings)]
        #![forbid(unsafe_code)]

        extern crate self as demolog;
        pub use demolog_runtime::api::{Capture, Error, Program};
        use demolog_runtime::store::{Image, Store};

        #[path = #transcript]
        mod transcript;
        #(mod #names { #modules pub static IMAGE: &super::Image = &compiled::IMAGE; })*

        fn run(image: &Image, queries: &[&str]) {
            let program = Program::owning(Store::from_image(image));
            for eager in [false, true] {
                for query in queries {
                    let run = || transcript::transcript(&program, query, #steps, eager);
                    let found = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).unwrap_or(Some("(a panic)".into()));
                    print!("{}{}", found.as_deref().unwrap_or("(a limit)"), #SEPARATOR);
                }
            }
        }

        fn main() {
            #(run(#names::IMAGE, #queries);)*
        }
    })
}

pub fn disagreements(cases: &[Case]) -> Vec<String> {
    let (root, directory) = (
        Path::new(env!("CARGO_MANIFEST_DIR")),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"),
    );
    fs::create_dir_all(directory.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = 'batch'\nedition = '2024'\n[workspace]\n[dependencies]\ndemolog-runtime.path = {:?}\n\
         [profile.dev]\ndebug = false\nincremental = false\n[profile.dev.package.demolog-runtime]\nopt-level = 1\n",
        root.join("runtime"),
    );
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    fs::write(directory.join("src/main.rs"), batch_text(cases)).unwrap();
    let run = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir=target"])
        .current_dir(&directory)
        .output()
        .unwrap();
    assert!(
        run.status.success(),
        "in {}:\n{}",
        directory.display(),
        String::from_utf8_lossy(&run.stderr)
    );

    let output = String::from_utf8(run.stdout).unwrap();
    let mut transcripts = output.split(SEPARATOR).map(str::to_owned);
    let mut disagreements = Vec::new();
    for case in cases {
        let engine = if options(case).specialize { "specialized and compiled" } else { "compiled" };
        let found = [engine, &format!("{engine}, collecting eagerly")].map(|engine| {
            let mut own =
                transcripts.by_ref().take(case.queries.len()).collect::<Vec<_>>().into_iter();
            case.disagreement(engine, |_| own.next())
        });
        disagreements.extend(found.into_iter().flatten().next());
    }
    println!("{} programs compiled, {} disagreements", cases.len(), disagreements.len());
    disagreements
}
