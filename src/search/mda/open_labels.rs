//! The labels of the open bucket, and the dominance test among them.
//!
//! Most nodes have one such label or none, and most labels are the fastest at their node so far. So
//! a node has only a linked list and its minimum duration, until it has many labels.

use rustc_hash::FxHashMap;

use crate::graph::{Cost, Front, Link, Node};

/// With more labels at a node, a binary search is faster than its list.
const MAX_LISTED: u32 = 32;

#[derive(Default)]
pub(super) struct OpenLabels<const N: usize> {
    labels: Vec<Link<N>>,
    /// For each label, the index of the previous one at the same node.
    previous: Vec<u32>,
    lists: Vec<List>,
    /// The Pareto fronts of the nodes with many labels.
    fronts: FxHashMap<Node, Front<N>>,
}

#[derive(Clone, Copy)]
struct List {
    len: u32,
    last: u32,
    min_duration: u32,
}

impl List {
    const EMPTY: Self = Self { len: 0, last: 0, min_duration: u32::MAX };
}

impl<const N: usize> OpenLabels<N> {
    pub fn set_node_count(&mut self, nodes: usize) {
        self.lists.resize(nodes, List::EMPTY);
    }

    /// In the order of insertion.
    pub fn all(&self) -> &[Link<N>] {
        &self.labels
    }

    /// Adds a label, unless another at its node weakly dominates it.
    #[inline]
    pub fn insert(&mut self, label: Link<N>) {
        let (list, duration) = (self.lists[label.head as usize], label.cost.duration());
        let is_plainly_new = (duration < list.min_duration) & (list.len < MAX_LISTED);
        if is_plainly_new || self.compare(list, label.head, label.cost) {
            let (last, min_duration) = (self.labels.len() as u32, list.min_duration.min(duration));
            self.lists[label.head as usize] = List { len: list.len + 1, last, min_duration };
            self.previous.push(list.last);
            self.labels.push(label);
        }
    }

    /// Whether no label at the node weakly dominates the cost. It updates the node's front.
    #[inline(never)]
    fn compare(&mut self, list: List, node: Node, cost: Cost<N>) -> bool {
        let mut costs = (0..list.len).scan(list.last as usize, |next, _| {
            let index = std::mem::replace(next, self.previous[*next] as usize);
            Some(self.labels[index].cost)
        });
        if list.len < MAX_LISTED {
            return !costs.any(|other| other.weakly_dominates(cost));
        }
        let front = self.fronts.entry(node).or_default();
        if front.entries().is_empty() {
            costs.for_each(|other| _ = front.insert(other, ()));
        }
        front.insert(cost, ())
    }

    /// Removes all labels, and calls `visit` with each.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(Link<N>)) {
        for label in self.labels.drain(..) {
            self.lists[label.head as usize] = List::EMPTY;
            visit(label);
        }
        self.previous.clear();
        self.fronts.clear();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_label_is_kept_unless_an_earlier_one_weakly_dominates_it(
            samples in prop::collection::vec((0..2u32, 0..200u32, 0..4u32), 0..400),
        ) {
            let mut open = OpenLabels::<2>::default();
            open.set_node_count(2);
            for bucket in samples.chunks(300) {
                let mut expected: Vec<Link<2>> = Vec::new();
                for &(head, distance, delay) in bucket {
                    let label = Link { head, cost: Cost([distance, 200 - distance + delay]), id: 0 };
                    open.insert(label);
                    let mut at_node = expected.iter().filter(|other| other.head == head);
                    if !at_node.any(|other| other.cost.weakly_dominates(label.cost)) {
                        expected.push(label);
                    }
                }
                let mut drained = Vec::new();
                open.drain(|label| drained.push(label));
                prop_assert_eq!(drained, expected);
            }
        }
    }
}
