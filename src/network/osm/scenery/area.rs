//! Areas, given as an unordered list of boundary lines.
//!
//! A point is inside when a ray from it crosses the boundary an odd number of times. That holds for
//! islands and holes too, so a multipolygon's rings need not be assembled.

use geo::{Line, Point};
use rstar::{AABB, RTree, RTreeObject};

use crate::{graph::Adjacency, network::osm::decode::Location};

pub struct Area {
    bounds: AABB<[f64; 2]>,
    /// The lines that overlap each band of latitude, so that a ray is tested against only a few.
    bands: Adjacency<[Location; 2]>,
}

impl Area {
    /// The boundary must be closed and not empty.
    pub fn new(boundary: &[[Location; 2]]) -> Self {
        let corners: Vec<[f64; 2]> =
            boundary.as_flattened().iter().map(|at| at.point().into()).collect();
        let bounds = AABB::from_points(&corners);
        let count = (boundary.len() / 16).clamp(1, 64);
        let banded = boundary.iter().flat_map(|&piece| {
            let [one, other] = piece.map(|end| band(&bounds, count, end.point()));
            (one.min(other)..=one.max(other)).map(move |band| (band, piece))
        });
        Self { bounds, bands: Adjacency::group(count, banded) }
    }

    fn contains(&self, point: Point) -> bool {
        let crosses_eastward_ray = |piece: &&[Location; 2]| {
            let line = Line::new(piece[0].point(), piece[1].point());
            (line.start.y > point.y()) != (line.end.y > point.y())
                && point.x() < line.start.x + (point.y() - line.start.y) * line.dx() / line.dy()
        };
        let pieces = self.bands.of(band(&self.bounds, self.bands.node_count(), point));
        pieces.iter().filter(crosses_eastward_ray).count() % 2 == 1
    }
}

fn band(bounds: &AABB<[f64; 2]>, count: usize, point: Point) -> u32 {
    let (south, north) = (bounds.lower()[1], bounds.upper()[1]);
    (((point.y() - south) / (north - south) * count as f64) as u32).min(count as u32 - 1)
}

pub fn any_contains(areas: &RTree<Area>, point: Point) -> bool {
    let mut around = areas.locate_in_envelope_intersecting(AABB::from_point(point.into()));
    around.any(|area| area.contains(point))
}

impl RTreeObject for Area {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        self.bounds
    }
}
