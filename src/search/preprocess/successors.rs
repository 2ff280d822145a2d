//! For each link, the links that an efficient path can take next.
//!
//! If a path of one or two links dominates two links in a row, no efficient path takes the two.
//! A label therefore tries the successors of its last link, about a fifth of its node's links.

use std::ops::Range;

use rayon::prelude::*;

use crate::{
    graph::{Cost, Front, Graph, Link, LinkId, Node},
    search::prefetch::prefetch,
};

/// The links of a node with more paths of two links than this are not worth sifting.
const MAX_PAIRS: usize = 1 << 18;

/// Here a link is known by its *place* among the graph's items, which also replaces its `id`.
pub(in crate::search) struct Successors<const N: usize> {
    /// The graph's own links, and then the sifted lists.
    links: Vec<Link<N>>,
    /// Where in `links` each link's successors are, and after them each node's links.
    lists: Vec<Range<u32>>,
    link_count: usize,
}

impl<const N: usize> Successors<N> {
    pub fn new(graph: &Graph<N>) -> Self {
        let mut links: Vec<_> =
            (0..).zip(graph.items()).map(|(id, link)| Link { id, ..*link }).collect();
        let narrow = |range: Range<usize>| range.start as u32..range.end as u32;
        let all_links = |node| narrow(graph.range(node));
        let mut lists: Vec<_> = links.iter().map(|link| all_links(link.head)).collect();
        lists.extend(graph.nodes().map(all_links));

        let chunks: Vec<_> = (graph.par_node_chunks())
            .map_init(|| Sieve::new(graph), |sieve, tails| sieve.sift(tails))
            .collect();
        for chunk in chunks {
            for (place, list) in chunk.lists {
                lists[place] = narrow(links.len() + list.start..links.len() + list.end);
            }
            links.extend(chunk.successors);
        }
        Self { links, lists, link_count: graph.items().len() }
    }

    /// Stands for the last link of the empty path at a node.
    pub fn start_at(&self, node: Node) -> LinkId {
        self.link_count as LinkId + node
    }

    /// The links worth taking after a link, each with its index for [`Self::at`].
    #[inline]
    pub fn after(&self, place: LinkId) -> impl Iterator<Item = (u32, &Link<N>)> {
        let list = self.lists[place as usize].clone();
        list.clone().zip(&self.links[list.start as usize..list.end as usize])
    }

    /// Starts loading the first links of [`Self::after`], and says how many there are.
    #[inline]
    pub fn prefetch_after(&self, place: LinkId) -> usize {
        let list = &self.lists[place as usize];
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
    /// Each sifted link's place, and where its successors are.
    lists: Vec<(usize, Range<usize>)>,
}

struct Sieve<'a, const N: usize> {
    graph: &'a Graph<N>,
    /// The efficient costs from the current tail to each node, over at most two links.
    fronts: Vec<Front<N>>,
    reached: Vec<Node>,
}

impl<'a, const N: usize> Sieve<'a, N> {
    fn new(graph: &'a Graph<N>) -> Self {
        Self { graph, fronts: vec![Front::default(); graph.node_count()], reached: Vec::new() }
    }

    fn sift(&mut self, tails: Range<Node>) -> Chunk<N> {
        let (graph, mut chunk) = (self.graph, Chunk::default());
        for tail in tails {
            let pairs: usize = graph.of(tail).iter().map(|link| graph.of(link.head).len()).sum();
            if pairs <= MAX_PAIRS {
                self.find_fronts(tail);
                graph.range(tail).for_each(|place| self.list_successors(tail, place, &mut chunk));
            }
        }
        chunk
    }

    fn find_fronts(&mut self, tail: Node) {
        self.reached.drain(..).for_each(|node| self.fronts[node as usize].clear());
        let graph = self.graph;
        graph.of(tail).iter().for_each(|first| self.offer(first.head, first.cost));
        for first in graph.of(tail) {
            for second in graph.of(first.head) {
                self.offer(second.head, first.cost + second.cost);
            }
        }
    }

    fn offer(&mut self, node: Node, cost: Cost<N>) {
        if self.fronts[node as usize].insert(cost, ()) {
            self.reached.push(node);
        }
    }

    fn list_successors(&self, tail: Node, place: usize, chunk: &mut Chunk<N>) {
        let (first, start) = (self.graph.items()[place], chunk.successors.len());
        for next in self.graph.range(first.head) {
            let second = self.graph.items()[next];
            let front = &self.fronts[second.head as usize];
            if second.head != tail && front.contains(first.cost + second.cost) {
                chunk.successors.push(Link { id: next as LinkId, ..second });
            }
        }
        chunk.lists.push((place, start..chunk.successors.len()));
    }
}
