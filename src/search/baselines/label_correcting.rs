//! LCOR: one-to-all label correcting, with nodes taken first in, first out.

use std::collections::VecDeque;

use crate::{
    Result,
    graph::{Cost, Front},
    search::{
        arrivals::{Arrivals, LabelId, Step},
        instance::Query,
    },
};

/// Extends a node's new labels whenever its front has changed, until none changes.
pub(in crate::search) fn label_correcting<const N: usize>(
    query: &Query<N>,
    arrivals: &mut Arrivals<N>,
) -> Result<()> {
    let node_count = query.graph.node_count();
    let mut fronts = vec![Front::<N, LabelId>::default(); node_count];
    let mut new_labels = vec![Vec::new(); node_count];
    let first = arrivals.add_label(Step::NONE);
    fronts[query.start as usize].insert(Cost::ZERO, first);
    new_labels[query.start as usize].push((Cost::ZERO, first));
    let mut queue = VecDeque::from([query.start]);
    let mut held = 1;

    while let Some(node) = queue.pop_front() {
        let mut labels = std::mem::take(&mut new_labels[node as usize]);
        labels.retain(|&(cost, _)| fronts[node as usize].contains(cost));
        for link in query.graph.of(node) {
            let (front, waiting) =
                (&mut fronts[link.head as usize], &mut new_labels[link.head as usize]);
            held -= front.entries().len();
            for &(cost, parent) in &labels {
                if !front.covers(cost + link.cost) {
                    let label = arrivals.add_label(Step { parent, link: link.id });
                    front.insert(cost + link.cost, label);
                    if waiting.is_empty() {
                        queue.push_back(link.head);
                    }
                    waiting.push((cost + link.cost, label));
                }
            }
            held += front.entries().len();
        }
        query.label_limit.check(held.max(arrivals.len()))?;
    }

    for (node, front) in query.graph.nodes().zip(&fronts) {
        arrivals.arrive(node, front.entries().iter().copied());
    }
    Ok(())
}
