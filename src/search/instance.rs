//! What the algorithms are given: a graph with its terminals, and one source's question.

use super::{limits::LabelLimit, options::Options};
use crate::graph::{Graph, Node, Ports, Window};

/// A graph and its terminals. Cropping and contraction each turn one into a smaller one.
pub(super) struct Instance<const N: usize> {
    pub graph: Graph<N>,
    pub ports: Vec<Ports>,
}

impl<const N: usize> Instance<N> {
    /// The instance on a graph whose nodes were `old_nodes`, in rising order, which hold all ports.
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
    /// One for each terminal. The source is its own target with no time at all.
    pub targets: Vec<Target>,
    pub options: &'a Options,
    pub label_limit: LabelLimit,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    pub node: Node,
    /// The longest duration that arrives in time.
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

    /// Leaves no time to reach any target but the `wanted` ones, which are in rising order.
    pub fn narrow_to(&mut self, wanted: &[usize]) {
        let targets = self.targets.iter_mut().enumerate();
        let others = targets.filter(|(index, _)| wanted.binary_search(index).is_err());
        others.for_each(|(_, target)| target.budget = -1);
    }
}
