//! MDA* for three or more criteria.
//!
//! It processes labels one bucket at a time, like the search for two criteria. But for the labels
//! of closed buckets, each node stores a Pareto front of the criteria other than distance, instead
//! of one duration.

use super::{bounds::Bounds, queue::BucketQueue};
use crate::{
    Result,
    graph::{Cost, Front, Link, TOO_LARGE},
    search::{
        arrivals::{Arrivals, LabelId, Predecessor},
        dominance::SettledLabels,
        instance::Query,
        preprocess::Successors,
    },
};

pub(in crate::search) fn search<const N: usize>(
    query: &Query<N>,
    successors: &Successors<N>,
    bounds: &Bounds,
    arrivals: &mut Arrivals<N>,
) -> Result<()> {
    let mut closed = SettledLabels::new(query.graph.node_count());
    // Each node's labels from the open bucket, and the nodes that have any.
    let mut open = vec![Front::<N, LabelId>::default(); query.graph.node_count()];
    let mut open_nodes = Vec::new();
    let (mut queue, mut batch, mut label_count) = (BucketQueue::default(), Vec::new(), 0);
    let id = successors.start_at(query.start);
    queue.push(0, (Link { head: query.start, cost: Cost::ZERO, id }, Predecessor::NONE.parent));

    while queue.open_next() {
        while queue.take(&mut batch, |(label, _)| !closed.weakly_dominates(label.head, label.cost))
        {
            for &(label, parent) in &batch {
                let id = arrivals.next_label_id();
                if !open[label.head as usize].insert(label.cost, id) {
                    continue;
                }
                let last_link = query.graph.items().get(label.id as usize);
                arrivals.add_label(
                    last_link
                        .map_or(Predecessor::NONE, |link| Predecessor { parent, link: link.id }),
                );
                open_nodes.push(label.head);
                for (_, link) in successors.after(label.id) {
                    let cost = label.cost + link.cost;
                    if is_in_time(bounds, link, cost) && !closed.weakly_dominates(link.head, cost) {
                        queue.push(bounds.key(link.head, cost), (Link { cost, ..*link }, id));
                    }
                }
            }
            query.label_limit.check(label_count + open_nodes.len() + queue.len())?;
        }
        label_count += open_nodes.len();
        for node in open_nodes.drain(..) {
            let front = &mut open[node as usize];
            front.entries().iter().for_each(|&(cost, _)| _ = closed.settle(node, cost));
            arrivals.arrive(node, front.entries().iter().copied());
            front.clear();
        }
    }
    Ok(())
}

/// A saturated duration is not pruned, so that the run fails with an error if an arc has it.
fn is_in_time<const N: usize>(bounds: &Bounds, link: &Link<N>, cost: Cost<N>) -> bool {
    let limit = bounds.duration_limits[link.head as usize];
    cost.duration() < limit || limit == TOO_LARGE
}
