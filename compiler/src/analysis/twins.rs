//! Versions that differ only in what is likely, and made no different use of it, share their code.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::modes::Mode;
use super::ops::{Op, VersionId};
use super::versions::{Analysis, Summary, Version};

/// Sends every call to the first of its callee's twins.
pub(super) fn merge(analysis: &mut Analysis) {
    let versions = &analysis.versions;
    let certain = |modes: &[Mode]| modes.iter().map(|mode| mode.certain()).collect::<Vec<_>>();
    let mut first = firsts(versions.iter().map(|version| {
        let exit = version.summary.exit.as_deref().map(certain);
        let summary = Summary { exit, ..version.summary.clone() };
        (version.predicate, certain(&version.modes), summary, presumptions(version))
    }));

    // Twins must call twins, so the classes are split until they do.
    let calls: Vec<Vec<VersionId>> = versions.iter().map(Version::callees).collect();
    loop {
        let finer = firsts(calls.iter().zip(&first).map(|(callees, own)| {
            (*own, callees.iter().map(|&callee| first[callee]).collect::<Vec<_>>())
        }));
        if finer == first {
            break;
        }
        first = finer;
    }

    let bodies = analysis.versions.iter_mut().filter_map(|version| version.body.as_mut());
    let entries = analysis.entries.iter_mut().map(|(_, ops)| ops);
    bodies.chain(entries).flatten().for_each(|op| op.redirect(&first));
}

/// For each key, the position of the first that equals it.
fn firsts<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Vec<VersionId> {
    let mut seen = FxHashMap::default();
    keys.enumerate().map(|(position, key)| *seen.entry(key).or_insert(position)).collect()
}

/// For each alternative in a version, whether it is presumed alone and whether it is unlikely.
fn presumptions(version: &Version) -> Vec<(bool, bool)> {
    let mut found = Vec::new();
    for op in version.body.iter().flatten() {
        op.visit(&mut |op| {
            let Op::Choice(choice) = op else { return };
            found.extend(choice.alternatives.iter().map(|alternative| {
                let is_unlikely = alternative.ops().any(|op| matches!(op, Op::Unlikely));
                (alternative.is_presumed_alone, is_unlikely)
            }));
        });
    }
    found
}
