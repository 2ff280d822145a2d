//! Label setting on a multi-criteria contraction hierarchy.
//!
//! Hendriks, "Analysing multicriteria route planning", section 4.3. The thesis drops a shortcut
//! when another path has a lower weighted sum, which loses efficient paths. The contraction here
//! drops one only for a path that is as good in every criterion.
//!
//! Every efficient cost has a path that climbs the hierarchy, crosses the core that was too dense
//! to contract, and descends.

use super::{
    labels::{LabelSetting, join},
    query::Query,
};
use crate::{
    Result,
    graph::{Front, Graph, Link, Node},
    search::preprocess::contraction::{Removed, contract},
};

/// The links that lead up or across the core, and those that lead down, turned round.
pub(super) fn build<const N: usize>(graph: Graph<N>, limit: u64) -> (Graph<N>, Graph<N>) {
    let node_count = graph.node_count();
    let mut removed = Removed::default();
    let core = contract(graph, &[], limit, Some(&mut removed));
    let whole = |node: Node| core.nodes[node as usize];
    let across =
        core.graph.iter().map(|(tail, l)| (whole(tail), Link { head: whole(l.head), ..l }));
    (
        Graph::group(node_count, removed.outgoing.iter().copied().chain(across)),
        Graph::group(node_count, removed.incoming.iter().copied()),
    )
}

/// Searches a query whose graphs are those of [`build`].
pub(super) fn front<const N: usize>(query: &Query<N>) -> Result<Front<N>> {
    let mut descents = LabelSetting::new(query.backward, query.to);
    while let Some(label) = descents.settle() {
        for next in label.extensions(query.backward) {
            descents.offer(next);
        }
        query.label_limit.check(descents.labels.count())?;
    }
    let mut climbs = LabelSetting::new(query.forward, query.from);
    let mut paths = Front::default();
    while let Some(label) = climbs.settle() {
        if paths.covers(label.cost) {
            continue;
        }
        join(&mut paths, label.cost, descents.labels.at(label.node));
        for next in label.extensions(query.forward) {
            climbs.offer(next);
        }
        query
            .label_limit
            .check(descents.labels.count() + climbs.labels.count() + paths.entries().len())?;
    }
    Ok(paths)
}
