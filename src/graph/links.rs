//! The input of the search: a list of links, and the nodes of each terminal.

use super::Cost;

/// A node's index.
pub(crate) type Node = u32;

/// A link's index in its [`Links`].
pub(crate) type LinkId = u32;

/// The nodes at which a terminal's paths start and end.
///
/// They are the same node if paths may pass through the terminal as they do through any other node.
/// On a road network, `departure` has no incoming links and `arrival` has no outgoing links. Adding
/// a terminal therefore creates no new path between other terminals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ports {
    pub departure: Node,
    pub arrival: Node,
}

impl Ports {
    pub fn at(node: Node) -> Self {
        Self { departure: node, arrival: node }
    }
}

/// Directed links with a cost per criterion. Loops, parallel links and zero costs are allowed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Links {
    node_count: usize,
    criteria: usize,
    ends: Vec<(Node, Node)>,
    /// One row of `criteria` values for each link.
    costs: Vec<u32>,
}

impl Links {
    pub fn new(node_count: usize, criteria: usize) -> Self {
        Self { node_count, criteria, ends: Vec::new(), costs: Vec::new() }
    }

    pub fn add_node(&mut self) -> Node {
        self.node_count += 1;
        (self.node_count - 1) as Node
    }

    pub fn add(&mut self, tail: Node, head: Node, costs: &[u32]) -> LinkId {
        debug_assert_eq!(costs.len(), self.criteria);
        debug_assert!((tail.max(head) as usize) < self.node_count);
        self.ends.push((tail, head));
        self.costs.extend_from_slice(costs);
        (self.ends.len() - 1) as LinkId
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }

    pub fn criteria(&self) -> usize {
        self.criteria
    }

    pub fn ids(&self) -> std::ops::Range<LinkId> {
        0..self.ends.len() as LinkId
    }

    /// A link's tail and head.
    pub fn ends(&self, link: LinkId) -> (Node, Node) {
        self.ends[link as usize]
    }

    pub fn costs(&self, link: LinkId) -> &[u32] {
        &self.costs[link as usize * self.criteria..][..self.criteria]
    }

    /// A link's cost in the first `N` criteria.
    pub fn cost<const N: usize>(&self, link: LinkId) -> Cost<N> {
        let costs = self.costs(link);
        Cost(std::array::from_fn(|k| costs[k]))
    }
}
