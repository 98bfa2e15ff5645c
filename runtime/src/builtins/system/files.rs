//! The file system and the environment. All of it needs the host's leave to use files.

use std::time::SystemTime;
use std::{env, fs, io};

use super::give;
use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::builtins::streams::{file_error, file_name};
use crate::interpreter::Engine;
use crate::machine::{Flow, Stop};
use crate::term::Term;

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$file_status", 2, Impure, status),
    Builtin::new("$directory_files", 2, Impure, directory_files),
    Builtin::new("$make_directory", 1, Impure, |m| on_file(m, "create", fs::create_dir)),
    Builtin::new("$delete_directory", 1, Impure, |m| on_file(m, "delete", fs::remove_dir)),
    Builtin::new("$change_directory", 1, Impure, |m| on_file(m, "chdir", env::set_current_dir)),
    Builtin::new("$rename_file", 2, Impure, |m| {
        let new = file_name(m, m.arg(1), "rename")?;
        on_file(m, "rename", |old| fs::rename(old, new))
    }),
    Builtin::new("$absolute_path", 2, Impure, |m| {
        let path = on_file(m, "access", std::path::absolute)?;
        give(m, 1, &Term::atom(path.display().to_string()))
    }),
    Builtin::new("$temporary_file", 2, Impure, |m| {
        let name = format!("{}_{}", file_name(m, m.arg(0), "create")?, std::process::id());
        give(m, 1, &Term::atom(env::temp_dir().join(name).display().to_string()))
    }),
    Builtin::new("$environment", 2, Impure, |m| {
        let value = env::var(file_name(m, m.arg(0), "access")?).map_err(|_| Stop::Fail)?;
        give(m, 1, &Term::atom(value))
    }),
];

/// Acts on the file that the first argument names.
fn on_file<T>(
    m: &mut Engine<'_>,
    action: &str,
    act: impl FnOnce(String) -> io::Result<T>,
) -> Flow<T> {
    let name = file_name(m, m.arg(0), action)?;
    act(name).map_err(|error| file_error(m, action, m.arg(0), &error))
}

/// `'$file_status'(+Path, -status(Kind, Size, Modified, Mode))`. It fails if there is no such file.
fn status(m: &mut Engine<'_>) -> Flow {
    let metadata = fs::metadata(file_name(m, m.arg(0), "access")?).map_err(|_| Stop::Fail)?;
    let modified =
        metadata.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
    let parts = [
        Term::atom(if metadata.is_dir() { "directory" } else { "file" }),
        Term::Int(metadata.len() as i64),
        Term::Float(modified.unwrap_or_default().as_secs_f64()),
        Term::atom(if metadata.permissions().readonly() { "read" } else { "write" }),
    ];
    give(m, 1, &Term::compound("status", parts))
}

fn directory_files(m: &mut Engine<'_>) -> Flow {
    let name =
        |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    let mut names: Vec<String> =
        on_file(m, "read", |path| fs::read_dir(path)?.map(name).collect())?;
    names.sort();
    give(m, 1, &Term::list(names.into_iter().map(Term::atom)))
}
