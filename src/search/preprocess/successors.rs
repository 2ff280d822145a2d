//! For each link, its *successors*: the links that can follow it on a Pareto-optimal path.
//!
//! If a path of one or two links dominates the path `a, b`, then `b` is not a successor of `a`. A
//! label is extended only by the successors of its last link, which are about 20% of its node's
//! outgoing links.

use std::ops::Range;

use rayon::prelude::*;

use crate::{
    graph::{Cost, Front, Graph, Link, LinkId, Node},
    search::prefetch::prefetch,
};

/// If more two-link paths than this start at a node, filtering is too slow. All links that can
/// follow that node's links then count as successors.
const MAX_TWO_LINK_PATHS: usize = 1 << 18;

/// Here a link is identified by its index in `graph.items()`. That index replaces its `id`.
pub(in crate::search) struct Successors<const N: usize> {
    /// All links of the graph, followed by the filtered successor lists.
    links: Vec<Link<N>>,
    /// Ranges in `links`: first the successors of each link, then the outgoing links of each node.
    lists: Vec<Range<u32>>,
    link_count: usize,
}

impl<const N: usize> Successors<N> {
    pub fn new(graph: &Graph<N>) -> Self {
        let mut links: Vec<_> =
            (0..).zip(graph.items()).map(|(id, link)| Link { id, ..*link }).collect();
        let to_u32 = |range: Range<usize>| range.start as u32..range.end as u32;
        let all_links = |node| to_u32(graph.range(node));
        let mut lists: Vec<_> = links.iter().map(|link| all_links(link.head)).collect();
        lists.extend(graph.nodes().map(all_links));

        let chunks: Vec<_> = (graph.par_node_chunks())
            .map_init(|| SuccessorFilter::new(graph), |filter, tails| filter.filter_chunk(tails))
            .collect();
        for chunk in chunks {
            for (link_index, list) in chunk.lists {
                lists[link_index] = to_u32(links.len() + list.start..links.len() + list.end);
            }
            links.extend(chunk.successors);
        }
        Self { links, lists, link_count: graph.items().len() }
    }

    /// A virtual link into `node`, whose successors are all its outgoing links. It is the last link
    /// of the start label.
    pub fn start_at(&self, node: Node) -> LinkId {
        self.link_count as LinkId + node
    }

    /// The successors of a link, each with its index for [`Self::at`].
    #[inline]
    pub fn after(&self, link_index: LinkId) -> impl Iterator<Item = (u32, &Link<N>)> {
        let list = self.lists[link_index as usize].clone();
        list.clone().zip(&self.links[list.start as usize..list.end as usize])
    }

    /// Prefetches the first successors of a link, and returns the number of its successors.
    #[inline]
    pub fn prefetch_after(&self, link_index: LinkId) -> usize {
        let list = &self.lists[link_index as usize];
        let first = self.links.as_ptr().wrapping_add(list.start as usize);
        prefetch(first);
        prefetch(first.wrapping_byte_add(64));
        list.len()
    }

    #[inline]
    pub fn at(&self, index: u32) -> Link<N> {
        self.links[index as usize]
    }
}

/// The successors of the links that leave a range of nodes.
#[derive(Default)]
struct Chunk<const N: usize> {
    successors: Vec<Link<N>>,
    /// The index of each filtered link, and the range of its successors.
    lists: Vec<(usize, Range<usize>)>,
}

struct SuccessorFilter<'a, const N: usize> {
    graph: &'a Graph<N>,
    /// For each node, the Pareto front of the paths of one or two links from the current tail.
    fronts: Vec<Front<N>>,
    reached: Vec<Node>,
}

impl<'a, const N: usize> SuccessorFilter<'a, N> {
    fn new(graph: &'a Graph<N>) -> Self {
        Self { graph, fronts: vec![Front::default(); graph.node_count()], reached: Vec::new() }
    }

    fn filter_chunk(&mut self, tails: Range<Node>) -> Chunk<N> {
        let (graph, mut chunk) = (self.graph, Chunk::default());
        for tail in tails {
            let two_link_paths: usize =
                graph.of(tail).iter().map(|link| graph.of(link.head).len()).sum();
            if two_link_paths <= MAX_TWO_LINK_PATHS {
                self.find_fronts(tail);
                graph
                    .range(tail)
                    .for_each(|link_index| self.list_successors(tail, link_index, &mut chunk));
            }
        }
        chunk
    }

    fn find_fronts(&mut self, tail: Node) {
        self.reached.drain(..).for_each(|node| self.fronts[node as usize].clear());
        let graph = self.graph;
        graph.of(tail).iter().for_each(|first| self.insert(first.head, first.cost));
        for first in graph.of(tail) {
            for second in graph.of(first.head) {
                self.insert(second.head, first.cost + second.cost);
            }
        }
    }

    fn insert(&mut self, node: Node, cost: Cost<N>) {
        if self.fronts[node as usize].insert(cost, ()) {
            self.reached.push(node);
        }
    }

    fn list_successors(&self, tail: Node, link_index: usize, chunk: &mut Chunk<N>) {
        let (first, start) = (self.graph.items()[link_index], chunk.successors.len());
        for next in self.graph.range(first.head) {
            let second = self.graph.items()[next];
            let front = &self.fronts[second.head as usize];
            if second.head != tail && front.contains(first.cost + second.cost) {
                chunk.successors.push(Link { id: next as LinkId, ..second });
            }
        }
        chunk.lists.push((link_index, start..chunk.successors.len()));
    }
}
