//! The call graph: what the entries reach, and its strongly connected components.

use demolog_runtime::source::graph;

use super::ops::{VersionId, callees};
use super::versions::{Analysis, Version};

/// Empties the versions that only earlier rounds of the analysis called, and sets each other's
/// component.
pub(super) fn prune_and_order(analysis: &mut Analysis) {
    let calls: Vec<Vec<VersionId>> = analysis.versions.iter().map(Version::callees).collect();

    let mut is_reached = vec![false; calls.len()];
    let mut later: Vec<VersionId> =
        analysis.entries.iter().flat_map(|(_, ops)| callees(ops)).collect();
    while let Some(id) = later.pop() {
        if !std::mem::replace(&mut is_reached[id], true) {
            later.extend(&calls[id]);
        }
    }

    let components = graph::components(&calls);
    for (id, version) in analysis.versions.iter_mut().enumerate() {
        version.component = components[id];
        version.recursive = calls[id].iter().any(|&callee| components[callee] == components[id]);
        if !is_reached[id] {
            version.body = None;
        }
    }
}
