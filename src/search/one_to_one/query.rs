//! The input of every one-to-one algorithm.

use crate::{
    graph::{Cost, Graph, Node},
    search::limits::LabelLimit,
};

/// One pair of nodes, and the graph to search.
pub(super) struct Query<'a, const N: usize> {
    pub forward: &'a Graph<N>,
    /// The reversed links, which a search from the target follows.
    pub backward: &'a Graph<N>,
    /// The maximum and the mean cost of a link. They set the bucket widths of the queues.
    pub max_link_cost: Cost<N>,
    pub mean_link_cost: Cost<N>,
    pub from: Node,
    pub to: Node,
    pub label_limit: LabelLimit,
}
