//! Puts terminals on roads.

use geo::Point;
use rayon::prelude::*;

use super::{
    RoadMap,
    parts::Part,
    streets::{Streets, Vertex},
};
use crate::network::{
    InputLocation, SnapError, SnappedTerminal,
    earth::{self, Xyz},
    nearby::{self, Nearby},
    snapping::RoadPosition,
};

/// A part with less road than this gives way to a larger one nearby.
const SCRAP_BELOW_M: u32 = 5000;
/// Coordinates with six decimals miss a junction by up to this much, and should not land on
/// whichever one-way or private road happens to lie that way.
const AT_JUNCTION_CM: u32 = 10;

/// A segment's nearest point.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Candidate {
    distance_m: f64,
    segment: u32,
    offset_cm: u32,
}

impl RoadMap {
    /// Places a point at the nearest point of the nearest suitable road that is no scrap.
    pub fn snap(&self, point: Point, radius_m: f64) -> Result<SnappedTerminal, SnapError> {
        let from = earth::xyz(point);
        let Some(Candidate { segment, offset_cm, .. }) = self.best_within(from, radius_m) else {
            let distance_m = |segment| Some(self.candidate(from, segment)?.distance_m);
            let nearest = self.nearby.nearest(from, distance_m);
            let nearest = nearest.and_then(|segment| self.candidate(from, segment));
            let Candidate { segment, offset_cm, .. } = nearest.ok_or(SnapError::NowhereToStop)?;
            let to = earth::xyz(self.streets.point_along(segment, offset_cm));
            return Err(SnapError::TooFar { distance_m: earth::distance_m(from, to), radius_m });
        };
        let length_cm = self.streets.segment(segment).length_cm;
        let offset_cm = match offset_cm.min(length_cm - offset_cm) {
            to_end if to_end > AT_JUNCTION_CM => offset_cm,
            to_end if to_end == offset_cm => 0,
            _ => length_cm,
        };
        let snapped = self.streets.point_along(segment, offset_cm);
        let distance_m = earth::distance_m(from, earth::xyz(snapped));
        Ok(SnappedTerminal {
            spot: self.spot(segment, offset_cm),
            point: Some(snapped),
            snap_distance_m: Some((distance_m * 100.0).round() / 100.0),
            node: None,
        })
    }

    fn best_within(&self, from: Xyz, radius_m: f64) -> Option<Candidate> {
        // All parts that are no scrap rank alike. Smaller ones count only if they are the largest.
        let rank = |candidate: Candidate| self.part(candidate.segment).length_m.min(SCRAP_BELOW_M);
        let mut best: Option<Candidate> = None;
        let mut reach_m = radius_m;
        for (segment, at_least_m) in self.nearby.around(from) {
            if at_least_m > reach_m {
                break;
            }
            let Some(found) = self.candidate(from, segment) else { continue };
            let is_better = |best| (rank(best), found) < (rank(found), best);
            if found.distance_m <= radius_m && best.is_none_or(is_better) {
                best = Some(found);
                if rank(found) == SCRAP_BELOW_M {
                    reach_m = found.distance_m;
                }
            }
        }
        best
    }

    fn candidate(&self, from: Xyz, segment: u32) -> Option<Candidate> {
        if !self.streets.usage(segment).has_stops {
            return None;
        }
        let mut vertices = self.streets.walk(segment);
        let mut last = vertices.next()?;
        let project = |next: Vertex| {
            let (distance_m, share) = earth::project(from, last.xyz, next.xyz);
            let along_cm = last.along_cm + share * (next.along_cm - last.along_cm);
            last = next;
            let offset_cm = (along_cm.round() as u32).min(next.offset_cm());
            Candidate { distance_m, segment, offset_cm }
        };
        vertices.map(project).min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
    }

    /// Places a terminal at the very node that it names, be that on a motorway or a scrap.
    pub fn snap_to_node(&self, id: i64) -> Result<SnappedTerminal, SnapError> {
        let node = self.streets.nodes.index_of(id).ok_or(SnapError::NotOnRoad(id))?;
        let point = self.streets.point(node);
        let spot = self.nearby.within(earth::xyz(point), 0.0).find_map(|segment| {
            let mut ends = self.streets.segment(segment).ends.into_iter();
            let end = ends.find(|&end| self.streets.junctions[end as usize] == node);
            end.map(RoadPosition::Junction).or_else(|| {
                let vertex = self.streets.walk(segment).find(|vertex| vertex.node == node)?;
                Some(self.spot(segment, vertex.offset_cm()))
            })
        });
        let spot = spot.ok_or(SnapError::NotOnRoad(id))?;
        Ok(SnappedTerminal { spot, point: Some(point), snap_distance_m: None, node: Some(id) })
    }

    /// The junctions on the suitable roads of the largest part, in the order of their ids.
    pub fn sampling_candidates(&self) -> Vec<(InputLocation, Option<Point>)> {
        let suitable = self.streets.segment_ids().filter(|&id| self.streets.usage(id).has_stops);
        let largest = suitable.clone().map(|segment| self.part(segment)).max();
        let inside = suitable.filter(|&segment| Some(self.part(segment)) == largest);
        let junctions = inside.flat_map(|segment| self.streets.segment(segment).ends);
        let mut nodes: Vec<_> = junctions.map(|end| self.streets.junctions[end as usize]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let location = |node| InputLocation::Node(self.streets.nodes.ids[node as usize]);
        nodes.into_iter().map(|node| (location(node), Some(self.streets.point(node)))).collect()
    }

    fn spot(&self, segment: u32, offset_cm: u32) -> RoadPosition {
        let on = self.streets.segment(segment);
        match offset_cm {
            0 => RoadPosition::Junction(on.ends[0]),
            _ if offset_cm >= on.length_cm => RoadPosition::Junction(on.ends[1]),
            _ => RoadPosition::Along { segment, offset_cm },
        }
    }

    fn part(&self, segment: u32) -> Part {
        self.parts[segment as usize]
    }
}

/// Indexes the segments that may be driven.
pub(super) fn index(streets: &Streets) -> Nearby {
    let bounds = |segment| nearby::bounds(segment, streets.walk(segment).map(|vertex| vertex.xyz));
    let open = streets.segment_ids().into_par_iter().filter(|&id| streets.usage(id).is_open());
    Nearby::new(open.map(bounds).collect())
}
