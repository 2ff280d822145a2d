//! Bi-objective A* (BOA*). Each node stores one duration, so a dominance test is one comparison.
//!
//! Hernández Ulloa et al., "A simple and fast bi-objective search algorithm". The bounded backward
//! searches, the bucket queue and the early solution update, which completes each label along its
//! shortest path, are from Ahmadi et al., "Bi-objective search with bi-directional A*".

use super::{
    buckets::DoubleBucketQueue,
    query::Query,
    tree::{ShortestPathTree, from_u64, to_u64},
};
use crate::{
    Result,
    graph::{Cost, Front, TOO_LARGE},
};

/// All data that the search needs for one node, in one cache line.
#[derive(Clone, Copy)]
struct NodeState {
    /// The cost of the shortest path to the target.
    shortest: Cost<2>,
    /// The duration of the fastest path to the target.
    min_duration: u32,
    /// The duration of the node's last settled label. Later labels are at least as long, so they
    /// must be faster.
    duration_limit: u32,
}

pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut paths = Front::default();
    let mut add = |costs: [u32; 2]| {
        paths.insert(Cost(std::array::from_fn(|k| costs[k])), ());
    };
    let mut by_distance = ShortestPathTree::new(query, [0, 1]);
    let Some(shortest) = by_distance.grow_to_node(query.from) else { return Ok(paths) };
    let mut by_duration = ShortestPathTree::new(query, [1, 0]);
    let Some([duration, distance]) = by_duration.grow_to_node(query.from) else { return Ok(paths) };
    let fastest = [distance, duration];
    add(shortest);
    add(fastest);
    // All other Pareto-optimal costs lie between these two, so saturated sums do not affect the
    // result.
    if shortest != fastest && !shortest.contains(&TOO_LARGE) && !fastest.contains(&TOO_LARGE) {
        by_distance.grow_to_radius(fastest[0]);
        by_duration.grow_to_radius(shortest[1]);
        let state = |node| NodeState {
            shortest: Cost(by_distance.cost_or_max(node)),
            min_duration: by_duration.cost_or_max(node)[0],
            duration_limit: TOO_LARGE,
        };
        let states = query.forward.nodes().map(state).collect();
        search_between(query, states, shortest, fastest, add)?;
    }
    Ok(paths)
}

/// Reports the Pareto-optimal costs between the two extreme points. It also reports a few costs
/// that later ones dominate.
fn search_between<const N: usize>(
    query: &Query<N>,
    mut states: Vec<NodeState>,
    shortest: [u32; 2],
    fastest: [u32; 2],
    mut report: impl FnMut([u32; 2]),
) -> Result<()> {
    // A label's key is `distance + minimum distance from its node to the target`.
    let mut queue = DoubleBucketQueue::new(shortest[0], fastest[0] - shortest[0]);
    queue.push(shortest[0], to_u64([0, query.from]));
    let mut best_duration = shortest[1];
    let mut settled = 0;
    // The extension along the shortest path has the same key as its parent, so it is processed
    // next, without the queue.
    let mut next_label = None;
    while let Some((key, label)) = next_label.take().or_else(|| queue.pop()) {
        let [duration, node] = from_u64(label);
        let tail = &mut states[node as usize];
        if duration >= tail.duration_limit || duration + tail.min_duration >= best_duration {
            continue;
        }
        tail.duration_limit = duration;
        let completed = duration.saturating_add(tail.shortest.duration());
        if completed < best_duration {
            best_duration = completed;
            report([key, completed]);
        }
        if tail.shortest.duration() == tail.min_duration {
            continue;
        }
        let distance = key - tail.shortest.distance();
        for link in query.forward.of(node) {
            let head = &states[link.head as usize];
            let duration = duration.saturating_add(link.cost.duration());
            let next_key = distance.saturating_add(link.cost.distance());
            let next_key = next_key.saturating_add(head.shortest.distance());
            let can_improve = duration.saturating_add(head.min_duration) < best_duration;
            if (duration < head.duration_limit) & can_improve & (next_key < fastest[0]) {
                let next = to_u64([duration, link.head]);
                if next_key == key && next_label.is_none() {
                    next_label = Some((key, next));
                } else {
                    queue.push(next_key, next);
                }
            }
        }
        settled += 1;
        query.label_limit.check(settled + queue.len())?;
    }
    Ok(())
}
