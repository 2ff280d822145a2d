//! A* for three or more criteria, with dominance tested on all but the first.
//!
//! It is BOA* with a set in place of each node's one number: the queue is never searched, and a
//! label is tested again when it leaves.

use super::{buckets::DoubleBuckets, labels::Label, query::Query, tree::Tree};
use crate::{
    Result,
    graph::{Cost, Front, TOO_LARGE},
    search::dominance::Dominance,
};

pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let bounds = lower_bounds(query);
    let mut paths = Front::default();
    let Some(least) = bounds[query.from as usize] else { return Ok(paths) };

    // The queue's labels hold estimates: a path's cost plus its node's bound.
    let mut queue = DoubleBuckets::new(least.distance(), query.max_link_cost.distance());
    queue.push(least.distance(), Label { cost: least, node: query.from });
    let mut settled = Dominance::new(bounds.len());
    let mut settled_count = 0;
    while let Some((_, Label { cost: estimate, node })) = queue.pop() {
        if settled.covers(query.to, estimate) || !settled.settle(node, estimate) {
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
            if !settled.covers(link.head, estimate) && !settled.covers(query.to, estimate) {
                queue.push(estimate.distance(), Label { cost: estimate, node: link.head });
            }
        }
    }
    Ok(paths)
}

/// The least cost in each criterion from every node that reaches the target.
fn lower_bounds<const N: usize>(query: &Query<N>) -> Vec<Option<Cost<N>>> {
    let trees: [_; N] = std::array::from_fn(|criterion| {
        let mut tree = Tree::new(query, [criterion; 2]);
        tree.grow_past(TOO_LARGE);
        tree
    });
    let bound = |node| Cost(std::array::from_fn(|k| trees[k].cost_or_worst(node)[0]));
    query.backward.nodes().map(|node| trees[0].cost(node).map(|_| bound(node))).collect()
}
