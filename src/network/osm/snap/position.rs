//! A position on the roads.

use crate::network::osm::graph::{JunctionId, Roads, SegmentId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoadPosition {
    Junction(JunctionId),
    /// Strictly between a segment's junctions, at `offset_cm` from the first.
    Along {
        segment: SegmentId,
        offset_cm: u32,
    },
}

impl RoadPosition {
    pub(super) fn new(roads: &Roads, segment: SegmentId, offset_cm: u32) -> Self {
        let on = &roads.segments[segment];
        match offset_cm {
            0 => Self::Junction(on.ends[0]),
            _ if offset_cm >= on.length_cm => Self::Junction(on.ends[1]),
            _ => Self::Along { segment, offset_cm },
        }
    }
}
