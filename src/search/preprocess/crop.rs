//! Removes the nodes that no Pareto-optimal path between two terminals can visit.
//!
//! Choose a hub node, and for each terminal a *hub path* to the hub and one from it. The path
//! `s -> hub -> t` does not dominate a Pareto-optimal path from `s` to `t`. So for each node `v` on
//! a Pareto-optimal path, in at least one criterion:
//!
//! ```text
//! (dist(s, v) - cost(s -> hub)) + (dist(v, t) - cost(hub -> t)) <= 0
//! ```
//!
//! Here `dist` is the minimum cost in that criterion. The two terms are minimised separately over
//! all terminals. A node is removed if the sum is positive in every criterion.

use crate::{
    graph::{Graph, Link, Node, Ports, UNREACHED, dijkstra, stop_if},
    search::instance::Instance,
    units::DURATION,
};

/// The cost of a path. The search for hub paths puts duration first, so that it finds the fastest
/// paths.
type PathCost<const N: usize> = [i64; N];

pub(in crate::search) fn crop<const N: usize>(instance: Instance<N>) -> Instance<N> {
    let Some(needed) = needed_nodes(&instance) else { return instance };
    let nodes: Vec<_> = instance.graph.nodes().filter(|&node| needed[node as usize]).collect();
    Instance::renumbered(instance.graph.induced_by(&nodes), &nodes, &instance.ports)
}

/// Which nodes to keep. `None` if the terminals cover so much of the graph that cropping would
/// remove little.
fn needed_nodes<const N: usize>(instance: &Instance<N>) -> Option<Vec<bool>> {
    let forward = &instance.graph;
    let hub = hub(instance)?;
    let backward = forward.reversed();
    let (from_hub, to_hub) = rayon::join(
        || hub_paths(forward, hub, instance.ports.iter().map(|ports| ports.arrival)),
        || hub_paths(&backward, hub, instance.ports.iter().map(|ports| ports.departure)),
    );

    // If a terminal cannot reach the hub, keep all nodes that it reaches. If the hub cannot reach a
    // terminal, keep all nodes that reach this terminal.
    let mut needed = forward.reachable_from(to_hub.unreachable);
    let reaching = backward.reachable_from(from_hub.unreachable);
    needed.iter_mut().zip(reaching).for_each(|(needed, reaching)| *needed |= reaching);
    instance.port_nodes().for_each(|node| needed[node as usize] = true);

    for criterion in 0..N {
        let (from_sources, to_targets) = rayon::join(
            || excess(forward, criterion, &to_hub.paths, &from_hub.paths),
            || excess(&backward, criterion, &from_hub.paths, &to_hub.paths),
        );
        for (needed, (first, second)) in
            needed.iter_mut().zip(from_sources.into_iter().zip(to_targets))
        {
            *needed |= first != UNREACHED && second != UNREACHED && first + second <= 0;
        }
    }
    Some(needed)
}

/// A central node: it minimises the maximum duration from four terminals that are far apart.
fn hub<const N: usize>(instance: &Instance<N>) -> Option<Node> {
    let graph = &instance.graph;
    let mut is_arrival = vec![false; graph.node_count()];
    instance.ports.iter().for_each(|ports| is_arrival[ports.arrival as usize] = true);
    let mut max_duration = vec![0; graph.node_count()];
    let mut from = *instance.ports.first()?;
    for _ in 0..4 {
        let durations = durations_to_all(instance, from, &is_arrival)?;
        max_duration
            .iter_mut()
            .zip(durations)
            .for_each(|(max, duration)| *max = duration.max(*max));
        let duration_to =
            |ports: &&Ports| Some(max_duration[ports.arrival as usize]).filter(|&d| d != UNREACHED);
        from = *instance.ports.iter().max_by_key(duration_to)?;
    }
    let is_port = |node: Node| is_arrival[node as usize] && graph.of(node).is_empty();
    graph.nodes().filter(|&node| !is_port(node)).min_by_key(|&node| max_duration[node as usize])
}

