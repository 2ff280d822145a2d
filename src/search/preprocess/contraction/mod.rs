//! Removes nodes and bridges each with shortcuts, so that all fronts between the rest stay the same.
//!
//! Each round removes the nodes that are cheaper than all their neighbours, and builds the smaller
//! graph anew as one adjacency array. Nodes are handled in parallel, but nothing depends on which
//! thread handles which.

mod selection;
mod shortcut_builder;
mod shortcuts;

use rayon::prelude::*;

pub(in crate::search) use shortcuts::Shortcuts;

use crate::graph::{Graph, Link, Node};
use selection::{Candidate, select};
use shortcut_builder::Bridger;

/// What contraction leaves.
pub(in crate::search) struct Core<const N: usize> {
    pub graph: Graph<N>,
    /// The number that each node had in the whole graph, in rising order.
    pub nodes: Vec<Node>,
    pub shortcuts: Shortcuts,
}

/// The links that left the graph with a node, in the whole graph's numbering. With the core's
/// links they are a contraction hierarchy.
#[derive(Default)]
pub(in crate::search) struct Removed<const N: usize> {
    /// Links from a removed node to one that outlasted it.
    pub outgoing: Vec<(Node, Link<N>)>,
    /// Links to a removed node from one that outlasted it, turned round.
    pub incoming: Vec<(Node, Link<N>)>,
}

/// The highest price at which removing a node pays.
///
/// A removal saves each source a front, and fronts grow with the graph and the criteria. The powers
/// are fitted to city and state maps, on which the total time is flat around the best limit.
pub(in crate::search) fn limit_for<const N: usize>(nodes: usize, sources: usize) -> u64 {
    let (nodes, sources) = (nodes as u64, sources as u64);
    let for_two = (nodes * (nodes * sources).isqrt()).isqrt() / 14;
    (for_two.max(200) * (N as u64 - 1)).min(10_000)
}

/// Removes every node that is not `kept`, as long as its price, about its incoming times its
/// outgoing links, is at most `limit`.
pub(in crate::search) fn contract<const N: usize>(
    graph: Graph<N>,
    kept: &[Node],
    limit: u64,
    mut removed: Option<&mut Removed<N>>,
) -> Core<N> {
    let mut candidates = vec![Candidate::default(); graph.node_count()];
    kept.iter().for_each(|&node| candidates[node as usize].is_kept = true);
    let shortcuts = Shortcuts::after(&graph);
    let mut core = Core { nodes: graph.nodes().collect(), graph, shortcuts };
    while let Some(goes) = select(&core.graph, &mut candidates, limit) {
        if let Some(removed) = &mut removed {
            removed.record(&core, &goes);
        }
        core.graph = without(&core.graph, &goes, &mut core.shortcuts);
        keep_remaining(&mut core.nodes, &goes);
        keep_remaining(&mut candidates, &goes);
    }
    core
}

/// The graph without the nodes that go, of which no two are neighbours.
fn without<const N: usize>(graph: &Graph<N>, goes: &[bool], shortcuts: &mut Shortcuts) -> Graph<N> {
    let chunks: Vec<_> = (graph.par_node_chunks())
        .map_init(|| Bridger::new(graph, goes), |bridger, tails| bridger.bridge_all(tails))
        .collect();
    let numbers: Vec<Node> = (goes.iter())
        .scan(0, |next, &goes| Some(std::mem::replace(next, *next + Node::from(!goes))))
        .collect();
    let mut smaller = Graph::with_capacity(chunks.iter().map(|chunk| chunk.links.len()).sum());
    for chunk in chunks {
        let mut links = chunk.links.into_iter();
        for degree in chunk.degrees {
            smaller.push_node(links.by_ref().take(degree).map(|bridge| Link {
                head: numbers[bridge.link.head as usize],
                cost: bridge.link.cost,
                id: bridge.id_among(shortcuts),
            }));
        }
    }
    smaller
}

fn keep_remaining<T>(items: &mut Vec<T>, goes: &[bool]) {
    let mut goes = goes.iter();
    items.retain(|_| goes.next() == Some(&false));
}

impl<const N: usize> Removed<N> {
    fn record(&mut self, core: &Core<N>, goes: &[bool]) {
        let whole = |node: Node| core.nodes[node as usize];
        for (tail, link) in core.graph.iter() {
            if goes[tail as usize] {
                self.outgoing.push((whole(tail), Link { head: whole(link.head), ..link }));
            } else if goes[link.head as usize] {
                self.incoming.push((whole(link.head), Link { head: whole(tail), ..link }));
            }
        }
    }
}
