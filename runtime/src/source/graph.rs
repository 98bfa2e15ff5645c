//! Directed graphs, given as the successors of each node.

/// The strongly connected component of each node. A component has a higher number than those that
/// it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    components_by(successors.len(), |node| successors[node].iter().copied())
}

/// As [`components`], for so many nodes. This is Gabow's path-based algorithm, on explicit stacks.
pub(crate) fn components_by<I: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let (mut components, mut found) = (vec![NONE; count], 0);
    // The nodes that have been met but have no component yet, and where each stands among them.
    let (mut open, mut positions) = (Vec::new(), vec![NONE; count]);
    // The positions at which a component may start.
    let mut starts: Vec<usize> = Vec::new();
    let mut path: Vec<(usize, I)> = Vec::new();
    let mut roots = 0..count;

    loop {
        let next = match path.last_mut() {
            Some((_, targets)) => targets.next(),
            None => roots.next(),
        };
        match next {
            Some(node) if positions[node] == NONE => {
                positions[node] = open.len();
                starts.push(open.len());
                open.push(node);
                path.push((node, successors(node)));
            }
            Some(node) if components[node] == NONE => {
                starts.truncate(starts.partition_point(|&start| start <= positions[node]));
            }
            Some(_) => {}
            None => {
                let Some((node, _)) = path.pop() else { return components };
                if let Some(start) = starts.pop_if(|start| *start == positions[node]) {
                    open.drain(start..).for_each(|member| components[member] = found);
                    found += 1;
                }
            }
        }
    }
}
