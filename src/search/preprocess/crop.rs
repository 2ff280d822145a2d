//! Cuts away the part of the map that no efficient path between the terminals can visit.
//!
//! Fix a hub, and one path to it and from it for each terminal. An efficient path from u to s is,
//! in some criterion, no worse than the fixed path from u through the hub to s. A node that lies
//! on no such path for any u and s can go.

use crate::{
    graph::{Graph, Link, Node, Ports, UNREACHED, dijkstra, stop_if},
    search::instance::Instance,
    units::DURATION,
};

/// The cost of a fixed path, duration first so that the fixed paths are the fastest.
type PathCost<const N: usize> = [i64; N];

pub(in crate::search) fn crop<const N: usize>(instance: Instance<N>) -> Instance<N> {
    let Some(needed) = needed_nodes(&instance) else { return instance };
    let nodes: Vec<_> = instance.graph.nodes().filter(|&node| needed[node as usize]).collect();
    Instance::renumbered(instance.graph.induced_by(&nodes), &nodes, &instance.ports)
}

/// Which nodes to keep, or nothing if the terminals fill so much of the map that few would go.
fn needed_nodes<const N: usize>(instance: &Instance<N>) -> Option<Vec<bool>> {
    let forward = &instance.graph;
    let hub = hub(instance)?;
    let backward = forward.reversed();
    let (from_hub, to_hub) = rayon::join(
        || fixed_paths(forward, hub, instance.ports.iter().map(|ports| ports.arrival)),
        || fixed_paths(&backward, hub, instance.ports.iter().map(|ports| ports.departure)),
    );

    // A terminal without a path to the hub keeps all that it reaches, and the other way round.
    let mut needed = forward.reachable_from(to_hub.cut_off);
    let reaching = backward.reachable_from(from_hub.cut_off);
    needed.iter_mut().zip(reaching).for_each(|(needed, reaching)| *needed |= reaching);
    instance.port_nodes().for_each(|node| needed[node as usize] = true);

    for criterion in 0..N {
        let (leads, lags) = rayon::join(
            || excess(forward, criterion, &to_hub.paths, &from_hub.paths),
            || excess(&backward, criterion, &from_hub.paths, &to_hub.paths),
        );
        for (needed, (lead, lag)) in needed.iter_mut().zip(leads.into_iter().zip(lags)) {
            *needed |= lead != UNREACHED && lag != UNREACHED && lead + lag <= 0;
        }
    }
    Some(needed)
}

/// A node amid the terminals: where the fastest paths from a few far-flung ones are most even.
fn hub<const N: usize>(instance: &Instance<N>) -> Option<Node> {
    let graph = &instance.graph;
    let mut is_arrival = vec![false; graph.node_count()];
    instance.ports.iter().for_each(|ports| is_arrival[ports.arrival as usize] = true);
    let mut worst = vec![0; graph.node_count()];
    let mut from = *instance.ports.first()?;
    for _ in 0..4 {
        let durations = durations_to_all(instance, from, &is_arrival)?;
        worst.iter_mut().zip(durations).for_each(|(worst, duration)| *worst = duration.max(*worst));
        let remoteness =
            |ports: &&Ports| Some(worst[ports.arrival as usize]).filter(|&d| d != UNREACHED);
        from = *instance.ports.iter().max_by_key(remoteness)?;
    }
    let is_port = |node: Node| is_arrival[node as usize] && graph.of(node).is_empty();
    graph.nodes().filter(|&node| !is_port(node)).min_by_key(|&node| worst[node as usize])
}

/// Durations from a terminal as far as the last terminal, unless that is most of the graph.
fn durations_to_all<const N: usize>(
    instance: &Instance<N>,
    from: Ports,
    is_arrival: &[bool],
) -> Option<Vec<i64>> {
    let mut missing = is_arrival.iter().filter(|&&is| is).count();
    let (mut settled, mut settled_at_last) = (0, 0);
    let extend = |duration: i64, link: &Link<N>| duration + i64::from(link.cost[DURATION]);
    let most = instance.graph.node_count() / 2;
    let durations =
        dijkstra(&instance.graph, [(from.departure, 0)], UNREACHED, extend, |node, _| {
            settled += 1;
            if is_arrival[node as usize] {
                (missing, settled_at_last) = (missing - 1, settled);
            }
            stop_if(missing == 0 || settled_at_last > most)
        });
    (settled_at_last <= most).then_some(durations)
}

struct FixedPaths<const N: usize> {
    paths: Vec<(Node, PathCost<N>)>,
    cut_off: Vec<Node>,
}

/// The cost of a fastest path from the hub to each of the `ends`.
fn fixed_paths<const N: usize>(
    graph: &Graph<N>,
    hub: Node,
    ends: impl Iterator<Item = Node>,
) -> FixedPaths<N> {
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
    FixedPaths { paths, cut_off: ends }
}

/// For each node, the least over these terminals of the cost to it less that of their fixed path.
///
/// It is exact wherever the `opposite` side, which gains at most its dearest path, can offset it.
fn excess<const N: usize>(
    graph: &Graph<N>,
    criterion: usize,
    paths: &[(Node, PathCost<N>)],
    opposite: &[(Node, PathCost<N>)],
) -> Vec<i64> {
    let most = opposite.iter().map(|(_, cost)| cost[criterion]).max().unwrap_or(0);
    let seeds = paths.iter().map(|&(node, cost)| (node, -cost[criterion]));
    let extend = |cost: i64, link: &Link<N>| cost + i64::from(link.cost[criterion]);
    dijkstra(graph, seeds, UNREACHED, extend, |_, excess| stop_if(excess > most))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Links;

    /// How many nodes stay of a two-way road of 100 nodes with an island of 2 beyond it.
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
    fn the_map_far_from_the_terminals_goes() {
        // The hub is node 45, and a path out to 35 or 55 and back is no worse than one through it.
        assert_eq!(kept(&[40, 50]), 21);
        assert_eq!(kept(&[40, 50, 100]), 21 + 2);
        assert_eq!(kept(&[5, 95]), 102);
    }
}
