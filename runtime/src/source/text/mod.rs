//! Source texts, from files as people save them.

mod encoding;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding::Decoded;
pub use encoding::decode;

use super::{Diagnostic, Place};

/// The largest source file, in bytes. Decoding at most triples it, and a place is a `u32`.
const MAX_FILE_SIZE: u64 = 1 << 30;

/// One text that was read.
#[derive(Clone, Debug)]
pub struct Text {
    /// What diagnostics call it.
    pub name: String,
    /// The file that it came from.
    pub path: Option<PathBuf>,
    /// The decoded text.
    pub content: Arc<String>,
    /// Where characters stand that the file did not spell in UTF-8 or UTF-16.
    pub(super) strays: Vec<usize>,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file's extension says that it holds rows, and not Prolog text.
pub(crate) fn is_named_as_table(path: &Path) -> bool {
    matches!(&*extension(path), "csv" | "tsv" | "tab" | "json" | "jsonl" | "ndjson")
}

impl Text {
    /// A text that came from no file.
    pub fn new(name: &str, content: impl Into<String>) -> Text {
        Text {
            name: name.to_owned(),
            path: None,
            content: Arc::new(content.into()),
            strays: Vec::new(),
        }
    }

    /// Reads and decodes a file.
    pub fn read(path: &Path) -> io::Result<Text> {
        let file = std::fs::File::open(path)?;
        let mut size = file.metadata()?.len();
        let mut bytes = Vec::new();
        if size <= MAX_FILE_SIZE {
            bytes.reserve(size as usize);
            size = file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64;
        }
        if size > MAX_FILE_SIZE {
            return Err(io::Error::other("the file is larger than the limit of 1 GiB"));
        }
        let Decoded { content, strays } = Decoded::new(bytes);
        if content.contains('\0') {
            return Err(io::Error::other(match &*extension(path) {
                "xlsx" | "xls" | "ods" => "this is not a text file: save the sheet as CSV",
                _ => "this is not a text file",
            }));
        }
        Ok(Text {
            path: Some(path.to_owned()),
            strays,
            ..Text::new(&path.to_string_lossy(), content)
        })
    }

    /// One of the libraries that are written in Prolog.
    pub(crate) fn library(name: &str, content: &str) -> Text {
        Text::new(&format!("library({name})"), content)
    }

    /// Whether this is a library, and so no part of the user's own program.
    pub fn is_library(&self) -> bool {
        self.path.is_none() && self.name.starts_with("library(")
    }

    /// The line and the column, both from 1, of the character at byte `offset`.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = self.content.get(..offset).unwrap_or(&self.content);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    /// A warning for each character that had to be guessed. `file` is this text's number.
    pub fn encoding_warnings(&self, file: u32) -> impl Iterator<Item = Diagnostic> {
        self.strays.iter().filter_map(move |&start| {
            let guess = self.content[start..].chars().next()?;
            let message = format!("this byte is not valid Unicode text, and is read as {guess:?}");
            let place = Place::new(file, start..start + guess.len_utf8());
            Some(Diagnostic::warning(message, place).with_help("save the file as UTF-8").urgent())
        })
    }

    /// Where the clauses start: after a byte-order mark and a `#!` line.
    pub(super) fn start(&self) -> usize {
        let text = self.content.trim_start_matches('\u{feff}');
        let skipped =
            if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        self.content.len() - text.len() + skipped
    }
}

/// The comment that ends on the line above the end of `layout`, without its markers.
pub(super) fn doc_comment(layout: &str) -> String {
    let Some((above, _)) = layout.rsplit_once('\n') else { return String::new() };
    let block = above.trim_end_matches([' ', '\t', '\r']).strip_suffix("*/");
    let mut lines: Vec<&str> = match block.and_then(|block| block.rsplit_once("/*")) {
        Some((_, inside)) => {
            inside.lines().map(|line| line.trim_start().trim_start_matches('*')).collect()
        }
        None => {
            let comments = above.rsplit('\n').map_while(|line| line.trim_start().strip_prefix('%'));
            let mut lines: Vec<_> =
                comments.map(|line| line.trim_start_matches(['%', '!'])).collect();
            lines.reverse();
            lines
        }
    };
    for line in &mut lines {
        *line = line.trim();
    }
    lines.join("\n").trim().to_owned()
}
