//! The call graph: what the entries reach, and its strongly connected components.
//!
//! This is Kosaraju's algorithm, on explicit stacks.

use super::ops::{Op, VersionId};
use super::versions::Analysis;

fn callees(ops: &[Op]) -> Vec<VersionId> {
    let mut found = Vec::new();
    for op in ops {
        op.visit(&mut |op| {
            if let Op::Call { version, .. } = op {
                found.push(*version);
            }
        });
    }
    found
}

/// Empties the versions that only earlier rounds of the analysis called, and sets each other's
/// component.
pub(super) fn prune_and_order(analysis: &mut Analysis) {
    let calls: Vec<Vec<VersionId>> = analysis
        .versions
        .iter()
        .map(|version| callees(version.body.as_deref().unwrap_or_default()))
        .collect();
    let mut reached = vec![false; calls.len()];
    let mut callers = vec![Vec::new(); calls.len()];
    let mut finished = Vec::new();
    let mut later: Vec<(VersionId, bool)> = analysis
        .entries
        .iter()
        .flat_map(|(_, ops)| callees(ops))
        .map(|root| (root, false))
        .collect();
    while let Some((id, leaving)) = later.pop() {
        if leaving {
            finished.push(id);
        } else if !std::mem::replace(&mut reached[id], true) {
            later.push((id, true));
            for &callee in &calls[id] {
                callers[callee].push(id);
                later.push((callee, false));
            }
        }
    }

    let mut components = vec![None; calls.len()];
    for &root in finished.iter().rev() {
        let mut later = vec![root];
        while let Some(id) = later.pop() {
            if components[id].is_none() {
                components[id] = Some(root);
                later.extend(&callers[id]);
            }
        }
    }
    for (id, version) in analysis.versions.iter_mut().enumerate() {
        match components[id] {
            Some(component) => version.component = component,
            None => version.body = None,
        }
        version.recursive = calls[id].iter().any(|&callee| components[callee] == components[id]);
    }
}
