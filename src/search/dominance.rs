//! The dominance test for labels that reach each node in order of increasing distance.
//!
//! A settled label is at most as long as any new one, so the test can ignore distance. This is
//! known as dimensionality reduction. With two criteria, only one number per node remains: the
//! minimum duration of its settled labels.

use crate::graph::{Cost, Node};

pub(super) struct SettledLabels<const N: usize> {
    /// Each node's minimum duration. It has 64 bits, so that `u64::MAX` can mean that no label is
    /// settled.
    min_duration: Vec<u64>,
    /// Only with three or more criteria: each node's Pareto front of the costs without distance,
    /// sorted by duration.
    reduced_fronts: Vec<Vec<Cost<N>>>,
}

impl<const N: usize> SettledLabels<N> {
    pub fn new(node_count: usize) -> Self {
        let reduced_fronts = vec![Vec::new(); if N == 2 { 0 } else { node_count }];
        Self { min_duration: vec![u64::MAX; node_count], reduced_fronts }
    }

    /// Whether a label settled at the node is at least as good in all criteria but distance.
    #[inline]
    pub fn weakly_dominates(&self, node: Node, cost: Cost<N>) -> bool {
        u64::from(cost.duration()) >= self.min_duration[node as usize]
            && (N == 2
                || is_weakly_dominated(&self.reduced_fronts[node as usize], without_distance(cost)))
    }

    /// Settles a label unless a settled label weakly dominates it. Returns whether it was settled.
    #[inline]
    pub fn settle(&mut self, node: Node, cost: Cost<N>) -> bool {
        if self.weakly_dominates(node, cost) {
            return false;
        }
        let min_duration = &mut self.min_duration[node as usize];
        *min_duration = u64::from(cost.duration()).min(*min_duration);
        if N > 2 {
            let front = &mut self.reduced_fronts[node as usize];
            let reduced = without_distance(cost);
            let index = front.partition_point(|other| other.duration() < reduced.duration());
            if N == 3 {
                let dominated = front[index..]
                    .iter()
                    .take_while(|other| reduced.weakly_dominates(**other))
                    .count();
                front.splice(index..index + dominated, [reduced]);
            } else {
                front.extract_if(index.., |other| reduced.weakly_dominates(*other)).for_each(drop);
                front.insert(index, reduced);
            }
        }
        true
    }
}

#[inline]
fn without_distance<const N: usize>(mut cost: Cost<N>) -> Cost<N> {
    cost.0[0] = 0;
    cost
}

#[inline]
fn is_weakly_dominated<const N: usize>(front: &[Cost<N>], reduced: Cost<N>) -> bool {
    let candidates =
        &front[..front.partition_point(|other| other.duration() <= reduced.duration())];
    // With three criteria, the third decreases as duration increases, so it is enough to test the
    // last entry.
    let to_test = if N == 3 { 1 } else { candidates.len() };
    candidates.iter().rev().take(to_test).any(|other| other.weakly_dominates(reduced))
}
