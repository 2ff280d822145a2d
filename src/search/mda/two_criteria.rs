//! MDA* for two criteria.
//!
//! The search processes labels in order of increasing key, one bucket at a time. The current bucket
//! is *open*, and the earlier ones are *closed*. A label from a closed bucket is at most as long as
//! any later label at the same node. So one comparison with the node's minimum duration prunes
//! almost all dominated labels.
//!
//! Insertion into the node's Pareto front removes the remaining ones, so buckets need no sorting.
//! Each step is a short loop over a batch of labels, with few unpredictable branches.

use super::{bounds::Bounds, queue::BucketQueue};
use crate::{
    Result,
    graph::{Cost, Front, Link, LinkId},
    search::{
        arrivals::{Arrivals, LabelId, Predecessor},
        instance::Query,
        preprocess::Successors,
    },
};

/// A path from the source. `head` is its last node, `cost` its total cost, and `id` the index of
/// its last link.
type Label<const N: usize> = Link<N>;

/// The buffers of the search, which are reused for the next source.
#[derive(Default)]
pub(in crate::search) struct Mda<const N: usize> {
    queue: BucketQueue<Label<N>>,
    /// Each node's non-dominated labels so far, each with the index of its last link.
    fronts: Vec<Front<N, LinkId>>,
    /// Each node's minimum duration over the labels of closed buckets, or its duration limit if
    /// that is lower.
    min_duration: Vec<u32>,
    batch: Vec<Label<N>>,
    /// The labels of the open bucket that were inserted into a front. They are not yet permanent:
    /// a later label of the same bucket may dominate them.
    settled: Vec<Label<N>>,
    /// The extensions that are faster than `min_duration`, as pairs of an index into `settled` and
    /// a successor index.
    extensions: Vec<(u32, u32)>,
}

impl<const N: usize> Mda<N> {
    pub fn search(
        &mut self,
        query: &Query<N>,
        successors: &Successors<N>,
        bounds: &Bounds,
        arrivals: &mut Arrivals<N>,
    ) -> Result<()> {
        self.min_duration.clone_from(&bounds.duration_limits);
        self.fronts.resize_with(query.graph.node_count(), Front::default);
        self.fronts.iter_mut().for_each(Front::clear);
        let id = successors.start_at(query.start);
        self.queue.push(0, Label { head: query.start, cost: Cost::ZERO, id });

        let mut label_count = 0;
        while self.queue.open_next() {
            while self.take_batch() {
                let first = self.settled.len();
                self.settle_batch();
                let count = self.find_extensions(first, successors);
                self.queue_extensions(count, successors, bounds);
                query.label_limit.check(label_count + self.settled.len() + self.queue.len())?;
            }
            label_count += self.settled.len();
            self.close_bucket();
        }
        self.collect_arrivals(query, arrivals);
        Ok(())
    }

    fn take_batch(&mut self) -> bool {
        let min_duration = self.min_duration.as_slice();
        self.queue.take(&mut self.batch, |label| {
            label.cost.duration() < min_duration[label.head as usize]
        })
    }

    fn settle_batch(&mut self) {
        for &label in &self.batch {
            if self.fronts[label.head as usize].insert(label.cost, label.id) {
                self.settled.push(label);
            }
        }
    }

    /// Extends the labels in `settled[first..]` by their successors. Writes the extensions that are
    /// not pruned to `extensions`, and returns their number.
    fn find_extensions(&mut self, first: usize, successors: &Successors<N>) -> usize {
        let labels = &self.settled[first..];
        let max_count = labels.iter().map(|label| successors.prefetch_after(label.id)).sum();
        if self.extensions.len() < max_count {
            self.extensions.resize(max_count, (0, 0));
        }
        let (min_duration, extensions) =
            (self.min_duration.as_slice(), self.extensions.as_mut_slice());
        let mut count = 0;
        for (parent, label) in (first as u32..).zip(labels) {
            for (index, link) in successors.after(label.id) {
                let duration = u64::from(label.cost.duration()) + u64::from(link.cost.duration());
                extensions[count] = (parent, index);
                count += usize::from(duration < u64::from(min_duration[link.head as usize]));
            }
        }
        count
    }

    fn queue_extensions(&mut self, count: usize, successors: &Successors<N>, bounds: &Bounds) {
        for &(parent, index) in &self.extensions[..count] {
            let link = successors.at(index);
            let cost = self.settled[parent as usize].cost + link.cost;
            let key = bounds.key(link.head, cost);
            if key <= bounds.max_keys[link.head as usize] {
                self.queue.push(key, Label { cost, ..link });
            }
        }
    }

    fn close_bucket(&mut self) {
        for label in self.settled.drain(..) {
            let min_duration = &mut self.min_duration[label.head as usize];
            *min_duration = label.cost.duration().min(*min_duration);
        }
    }

    fn collect_arrivals(&self, query: &Query<N>, arrivals: &mut Arrivals<N>) {
        let mut first = 0;
        let mut first_labels = Vec::with_capacity(self.fronts.len());
        for (node, front) in query.graph.nodes().zip(&self.fronts) {
            arrivals.arrive(node, front.entries().iter().map(|entry| entry.0).zip(first..));
            first_labels.push(first);
            first += front.entries().len() as LabelId;
        }
        if arrivals.stores_paths() {
            for &(cost, link_index) in self.fronts.iter().flat_map(Front::entries) {
                arrivals.add_label(
                    self.predecessor(query, &first_labels, cost, link_index)
                        .unwrap_or(Predecessor::NONE),
                );
            }
        }
    }

    /// Labels do not store their parent. It is the label at the tail of the last link whose cost is
    /// `cost - link.cost`.
    fn predecessor(
        &self,
        query: &Query<N>,
        first_labels: &[LabelId],
        cost: Cost<N>,
        link_index: LinkId,
    ) -> Option<Predecessor> {
        let link = query.graph.items().get(link_index as usize)?;
        let tail = query.graph.node_of(link_index as usize) as usize;
        let parent_cost = Cost(std::array::from_fn(|k| cost[k].saturating_sub(link.cost[k])));
        let parent = first_labels[tail] + self.fronts[tail].index_of(parent_cost)? as LabelId;
        Some(Predecessor { parent, link: link.id })
    }
}
