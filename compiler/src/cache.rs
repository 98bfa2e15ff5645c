//! Results that took long to make, kept as files under a hash of all that went into them.
//!
//! A cache is only a short cut, so nothing here is an error: what cannot be read is made again.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::time::SystemTime;

use crate::build_script::write_whole;

/// A folder of results. Those that were used longest ago make room for new ones.
pub struct Cache {
    /// The folder, which need not exist yet.
    pub directory: PathBuf,
    /// How many results it keeps.
    pub capacity: usize,
}

/// A hash that is the same in every run of one build of demolog.
pub fn hash(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Cache {
    fn path(&self, key: &impl Hash) -> PathBuf {
        let compiler = (env!("DEMOLOG_SOURCE_HASH"), demolog_runtime::support::INTERFACE_VERSION);
        self.directory.join(format!("{:016x}", hash(&(compiler, key))))
    }

    /// What this build of demolog has kept under `key`.
    pub fn get(&self, key: &impl Hash) -> Option<Vec<u8>> {
        let path = self.path(key);
        let mut content = fs::read(&path).ok()?;
        let checksum = content.split_off(content.len().checked_sub(size_of::<u64>())?);
        _ = File::options()
            .append(true)
            .open(path)
            .and_then(|file| file.set_modified(SystemTime::now()));
        (checksum == hash(&content).to_le_bytes()).then_some(content)
    }

    /// Keeps `content` under `key`.
    pub fn put(&self, key: &impl Hash, content: &[u8]) {
        let checked = [content, &hash(&content).to_le_bytes()].concat();
        _ = fs::create_dir_all(&self.directory)
            .and_then(|()| write_whole(&self.path(key), checked));

        let entries = fs::read_dir(&self.directory).into_iter().flatten().flatten();
        let mut by_age: Vec<_> = entries
            .filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())))
            .collect();
        by_age.sort();
        by_age.iter().rev().skip(self.capacity).for_each(|(_, path)| _ = fs::remove_file(path));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_newest_whole_results() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { directory: folder.path().join("cache"), capacity: 2 };
        cache.put(&"old", b"1");
        File::options()
            .append(true)
            .open(cache.path(&"old"))
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH)
            .unwrap();
        cache.put(&"torn", b"2");
        cache.put(&"new", b"3");
        fs::write(cache.path(&"torn"), "a file that was cut short").unwrap();
        assert_eq!(
            ["old", "torn", "new"].map(|key| cache.get(&key)),
            [None, None, Some(b"3".to_vec())]
        );
    }
}
