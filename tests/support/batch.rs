//! Compiles many programs in one run of Cargo, and asks each its queries.

use std::fs;
use std::path::Path;
use std::process::Command;

use demolog_compiler::pipeline::{self, Options};
use demolog_runtime::source::Source;
use quote::{format_ident, quote};
use rayon::prelude::*;

const SEPARATOR: &str = "\u{1e}";
/// Several small crates compile side by side, and in less time than one large one.
const JOBS_PER_EXECUTABLE: usize = 25;

/// A program to compile, and what to ask it.
pub struct Job<'j> {
    pub source: &'j Source,
    pub options: Options,
    pub queries: Vec<&'j str>,
}

/// What a job's queries did: first as usual, and then collecting eagerly.
pub type Transcripts = [Vec<String>; 2];

/// Runs the jobs for the test `tests/<test>`, whose `transcript.rs` has a function
/// `transcript(&Program, query: &str, eager: bool) -> String`.
pub fn run(test: &str, jobs: &[Job<'_>]) -> Vec<Transcripts> {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("batches");
    let (package, target) = (scratch.join(test), scratch.join("target"));
    write_package(&package, test);

    let parts = jobs.len().div_ceil(JOBS_PER_EXECUTABLE);
    let names: Vec<String> = (0..parts).map(|part| format!("{test}_{part}")).collect();
    jobs.par_iter().enumerate().for_each(|(number, job)| {
        // A file each, since some of rustc's lints take time in the square of a file's size.
        fs::write(package.join(format!("src/job_{number}.rs")), module(job)).unwrap();
    });
    for (part, name) in names.iter().enumerate() {
        let own = (part..jobs.len()).step_by(parts);
        fs::write(package.join(format!("src/bin/{name}.rs")), executable(test, own)).unwrap();
    }

    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--message-format=short", "--target-dir"]);
    output(cargo.arg(&target).current_dir(&package));
    let run = |name| output(Command::new(target.join("debug").join(name)).current_dir(&package));
    let outputs: Vec<String> = names.par_iter().map(run).collect();

    let mut found: Vec<_> = outputs.iter().map(|output| output.split(SEPARATOR)).collect();
    let mut take =
        |part: usize, count| found[part].by_ref().take(count).map(str::to_owned).collect();
    let mut transcripts = Vec::new();
    for (number, job) in jobs.iter().enumerate() {
        transcripts.push([job.queries.len(); 2].map(|count| take(number % parts, count)));
    }
    transcripts
}

/// A package that depends on the runtime, and has no executables yet.
fn write_package(directory: &Path, name: &str) {
    let (root, sources) = (Path::new(env!("CARGO_MANIFEST_DIR")), directory.join("src"));
    if sources.exists() {
        fs::remove_dir_all(&sources).unwrap();
    }
    fs::create_dir_all(sources.join("bin")).unwrap();

    let manifest = format!(
        "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
         [dependencies]\ndemolog-runtime.path = {:?}\n\
         [profile.dev]\ndebug = false\nincremental = false\ncodegen-units = 1\n\
         [profile.dev.package.demolog-runtime]\nopt-level = 1\ncodegen-units = 16\n",
        root.join("runtime"),
    );
    fs::write(directory.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
}

fn module(job: &Job<'_>) -> String {
    let code = pipeline::compiled(job.source, job.options, &quote!(::demolog_runtime::support));
    let queries = &job.queries;
    let module = quote! {
        #code
        pub static PROGRAM: super::Compiled = super::Compiled::new(&compiled::IMAGE);
        pub static QUERIES: &[&str] = &[#(#queries),*];
    };
    module.to_string()
}

fn executable(test: &str, jobs: impl Iterator<Item = usize>) -> String {
    let transcript = format!("{}/tests/{test}/transcript.rs", env!("CARGO_MANIFEST_DIR"));
    let (names, paths): (Vec<_>, Vec<_>) =
        jobs.map(|number| (format_ident!("job_{number}"), format!("../job_{number}.rs"))).unzip();
    let driver = quote! {
        #![deny(warnings)]
        #![forbid(unsafe_code)]

        extern crate self as demolog;
        pub use demolog_runtime::api::{Capture, Compiled, Error, Program};

        #[path = #transcript]
        mod transcript;
        #(#[path = #paths] mod #names;)*

        fn run(compiled: &'static Compiled, queries: &[&str]) {
            for eager in [false, true] {
                for query in queries {
                    let run = || transcript::transcript(&compiled.program(), query, eager);
                    let found = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
                    print!("{}{}", found.as_deref().unwrap_or("(a panic)"), #SEPARATOR);
                }
            }
        }

        fn main() {
            #(run(&#names::PROGRAM, #names::QUERIES);)*
        }
    };
    driver.to_string()
}

fn output(command: &mut Command) -> String {
    let run = command.output().unwrap();
    assert!(run.status.success(), "{command:?}:\n{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}
