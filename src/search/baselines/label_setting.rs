//! LSET: one-to-all label setting, the algorithm that all others are tested against.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    Result,
    graph::{Cost, Node, UNREACHED},
    search::{
        arrivals::{Arrivals, Step},
        dominance::Dominance,
        heap_entry::HeapEntry,
        instance::Query,
    },
    units::DURATION,
};

/// Settles labels in lexicographic order, so that each one that is not yet covered is efficient.
pub(in crate::search) fn label_setting<const N: usize>(
    query: &Query<N>,
    arrivals: &mut Arrivals<N>,
) -> Result<()> {
    let mut unfinished = Unfinished::new(query);
    let mut settled = Dominance::new(query.graph.node_count());
    let mut queue = BinaryHeap::from([Reverse(HeapEntry(Cost::ZERO, (query.start, Step::NONE)))]);
    while let Some(Reverse(HeapEntry(cost, (node, step)))) = queue.pop() {
        if !settled.settle(node, cost) {
            continue;
        }
        let parent = arrivals.add_label(step);
        if arrivals.is_terminal(node) {
            arrivals.arrive(node, [(cost, parent)]);
            if N == 2 && unfinished.ends_with(node, cost) {
                break;
            }
        }
        for link in query.graph.of(node) {
            if !settled.covers(link.head, cost + link.cost) {
                let step = Step { parent, link: link.id };
                queue.push(Reverse(HeapEntry(cost + link.cost, (link.head, step))));
            }
        }
        query.label_limit.check(arrivals.len() + queue.len())?;
    }
    Ok(())
}

/// The paper's stop rule: a front of two criteria is whole once its fastest path is found.
struct Unfinished {
    /// Each target's node and least duration, sorted.
    targets: Vec<(Node, i64)>,
    count: usize,
}

impl Unfinished {
    fn new<const N: usize>(query: &Query<N>) -> Self {
        let fastest = query.graph.least_costs(DURATION, [(query.start, 0)]);
        let mut targets: Vec<_> = (query.targets.iter())
            .map(|target| (target.node, fastest[target.node as usize]))
            .filter(|&(_, duration)| duration != UNREACHED)
            .collect();
        targets.sort_unstable();
        targets.dedup();
        Self { count: targets.len(), targets }
    }

    /// Takes note of a settled label, and says whether every front is now whole.
    fn ends_with<const N: usize>(&mut self, node: Node, cost: Cost<N>) -> bool {
        let is_fastest = self.targets.binary_search(&(node, cost.duration().into())).is_ok();
        self.count -= usize::from(is_fastest);
        self.count == 0
    }
}
