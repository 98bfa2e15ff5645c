//! How much Rust the examples give, and what it costs to build it.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::{Table, median, run};
use crate::tools::{Tools, command, project};

fn examples(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        // A crate's files are parts of one program.
        if path.is_dir() && !path.join("Cargo.toml").exists() {
            files.extend(examples(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "pl") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Each is built twice, so that its libraries are in the cache when it is timed.
pub fn of_examples(tools: &Tools) -> Result<()> {
    let empty = tools.timed_build(&tools.write("empty.pl", "ready.")?, "empty", &[])?.1.cpu_seconds;
    let mut table =
        Table::new(&["example", "lines", "build, CPU seconds", "over an empty program"]);
    for file in examples(&project("examples"))? {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        if tools.wants(&name) {
            let lines = run(&mut tools.demolog("compile", &file, &[]))?.output.lines().count();
            tools.build(&file, "example", &[])?;
            let seconds = tools.timed_build(&file, "example", &[])?.1.cpu_seconds;
            table.row(&name, [lines as f64, seconds, seconds / empty]);
        }
    }
    Ok(())
}

/// Thirty clauses, of which `edition` changes one.
fn policy(edition: usize) -> String {
    let mut text = format!(
        "demolog::demo! {{ mod policy {{
            :- entry(may(+atom, +int, -atom)).
            :- dynamic(member_of/2).
            may(User, Hour, Action) :- member_of(User, Group), within(Group, Role), grants(Role, Hour, Action).
            within(Group, Group).
            within(Group, Wider) :- includes(Group, Next), within(Next, Wider).
            grants(role0, Hour, audit) :- Hour > {edition}.\n"
    );
    for role in 0..13 {
        let _ = writeln!(text, "includes(role{role}, role{}).", role + 1);
        let _ = writeln!(text, "grants(role{role}, Hour, action{role}) :- Hour < {}.", role + 8);
    }
    text + "} }\n"
}

/// What `demo!` adds to the work of Cargo, with its default profile.
pub fn of_macro(tools: &Tools) -> Result<()> {
    let folder = tools.path("macro");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[package]\nname = 'policy'\nedition = '2024'\n[dependencies]\ndemolog.path = '{}'\n[workspace]\n",
        project("").display()
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(project("Cargo.lock"), folder.join("Cargo.lock"))?;

    let cargo = |task: &str, rules: &str, edition: usize| -> Result<f64> {
        let main = format!("{rules}fn main() {{ println!(\"{edition}\"); }}\n");
        fs::write(folder.join("src/main.rs"), main)?;
        let mut cargo =
            command(env!("CARGO"), [task, "--quiet", "--offline", "--target-dir=target"]);
        Ok(run(cargo.current_dir(&folder))?.cpu_seconds)
    };
    let checks = |rules: &dyn Fn(usize) -> String| -> Result<f64> {
        cargo("check", &rules(0), 0)?;
        let turns = (1..=5).map(|edition| cargo("check", &rules(edition), edition));
        Ok(median(turns.collect::<Result<_>>()?))
    };

    let mut table = Table::new(&["a crate with a 30-clause policy", "CPU seconds"]);
    table.row("a clean debug build", [cargo("build", &policy(0), 0)?]);
    let without = checks(&|_| String::new())?;
    table.row("`cargo check` without the macro", [without]);
    table.row("more with it, after a Rust edit", [(checks(&|_| policy(0))? - without).max(0.0)]);
    table.row("more with it, after a rule edit", [checks(&policy)? - without]);
    Ok(())
}
