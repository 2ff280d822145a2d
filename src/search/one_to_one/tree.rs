//! The best paths to the target in one criterion, which give A* its lower bounds.
//!
//! This is most of a query's work, so it is Δ-stepping (Meyer and Sanders): nodes of about the same
//! cost share a bucket and are taken first in, first out. A few are corrected later, which is
//! cheaper than a heap.

use std::{collections::VecDeque, hint::black_box, mem};

use super::query::Query;
use crate::graph::{Graph, Node, TOO_LARGE};

const UNREACHED: u64 = u64::MAX;

/// A search back from the target that goes only as far as it is asked to.
pub(super) struct Tree<'a, const N: usize> {
    backward: &'a Graph<N>,
    /// The criterion to minimise, and the one that breaks ties.
    criteria: [usize; 2],
    costs: Vec<u64>,
    /// The buckets from number `done` on, each with its nodes and their costs when they were added.
    buckets: VecDeque<Vec<(u64, Node)>>,
    done: u64,
    /// How many low bits of a packed cost its bucket ignores.
    shift: u32,
}

impl<'a, const N: usize> Tree<'a, N> {
    pub fn new(query: &Query<'a, N>, criteria: [usize; 2]) -> Self {
        let mut costs = vec![UNREACHED; query.backward.node_count()];
        costs[query.to as usize] = 0;
        let buckets = VecDeque::from([vec![(0, query.to)]]);
        let shift = u32::BITS + (query.mean_link_cost[criteria[0]] / 2).max(1).ilog2();
        Self { backward: query.backward, criteria, costs, buckets, done: 0, shift }
    }

    /// The cost of a node's best path, if it has one.
    pub fn grow_to(&mut self, node: Node) -> Option<[u32; 2]> {
        while self.costs[node as usize] >> self.shift >= self.done && self.empty_next_bucket() {}
        self.cost(node)
    }

    /// Makes final every cost that is at most `radius` in the first criterion.
    pub fn grow_past(&mut self, radius: u32) {
        while pack([radius, 0]) >> self.shift >= self.done && self.empty_next_bucket() {}
    }

    /// The best cost so far.
    pub fn cost(&self, node: Node) -> Option<[u32; 2]> {
        Some(self.costs[node as usize]).filter(|&cost| cost != UNREACHED).map(unpack)
    }

    /// The best cost so far, or one that is too large for any path.
    pub fn cost_or_worst(&self, node: Node) -> [u32; 2] {
        self.cost(node).unwrap_or([TOO_LARGE; 2])
    }

    fn empty_next_bucket(&mut self) -> bool {
        let mut batch = Vec::new();
        while self.buckets.front().is_some_and(|bucket| !bucket.is_empty()) {
            mem::swap(&mut batch, &mut self.buckets[0]);
            // Reading ahead lets the processor wait for many nodes' links at once.
            for &(_, node) in &batch {
                let links = self.backward.of(node);
                black_box([links.first(), links.last()].map(|link| link.map(|link| link.head)));
            }
            for (cost, node) in batch.drain(..) {
                if cost == self.costs[node as usize] {
                    self.extend(unpack(cost), node);
                }
            }
        }
        self.done += 1;
        self.buckets.pop_front().is_some()
    }

    #[inline]
    fn extend(&mut self, cost: [u32; 2], node: Node) {
        for link in self.backward.of(node) {
            let sums = [0, 1].map(|k| cost[k].saturating_add(link.cost[self.criteria[k]]));
            let next = pack(sums).min(UNREACHED - 1);
            if next < self.costs[link.head as usize] {
                self.costs[link.head as usize] = next;
                let bucket = ((next >> self.shift) - self.done) as usize;
                if bucket >= self.buckets.len() {
                    self.buckets.resize_with(bucket + 1, Vec::new);
                }
                self.buckets[bucket].push((next, link.head));
            }
        }
    }
}

/// Two numbers as one that compares as they do, in one instruction.
pub(super) fn pack([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub(super) fn unpack(packed: u64) -> [u32; 2] {
    [(packed >> 32) as u32, packed as u32]
}
