//! MDA* for three criteria or more. It takes labels a bucket at a time, as for two, but a node's
//! labels from closed buckets are a front in the other criteria, not one duration.

use super::{bounds::Bounds, queue::Buckets};
use crate::{
    Result,
    graph::{Cost, Front, Link, TOO_LARGE},
    search::{
        arrivals::{Arrivals, LabelId, Step},
        dominance::Dominance,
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
    let mut closed = Dominance::new(query.graph.node_count());
    // Each node's labels from the open bucket, and the nodes that have any.
    let mut open = vec![Front::<N, LabelId>::default(); query.graph.node_count()];
    let mut open_nodes = Vec::new();
    let (mut queue, mut batch, mut held) = (Buckets::default(), Vec::new(), 0);
    let id = successors.start_at(query.start);
    queue.push(0, (Link { head: query.start, cost: Cost::ZERO, id }, Step::NONE.parent));

    while queue.open_next() {
        while queue.take(&mut batch, |(label, _)| !closed.covers(label.head, label.cost)) {
            for &(label, parent) in &batch {
                if open[label.head as usize].covers(label.cost) {
                    continue;
                }
                let last_link = query.graph.items().get(label.id as usize);
                let id = arrivals
                    .add_label(last_link.map_or(Step::NONE, |link| Step { parent, link: link.id }));
                open[label.head as usize].insert(label.cost, id);
                open_nodes.push(label.head);
                for (_, link) in successors.after(label.id) {
                    let cost = label.cost + link.cost;
                    if is_in_time(bounds, link, cost) && !closed.covers(link.head, cost) {
                        queue.push(bounds.key(link.head, cost), (Link { cost, ..*link }, id));
                    }
                }
            }
            query.label_limit.check(held + open_nodes.len() + queue.len())?;
        }
        held += open_nodes.len();
        for node in open_nodes.drain(..) {
            let front = &mut open[node as usize];
            front.entries().iter().for_each(|&(cost, _)| _ = closed.settle(node, cost));
            arrivals.arrive(node, front.entries().iter().copied());
            front.clear();
        }
    }
    Ok(())
}

/// A duration that is too large passes, so that the run ends with an error if an arc has it.
fn is_in_time<const N: usize>(bounds: &Bounds, link: &Link<N>, cost: Cost<N>) -> bool {
    let limit = bounds.duration_limits[link.head as usize];
    cost.duration() < limit || limit == TOO_LARGE
}
