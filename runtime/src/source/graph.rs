//! Directed graphs, given as the successors of each node.

/// The strongly connected component of each node. A component has a higher number than those that
/// it reaches. This is Kosaraju's algorithm, on explicit stacks.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, targets) in successors.iter().enumerate() {
        targets.iter().for_each(|&target| predecessors[target].push(node));
    }

    let mut components = vec![None; successors.len()];
    for (number, root) in postorder(&predecessors).into_iter().rev().enumerate() {
        let mut later = vec![root];
        while let Some(node) = later.pop() {
            if components[node].is_none() {
                components[node] = Some(number);
                later.extend(&successors[node]);
            }
        }
    }
    components.into_iter().flatten().collect()
}

fn postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut is_met, mut order) = (vec![false; successors.len()], Vec::new());
    let mut later: Vec<(usize, bool)> = (0..successors.len()).map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = later.pop() {
        if is_leaving {
            order.push(node);
        } else if !std::mem::replace(&mut is_met[node], true) {
            later.push((node, true));
            later.extend(successors[node].iter().map(|&target| (target, false)));
        }
    }
    order
}
