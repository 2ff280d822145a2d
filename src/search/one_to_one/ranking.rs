//! Ranks paths by each criterion in turn, up to the cost of one known efficient path.
//!
//! Paixão and Santos, "A new ranking path algorithm for the multi-objective shortest path
//! problem", section 3.1: the sequential version.

use std::{cmp::Reverse, collections::BinaryHeap, ops::ControlFlow};

use super::{
    labels::{Label, Labels},
    query::Query,
    weighted,
};
use crate::{
    Result,
    graph::{Cost, Front, Link, dijkstra},
};

pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut paths = weighted::best(query, &[1; N]);
    // Any other efficient path beats this one in some criterion, and that ranking finds it.
    if let Some(&(bound, ())) = paths.entries().first() {
        for criterion in 0..N {
            rank(query, criterion, bound[criterion], &mut paths)?;
        }
    }
    Ok(paths)
}

/// Adds the efficient paths that cost less than `bound` in one criterion.
///
/// A candidate is a label, finished along the tree of best paths to the target. Ranking it
/// labels that stretch of the tree, up to the first node that has a label as good, and makes a
/// candidate of each deviation from it.
fn rank<const N: usize>(
    query: &Query<N>,
    criterion: usize,
    bound: u32,
    paths: &mut Front<N>,
) -> Result<()> {
    let tree = best_paths_to_target(query, criterion);
    let finished = |label: Label<N>| match tree[label.node as usize] {
        Rest::Costs(rest) => Some(led_by(criterion, label.cost) + rest),
        Rest::Unreachable => None,
    };
    let mut labels = Labels::new(query.forward);
    let start = Label::start(query.from);
    let mut candidates = BinaryHeap::from_iter(finished(start).map(|cost| Reverse((cost, start))));
    let mut on_tree = Vec::new();
    while let Some(Reverse((cost, deviation))) = candidates.pop()
        && cost[0] < bound
    {
        on_tree.push(deviation);
        while let Some(label) = on_tree.pop() {
            if !labels.insert(label) {
                continue;
            }
            query.label_limit.check(labels.count() + candidates.len())?;
            if label.node == query.to {
                paths.insert(label.cost, ());
                continue;
            }
            for next in label.extensions(query.forward) {
                match finished(next) {
                    Some(total) if total == cost => on_tree.push(next),
                    Some(total) if total[0] < bound && !labels.at(next.node).covers(next.cost) => {
                        candidates.push(Reverse((total, next)));
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(())
}

/// The best path from a node to the target, with the ranked criterion first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rest<const N: usize> {
    Costs(Cost<N>),
    Unreachable,
}

fn best_paths_to_target<const N: usize>(query: &Query<N>, criterion: usize) -> Vec<Rest<N>> {
    let extend = |rest, link: &Link<N>| match rest {
        Rest::Costs(cost) => Rest::Costs(cost + led_by(criterion, link.cost)),
        Rest::Unreachable => rest,
    };
    let target = [(query.to, Rest::Costs(Cost::ZERO))];
    dijkstra(query.backward, target, Rest::Unreachable, extend, |_, _| ControlFlow::Continue(()))
}

/// The cost with one criterion moved to the front.
fn led_by<const N: usize>(criterion: usize, cost: Cost<N>) -> Cost<N> {
    let from = |k| if k == 0 { criterion } else { k - usize::from(k <= criterion) };
    Cost(std::array::from_fn(|k| cost[from(k)]))
}