/// The durations from one terminal. The search stops once it has settled all terminals. Returns
/// `None` if it settles more than half of the nodes before the last terminal.
fn durations_to_all<const N: usize>(
    instance: &Instance<N>,
    from: Ports,
    is_arrival: &[bool],
) -> Option<Vec<i64>> {
    let mut missing = is_arrival.iter().filter(|&&is| is).count();
    let (mut settled, mut settled_at_last_terminal) = (0, 0);
    let extend = |duration: i64, link: &Link<N>| duration + i64::from(link.cost[DURATION]);
    let max_settled = instance.graph.node_count() / 2;
    let durations =
        dijkstra(&instance.graph, [(from.departure, 0)], UNREACHED, extend, |node, _| {
            settled += 1;
            if is_arrival[node as usize] {
                (missing, settled_at_last_terminal) = (missing - 1, settled);
            }
            stop_if(missing == 0 || settled_at_last_terminal > max_settled)
        });
    (settled_at_last_terminal <= max_settled).then_some(durations)
}

struct HubPaths<const N: usize> {
    paths: Vec<(Node, PathCost<N>)>,
    unreachable: Vec<Node>,
}

/// The cost of a fastest path from the hub to each of the `ends`.
fn hub_paths<const N: usize>(
    graph: &Graph<N>,
    hub: Node,
    ends: impl Iterator<Item = Node>,
) -> HubPaths<N> {
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends.dedup();
    let swapped = |k: usize| if k < 2 { 1 - k } else { k };
    let extend = |cost: PathCost<N>, link: &Link<N>| {
        std::array::from_fn(|k| cost[k] + i64::from(link.cost[swapped(k)]))
    };
    let mut paths = Vec::new();
    let costs = dijkstra(graph, [(hub, [0; N])], [UNREACHED; N], extend, |node, cost| {
        if ends.binary_search(&node).is_ok() {
            paths.push((node, std::array::from_fn(|k| cost[swapped(k)])));
        }
        stop_if(paths.len() == ends.len())
    });
    ends.retain(|&end| costs[end as usize][0] == UNREACHED);
    HubPaths { paths, unreachable: ends }
}

/// For each node `v`, `min over terminals s of (dist(s, v) - cost of the hub path of s)`.
///
/// The search stops above the maximum cost of the `opposite` hub paths. The other term of the sum
/// is at least minus that cost, so larger values cannot make the sum zero or negative.
fn excess<const N: usize>(
    graph: &Graph<N>,
    criterion: usize,
    paths: &[(Node, PathCost<N>)],
    opposite: &[(Node, PathCost<N>)],
) -> Vec<i64> {
    let max_excess = opposite.iter().map(|(_, cost)| cost[criterion]).max().unwrap_or(0);
    let seeds = paths.iter().map(|&(node, cost)| (node, -cost[criterion]));
    let extend = |cost: i64, link: &Link<N>| cost + i64::from(link.cost[criterion]);
    dijkstra(graph, seeds, UNREACHED, extend, |_, excess| stop_if(excess > max_excess))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Links;

    /// The number of nodes that cropping keeps. The graph is a two-way road of 100 nodes and a
    /// separate component of 2 nodes.
    fn kept(terminals: &[Node]) -> usize {
        let mut links = Links::new(102, 2);
        for node in (0..99).chain([100]) {
            links.add(node, node + 1, &[10, 10]);
            links.add(node + 1, node, &[10, 10]);
        }
        let ports = terminals.iter().map(|&node| Ports::at(node)).collect();
        crop(Instance::<2> { graph: Graph::new(&links), ports }).graph.node_count()
    }

    #[test]
    fn nodes_far_from_the_terminals_are_removed() {
        // The hub is node 45. A detour to node 35 or 55 costs no more than the path via the hub.
        assert_eq!(kept(&[40, 50]), 21);
        assert_eq!(kept(&[40, 50, 100]), 21 + 2);
        assert_eq!(kept(&[5, 95]), 102);
    }
}
