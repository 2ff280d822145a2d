//! The extreme points of each node's Pareto front, found by a lexicographic Dijkstra search.
//!
//! The other criteria break ties, so these paths are Pareto-optimal. The search may therefore use
//! the successor lists.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    graph::{Cost, LinkId, Node},
    search::{heap_entry::HeapEntry, instance::Query, preprocess::Successors},
};

/// For each node, the Pareto-optimal cost that is minimal in criterion `K`, or `None` if the node
/// is unreachable.
pub(super) fn extreme_costs<const K: usize, const N: usize>(
    query: &Query<N>,
    successors: &Successors<N>,
) -> Vec<Option<Cost<N>>> {
    let sort_key = |mut cost: Cost<N>| {
        cost.0.swap(0, K);
        HeapEntry(cost, ())
    };
    let mut best = vec![None; query.graph.node_count()];
    // The last link of each node's best path, until that path is extended.
    let mut pending: Vec<Option<LinkId>> = vec![None; best.len()];
    best[query.start as usize] = Some(Cost::ZERO);
    pending[query.start as usize] = Some(successors.start_at(query.start));
    let entry = |least: u32, node: Node| Reverse(u64::from(least) << 32 | u64::from(node));
    let mut queue = BinaryHeap::from([entry(0, query.start)]);

    while let Some(Reverse(next)) = queue.pop() {
        let node = next as Node as usize;
        let Some((path, last)) = best[node].zip(pending[node].take()) else { continue };
        for (_, link) in successors.after(last) {
            let (cost, head) = (path + link.cost, link.head as usize);
            if best[head].is_none_or(|old| sort_key(cost) < sort_key(old)) {
                (best[head], pending[head]) = (Some(cost), Some(link.id));
                queue.push(entry(cost[K], link.head));
            }
        }
    }
    best
}
