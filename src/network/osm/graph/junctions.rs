//! The edges that meet at each junction.

use super::{
    index::{Edge, Grouped, JunctionId, SegmentId},
    roads::Roads,
};

pub struct Junctions<'a> {
    pub roads: &'a Roads,
    arms: Grouped<JunctionId, Edge>,
}

impl<'a> Junctions<'a> {
    pub fn new(roads: &'a Roads) -> Self {
        let open = roads.segment_ids().filter(|&segment| roads.has_open_edge(segment));
        let arms = open.flat_map(SegmentId::edges).map(|edge| (roads.tail(edge), edge));
        Self { roads, arms: Grouped::new(roads.junctions.len(), arms) }
    }

    /// For each road at the junction that is open in some direction, the edge that points away.
    pub fn arms(&self, junction: JunctionId) -> &[Edge] {
        self.arms.of(junction)
    }

    /// The open edges that start at the junction.
    pub fn exits(&self, junction: JunctionId) -> impl Iterator<Item = Edge> {
        self.arms(junction).iter().copied().filter(|&edge| self.roads.is_open(edge))
    }

    /// The open edges that end at the junction.
    pub fn entries(&self, junction: JunctionId) -> impl Iterator<Item = Edge> {
        let inward = self.arms(junction).iter().map(|edge| edge.reversed());
        inward.filter(|&edge| self.roads.is_open(edge))
    }
}
