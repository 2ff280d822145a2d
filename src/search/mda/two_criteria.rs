//! The multi-destination A* of Ben Ticha et al. (section 4), for two criteria.
//!
//! Labels are taken by rising key, a bucket at a time. A label from a closed bucket is no longer
//! than any later label at its node, so one comparison with the node's fastest such label discards
//! nearly all that are dominated. The node's front settles the rest, which is why a bucket needs
//! no order: each step is a short loop over a whole batch, with few branches to guess.

use super::{bounds::Bounds, queue::Buckets};
use crate::{
    Result,
    graph::{Cost, Front, Link, LinkId},
    search::{
        arrivals::{Arrivals, LabelId, Step},
        instance::Query,
        preprocess::Successors,
    },
};

/// A path, in the form of a link from the source: its end, its cost and its last link's place.
type Label<const N: usize> = Link<N>;

/// The search's buffers, which are kept from one source to the next.
#[derive(Default)]
pub(in crate::search) struct Mda<const N: usize> {
    queue: Buckets<Label<N>>,
    /// Each node's efficient labels so far, with their last link's place.
    fronts: Vec<Front<N, LinkId>>,
    /// Each node's least duration among the labels of closed buckets.
    fastest: Vec<u32>,
    batch: Vec<Label<N>>,
    /// The open bucket's labels that entered a front.
    settled: Vec<Label<N>>,
    /// The extensions that beat `fastest`, as indexes into `settled` and the successors.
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
        self.fastest.clone_from(&bounds.duration_limits);
        self.fronts.resize_with(query.graph.node_count(), Front::default);
        self.fronts.iter_mut().for_each(Front::clear);
        let id = successors.start_at(query.start);
        self.queue.push(0, Label { head: query.start, cost: Cost::ZERO, id });

        let mut held = 0;
        while self.queue.open_next() {
            while self.take_batch() {
                let first = self.settled.len();
                self.settle_batch();
                let count = self.find_extensions(first, successors);
                self.queue_extensions(count, successors, bounds);
                query.label_limit.check(held + self.settled.len() + self.queue.len())?;
            }
            held += self.settled.len();
            self.close_bucket();
        }
        self.hand_over(query, arrivals);
        Ok(())
    }

    fn take_batch(&mut self) -> bool {
        let fastest = self.fastest.as_slice();
        self.queue
            .take(&mut self.batch, |label| label.cost.duration() < fastest[label.head as usize])
    }

    fn settle_batch(&mut self) {
        for &label in &self.batch {
            if self.fronts[label.head as usize].insert(label.cost, label.id) {
                self.settled.push(label);
            }
        }
    }

    /// Tries the settled labels from `first` on with their successors, and counts those that pass.
    fn find_extensions(&mut self, first: usize, successors: &Successors<N>) -> usize {
        let labels = &self.settled[first..];
        let most = labels.iter().map(|label| successors.prefetch_after(label.id)).sum();
        if self.extensions.len() < most {
            self.extensions.resize(most, (0, 0));
        }
        let (fastest, extensions) = (self.fastest.as_slice(), self.extensions.as_mut_slice());
        let mut count = 0;
        for (parent, label) in (first as u32..).zip(labels) {
            for (index, link) in successors.after(label.id) {
                let duration = u64::from(label.cost.duration()) + u64::from(link.cost.duration());
                extensions[count] = (parent, index);
                count += usize::from(duration < u64::from(fastest[link.head as usize]));
            }
        }
        count
    }

    fn queue_extensions(&mut self, count: usize, successors: &Successors<N>, bounds: &Bounds) {
        for &(parent, index) in &self.extensions[..count] {
            let link = successors.at(index);
            let cost = self.settled[parent as usize].cost + link.cost;
            let key = bounds.key(link.head, cost);
            if key <= bounds.key_caps[link.head as usize] {
                self.queue.push(key, Label { cost, ..link });
            }
        }
    }

    fn close_bucket(&mut self) {
        for label in self.settled.drain(..) {
            let fastest = &mut self.fastest[label.head as usize];
            *fastest = label.cost.duration().min(*fastest);
        }
    }

    fn hand_over(&self, query: &Query<N>, arrivals: &mut Arrivals<N>) {
        let mut first = 0;
        let mut first_labels = Vec::with_capacity(self.fronts.len());
        for (node, front) in query.graph.nodes().zip(&self.fronts) {
            arrivals.arrive(node, front.entries().iter().map(|entry| entry.0).zip(first..));
            first_labels.push(first);
            first += front.entries().len() as LabelId;
        }
        if arrivals.wants_paths() {
            for &(cost, place) in self.fronts.iter().flat_map(Front::entries) {
                arrivals
                    .add_label(self.step(query, &first_labels, cost, place).unwrap_or(Step::NONE));
            }
        }
    }

    /// Labels store no parent: it is the one at their last link's tail that costs that link less.
    fn step(
        &self,
        query: &Query<N>,
        first_labels: &[LabelId],
        cost: Cost<N>,
        place: LinkId,
    ) -> Option<Step> {
        let link = query.graph.items().get(place as usize)?;
        let tail = query.graph.node_of(place as usize) as usize;
        let before = Cost(std::array::from_fn(|k| cost[k].saturating_sub(link.cost[k])));
        let parent = first_labels[tail] + self.fronts[tail].rank_of(before)? as LabelId;
        Some(Step { parent, link: link.id })
    }
}
