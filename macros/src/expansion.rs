//! What a module compiles to, kept between runs of rustc for as long as its files are unchanged.

use std::hash::Hash;

use demolog_compiler::cache::{Cache, hash};
use demolog_compiler::pipeline::{Loaded, Options, Text, rust};

/// More than the modules of a large workspace.
const KEPT_EXPANSIONS: usize = 256;

pub(crate) struct Expansion {
    /// Each file that was read, with a hash of its text.
    pub files: Vec<(String, u64)>,
    /// Whether the source must be read again, for the places of its warnings.
    pub has_warnings: bool,
    pub items: String,
}

/// The cache lies in the target directory, where `cargo clean` finds it. Outside rustc, as under an
/// editor, there is none.
fn cache() -> Option<Cache> {
    let directory = crate::surroundings::output_directory()?.join("demolog-cache");
    Some(Cache { directory, capacity: KEPT_EXPANSIONS })
}

/// The path of each file among the texts, and a hash of what it says.
pub(crate) fn files(loaded: &Loaded) -> Vec<(String, u64)> {
    let file = |text: &Text| Some((text.path.as_ref()?.to_str()?.to_owned(), hash(&text.content)));
    loaded.texts.iter().filter_map(file).collect()
}

impl Expansion {
    /// Compiles a source that has no errors, and keeps the result under `key`.
    pub fn new(key: &impl Hash, loaded: &Loaded, options: Options) -> Expansion {
        let (files, has_warnings) = (files(loaded), !loaded.diagnostics.is_empty());
        let expansion = Expansion { files, has_warnings, items: rust(loaded, options).to_string() };
        let names_all_files =
            expansion.files.len() == loaded.texts.iter().filter(|text| text.path.is_some()).count();
        if let Some(cache) = cache().filter(|_| names_all_files) {
            cache.put(key, expansion.encode().as_bytes());
        }
        expansion
    }

    /// What was kept under `key`, if its files still say the same.
    pub fn kept(key: &impl Hash) -> Option<Expansion> {
        let expansion = Expansion::decode(&String::from_utf8(cache()?.get(key)?).ok()?)?;
        let is_unchanged = |(path, old): &(String, u64)| {
            Text::read(path.as_ref()).is_ok_and(|text| hash(&text.content) == *old)
        };
        expansion.files.iter().all(is_unchanged).then_some(expansion)
    }

    /// Its fields, apart by a character that none of them has.
    fn encode(&self) -> String {
        let files: String =
            self.files.iter().map(|(path, hash)| format!("\0{hash} {path}")).collect();
        format!("{}\0{}{files}", self.has_warnings, self.items)
    }

    fn decode(text: &str) -> Option<Expansion> {
        let mut fields = text.split('\0');
        let (has_warnings, items) = (fields.next()?.parse().ok()?, fields.next()?.to_owned());
        let file = |field: &str| {
            let (hash, path) = field.split_once(' ')?;
            Some((path.to_owned(), hash.parse().ok()?))
        };
        Some(Expansion { files: fields.map(file).collect::<Option<_>>()?, has_warnings, items })
    }
}
