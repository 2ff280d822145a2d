//! The shortest path tree to the target in one criterion, which gives A* its lower bounds.
//!
//! Building it is most of the work of a query, so this uses Δ-stepping (Meyer and Sanders). Nodes
//! of similar cost share a FIFO bucket. A few nodes are scanned more than once, but that is cheaper
//! than a heap.

use std::{collections::VecDeque, hint::black_box, mem};

use super::query::Query;
use crate::graph::{Graph, Node, TOO_LARGE};

const UNREACHED: u64 = u64::MAX;

/// A backward search from the target, which is continued on demand.
pub(super) struct ShortestPathTree<'a, const N: usize> {
    backward: &'a Graph<N>,
    /// The criterion to minimise, and the one that breaks ties.
    criteria: [usize; 2],
    costs: Vec<u64>,
    /// The buckets from index `first_bucket` on. An entry is a node and its cost when it was added.
    buckets: VecDeque<Vec<(u64, Node)>>,
    first_bucket: u64,
    /// The bucket index of a combined cost is `cost >> shift`.
    shift: u32,
}

impl<'a, const N: usize> ShortestPathTree<'a, N> {
    pub fn new(query: &Query<'a, N>, criteria: [usize; 2]) -> Self {
        let mut costs = vec![UNREACHED; query.backward.node_count()];
        costs[query.to as usize] = 0;
        let buckets = VecDeque::from([vec![(0, query.to)]]);
        let shift = u32::BITS + (query.mean_link_cost[criteria[0]] / 2).max(1).ilog2();
        Self { backward: query.backward, criteria, costs, buckets, first_bucket: 0, shift }
    }

    /// Searches until the cost of `node` is final. Returns that cost, or `None` if there is no
    /// path.
    pub fn grow_to_node(&mut self, node: Node) -> Option<[u32; 2]> {
        while self.costs[node as usize] >> self.shift >= self.first_bucket
            && self.process_next_bucket()
        {}
        self.cost(node)
    }

    /// Searches until all costs of at most `radius` in the first criterion are final.
    pub fn grow_to_radius(&mut self, radius: u32) {
        while to_u64([radius, 0]) >> self.shift >= self.first_bucket && self.process_next_bucket() {
        }
    }

    /// The best cost so far.
    pub fn cost(&self, node: Node) -> Option<[u32; 2]> {
        Some(self.costs[node as usize]).filter(|&cost| cost != UNREACHED).map(from_u64)
    }

    /// The best cost so far, or `TOO_LARGE` if the node is not reached yet.
    pub fn cost_or_max(&self, node: Node) -> [u32; 2] {
        self.cost(node).unwrap_or([TOO_LARGE; 2])
    }

    fn process_next_bucket(&mut self) -> bool {
        let mut batch = Vec::new();
        while self.buckets.front().is_some_and(|bucket| !bucket.is_empty()) {
            mem::swap(&mut batch, &mut self.buckets[0]);
            // Reading ahead lets the processor load many nodes' links from memory in parallel.
            for &(_, node) in &batch {
                let links = self.backward.of(node);
                black_box([links.first(), links.last()].map(|link| link.map(|link| link.head)));
            }
            for (cost, node) in batch.drain(..) {
                if cost == self.costs[node as usize] {
                    self.relax_links(from_u64(cost), node);
                }
            }
        }
        self.first_bucket += 1;
        self.buckets.pop_front().is_some()
    }

    #[inline]
    fn relax_links(&mut self, cost: [u32; 2], node: Node) {
        for link in self.backward.of(node) {
            let sums = [0, 1].map(|k| cost[k].saturating_add(link.cost[self.criteria[k]]));
            let next = to_u64(sums).min(UNREACHED - 1);
            if next < self.costs[link.head as usize] {
                self.costs[link.head as usize] = next;
                let bucket = ((next >> self.shift) - self.first_bucket) as usize;
                if bucket >= self.buckets.len() {
                    self.buckets.resize_with(bucket + 1, Vec::new);
                }
                self.buckets[bucket].push((next, link.head));
            }
        }
    }
}

/// Combines two numbers, so that one instruction compares them lexicographically.
pub(super) fn to_u64([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub(super) fn from_u64(packed: u64) -> [u32; 2] {
    [(packed >> 32) as u32, packed as u32]
}
