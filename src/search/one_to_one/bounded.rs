//! Bounded labelling: prunes each label that is weakly dominated by a label at the target.
//!
//! Raith, "Speed-up of labelling algorithms for biobjective shortest path problems".

use std::{collections::VecDeque, mem};

use super::{
    buckets::DoubleBucketQueue,
    labels::{Label, Labels},
    query::Query,
};
use crate::{
    Result,
    graph::{Cost, Front},
};

/// Label setting (the paper's bS) with the double bucket queue of its section 3.
pub(super) fn setting<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut labels = Labels::new(query.forward);
    let mut queue = DoubleBucketQueue::new(0, query.max_link_cost[0]);
    let start = Label::start(query.from);
    labels.insert(start);
    queue.push(0, start);
    while let Some((_, label)) = queue.pop() {
        if !labels.contains(label) {
            continue;
        }
        for next in label.extensions(query.forward) {
            if insert_unless_pruned(&mut labels, next, query) {
                queue.push(next.cost.distance(), next);
            }
        }
        query.label_limit.check(labels.count())?;
    }
    Ok(labels.at(query.to).clone())
}

/// Label correcting (the paper's bC), with a FIFO queue of nodes.
pub(super) fn correcting<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut labels = Labels::new(query.forward);
    labels.insert(Label::start(query.from));
    // A node is in the queue if and only if it has labels that are not extended yet.
    let mut waiting = vec![Vec::new(); query.forward.node_count()];
    waiting[query.from as usize].push(Cost::ZERO);
    let mut queue = VecDeque::from([query.from]);
    while let Some(node) = queue.pop_front() {
        for cost in mem::take(&mut waiting[node as usize]) {
            let label = Label { cost, node };
            if !labels.contains(label) {
                continue;
            }
            for next in label.extensions(query.forward) {
                if insert_unless_pruned(&mut labels, next, query) {
                    let costs = &mut waiting[next.node as usize];
                    if costs.is_empty() {
                        queue.push_back(next.node);
                    }
                    costs.push(next.cost);
                }
            }
            query.label_limit.check(labels.count())?;
        }
    }
    Ok(labels.at(query.to).clone())
}

fn insert_unless_pruned<const N: usize>(
    labels: &mut Labels<N>,
    label: Label<N>,
    query: &Query<N>,
) -> bool {
    !labels.at(query.to).weakly_dominates(label.cost) && labels.insert(label)
}
