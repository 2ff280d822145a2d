//! The input of the one-to-many algorithms: a graph with its terminals, and the query of one
//! source.

use super::{limits::LabelLimit, options::Options};
use crate::graph::{Graph, Node, Ports, Window};

/// A graph and its terminals. Cropping and contraction each produce a smaller instance.
pub(super) struct Instance<const N: usize> {
    pub graph: Graph<N>,
    pub ports: Vec<Ports>,
}

impl<const N: usize> Instance<N> {
    /// Creates the instance for a reduced graph whose node `i` was `old_nodes[i]`. `old_nodes` must
    /// be sorted and contain all ports.
    pub fn renumbered(graph: Graph<N>, old_nodes: &[Node], old_ports: &[Ports]) -> Self {
        let new = |old: Node| old_nodes.partition_point(|&node| node < old) as Node;
        let ports = old_ports
            .iter()
            .map(|old| Ports { departure: new(old.departure), arrival: new(old.arrival) });
        Self { graph, ports: ports.collect() }
    }

    pub fn port_nodes(&self) -> impl Iterator<Item = Node> {
        self.ports.iter().flat_map(|ports| [ports.departure, ports.arrival])
    }
}

/// The search from one terminal.
pub(super) struct Query<'a, const N: usize> {
    pub graph: &'a Graph<N>,
    pub source: usize,
    pub start: Node,
    /// One target per terminal. The source itself has a negative budget, so it gets no arcs.
    pub targets: Vec<Target>,
    pub options: &'a Options,
    pub label_limit: LabelLimit,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    pub node: Node,
    /// The maximum duration of a path that arrives before the target's deadline.
    pub budget: i64,
}

impl<'a, const N: usize> Query<'a, N> {
    pub fn new(
        instance: &'a Instance<N>,
        source: usize,
        windows: &[Window],
        options: &'a Options,
    ) -> Self {
        let mut targets: Vec<_> = (instance.ports.iter().zip(windows))
            .map(|(ports, window)| Target {
                node: ports.arrival,
                budget: windows[source].budget_to(window),
            })
            .collect();
        targets[source].budget = -1;
        let start = instance.ports[source].departure;
        let label_limit = LabelLimit::per_source(options.max_labels);
        Self { graph: &instance.graph, source, start, targets, options, label_limit }
    }

    /// Gives a negative budget to all targets except the `wanted` ones, which must be sorted.
    pub fn restrict_to(&mut self, wanted: &[usize]) {
        let targets = self.targets.iter_mut().enumerate();
        let others = targets.filter(|(index, _)| wanted.binary_search(index).is_err());
        others.for_each(|(_, target)| target.budget = -1);
    }
}
