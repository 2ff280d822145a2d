//! A*: one search for each pair of terminals, guided to its one target.

use std::{borrow::Cow, cmp::Reverse, collections::BinaryHeap};

use rayon::prelude::*;

use crate::{
    Result,
    graph::{Cost, Graph, Node, TOO_LARGE, UNREACHED},
    search::{
        arrivals::{Arrivals, Step},
        dominance::Dominance,
        heap_entry::HeapEntry,
        instance::{Instance, Query},
        options::Options,
    },
};

/// For each node that reaches a target, the least cost to it in each criterion.
type Estimates<const N: usize> = Vec<Option<Cost<N>>>;

pub(in crate::search) struct AStar<const N: usize> {
    reversed: Graph<N>,
    /// One table for each terminal, as in the paper, or none if they would take too much memory.
    tables: Vec<Estimates<N>>,
}

impl<const N: usize> AStar<N> {
    pub fn new(instance: &Instance<N>, options: &Options) -> Self {
        let reversed = instance.graph.reversed();
        let fits = instance.ports.len() * reversed.node_count() <= options.max_labels;
        let ports = if fits { instance.ports.as_slice() } else { &[] };
        let tables = ports.par_iter().map(|ports| estimates(&reversed, ports.arrival)).collect();
        Self { reversed, tables }
    }

    pub fn search(&self, query: &Query<N>, arrivals: &mut Arrivals<N>) -> Result<()> {
        let mut searched = vec![false; query.graph.node_count()];
        for (index, target) in query.targets.iter().enumerate() {
            if target.budget >= 0 && !std::mem::replace(&mut searched[target.node as usize], true) {
                let anew = || Cow::Owned(estimates(&self.reversed, target.node));
                let table = self.tables.get(index).map_or_else(anew, Cow::Borrowed);
                search_pair(query, target.node, &table, arrivals)?;
            }
        }
        Ok(())
    }
}

fn estimates<const N: usize>(reversed: &Graph<N>, target: Node) -> Estimates<N> {
    let least: [_; N] = std::array::from_fn(|k| reversed.least_costs(k, [(target, 0)]));
    let cost =
        |node: usize| Cost(std::array::from_fn(|k| least[k][node].try_into().unwrap_or(TOO_LARGE)));
    (0..reversed.node_count())
        .map(|node| (least[0][node] != UNREACHED).then(|| cost(node)))
        .collect()
}

/// Settles labels by their cost plus the estimate, and drops those that the target's front covers.
fn search_pair<const N: usize>(
    query: &Query<N>,
    target: Node,
    estimates: &Estimates<N>,
    arrivals: &mut Arrivals<N>,
) -> Result<()> {
    let mut settled = Dominance::new(query.graph.node_count());
    let label = |node: Node, cost: Cost<N>, step: Step| {
        estimates[node as usize].map(|rest| Reverse(HeapEntry(cost + rest, (node, cost, step))))
    };
    let mut queue = BinaryHeap::from_iter(label(query.start, Cost::ZERO, Step::NONE));
    while let Some(Reverse(HeapEntry(total, (node, cost, step)))) = queue.pop() {
        if settled.covers(target, total) || !settled.settle(node, cost) {
            continue;
        }
        let parent = arrivals.add_label(step);
        if node == target {
            arrivals.arrive(node, [(cost, parent)]);
            continue;
        }
        for link in query.graph.of(node) {
            if !settled.covers(link.head, cost + link.cost) {
                queue.extend(label(link.head, cost + link.cost, Step { parent, link: link.id }));
            }
        }
        query.label_limit.check(arrivals.len() + queue.len())?;
    }
    Ok(())
}
