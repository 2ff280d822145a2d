//! Selects the nodes to contract in one round.

use std::hint::select_unpredictable;

use crate::graph::{Graph, Node};

/// A node's state, which carries over from one round to the next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NodeState {
    /// Whether the node must stay in the core.
    pub is_kept: bool,
    /// The number of levels of contracted nodes below this one. Contracting deep nodes later keeps
    /// the contraction uniform across the graph.
    depth: u32,
}

/// Marks the nodes whose priority is at most `limit` and lower than that of all their neighbours.
/// Returns `None` if there are no such nodes.
pub(super) fn select_independent_set<const N: usize>(
    graph: &Graph<N>,
    states: &mut [NodeState],
    limit: u64,
) -> Option<Vec<bool>> {
    let priorities = priorities(graph, states, limit);
    let mut is_contracted: Vec<_> = priorities.iter().map(|&key| key != NOT_CONTRACTED).collect();
    for tail in graph.nodes() {
        for link in graph.of(tail) {
            let is_lower = priorities[tail as usize] < priorities[link.head as usize];
            is_contracted[select_unpredictable(is_lower, link.head, tail) as usize] = false;
        }
    }
    // The least depth of each node's neighbours after this round.
    let above =
        |(state, &is_contracted): (&NodeState, _)| (state.depth + 1) * u32::from(is_contracted);
    let above: Vec<_> = states.iter().zip(&is_contracted).map(above).collect();
    for tail in graph.nodes() {
        for link in graph.of(tail) {
            for (node, neighbour) in [(tail, link.head), (link.head, tail)] {
                let depth = &mut states[node as usize].depth;
                *depth = above[neighbour as usize].max(*depth);
            }
        }
    }
    is_contracted.contains(&true).then_some(is_contracted)
}

const NOT_CONTRACTED: u64 = u64::MAX;

/// Each node's priority, `in-degree * out-degree + 2 * depth`, with a unique tie-breaker in the low
/// 32 bits. Nodes with a lower priority are contracted first.
fn priorities<const N: usize>(graph: &Graph<N>, states: &[NodeState], limit: u64) -> Vec<u64> {
    let mut in_degrees = vec![0u32; graph.node_count()];
    graph.items().iter().for_each(|link| in_degrees[link.head as usize] += 1);
    let key = |node: Node| {
        let NodeState { is_kept, depth } = states[node as usize];
        let max_shortcuts = u64::from(in_degrees[node as usize]) * graph.of(node).len() as u64;
        let priority = max_shortcuts + 2 * u64::from(depth);
        // With pseudo-random tie-breaking, a round contracts about a third of the nodes of a chain.
        // With ties broken by index, it would contract only one end.
        let tie_break = node.wrapping_mul(0x9e37_79b1);
        if is_kept || priority > limit {
            NOT_CONTRACTED
        } else {
            priority << 32 | u64::from(tie_break)
        }
    };
    graph.nodes().map(key).collect()
}
