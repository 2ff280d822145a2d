//! Multi-objective A* for three or more criteria. Dominance tests ignore the first criterion.
//!
//! This is BOA* with a Pareto front per node instead of one duration. Dominated labels are not
//! removed from the queue. Instead, each label is tested again when it is popped.

use super::{buckets::DoubleBucketQueue, labels::Label, query::Query, tree::ShortestPathTree};
use crate::{
    Result,
    graph::{Cost, Front, TOO_LARGE},
    search::dominance::SettledLabels,
};

pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let bounds = lower_bounds(query);
    let mut paths = Front::default();
    let Some(start_bound) = bounds[query.from as usize] else { return Ok(paths) };

    // The cost of a queued label is an estimate: `path cost + lower bound of its node`.
    let mut queue = DoubleBucketQueue::new(start_bound.distance(), query.max_link_cost.distance());
    queue.push(start_bound.distance(), Label { cost: start_bound, node: query.from });
    let mut settled = SettledLabels::new(bounds.len());
    let mut settled_count = 0;
    while let Some((_, Label { cost: estimate, node })) = queue.pop() {
        if settled.weakly_dominates(query.to, estimate) || !settled.settle(node, estimate) {
            continue;
        }
        settled_count += 1;
        query.label_limit.check(settled_count + queue.len())?;
        if node == query.to {
            paths.insert(estimate, ());
            continue;
        }
        let bound = bounds[node as usize].unwrap_or(Cost::ZERO);
        let cost = Cost(std::array::from_fn(|k| estimate[k] - bound[k]));
        for link in query.forward.of(node) {
            let Some(bound) = bounds[link.head as usize] else { continue };
            let estimate = cost + link.cost + bound;
            if !settled.weakly_dominates(link.head, estimate)
                && !settled.weakly_dominates(query.to, estimate)
            {
                queue.push(estimate.distance(), Label { cost: estimate, node: link.head });
            }
        }
    }
    Ok(paths)
}

/// Each node's minimum cost to the target in each criterion, or `None` if there is no path.
fn lower_bounds<const N: usize>(query: &Query<N>) -> Vec<Option<Cost<N>>> {
    let trees: [_; N] = std::array::from_fn(|criterion| {
        let mut tree = ShortestPathTree::new(query, [criterion; 2]);
        tree.grow_to_radius(TOO_LARGE);
        tree
    });
    let bound = |node| Cost(std::array::from_fn(|k| trees[k].cost_or_max(node)[0]));
    query.backward.nodes().map(|node| trees[0].cost(node).map(|_| bound(node))).collect()
}
