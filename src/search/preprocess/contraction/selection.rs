//! Chooses the nodes that one round removes.

use crate::graph::{Graph, Node};

/// What the rounds remember of a node.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Candidate {
    pub is_kept: bool,
    /// How many layers of removed nodes lie below it. Sparing deep nodes keeps the core even.
    depth: u32,
}

/// Marks the nodes that are within the limit and cheaper than all their neighbours, if any are.
pub(super) fn select<const N: usize>(
    graph: &Graph<N>,
    candidates: &mut [Candidate],
    limit: u64,
) -> Option<Vec<bool>> {
    let ranks = ranks(graph, candidates, limit);
    let mut goes: Vec<_> = ranks.iter().map(|&rank| rank != STAYS).collect();
    for tail in graph.nodes() {
        for link in graph.of(tail) {
            let dearer =
                if ranks[tail as usize] < ranks[link.head as usize] { link.head } else { tail };
            goes[dearer as usize] = false;
        }
    }
    for tail in graph.nodes() {
        for link in graph.of(tail) {
            let (tail, head) = (tail as usize, link.head as usize);
            if goes[tail] | goes[head] {
                let (below, above) = if goes[tail] { (tail, head) } else { (head, tail) };
                candidates[above].depth = candidates[above].depth.max(candidates[below].depth + 1);
            }
        }
    }
    goes.contains(&true).then_some(goes)
}

const STAYS: u64 = u64::MAX;

/// Each node's price, made unique.
fn ranks<const N: usize>(graph: &Graph<N>, candidates: &[Candidate], limit: u64) -> Vec<u64> {
    let mut incoming = vec![0u32; graph.node_count()];
    graph.items().iter().for_each(|link| incoming[link.head as usize] += 1);
    let rank = |node: Node| {
        let Candidate { is_kept, depth } = candidates[node as usize];
        let pairs = u64::from(incoming[node as usize]) * graph.of(node).len() as u64;
        let price = pairs + 2 * u64::from(depth);
        // Scrambling the ties lets a round take every third node of a chain, not only its end.
        let tie_break = node.wrapping_mul(0x9e37_79b1);
        if is_kept || price > limit { STAYS } else { price << 32 | u64::from(tie_break) }
    };
    graph.nodes().map(rank).collect()
}
