//! A* for two criteria, where dominance is one comparison and a node keeps one number.
//!
//! Hernández Ulloa and others, "A simple and fast bi-objective search algorithm" (BOA*). The
//! bounded backward searches, the bucket queue and finishing each label along its shortest path
//! follow Ahmadi and others, "Bi-objective search with bi-directional A*".

use super::{
    buckets::DoubleBuckets,
    query::Query,
    tree::{Tree, pack, unpack},
};
use crate::{
    Result,
    graph::{Cost, Front, TOO_LARGE},
};

/// All that the search reads and writes at a node, in one cache line.
#[derive(Clone, Copy)]
struct Visit {
    /// The shortest path to the target.
    shortest: Cost<2>,
    /// The duration of the fastest path to the target.
    least_duration: u32,
    /// The duration of the node's last label. Later ones are no shorter, so they must be faster.
    to_beat: u32,
}

pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut paths = Front::default();
    let mut add = |costs: [u32; 2]| {
        paths.insert(Cost(std::array::from_fn(|k| costs[k])), ());
    };
    let mut by_distance = Tree::new(query, [0, 1]);
    let Some(shortest) = by_distance.grow_to(query.from) else { return Ok(paths) };
    let mut by_duration = Tree::new(query, [1, 0]);
    let Some([duration, distance]) = by_duration.grow_to(query.from) else { return Ok(paths) };
    let fastest = [distance, duration];
    add(shortest);
    add(fastest);
    // Every other efficient cost lies between these two, so no sum that saturates matters.
    if shortest != fastest && !shortest.contains(&TOO_LARGE) && !fastest.contains(&TOO_LARGE) {
        by_distance.grow_past(fastest[0]);
        by_duration.grow_past(shortest[1]);
        let visit = |node| Visit {
            shortest: Cost(by_distance.cost_or_worst(node)),
            least_duration: by_duration.cost_or_worst(node)[0],
            to_beat: TOO_LARGE,
        };
        let visits = query.forward.nodes().map(visit).collect();
        search_between(query, visits, shortest, fastest, add)?;
    }
    Ok(paths)
}

/// Reports the efficient costs between the two extremes, and a few that later ones dominate.
fn search_between<const N: usize>(
    query: &Query<N>,
    mut visits: Vec<Visit>,
    shortest: [u32; 2],
    fastest: [u32; 2],
    mut report: impl FnMut([u32; 2]),
) -> Result<()> {
    // A label's key is the least distance with which it can reach the target.
    let mut queue = DoubleBuckets::new(shortest[0], fastest[0] - shortest[0]);
    queue.push(shortest[0], pack([0, query.from]));
    let mut to_beat = shortest[1];
    let mut settled = 0;
    // One extension of each label keeps its key, along the shortest path. It skips the queue.
    let mut straight_on = None;
    while let Some((key, label)) = straight_on.take().or_else(|| queue.pop()) {
        let [duration, node] = unpack(label);
        let here = &mut visits[node as usize];
        if duration >= here.to_beat || duration + here.least_duration >= to_beat {
            continue;
        }
        here.to_beat = duration;
        let finished = duration.saturating_add(here.shortest.duration());
        if finished < to_beat {
            to_beat = finished;
            report([key, finished]);
        }
        if here.shortest.duration() == here.least_duration {
            continue;
        }
        let distance = key - here.shortest.distance();
        for link in query.forward.of(node) {
            let there = &visits[link.head as usize];
            let duration = duration.saturating_add(link.cost.duration());
            let next_key = distance.saturating_add(link.cost.distance());
            let next_key = next_key.saturating_add(there.shortest.distance());
            let in_time = duration.saturating_add(there.least_duration) < to_beat;
            if (duration < there.to_beat) & in_time & (next_key < fastest[0]) {
                let next = pack([duration, link.head]);
                if next_key == key && straight_on.is_none() {
                    straight_on = Some((key, next));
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
